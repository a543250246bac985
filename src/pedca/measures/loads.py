"""This measure reports the load on people's bodies in a crowd that pushes."""

from typing import Any

import numpy as np

from pedca.measures.measure import BY_TILE, Measure, Results, Rows, Variable
from pedca.measures.places import place_of

VARIABLES = {
    "peak_load": Variable(BY_TILE, "1", "the most that one body bore, in people who push with all their might (crowd)"),
}


def greatest_load_in(arrays: Results) -> list[dict[str, Any]]:
    """Return the tile in which a body bore the most, or an empty list if nobody was pushed."""
    loads = np.nan_to_num(np.asarray(arrays.get("peak_load", 0)))
    if not loads.any():
        return []
    *floor, row, column = np.unravel_index(loads.argmax(), loads.shape)
    place = {"x": float(np.asarray(arrays["x"])[column]), "y": float(np.asarray(arrays["y"])[row])}
    floor_name = str(np.asarray(arrays["floor"])[floor[0]]) if floor else None
    return [place | {"floor": floor_name, "load": float(loads.max())}]


def _rows(results: Results) -> Rows:
    return [
        ("greatest load", f"the full push of {peak['load']:.1f} people, at {place_of(peak)}")
        for peak in greatest_load_in(results)
    ]


def _summary(results: Results) -> dict[str, Any]:
    return {"greatest_load": loads[0]} if (loads := greatest_load_in(results)) else {}


MEASURE = Measure(VARIABLES, rows=_rows, summary=_summary)

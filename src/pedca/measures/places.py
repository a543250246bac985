"""This module lists places in a run's results, such as its crushes, and names a place in a message."""

from typing import Any

import numpy as np

from pedca.measures.measure import Results


def places_in(arrays: Results, kind: str, keys: tuple[str, ...]) -> list[dict[str, Any]]:
    if not len(arrays.get(f"{kind}_x", ())):
        return []
    values = {key: np.asarray(arrays[f"{kind}_{key}"]) for key in keys if f"{kind}_{key}" in arrays}
    columns = {key: (array.round(3) if array.dtype.kind == "f" else array).tolist() for key, array in values.items()}
    floors = np.asarray(arrays["floor"]).tolist() if "floor" in arrays else None
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    return [row | {"floor": floors[row["floor"]] if floors else None} for row in rows]


def place_of(place: dict[str, Any]) -> str:
    return f"({place['x']:z.1f}, {place['y']:z.1f})" + (f' on "{place["floor"]}"' if place["floor"] else "")

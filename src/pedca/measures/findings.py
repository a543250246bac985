"""A run's crushes and bottlenecks, as plain lists and in words. The arrays may be a record's or a dataset's."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pedca.measures.gates import gate_warnings

CRUSH_KEYS = ("x", "y", "floor", "start", "seconds", "density")
BOTTLENECK_KEYS = ("x", "y", "floor", "width", "people", "flow", "design_flow")
UNRELIABLE = "People could be hurt there, and the egress time is unreliable."
FEWEST_AT_A_GOAL = 10
NO_OPENING = (
    "people queue at a goal itself, which lets more through than a door would. Give the exit under site.doors, or draw "
    "it as a gap in a wall with the goal a metre or more behind it."
)


def _listed(arrays: Mapping[Any, Any], kind: str, keys: tuple[str, ...]) -> list[dict[str, Any]]:
    if f"{kind}_x" not in arrays:
        return []
    columns = {key: np.asarray(arrays[f"{kind}_{key}"]).round(3).tolist() for key in keys if f"{kind}_{key}" in arrays}
    floors = np.asarray(arrays["floor"]).tolist() if "floor" in arrays else None
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    return [row | {"floor": floors[row["floor"]] if floors else None} for row in rows]


def crushes_in(arrays: Mapping[Any, Any]) -> list[dict[str, Any]]:
    return _listed(arrays, "crush", CRUSH_KEYS)


def bottlenecks_in(arrays: Mapping[Any, Any], more: tuple[str, ...] = ()) -> list[dict[str, Any]]:
    return _listed(arrays, "bottleneck", BOTTLENECK_KEYS + more)


def place_of(found: dict[str, Any]) -> str:
    return f"({found['x']:z.1f}, {found['y']:z.1f})" + (f' on "{found["floor"]}"' if found["floor"] else "")


def name_of(bottleneck: dict[str, Any]) -> str:
    kind = "stair" if bottleneck["is_stair"] else "opening"
    return f"{kind} of {bottleneck['width']:.2f} m at {place_of(bottleneck)}"


def warnings_in(arrays: Mapping[Any, Any]) -> list[str]:
    """Why this run's numbers may mislead."""
    found = [NO_OPENING] if int(arrays.get("queued_at_goal", 0)) >= FEWEST_AT_A_GOAL else []
    if crushes := crushes_in(arrays):
        worst, more = crushes[0], f", and {len(crushes) - 1} more" * (len(crushes) > 1)
        found.append(
            f"a crush at {place_of(worst)}, from {worst['start']:,.0f} s for {worst['seconds']:,.0f} s, with up to "
            f"{worst['density']:.1f} people/m2{more}. {UNRELIABLE}"
        )
    return found + gate_warnings(arrays)

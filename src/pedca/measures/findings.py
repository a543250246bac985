"""A run's crushes and bottlenecks, as plain lists and in words. The arrays may be a record's or a dataset's."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pedca.measures.gates import gate_warnings

CRUSH_KEYS = ("x", "y", "floor", "start", "seconds", "density")
BOTTLENECK_KEYS = ("name", "kind", "x", "y", "floor", "width", "people", "flow", "design_flow")
UNRELIABLE = "People could be hurt there, and the egress time is unreliable."
FEWEST_AT_A_GOAL = 10
NO_OPENING = (
    "people queue at a goal itself, which lets more through than a door would. Give the exit under site.doors, or draw "
    "it as a gap in a wall with the goal a metre or more behind it."
)
LONG_QUEUE = (
    "people queue for longer than measure.longest_queue. A crowd that waits so long grows restless and may push, which "
    "ours does only if it is given groups[].push."
)
UNFINISHED = {
    "time_limit": "the run reached its duration with {left:,} of {people:,} people not out. Raise `duration`.",
    "gridlock": "gridlock: {left:,} of {people:,} people can make no more progress.",
}


def _listed(arrays: Mapping[Any, Any], kind: str, keys: tuple[str, ...]) -> list[dict[str, Any]]:
    if f"{kind}_x" not in arrays:
        return []
    found = {key: np.asarray(arrays[f"{kind}_{key}"]) for key in keys if f"{kind}_{key}" in arrays}
    columns = {key: (each.round(3) if each.dtype.kind == "f" else each).tolist() for key, each in found.items()}
    floors = np.asarray(arrays["floor"]).tolist() if "floor" in arrays else None
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    return [row | {"floor": floors[row["floor"]] if floors else None} for row in rows]


def crushes_in(arrays: Mapping[Any, Any]) -> list[dict[str, Any]]:
    return _listed(arrays, "crush", CRUSH_KEYS)


def bottlenecks_in(arrays: Mapping[Any, Any], more: tuple[str, ...] = ()) -> list[dict[str, Any]]:
    """Runs that were stored without names and kinds get them too."""
    rows = _listed(arrays, "bottleneck", (*BOTTLENECK_KEYS, "is_stair", *more))
    return [{"name": "", "kind": "stair" if row.pop("is_stair") else "opening"} | row for row in rows]


def greatest_load_in(arrays: Mapping[Any, Any]) -> list[dict[str, Any]]:
    """The tile where a body bore the most; none if nobody was pushed."""
    loads = np.nan_to_num(np.asarray(arrays.get("peak_load", 0)))
    if not loads.any():
        return []
    *floor, row, column = np.unravel_index(loads.argmax(), loads.shape)
    place = {"x": float(np.asarray(arrays["x"])[column]), "y": float(np.asarray(arrays["y"])[row])}
    return [
        place | {"floor": str(np.asarray(arrays["floor"])[floor[0]]) if floor else None, "load": float(loads.max())}
    ]


def place_of(found: dict[str, Any]) -> str:
    return f"({found['x']:z.1f}, {found['y']:z.1f})" + (f' on "{found["floor"]}"' if found["floor"] else "")


def name_of(bottleneck: dict[str, Any]) -> str:
    name = f' "{bottleneck["name"]}"' if bottleneck["name"] else ""
    return f"{bottleneck['kind']}{name} of {bottleneck['width']:.2f} m at {place_of(bottleneck)}"


def warnings_in(arrays: Mapping[Any, Any]) -> list[str]:
    """Why this run's numbers may mislead."""
    found = [NO_OPENING] if int(arrays.get("queued_at_goal", 0)) >= FEWEST_AT_A_GOAL else []
    if crushes := crushes_in(arrays):
        worst, more = crushes[0], f", and {len(crushes) - 1} more" * (len(crushes) > 1)
        found.append(
            f"a crush at {place_of(worst)}, from {worst['start']:,.0f} s for {worst['seconds']:,.0f} s, with up to "
            f"{worst['density']:.1f} people/m2{more}. {UNRELIABLE}"
        )
    if people := int(arrays.get("queued_too_long", 0)):
        places = "".join(f" The worst bottleneck is the {name_of(each)}." for each in bottlenecks_in(arrays)[:1])
        minutes = float(np.max(arrays["queue_time"])) / 60
        found.append(f"{LONG_QUEUE} Here {people:,} do, for up to {minutes:,.1f} min.{places}")
    return found + gate_warnings(arrays)


def warnings_of_runs(totals: Mapping[Any, Any]) -> list[str]:
    """What any of a study's runs warns of, from their totals. Crushes and gates are told of elsewhere."""
    limits = {NO_OPENING: ("queued_at_goal", FEWEST_AT_A_GOAL), LONG_QUEUE: ("queued_too_long", 1)}
    return [warning for warning, (name, least) in limits.items() if name in totals and (totals[name] >= least).any()]


def ending_warnings(summary: Mapping[str, Any]) -> list[str]:
    if summary.get("status") not in UNFINISHED:
        return []
    left = summary["people"] - summary["arrived"]
    return [UNFINISHED[summary["status"]].format(left=left, **summary) + summary.get("stuck", "")]

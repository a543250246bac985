"""Build the shapes and plans that several tests use."""

from typing import Any

import shapely
from shapely import affinity

from pedca.studies.execution.trials import box


def joined(*boxes: tuple[float, float, float, float]) -> str:
    return str(shapely.union_all([shapely.box(*each) for each in boxes]).wkt)


def turned(shape: shapely.Geometry, degrees: float) -> str:
    return str(affinity.rotate(shape, degrees, origin=(0, 0)).wkt)


def turned_point(x: float, y: float, degrees: float) -> list[float]:
    return list(affinity.rotate(shapely.Point(x, y), degrees, origin=(0, 0)).coords[0])


def across(x: float, south: float, north: float) -> str:
    return f"LINESTRING ({x} {south}, {x} {north})"


def flight(top: str, top_edge: str, bottom: str, bottom_edge: str) -> dict[str, Any]:
    return {"top": {"floor": top, "edge": top_edge}, "bottom": {"floor": bottom, "edge": bottom_edge}}


def straight_stair(before: str, start: str, run: float, rise: float) -> dict[str, Any]:
    """Build a floor that ends at x = 0, a stair 2 m wide that climbs eastward by `rise`, and 4 m of corridor."""
    floors = {
        "before": {"level": 0, "walkable": before, "areas": {"start": start}},
        "after": {"level": rise, "walkable": box(run, 0, run + 4, 2), "areas": {"out": box(run + 3, 0, run + 4, 2)}},
    }
    near, far = ("before", across(0, 0, 2)), ("after", across(run, 0, 2))
    return {"floors": floors, "stairs": [flight(*far, *near) if rise > 0 else flight(*near, *far)]}


def rooms_along_corridor(rooms: int, width: float, depth: float, corridor: float) -> tuple[list[Any], list[Any]]:
    """Return rooms on both sides of a corridor that runs east from the origin, and their 1 m doors in 0.2 m walls."""
    lefts = [0.2 + number * (width + 0.2) for number in range(rooms)]
    insides = [(x, y, x + width, y + depth) for y in (corridor + 0.2, -0.2 - depth) for x in lefts]
    return insides, [(x + width / 2 - 0.5, -0.3, x + width / 2 + 0.5, corridor + 0.3) for x in lefts]


def three_storeys() -> dict[str, Any]:
    """Build 112 rooms of 2 x 3 m. A stair with half landings stands at the west end, with the exit beside it."""
    floors: dict[str, Any] = {}
    stairs = []
    for storey, rooms in enumerate((18, 19, 19)):
        insides, doors = rooms_along_corridor(rooms, 2, 3, 2)
        hall = [(-2, -2.2, 0, 2), (-2, 0, 0.2 + 2.2 * rooms, 2), *([(-2, 0, 0, 5)] if storey == 0 else [])]
        areas = {f"room_{storey}_{number}": box(*room) for number, room in enumerate(insides)}
        areas |= {"out": box(-2, 4, 0, 5)} if storey == 0 else {}
        floors[f"floor_{storey}"] = {"level": 3 * storey, "walkable": joined(*insides, *doors, *hall), "areas": areas}
        if storey:
            floors[f"landing_{storey}"] = {"level": 3 * storey - 1.5, "walkable": box(-6.6, -2.2, -4.6, 2)}
            stairs.append(flight(f"floor_{storey}", across(-2, 0, 2), f"landing_{storey}", across(-4.6, 0, 2)))
            stairs.append(
                flight(f"landing_{storey}", across(-4.6, -2.2, -0.2), f"floor_{storey - 1}", across(-2, -2.2, -0.2))
            )
    return {"floors": floors, "stairs": stairs}

"""The exits of a drawing whose outer wall has doors."""

import shapely

from pedca.site.doors import Doorway, ground_beyond
from pedca.site.plan import Drawing
from pedca.site.readers.roles import listed, place_of
from pedca.site.shapes import ShapeError


def add_exits(drawing: Drawing, doorways: list[Doorway], footprint: shapely.Geometry, first: int = 1) -> None:
    """Each gets its number from west to east, and ground outside it. All is in metres."""
    blocked, ground = [], [drawing.walkable]
    for doorway in sorted(doorways, key=lambda each: (round(float(each.middle[0]), 4), each.middle[1])):
        try:
            apron, goal = ground_beyond(doorway, footprint)
        except ShapeError:
            blocked.append(place_of(doorway.line))
            continue
        name = f"exit_{first + len(drawing.doorways)}"
        drawing.areas[name], drawing.outside[name], drawing.doorways[name] = goal, apron, doorway.line
        ground += [apron, doorway.passage]
    drawing.walkable = shapely.union_all(ground)
    if blocked:
        drawing.notes.append(f"these outer doors have no open ground behind them, and are no exits: {listed(blocked)}.")

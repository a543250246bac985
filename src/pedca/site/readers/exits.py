"""The exits of a drawing whose outer wall has doors."""

import shapely

from pedca.errors import listed
from pedca.site.doors import Doorway, ground_beyond
from pedca.site.plan import Drawing
from pedca.site.readers.roles import note_at, place_of
from pedca.site.shapes import ShapeError


def gaps_text(gaps: list[Doorway]) -> str:
    return listed([f"{gap.width:.2g} m at {place_of(gap.line)}" for gap in gaps])


def add_exits(drawing: Drawing, doorways: list[Doorway], footprint: shapely.Geometry, first: int = 1) -> None:
    """Number the exits from west to east, and add ground outside each. All lengths are in metres."""
    blocked, ground = [], [drawing.walkable]
    for doorway in sorted(doorways, key=lambda door: (round(float(door.middle[0]), 4), door.middle[1])):
        try:
            apron, goal = ground_beyond(doorway, footprint)
        except ShapeError:
            blocked.append(doorway.line)
            continue
        name = f"exit_{first + len(drawing.doorways)}"
        drawing.areas[name], drawing.outside[name], drawing.doorways[name] = goal, apron, doorway.line
        ground += [apron, doorway.passage]
    drawing.walkable = shapely.union_all(ground)
    if blocked:
        drawing.notes.append(note_at(blocked, "these outer doors have no open ground behind them, and are no exits:"))

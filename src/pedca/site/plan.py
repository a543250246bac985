"""A site as geometry: first as a file draws it, then in metres."""

from dataclasses import dataclass, field

import shapely

from pedca.site.elevation import Elevation
from pedca.site.frame import Frame
from pedca.site.shapes import Shape, parts, polygons

LINE_HALF_WIDTH = 1e-4  # metres; a wall drawn as a line becomes a polygon this thin, so there is one kind of wall


@dataclass
class Drawing:
    """What a reader found in a map file, in the file's coordinates."""

    walkable: Shape
    obstacles: list[Shape] = field(default_factory=list)
    areas: dict[str, Shape] = field(default_factory=dict)
    scenery: Shape | None = None
    """Drawn in figures, and otherwise unused."""
    scale: float | None = None
    """Metres in a unit, if the file says."""
    crs: str | None = None
    cell: float | None = None
    """The side of a cell, if the file is made of cells."""
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Plan:
    """A site in metres."""

    free: Shape
    """Where people can be."""
    areas: dict[str, Shape]
    frame: Frame = field(default_factory=Frame)
    scenery: Shape | None = None
    cell: float | None = None
    elevation: Elevation | None = None


def free_space(walkable: Shape, obstacles: list[Shape]) -> Shape:
    floor = shapely.union_all(polygons(walkable))
    lines = [part for part in parts(walkable) if part.geom_type == "LineString"]
    solids = [
        part if part.geom_type == "Polygon" else part.buffer(LINE_HALF_WIDTH, cap_style="square", join_style="mitre")
        for obstacle in obstacles + lines
        for part in parts(obstacle)
    ]
    # One spelling for one shape, whatever the file's winding and order.
    return shapely.normalize(shapely.MultiPolygon(polygons(floor.difference(shapely.union_all(solids)))).simplify(0))

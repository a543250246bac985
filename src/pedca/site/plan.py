"""A site as geometry: first as a file draws it, then in metres."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal

import numpy as np
import shapely

from pedca.arrays import Floats
from pedca.errors import Problem
from pedca.quantities import METRES_PER_UNIT
from pedca.site.elevation import Elevation
from pedca.site.frame import Frame, MapPlacement, frame_for
from pedca.site.seating import SeatBlock
from pedca.site.shapes import Shape, filled, parts, polygons

LINE_HALF_WIDTH = 1e-4  # metres. A wall drawn as a line becomes a thin polygon, so all walls are polygons.
SLIVER = 0.12  # metres


@dataclass(frozen=True)
class DrawnStair:
    """Steps or a ramp from one floor or landing up to the next."""

    name: str
    """All the runs between the landings of one stair share its name."""
    edges: Shape
    """The edges are straight lines across the stair, from the bottom up."""
    floors: tuple[str, str]
    is_ramp: bool = False
    escalator: Literal["up", "down", "unknown"] | None = None
    """An escalator runs in this direction, and is as wide as its steps. Nobody uses one whose direction is unknown."""


@dataclass(frozen=True)
class DrawnLift:
    """A file shows this lift. Nobody uses it unless the scenario lists it."""

    name: str
    shaft: Shape
    """The shaft is no floor. It is a point if the file has no outline for it."""
    door: Shape
    """People would wait at this point."""
    floors: tuple[str, ...]


@dataclass(frozen=True)
class ShutOpening:
    """A file has this opening in a wall, but no evidence that people can use it."""

    line: Shape
    reason: str


@dataclass(frozen=True)
class Space:
    """A building model states this about a room, besides its shape."""

    long_name: str = ""
    occupancy: float | None = None
    """The room is designed for this many people."""
    is_fire_exit: bool = False
    """The room is marked as a part of an escape route."""


@dataclass
class Drawing:
    """A drawing is what a reader found in a map file, in the file's coordinates."""

    walkable: Shape
    obstacles: list[Shape] = field(default_factory=list)
    areas: dict[str, Shape] = field(default_factory=dict)
    scenery: Shape | None = None
    """Scenery is drawn in figures, and has no other effect."""
    scale: float | None = None
    """This is the size of the file's unit in metres, if the file states it."""
    crs: str | None = None
    placement: MapPlacement | None = None
    """The file has its own coordinates, and says where they lie on a map."""
    cell: float | None = None
    """This is the side of a cell, if the file is made of cells."""
    notes: list[str] = field(default_factory=list)
    """These become warnings. A note that names places is a `Problem`, whose points are in the drawing's coordinates."""
    doorways: dict[str, Shape] = field(default_factory=dict)
    outside: dict[str, Shape] = field(default_factory=dict)
    area_groups: dict[str, list[str]] = field(default_factory=dict)
    backdrop: Shape | None = None
    sources: dict[str, str] = field(default_factory=dict)
    spaces: dict[str, Space] = field(default_factory=dict)
    shut: list[ShutOpening] = field(default_factory=list)
    """The fields from `doorways` to here mean the same as in a `Plan`."""
    left_out: list[Shape] = field(default_factory=list)
    """The reader took this floor to be unused. It is restored where the scenario puts an area on it."""
    voids: list[Shape] = field(default_factory=list)
    """These parts of the floor may be openings to the floor below."""
    layers: dict[str, list[str]] = field(default_factory=dict)
    """For an architect's drawing, this lists the layers that were given each role."""
    level: float = 0.0
    is_landing: bool = False
    floors: dict[str, "Drawing"] = field(default_factory=dict)
    """If the file has several floors, they are listed here, and `walkable` is all of them seen from above."""
    stairs: list[DrawnStair] = field(default_factory=list)
    lifts: list[DrawnLift] = field(default_factory=list)

    def moved(self, move: Callable[[Floats], Floats]) -> "Drawing":
        """Return the drawing with `move` applied to the coordinates of its shapes and notes."""
        return replace(self, **_moved(vars(self), move))

    def frame(self, unit: str | None, crs: str | None = None) -> Frame:
        """Choose the frame. A unit or a coordinate system that the user gives overrides the file's."""
        return frame_for(self.walkable, METRES_PER_UNIT[unit] if unit else self.scale or 1.0, crs or self.crs)

    def footprint(self) -> Shape:
        """Return all that lies within the outer faces of the outer walls."""
        indoors = shapely.union_all(polygons(self.walkable))
        if self.outside:
            indoors = indoors.difference(shapely.union_all([*self.outside.values()]).buffer(1e-6, join_style="mitre"))
        return filled(indoors)


def _moved(value: Any, move: Callable[[Floats], Floats]) -> Any:
    match value:
        case Shape():
            return shapely.transform(value, move)
        case Problem() if value.points:
            return Problem.of(value.cause, points=move(np.array(value.points)))
        case Drawing() | DrawnStair() | DrawnLift() | ShutOpening():
            return replace(value, **_moved(vars(value), move))
        case list():
            return [_moved(item, move) for item in value]
        case dict():
            return {name: _moved(item, move) for name, item in value.items()}
    return value


@dataclass(frozen=True)
class Plan:
    """A site in metres."""

    free: Shape
    """People can be anywhere in the free space."""
    areas: dict[str, Shape]
    frame: Frame = field(default_factory=Frame)
    scenery: Shape | None = None
    cell: float | None = None
    elevation: Elevation | None = None
    doorways: dict[str, Shape] = field(default_factory=dict)
    """This maps the area of each door or exit to the line across it."""
    outside: dict[str, Shape] = field(default_factory=dict)
    """This maps each exit to the free ground outside it. `start: everywhere` puts nobody there."""
    area_groups: dict[str, list[str]] = field(default_factory=dict)
    """These names stand for several areas, such as the same area on each of ten floors."""
    footprint: Shape | None = None
    """The footprint is that of the drawing. Only doors and stairwells need it, so a plan without them has none."""
    backdrop: Shape | None = None
    """The backdrop holds the file's lines, over which the plan is drawn."""
    sources: dict[str, str] = field(default_factory=dict)
    """This says what each exit of the file was read from."""
    spaces: dict[str, Space] = field(default_factory=dict)
    shut: list[ShutOpening] = field(default_factory=list)
    seating: dict[str, SeatBlock] = field(default_factory=dict)
    """Each block of seats is also an area, and its seats are cut out of the free space."""

    def members_of(self, name: str) -> list[str]:
        """Return the areas that a name stands for, or an empty list if the name is unknown."""
        return [name] if name in self.areas else self.area_groups.get(name, [])

    def renamed(self, names: dict[str, str]) -> "Plan":
        def rename(shapes: dict[str, Any]) -> Any:
            return {names.get(name, name): shape for name, shape in shapes.items()}

        groups = {name: [names.get(area, area) for area in areas] for name, areas in self.area_groups.items()}
        keys = ("areas", "doorways", "outside", "sources", "spaces", "seating")
        return replace(self, area_groups=groups, **{key: rename(getattr(self, key)) for key in keys})


def solid_of(obstacles: list[Shape]) -> Shape:
    pieces = [part for obstacle in obstacles for part in parts(obstacle)]
    thicken = partial(shapely.buffer, distance=LINE_HALF_WIDTH, cap_style="square", join_style="mitre")
    solids = [part if part.geom_type == "Polygon" else thicken(part) for part in pieces]
    return shapely.disjoint_subset_union_all(solids)  # Most obstacles touch no other, and this is then far faster.


def tidied(free: Shape) -> Shape:
    """Normalise the shape, so that it does not depend on the file's winding and order."""
    return shapely.normalize(shapely.MultiPolygon(polygons(free)).simplify(0))


def without_slivers(free: Shape) -> Shape:
    """Remove thin strips, such as the one between a stair and its wall."""
    wide = free.buffer(-SLIVER / 2, join_style="mitre").buffer(SLIVER / 2 + 1e-6, join_style="mitre")
    slivers = [part for part in polygons(free.difference(wide)) if part.length > 4 * SLIVER]
    rest = free.difference(shapely.union_all(shapely.buffer(slivers, 2e-6, join_style="mitre"))).simplify(1e-6)
    return tidied(shapely.MultiPolygon([part for part in polygons(rest) if part.area > SLIVER**2]))


def free_space(walkable: Shape, obstacles: list[Shape]) -> Shape:
    lines = [part for part in parts(walkable) if part.geom_type == "LineString"]
    return tidied(shapely.union_all(polygons(walkable)).difference(solid_of(obstacles + lines)))

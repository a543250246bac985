"""A site as geometry: first as a file draws it, then in metres."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import shapely

from pedca.arrays import Floats
from pedca.site.elevation import Elevation
from pedca.site.frame import Frame
from pedca.site.shapes import Shape, parts, polygons

LINE_HALF_WIDTH = 1e-4  # metres; a wall drawn as a line becomes a polygon this thin, so there is one kind of wall
SLIVER = 0.12  # metres


@dataclass(frozen=True)
class DrawnStair:
    """Steps or a ramp from one floor or landing up to the next."""

    name: str
    """Those between the landings of one stair share it."""
    edges: Shape
    """Straight lines across it, from the bottom up."""
    floors: tuple[str, str]
    is_ramp: bool = False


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
    doorways: dict[str, Shape] = field(default_factory=dict)
    outside: dict[str, Shape] = field(default_factory=dict)
    area_groups: dict[str, list[str]] = field(default_factory=dict)
    backdrop: Shape | None = None
    """These four are as in a plan."""
    left_out: list[Shape] = field(default_factory=list)
    """Floor that the reader took to be unused. The scenario gets back any that it names."""
    voids: list[Shape] = field(default_factory=list)
    """Floor that may be an opening to the floor below."""
    layers: dict[str, list[str]] = field(default_factory=dict)
    """What the layers of an architect's drawing were taken for."""
    level: float = 0.0
    floors: dict[str, "Drawing"] = field(default_factory=dict)
    """If the file has several. `walkable` is then all of them, seen from above."""
    stairs: list[DrawnStair] = field(default_factory=list)

    def moved(self, move: Callable[[Floats], Floats]) -> "Drawing":
        """With other coordinates."""

        def each(shapes: dict[str, Shape]) -> dict[str, Shape]:
            return {name: shapely.transform(shape, move) for name, shape in shapes.items()}

        return replace(
            self,
            walkable=shapely.transform(self.walkable, move),
            obstacles=[shapely.transform(shape, move) for shape in self.obstacles],
            areas=each(self.areas),
            scenery=shapely.transform(self.scenery, move),
            doorways=each(self.doorways),
            outside=each(self.outside),
            backdrop=shapely.transform(self.backdrop, move),
            left_out=[shapely.transform(shape, move) for shape in self.left_out],
            voids=[shapely.transform(shape, move) for shape in self.voids],
            floors={name: floor.moved(move) for name, floor in self.floors.items()},
            stairs=[replace(stair, edges=shapely.transform(stair.edges, move)) for stair in self.stairs],
        )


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
    doorways: dict[str, Shape] = field(default_factory=dict)
    """By the area of each door or exit, the line across it."""
    outside: dict[str, Shape] = field(default_factory=dict)
    """Free ground out of doors, by the exit that leads to it. `start: everywhere` puts nobody there."""
    area_groups: dict[str, list[str]] = field(default_factory=dict)
    """Names that stand for several areas, such as the same one on each of ten floors."""
    footprint: Shape | None = None
    """All within the outer faces of the outer walls."""
    backdrop: Shape | None = None
    """The file's own lines, to draw the plan over."""

    def members_of(self, name: str) -> list[str]:
        """The areas that a name stands for; none if it is unknown."""
        return [name] if name in self.areas else self.area_groups.get(name, [])

    def renamed(self, names: dict[str, str]) -> "Plan":
        def each(shapes: dict[str, Shape]) -> dict[str, Shape]:
            return {names.get(name, name): shape for name, shape in shapes.items()}

        groups = {name: [names.get(area, area) for area in areas] for name, areas in self.area_groups.items()}
        return replace(
            self, areas=each(self.areas), doorways=each(self.doorways), outside=each(self.outside), area_groups=groups
        )


def solid_of(obstacles: list[Shape]) -> Shape:
    return shapely.union_all(
        [
            part
            if part.geom_type == "Polygon"
            else part.buffer(LINE_HALF_WIDTH, cap_style="square", join_style="mitre")
            for obstacle in obstacles
            for part in parts(obstacle)
        ]
    )


def tidied(free: Shape) -> Shape:
    """One spelling for one shape, whatever the file's winding and order."""
    return shapely.normalize(shapely.MultiPolygon(polygons(free)).simplify(0))


def without_slivers(free: Shape) -> Shape:
    """Without strips such as that between a stair and its wall."""
    wide = free.buffer(-SLIVER / 2, join_style="mitre").buffer(SLIVER / 2 + 1e-6, join_style="mitre")
    slivers = [part for part in polygons(free.difference(wide)) if part.length > 4 * SLIVER]
    rest = free.difference(shapely.union_all(shapely.buffer(slivers, 2e-6, join_style="mitre"))).simplify(1e-6)
    return tidied(shapely.MultiPolygon([part for part in polygons(rest) if part.area > SLIVER**2]))


def free_space(walkable: Shape, obstacles: list[Shape]) -> Shape:
    lines = [part for part in parts(walkable) if part.geom_type == "LineString"]
    return tidied(shapely.union_all(polygons(walkable)).difference(solid_of(obstacles + lines)))

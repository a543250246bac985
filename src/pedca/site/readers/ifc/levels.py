"""The levels that people can stand on. They follow from the slabs, since storeys can be split or empty."""

from dataclasses import dataclass, field

import shapely

from pedca.site.enclosure import enclosure_of
from pedca.site.plan import solid_of
from pedca.site.readers.ifc.elements import Element, IfcModel
from pedca.site.readers.ifc.meshes import cut, merged, shadow, top_faces
from pedca.site.shapes import Shape

ONE_STEP = 0.25  # metres; faces within this height of each other are one floor
CUTS = (0.3, 1.2)  # metres above a floor: below a window's sill, and above a counter
LOWEST_ROOF = 1.5  # metres
SAME_STOREY = 0.6  # metres


@dataclass(eq=False)
class Level:
    height: float
    faces: list[Shape] = field(default_factory=list)
    is_landing: bool = False
    has_slab: bool = True
    name: str = ""
    spaces: list[tuple[Element, Shape]] = field(default_factory=list)
    doors: list[Element] = field(default_factory=list)

    @property
    def ground(self) -> Shape:
        """With the joints between slabs closed."""
        whole = merged(self.faces)
        return whole.union(whole.buffer(0.03, join_style="mitre").buffer(-0.03, join_style="mitre")).simplify(1e-4)


def walls_at(elements: list[Element], height: float) -> list[Shape]:
    return [part for each in elements if each.low[2] < height < each.high[2] for part in cut(each.triangles, height)]


def _railing(railing: Element, height: float) -> Shape:
    """Its balusters as one thin wall."""
    bars = shadow(railing.triangles, height + CUTS[0], height + CUTS[1], 0.005)
    return bars.buffer(0.15, join_style="mitre").buffer(-0.15, join_style="mitre").union(bars).simplify(0.004)


def solid_on(model: IfcModel, height: float) -> Shape:
    """All that is in the way of someone who stands at this height. A cut leaves the doors open."""

    def reaching(kind: str, low: float, high: float) -> list[Element]:
        return [each for each in model.of_kind(kind) if each.low[2] < height + high and each.high[2] > height + low]

    shapes = [part for above in CUTS for part in walls_at(model.of_kind("wall"), height + above)]
    shapes += [_railing(each, height) for each in reaching("railing", *CUTS)]
    shapes += [
        shadow(each.triangles, height + CUTS[0], height + LOWEST_ROOF)
        for each in reaching("roof", CUTS[0], LOWEST_ROOF)
    ]
    shapes += [
        shapely.multipoints(each.triangles.reshape(-1, 3)[:, :2]).convex_hull
        for each in reaching("window", CUTS[1] / 2, CUTS[0] + 0.05)
    ]
    return merged([solid_of(shapes).buffer(2e-4, join_style="mitre")])


def level_near(levels: list[Level], height: float, within: float = ONE_STEP) -> Level | None:
    near = [level for level in levels if abs(level.height - height) <= within]
    return min(near, key=lambda level: abs(level.height - height), default=None)


def _add(levels: list[Level], height: float, face: Shape, **kind: bool) -> None:
    if (level := level_near(levels, height)) is None:
        levels.append(level := Level(height, **kind))  # type: ignore[arg-type]
    level.faces.append(face)


def _place_spaces(model: IfcModel, levels: list[Level]) -> None:
    """Spaces are the floor only where slabs are missing: they often cover a stairwell too."""
    for space in model.of_kind("space"):
        outline = shadow(space.triangles, high=space.low[2] + ONE_STEP)
        level = level_near([each for each in levels if not each.is_landing], space.low[2], SAME_STOREY)
        if level is None:
            levels.append(level := Level(float(space.low[2]), has_slab=False))
        level.spaces.append((space, outline))
    for level in levels:
        rooms = merged([outline for _, outline in level.spaces])
        if rooms.intersection(level.ground).area < rooms.area / 2:
            level.faces, level.has_slab = [*level.faces, rooms], False


def levels_of(model: IfcModel, landings: list[tuple[float, Shape]]) -> list[Level]:
    """From the lowest up."""
    levels: list[Level] = []
    faces = [face for slab in model.of_kind("slab") for face in top_faces(slab.triangles)]
    for height, face in sorted(faces, key=lambda each: -each[1].area):
        if not face.buffer(-0.1).is_empty:  # a kerb or a rebate is no floor
            _add(levels, height, face)
    _place_spaces(model, levels)
    for _, height, _ in model.storeys:
        if level_near(levels, height, SAME_STOREY) is None and walls_at(model.of_kind("wall"), height + CUTS[1]):
            starts_here = any(abs(wall.low[2] - height) < SAME_STOREY for wall in model.of_kind("wall"))
            if starts_here and not (inside := enclosure_of(solid_on(model, height)).footprint).is_empty:
                levels.append(Level(height, [inside], has_slab=False))
    for height, face in landings:
        _add(levels, height, face, is_landing=True)
    for door in model.of_kind("door"):
        if level := level_near(levels, float(door.low[2]), SAME_STOREY):
            level.doors.append(door)
    return sorted(levels, key=lambda level: level.height)

"""One level of an IFC model as a floor: its ground, its walls, its doors and its exits."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from pedca.site.doors import THICKEST_WALL, Doorway, doorway_across, spans_in
from pedca.site.enclosure import enclosure_of
from pedca.site.plan import Drawing
from pedca.site.readers.ifc.elements import Element, IfcModel
from pedca.site.readers.ifc.levels import CUTS, Level, solid_on, walls_at
from pedca.site.readers.ifc.meshes import merged, top_faces
from pedca.site.readers.openings import opened_at, wall_across
from pedca.site.readers.roles import listed, place_of
from pedca.site.shapes import Shape, filled, polygons

THRESHOLD = 0.15  # metres of ground on each side of a door's wall, where slabs and spaces may stop short
NARROWEST_GAP, NARROWEST_REVOLVING = 0.55, 1.5  # metres


class Storey(NamedTuple):
    floor: Drawing
    footprint: Shape
    outer_doors: list[Doorway]
    gaps: list[Doorway]
    """In the outer wall, with no door."""


def _doorway(door: Element, solid: Shape) -> Doorway:
    """An opening's box overshoots the wall, and a door's leaf may stand open, so the jambs give the depth."""
    corners = (door.triangles if door.opening is None else door.opening).reshape(-1, 3)[:, :2]
    along = door.along
    if along is None or np.hypot(*along) < 0.9:
        sides = np.diff(shapely.get_coordinates(shapely.oriented_envelope(shapely.multipoints(corners)))[:3], axis=0)
        along = max(sides, key=lambda side: np.hypot(*side))
    ways = [along / np.hypot(*along), np.array([-along[1], along[0]]) / np.hypot(*along)]
    if door.width and np.ptp(corners @ ways[0]) < 0.7 * door.width < np.ptp(corners @ ways[1]):
        ways.reverse()
    middle = sum(way * ((corners @ way).min() + (corners @ way).max()) / 2 for way in ways)
    width = min(float(np.ptp(corners @ ways[0])), (door.width if door.opening is None else None) or np.inf)
    doorway = doorway_across(middle + np.outer([-0.5, 0.5], max(width, 0.01) * ways[0]))
    near = solid.intersection(doorway.between(-2, 2, width + 1))
    jambs = [wall_across(near, doorway, side * (width / 2 + 0.03)) for side in (-1, 1)]
    front, back = min(filter(None, jambs), key=lambda span: span[1] - span[0], default=(-0.05, 0.05))
    return replace(doorway, middle=doorway.middle + front * doorway.onward, thickness=back - front)


def _outward(doorway: Doorway, footprint: Shape) -> Doorway | None:
    """Pointing out, and as thick as the wall, if it is in the outer wall."""
    middle = doorway.middle + doorway.thickness / 2 * doorway.onward
    for way in (doorway.onward, -doorway.onward):
        spans = spans_in(footprint, middle, way, THICKEST_WALL)
        if spans and spans[0][0] < 1e-3 and spans[0][1] < doorway.thickness / 2 + 0.5:
            front = middle - doorway.thickness / 2 * way
            return Doorway(front, way, doorway.width, doorway.thickness / 2 + spans[0][1], leads_outside=True)
    return None


def _backdrop(model: IfcModel, level: Level) -> Shape:
    walls = walls_at(model.of_kind("wall", "window", "door", "railing"), level.height + 0.9 * CUTS[1])
    faces = (
        face
        for stair in model.of_kind("stair")
        if stair.low[2] < level.height < stair.high[2] + 2
        for face in top_faces(stair.triangles)
    )
    treads = [face for height, face in faces if level.height - 4 < height < level.height + 0.1 and face.area > 0.05]
    return shapely.GeometryCollection(
        [each.boundary if each.area else each for each in [*walls, *level.faces, *treads]]
    )


def floor_of(model: IfcModel, level: Level, stair_ends: list[Shape], notes: list[str]) -> Storey:
    """`stair_ends` are ground that joins it to its stairs."""
    solid = solid_on(model, level.height)
    doorways = [_doorway(door, solid) for door in level.doors]
    solid = opened_at(
        solid, [replace(each, middle=each.middle + each.thickness / 2 * each.onward) for each in doorways]
    )
    shut = merged([solid, *(each.between(0, each.thickness, each.width + 0.02) for each in doorways)])
    enclosure = enclosure_of(shapely.Polygon() if level.is_landing else shut)
    rooms = [outline for space, outline in level.spaces if not space.is_external]
    footprint = filled(merged([enclosure.footprint, *shapely.buffer(rooms, 1e-3, join_style="mitre")]))
    footprint = filled(merged([footprint, *(part for part in polygons(shut) if part.intersects(footprint))]))
    thresholds = [each.between(-THRESHOLD, each.thickness + THRESHOLD) for each in doorways]
    ground = merged([level.ground, *stair_ends])
    if footprint.area < 0.1 * ground.area and not level.doors:  # a platform, or a gallery with no walls
        footprint = filled(ground)
    ground = merged([ground, *shapely.intersection(thresholds, footprint)])
    reached = shapely.union_all([footprint.buffer(-0.01), *stair_ends])
    pieces = polygons(ground.difference(solid))
    apart = [piece for piece in pieces if not piece.intersects(reached)]
    if (size := sum(piece.area for piece in apart)) > 1 and not level.is_landing:
        notes.append(
            f'{size:,.0f} m2 of slab on "{level.name}" lie outside its walls with no door to them, and are left out.'
        )
    walkable = merged(
        [ground.difference(shapely.union_all(shapely.buffer(apart, 1e-3))), solid.intersection(footprint)]
    )
    floor = Drawing(walkable, [solid], level=level.height, backdrop=_backdrop(model, level))
    balconies = walkable.difference(footprint).difference(solid)
    if balconies.area > 1 and not level.is_landing:
        floor.outside[""] = balconies
    for door, own in zip(level.doors, doorways, strict=True):
        if own.width > NARROWEST_REVOLVING and np.ptp(door.triangles[..., :2] @ own.onward) > 0.85 * own.width:
            notes.append(
                f'the door at {place_of(own.line)} on "{level.name}" may be a revolving one, but is taken as an '
                "opening of "
                f"{own.width:.2g} m, which passes far more people. If so, give a narrower one under site.doors."
            )
    outward = [_outward(each, footprint) for each in doorways]
    if inner := [
        place_of(own.line)
        for door, own, out in zip(level.doors, doorways, outward, strict=True)
        if door.is_external and not out
    ]:
        notes.append(
            f'these doors on "{level.name}" are marked as external, but are not in its outer wall: {listed(inner)}.'
        )
    gaps = [
        gap for gap in enclosure.gaps if gap.width > NARROWEST_GAP and not footprint.contains(gap.between(0.1, 0.2))
    ]
    return Storey(floor, footprint, list(filter(None, outward)), gaps)

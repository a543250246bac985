"""One level of an IFC model as a floor, with its ground, walls, doors and exits."""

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
from pedca.site.readers.roles import note_at, place_of
from pedca.site.shapes import Shape, filled, linework, polygons

THRESHOLD = 0.15  # This many metres of ground are added on each side of a door, where slabs and spaces may stop short.
NARROWEST_GAP, NARROWEST_REVOLVING = 0.55, 1.5  # metres


class Storey(NamedTuple):
    floor: Drawing
    footprint: Shape
    outer_doors: list[Doorway]
    gaps: list[Doorway]
    """These gaps in the outer wall have no door."""


def _doorway(door: Element, solid: Shape) -> Doorway:
    """Measure a door. Its jambs give the depth, since an opening's box overshoots the wall and a leaf may be open."""
    corners = (door.triangles if door.opening is None else door.opening).reshape(-1, 3)[:, :2]
    along = door.along
    if along is None or np.hypot(*along) < 0.9:
        sides = np.diff(shapely.get_coordinates(shapely.oriented_envelope(shapely.multipoints(corners)))[:3], axis=0)
        along = max(sides, key=lambda side: np.hypot(*side))
    axes = [along / np.hypot(*along), np.array([-along[1], along[0]]) / np.hypot(*along)]
    if door.width and np.ptp(corners @ axes[0]) < 0.7 * door.width < np.ptp(corners @ axes[1]):
        axes.reverse()
    middle = sum(axis * ((corners @ axis).min() + (corners @ axis).max()) / 2 for axis in axes)
    width = min(float(np.ptp(corners @ axes[0])), (door.width if door.opening is None else None) or np.inf)
    doorway = doorway_across(middle + np.outer([-0.5, 0.5], max(width, 0.01) * axes[0]))
    near = solid.intersection(doorway.between(-2, 2, width + 1))
    jambs = [wall_across(near, doorway, side * (width / 2 + 0.03)) for side in (-1, 1)]
    front, back = min(filter(None, jambs), key=lambda span: span[1] - span[0], default=(-0.05, 0.05))
    return replace(doorway, middle=doorway.middle + front * doorway.normal, thickness=back - front)


def _outward(doorway: Doorway, footprint: Shape) -> Doorway | None:
    """If a doorway is in the outer wall, return it pointing outward and as thick as the wall."""
    middle = doorway.middle + doorway.thickness / 2 * doorway.normal
    for direction in (doorway.normal, -doorway.normal):
        spans = spans_in(footprint, middle, direction, THICKEST_WALL)
        if spans and spans[0][0] < 1e-3 and spans[0][1] < doorway.thickness / 2 + 0.5:
            front = middle - doorway.thickness / 2 * direction
            return Doorway(front, direction, doorway.width, doorway.thickness / 2 + spans[0][1], leads_outside=True)
    return None


def _backdrop(model: IfcModel, level: Level) -> Shape:
    walls = walls_at(model.of_kind("wall", "window", "door", "railing"), level.height + 0.9 * CUTS[1])
    stairs = [stair for stair in model.of_kind("stair") if stair.low[2] < level.height < stair.high[2] + 2]
    faces = (face for stair in stairs for face in top_faces(stair.triangles))
    treads = [face for height, face in faces if level.height - 4 < height < level.height + 0.1 and face.area > 0.05]
    return shapely.GeometryCollection(list(map(linework, [*walls, *level.faces, *treads])))


def floor_of(model: IfcModel, level: Level, stair_ends: list[Shape], notes: list[str]) -> Storey:
    """Build the floor of a level. `stair_ends` is the ground that joins it to its stairs."""
    solid = solid_on(model, level.height)
    doorways = [_doorway(door, solid) for door in level.doors]
    centred = [replace(door, middle=door.middle + door.thickness / 2 * door.normal) for door in doorways]
    solid = opened_at(solid, centred)
    shut = merged([solid, *(door.between(0, door.thickness, door.width + 0.02) for door in doorways)])
    enclosure = enclosure_of(shapely.Polygon() if level.is_landing else shut)
    rooms = [outline for space, outline in level.spaces if not space.is_external]
    footprint = filled(merged([enclosure.footprint, *shapely.buffer(rooms, 1e-3, join_style="mitre")]))
    footprint = filled(merged([footprint, *(part for part in polygons(shut) if part.intersects(footprint))]))
    thresholds = [door.between(-THRESHOLD, door.thickness + THRESHOLD) for door in doorways]
    ground = merged([level.ground, *stair_ends])
    if footprint.area < 0.1 * ground.area and not level.doors:  # This is a platform, or a gallery with no walls.
        footprint = filled(ground)
    ground = merged([ground, *shapely.intersection(thresholds, footprint)])
    reached = shapely.union_all([footprint.buffer(-0.01), *stair_ends])
    pieces = polygons(ground.difference(solid))
    apart = [piece for piece in pieces if not piece.intersects(reached)]
    if (size := sum(piece.area for piece in apart)) > 1 and not level.is_landing:
        cause = f'{size:,.0f} m2 of slab on "{level.name}" lie outside its walls with no door to them'
        notes.append(f"{cause}, and are left out.")
    kept = ground.difference(shapely.union_all(shapely.buffer(apart, 1e-3)))
    walkable = merged([kept, solid.intersection(footprint)])
    floor = Drawing(walkable, [solid], level=level.height, is_landing=level.is_landing)
    floor.backdrop = _backdrop(model, level)
    balconies = walkable.difference(footprint).difference(solid)
    if balconies.area > 1 and not level.is_landing:
        floor.outside[""] = balconies
    outer_doors, misplaced = [], []
    for door, doorway in zip(level.doors, doorways, strict=True):
        depth = np.ptp(door.triangles[..., :2] @ doorway.normal)
        if doorway.width > NARROWEST_REVOLVING and depth > 0.85 * doorway.width:
            cause = (
                f'the door at {place_of(doorway.line)} on "{level.name}" may be a revolving one, but is taken as an '
                f"opening of {doorway.width:.2g} m, which passes far more people."
            )
            notes.append(note_at([doorway.line], f"{cause} If so, give a narrower one under site.doors."))
        if outward := _outward(doorway, footprint):
            outer_doors.append(outward)
        elif door.is_external:
            misplaced.append(doorway.line)
    if misplaced:
        cause = f'these doors on "{level.name}" are marked as external, but are not in its outer wall:'
        notes.append(note_at(misplaced, cause))
    gaps = [gap for gap in enclosure.gaps if gap.width > NARROWEST_GAP]
    return Storey(floor, footprint, outer_doors, [gap for gap in gaps if not footprint.contains(gap.between(0.1, 0.2))])

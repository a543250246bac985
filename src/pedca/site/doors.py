"""Doors, which open the wall at a point, and the ground outside an exit."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from pedca.arrays import Floats
from pedca.errors import point_text
from pedca.site.openings import openings_in, widths
from pedca.site.plan import LINE_HALF_WIDTH, Plan, tidied
from pedca.site.shapes import Shape, ShapeError, parts, polygons
from pedca.site.walls import outline

THICKEST_WALL, FARTHEST_WALL, WIDEST_REPLACED = 1.5, 2.0, 6.0  # metres
DEEPEST_RECESS = 3.0  # metres. Exits are often drawn as dead ends.
IN_FRONT = 0.3  # A door needs this many metres of floor in front of it.
# A goal nearer than a metre removes people while they are still in the door, which raises the flow by a third.
APRON_DEPTH, APRON_SIDE, GOAL_BEYOND = 2.0, 0.5, 1.0  # metres
HAIRLINE = 2 * LINE_HALF_WIDTH
SLIVER, CAVITY = 1e-7, 0.05  # metres. A cavity in a wall is no room.
ALIGNED = 0.98  # Two directions are aligned if the cosine of their angle is above this.


class NoWallError(ShapeError):
    def __init__(self, gap: float) -> None:
        super().__init__(f"the nearest wall is {gap:.3g} m away. Put `at` on the wall")


@dataclass(frozen=True, eq=False)
class Doorway:
    middle: Floats
    """The middle lies on the wall's front face."""
    normal: Floats
    """This unit vector points through the wall."""
    width: float
    thickness: float = 0.0
    leads_outside: bool = False

    @property
    def along(self) -> Floats:
        return np.array([-self.normal[1], self.normal[0]])

    def across(self, depth: float, width: float | None = None) -> Floats:
        """Return the ends of a line that is parallel to the wall, at this depth behind its front face."""
        return self.middle + depth * self.normal + np.outer([-0.5, 0.5], (width or self.width) * self.along)

    def between(self, near: float, far: float, width: float | None = None) -> Shape:
        return shapely.Polygon([*self.across(near, width), *self.across(far, width)[::-1]])

    @property
    def line(self) -> Shape:
        return shapely.LineString(self.across(self.thickness / 2))

    @property
    def passage(self) -> Shape:
        return self.between(-5 * HAIRLINE, self.thickness + 5 * HAIRLINE)


def doorway_across(ends: Floats, toward: Floats | None = None) -> Doorway:
    """Make a doorway on a line. It leads to the right of the line, or to the side on which `toward` lies."""
    (east, north), middle = ends[1] - ends[0], ends.mean(axis=0)
    normal = np.array([north, -east]) / np.hypot(east, north)
    turned = toward is not None and (toward - middle) @ normal < 0
    return Doorway(middle, -normal if turned else normal, float(np.hypot(east, north)))


def spans_in(shape: Shape, start: Floats, direction: Floats, reach: float) -> list[tuple[float, float]]:
    """Return the start and end distance of each part of a ray that lies in the shape, in order."""
    pieces = shapely.line_merge(shapely.LineString([start, start + reach * direction]).intersection(shape))
    lengths = [(shapely.get_coordinates(piece) - start) @ direction for piece in parts(pieces)]
    return sorted((float(span.min()), float(span.max())) for span in lengths if np.ptp(span) > 1e-7)


def ground_beyond(doorway: Doorway, footprint: Shape) -> tuple[Shape, Shape]:
    """Return the apron of ground outside an exit, and the goal on it. Raises ShapeError."""
    back, wide = doorway.thickness, doorway.width + 2 * APRON_SIDE
    ground = doorway.between(back + HAIRLINE, back + APRON_DEPTH, wide)
    for apron in polygons(ground.difference(footprint.buffer(HAIRLINE, quad_segs=1))):
        goal = apron.intersection(doorway.between(back + GOAL_BEYOND, back + APRON_DEPTH, wide))
        reach = apron.distance(shapely.LineString(doorway.across(back)))
        if reach < 0.1 and goal.area > 0.1 * doorway.width:
            return apron.union(doorway.between(back - HAIRLINE, back + reach + 0.01)), goal
    raise ShapeError(f"there is less than {GOAL_BEYOND:g} m of open ground outside it")


def _jambs(free: Shape, spans: Floats) -> tuple[Floats, Floats]:
    """For both ends of each span, return the length of the wall's face that continues it, and the corner's other edge.

    The length is 0 where no face does.
    """
    from scipy.spatial import cKDTree

    edges, following = outline(free)
    gaps, edge = cKDTree(edges[:, 2:]).query(spans, k=2, distance_upper_bound=1e-6)
    is_corner = np.isfinite(gaps).sum(axis=2) == 1
    edge = np.where(is_corner, edge[..., 0], 0)
    back, onward, into_wall = edges[edge, :2] - spans, edges[following[edge], 2:] - spans, spans - spans[:, ::-1]
    is_back, is_onward = (
        (each * into_wall).sum(axis=2) > ALIGNED * np.linalg.norm(each, axis=2) * np.linalg.norm(into_wall, axis=2)
        for each in (back, onward)
    )
    face, other = np.where(is_back[..., None], (back, onward), (onward, back))
    return np.linalg.norm(face, axis=2) * (is_corner & (is_back != is_onward)), other


def _overshoots(ends: Floats, spans: Floats) -> bool:
    """Return whether a shorter opening leaves either end in the same direction. The gap then ends with that one."""
    for start, end in (ends, ends[::-1]):
        span, side = np.nonzero(np.hypot(*(spans - start).T).T < 1e-6)
        others, width = spans[span, 1 - side] - start, np.hypot(*(end - start))
        lengths = np.hypot(*others.T)
        if ((others @ (end - start) > ALIGNED * lengths * width) & (lengths < width - IN_FRONT)).any():
            return True
    return False


def doorways_near(free: Shape, at: Floats, reach: float) -> list[Doorway]:
    """Find the gaps in a wall that come within reach of a point, leaving out those between a wall and a column."""
    openings, doorways = openings_in(free, WIDEST_REPLACED), []
    spans = openings[widths(openings) > IN_FRONT].reshape(-1, 2, 2)
    faces, sides = _jambs(free, spans)
    depths = np.where(faces > 0, np.linalg.norm(sides, axis=2), np.inf)
    is_in_a_wall = (faces > 0).all(axis=1) | (faces > 1.5 * depths).any(axis=1)
    deepest = np.minimum(depths.min(axis=1), DEEPEST_RECESS)
    is_near = shapely.distance(shapely.linestrings(spans), shapely.Point(at)) <= reach + deepest
    for span in np.flatnonzero(is_in_a_wall & is_near):
        if _overshoots(ends := spans[span], spans):
            continue
        side = sides[span, depths[span].argmin()]
        doorway = doorway_across(ends, ends.mean(axis=0) + side)
        thickness = float(side @ doorway.normal)
        is_recess = not free.intersects(doorway.between(thickness + HAIRLINE, thickness + 0.01, doorway.width / 2))
        is_short = thickness <= (DEEPEST_RECESS if is_recess else THICKEST_WALL)
        doorway = replace(doorway, thickness=max(thickness, HAIRLINE) if is_short else HAIRLINE)
        if free.intersects(shapely.Point(doorway.middle + doorway.thickness / 2 * doorway.normal)):
            # The test leaves out a line along the face of a wall that has a door cut into it.
            doorways.append(doorway)
    return doorways


def _is_a_room(doorway: Doorway, plan: Plan, at: Floats, width: float) -> bool:
    """Tell a porch or a short corridor from a gap in a wall: the door is asked for in a wall of its own, and fits."""
    inside = doorway.passage.buffer(1e-3)
    if any(inside.contains(shape.centroid) for shape in (*plan.areas.values(), *plan.doorways.values())):
        return False  # A dead end with an area in it is a drawn exit, which the door replaces.
    point, walls = shapely.Point(at), shapely.linestrings(outline(plan.free.intersection(inside))[0].reshape(-1, 2, 2))
    walls = walls[(shapely.length(walls) > width - 1e-6) & shapely.dwithin(walls, point, IN_FRONT)]
    walls = walls[shapely.dwithin(shapely.centroid(walls), plan.free.boundary, 1e-6)]
    return bool((shapely.distance(walls, point) < shapely.LineString(doorway.across(0)).distance(point)).any())


def _nearest_face(free: Shape, at: Floats, width: float, doorways: list[Doorway]) -> Doorway:
    """Find the face of the wall that is nearest to the point. A wall continues across its doorways."""
    edges, point = outline(free)[0].reshape(-1, 2, 2), shapely.Point(at)
    lines = shapely.linestrings(edges)
    if doorways:  # A door cannot be put in a jamb.
        lines[shapely.within(lines, shapely.union_all([doorway.passage.buffer(1e-3) for doorway in doorways]))] = None
    lengths = shapely.length(lines)
    gaps = np.nan_to_num(shapely.distance(lines, point) + (lengths < 10 * HAIRLINE), nan=np.inf)
    faces = [doorway_across(edges[np.lexsort((-lengths, gaps.round(7)))[0]])]

    def gap_to(face: Doorway) -> float:
        return float(shapely.LineString(face.across(0)).distance(point))

    # An opening that merely ends on the wall there does not count as nearer than the wall.
    faces += [doorway for doorway in doorways if gap_to(doorway) < gaps.min() - 1e-6]
    if (gap := gap_to(face := min(faces, key=gap_to))) > FARTHEST_WALL:
        raise NoWallError(gap)
    return Doorway(face.middle + ((at - face.middle) @ face.along) * face.along, face.normal, width)


def _way_in(face: Doorway, free: Shape) -> Shape:
    """Return the floor behind a face that can be reached through it. An opening elsewhere is not in this wall."""
    front, width = -0.05, face.width - 0.002
    pieces = polygons(free.intersection(face.between(front, THICKEST_WALL / 2, width)))
    reached = [piece for piece in pieces if piece.intersects(face.between(front, HAIRLINE / 4, width))]
    return shapely.MultiPolygon(reached).intersection(face.between(HAIRLINE / 2, THICKEST_WALL, face.width))


def _shut(plan: Plan, doorway: Doorway) -> tuple[Plan, list[str]]:
    """Wall up a doorway. Also return the names of the areas that lay in it or were its exit."""
    plug = doorway.between(0, doorway.thickness, doorway.width + HAIRLINE)
    names = [name for name, line in plan.doorways.items() if plug.buffer(0.05).contains(line.centroid)]
    outside = {name: ground for name, ground in plan.outside.items() if name not in names}
    lost = [plan.outside[name].buffer(10 * HAIRLINE, join_style="mitre") for name in names if name in plan.outside]
    lost = [ground.difference(shapely.union_all([plan.footprint, *outside.values()])) for ground in lost]
    free = tidied(plan.free.difference(shapely.union_all([plug, *lost])).simplify(1e-7))
    names += [
        name
        for name, area in plan.areas.items()
        if name not in names and area.intersection(free).area < 0.1 * area.intersection(plan.free).area
    ]
    doorways = {name: line for name, line in plan.doorways.items() if name not in names}
    areas = {name: area for name, area in plan.areas.items() if name not in names}
    assert plan.footprint is not None
    beside = shapely.points(doorway.across(doorway.thickness / 2, doorway.width + 0.02))
    footprint = plan.footprint if plan.footprint.intersects(beside).any() else plan.footprint.difference(plug)
    return replace(plan, footprint=footprint, free=free, areas=areas, doorways=doorways, outside=outside), names


def _through_wall(face: Doorway, plan: Plan) -> Doorway:
    """Measure the wall's thickness and find what is behind it, which must be the same across the whole width."""
    indoors = plan.free.intersection(plan.footprint) if plan.outside else plan.free
    # A ray through a sliver of no area can come back as lying in it for the rest of its length.
    indoors = shapely.MultiPolygon([part for part in polygons(indoors) if part.area > SLIVER * part.length])
    reach, fronts, backs, kinds = 2 * IN_FRONT + THICKEST_WALL, [], [], set()
    left, right = face.across(-IN_FRONT, face.width - 0.004)
    for start in np.linspace(left, right, max(9, round(face.width / 0.1))):
        spans = [span for span in spans_in(indoors, start, face.normal, reach) if span[1] - span[0] > CAVITY]
        if not spans or spans[0][0] > 1e-6 or spans[0][1] > 2 * IN_FRONT:
            cause = f"{face.width:g} m do not fit: the wall ends, or another meets it, near {point_text(start)}"
            raise ShapeError(cause, start)
        walled = spans_in(plan.footprint, start, face.normal, reach)[0][1]
        fronts.append(spans[0][1] - IN_FRONT)
        backs.append((spans[1][0] if len(spans) > 1 else walled) - IN_FRONT)
        kinds.add("room" if len(spans) > 1 else "outside" if walled < reach - 1e-6 else "wall")
    if len(kinds) > 1 or (kinds != {"wall"} and np.ptp(backs) > 2 * IN_FRONT):
        raise ShapeError(f"{face.width:g} m do not fit: another wall meets the back of this one there")
    thickness = np.inf if kinds == {"wall"} else max(backs) - min(fronts)
    return Doorway(face.middle + min(fronts) * face.normal, face.normal, face.width, thickness, kinds == {"outside"})


def find_doorway(plan: Plan, at: Floats, width: float) -> tuple[Plan, Doorway, list[str]]:
    """Return the plan with any openings at that point walled up, the new doorway, and the areas that were replaced.

    The doorway's thickness is infinite if there is only wall behind it. Raises ShapeError.
    """
    reach = WIDEST_REPLACED + FARTHEST_WALL + width
    near = plan.free.intersection(shapely.box(*(at - reach), *(at + reach)))
    if near.area == 0:
        raise NoWallError(plan.free.distance(shapely.Point(at)))
    # Far from the origin, faces that should be flush leave slivers and kinks.
    near = near.buffer(-SLIVER, join_style="mitre").buffer(SLIVER, join_style="mitre").simplify(SLIVER)
    existing = doorways_near(near, at, FARTHEST_WALL + np.hypot(width, THICKEST_WALL) / 2)
    existing, replaced = [each for each in existing if not _is_a_room(each, plan, at, width)], []
    face = _nearest_face(near, at, width, existing)
    way_in = _way_in(face, near)
    for doorway in existing:
        if abs(face.normal @ doorway.normal) > ALIGNED and way_in.intersects(doorway.passage):
            plan, names = _shut(plan, doorway)
            replaced += names
    assert plan.footprint is not None
    # The nearest face is the wall's outer one.
    if not plan.footprint.intersects(shapely.Point(face.middle - IN_FRONT * face.normal)):
        inner = spans_in(plan.free.intersection(plan.footprint), face.middle, face.normal, THICKEST_WALL)
        face = replace(face, middle=face.middle + (inner[0][0] if inner else 0) * face.normal, normal=-face.normal)
    return plan, _through_wall(face, plan), replaced


def with_door(plan: Plan, name: str, at: Floats, width: float) -> tuple[Plan, list[str]]:
    """Add a door. Also return the areas that it replaces, whose names now refer to it. Raises ShapeError."""
    plan, doorway, replaced = find_doorway(plan, at, width)
    if doorway.thickness > THICKEST_WALL + IN_FRONT:
        raise ShapeError(f"it leads into a wall or an obstacle that is more than {THICKEST_WALL:g} m thick")
    area, outside = doorway.between(-0.1, doorway.thickness + 0.1), dict(plan.outside)
    opened = [plan.free, doorway.passage]
    if doorway.leads_outside:
        outside[name], area = ground_beyond(doorway, plan.footprint)
        opened.append(outside[name])
    free = tidied(shapely.union_all(opened).simplify(1e-7))
    groups = {key: [name if old in replaced else old for old in members] for key, members in plan.area_groups.items()}
    groups |= {old: [name] for old in replaced if old != name}
    areas, doorways = plan.areas | {name: area}, plan.doorways | {name: doorway.line}
    return replace(plan, free=free, areas=areas, doorways=doorways, outside=outside, area_groups=groups), replaced

"""Doors: an opening through the wall at a point, and the ground outside an exit."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from pedca.arrays import Floats
from pedca.site.openings import openings_in, widths
from pedca.site.plan import LINE_HALF_WIDTH, Plan, tidied
from pedca.site.shapes import Shape, ShapeError, parts, polygons
from pedca.site.walls import outline

THICKEST_WALL, FARTHEST_WALL, WIDEST_REPLACED = 1.5, 2.0, 6.0  # metres
DEEPEST_RECESS = 3.0  # metres; exits are often drawn as dead ends
IN_FRONT = 0.3  # metres of floor that a door needs before it
# A goal nearer than a metre takes people away while they are still in the door, and a third too many pass.
APRON_DEPTH, APRON_SIDE, GOAL_BEYOND = 2.0, 0.5, 1.0  # metres
HAIR = 2 * LINE_HALF_WIDTH
ALIGNED = 0.98  # a cosine


class NoWallError(ShapeError):
    def __init__(self, gap: float) -> None:
        super().__init__(f"the nearest wall is {gap:.3g} m away. Put `at` on the wall")


@dataclass(frozen=True, eq=False)
class Doorway:
    middle: Floats
    """On the wall's front face."""
    onward: Floats
    """The direction through the wall."""
    width: float
    thickness: float = 0.0
    leads_outside: bool = False

    @property
    def along(self) -> Floats:
        return np.array([-self.onward[1], self.onward[0]])

    def across(self, depth: float, width: float | None = None) -> Floats:
        """The ends of a line parallel to the wall, this far behind its front face."""
        return self.middle + depth * self.onward + np.outer([-0.5, 0.5], (width or self.width) * self.along)

    def between(self, near: float, far: float, width: float | None = None) -> Shape:
        return shapely.Polygon([*self.across(near, width), *self.across(far, width)[::-1]])

    @property
    def line(self) -> Shape:
        return shapely.LineString(self.across(self.thickness / 2))

    @property
    def passage(self) -> Shape:
        return self.between(-5 * HAIR, self.thickness + 5 * HAIR)


def doorway_across(ends: Floats, toward: Floats | None = None) -> Doorway:
    """It leads to the right of the line, or to the side on which `toward` lies."""
    (east, north), middle = ends[1] - ends[0], ends.mean(axis=0)
    onward = np.array([north, -east]) / np.hypot(east, north)
    turned = toward is not None and (toward - middle) @ onward < 0
    return Doorway(middle, -onward if turned else onward, float(np.hypot(east, north)))


def spans_in(shape: Shape, start: Floats, way: Floats, reach: float) -> list[tuple[float, float]]:
    """From where to where a ray is in the shape, in order."""
    pieces = shapely.line_merge(shapely.LineString([start, start + reach * way]).intersection(shape))
    lengths = [(shapely.get_coordinates(piece) - start) @ way for piece in parts(pieces)]
    return sorted((float(each.min()), float(each.max())) for each in lengths if np.ptp(each) > 1e-7)


def ground_beyond(doorway: Doorway, footprint: Shape) -> tuple[Shape, Shape]:
    """The apron outside an exit, and the goal on it. Raises ShapeError."""
    back, wide = doorway.thickness, doorway.width + 2 * APRON_SIDE
    open_air = doorway.between(back + HAIR, back + APRON_DEPTH, wide).difference(footprint.buffer(HAIR, quad_segs=1))
    for apron in polygons(open_air):
        goal = apron.intersection(doorway.between(back + GOAL_BEYOND, back + APRON_DEPTH, wide))
        if apron.distance(shapely.LineString(doorway.across(back))) < 0.1 and goal.area > 0.1 * doorway.width:
            reach = apron.distance(shapely.LineString(doorway.across(back)))
            return apron.union(doorway.between(back - HAIR, back + reach + 0.01)), goal
    raise ShapeError(f"there is less than {GOAL_BEYOND:g} m of open ground outside it")


def _jamb(edges: Floats, corner: Floats, into_wall: Floats) -> tuple[float, Floats] | None:
    """If a wall's face runs on from this end of an opening: its length, and the other edge at that corner."""
    ends = edges.reshape(-1, 2, 2)
    edge, end = np.nonzero(np.hypot(*(ends - corner).T).T < 1e-6)
    ways = ends[edge, 1 - end] - corner
    lengths = np.hypot(*ways.T)
    is_face = ways @ into_wall > ALIGNED * lengths
    return (float(lengths[is_face][0]), ways[~is_face][0]) if len(ways) == 2 and is_face.sum() == 1 else None


def doorways_in(free: Shape) -> list[Doorway]:
    """The openings that are gaps in a wall, and not those between a wall and a column."""
    edges, found = outline(free)[0], []
    openings = openings_in(free, WIDEST_REPLACED)
    for ends in openings[widths(openings) > IN_FRONT].reshape(-1, 2, 2):
        way = (ends[1] - ends[0]) / np.hypot(*(ends[1] - ends[0]))
        jambs = [jamb for jamb in (_jamb(edges, ends[0], -way), _jamb(edges, ends[1], way)) if jamb]
        if len(jambs) == 2 or (jambs and jambs[0][0] > 1.5 * np.hypot(*jambs[0][1])):
            side = min((jamb[1] for jamb in jambs), key=lambda edge: np.hypot(*edge))
            doorway = doorway_across(ends, ends.mean(axis=0) + side)
            thickness = float(side @ doorway.onward)
            is_recess = not free.intersects(doorway.between(thickness + HAIR, thickness + 0.01, doorway.width / 2))
            is_short = thickness <= (DEEPEST_RECESS if is_recess else THICKEST_WALL)
            doorway = replace(doorway, thickness=max(thickness, HAIR) if is_short else HAIR)
            if free.intersects(shapely.Point(doorway.middle + doorway.thickness / 2 * doorway.onward)):
                found.append(doorway)  # and not a line along the face of a wall that a door has been cut into
    return found


def _nearest_face(free: Shape, at: Floats, width: float, doorways: list[Doorway]) -> Doorway:
    """The wall nearest to the point. A wall runs on across its doorways."""
    edges, point = outline(free)[0].reshape(-1, 2, 2), shapely.Point(at)
    lines = shapely.linestrings(edges)
    if doorways:  # a jamb is no wall to put a door in
        lines[shapely.within(lines, shapely.union_all([each.passage.buffer(1e-3) for each in doorways]))] = None
    lengths = shapely.length(lines)
    gaps = np.nan_to_num(shapely.distance(lines, point) + (lengths < 10 * HAIR), nan=np.inf)
    faces = [doorway_across(edges[np.lexsort((-lengths, gaps.round(7)))[0]])]
    for each in doorways:  # but an opening that only ends on the wall there is no nearer than the wall
        if shapely.LineString(each.across(0)).distance(point) < gaps.min() - 1e-6:
            faces.append(each)
    face = min(faces, key=lambda each: shapely.LineString(each.across(0)).distance(point))
    if (gap := shapely.LineString(face.across(0)).distance(point)) > FARTHEST_WALL:
        raise NoWallError(gap)
    return Doorway(face.middle + ((at - face.middle) @ face.along) * face.along, face.onward, width)


def _overlap(one: Doorway, other: Doorway) -> bool:
    reach = one.between(-0.05, THICKEST_WALL / 2, one.width - 0.002)
    return bool(abs(one.onward @ other.onward) > ALIGNED and reach.intersects(other.passage))


def _shut(plan: Plan, doorway: Doorway) -> tuple[Plan, list[str]]:
    """The plan with a doorway walled up; and the areas that were in it, or were its exit."""
    plug = doorway.between(0, doorway.thickness, doorway.width + HAIR)
    names = [name for name, line in plan.doorways.items() if plug.buffer(0.05).contains(line.centroid)]
    outside = {name: ground for name, ground in plan.outside.items() if name not in names}
    lost = [plan.outside[name].buffer(10 * HAIR, join_style="mitre") for name in names if name in plan.outside]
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
    """With the wall's thickness, and what is behind it, which must be the same over the whole width."""
    indoors = plan.free.intersection(plan.footprint) if plan.outside else plan.free
    reach, fronts, backs, kinds = 2 * IN_FRONT + THICKEST_WALL, [], [], set()
    left, right = face.across(-IN_FRONT, face.width - 0.004)
    for start in np.linspace(left, right, max(9, round(face.width / 0.1))):
        spans = spans_in(indoors, start, face.onward, reach)
        if not spans or spans[0][0] > 1e-6 or spans[0][1] > 2 * IN_FRONT:
            raise ShapeError(
                f"{face.width:g} m do not fit: the wall ends, or another meets it, near ({start[0]:.1f}, "
                f"{start[1]:.1f})"
            )
        walled = spans_in(plan.footprint, start, face.onward, reach)[0][1]
        fronts.append(spans[0][1] - IN_FRONT)
        backs.append((spans[1][0] if len(spans) > 1 else walled) - IN_FRONT)
        kinds.add("room" if len(spans) > 1 else "outside" if walled < reach - 1e-6 else "wall")
    if len(kinds) > 1 or (kinds != {"wall"} and np.ptp(backs) > 2 * IN_FRONT):
        raise ShapeError(f"{face.width:g} m do not fit: another wall meets the back of this one there")
    thickness = np.inf if kinds == {"wall"} else max(backs) - min(fronts)
    return Doorway(face.middle + min(fronts) * face.onward, face.onward, face.width, thickness, kinds == {"outside"})


def find_doorway(plan: Plan, at: Floats, width: float) -> tuple[Plan, Doorway, list[str]]:
    """Where a door would go, in the plan with any openings there walled up; and the areas that those had.

    The thickness is infinite where there is nothing but wall behind. Raises ShapeError.
    """
    reach = WIDEST_REPLACED + FARTHEST_WALL + width
    near = plan.free.intersection(shapely.box(*(at - reach), *(at + reach)))
    if near.area == 0:
        raise NoWallError(plan.free.distance(shapely.Point(at)))
    existing, replaced = doorways_in(near), []
    face = _nearest_face(near, at, width, existing)
    for doorway in existing:
        if _overlap(face, doorway):
            plan, names = _shut(plan, doorway)
            replaced += names
    assert plan.footprint is not None
    if not plan.footprint.intersects(shapely.Point(face.middle - IN_FRONT * face.onward)):  # seen from outside
        inner = spans_in(plan.free.intersection(plan.footprint), face.middle, face.onward, THICKEST_WALL)
        face = replace(face, middle=face.middle + (inner[0][0] if inner else 0) * face.onward, onward=-face.onward)
    return plan, _through_wall(face, plan), replaced


def with_door(plan: Plan, name: str, at: Floats, width: float) -> tuple[Plan, list[str]]:
    """And the areas that the door takes the place of, whose names now mean it. Raises ShapeError."""
    plan, doorway, replaced = find_doorway(plan, at, width)
    if doorway.thickness > THICKEST_WALL + IN_FRONT:
        raise ShapeError(f"it leads into a wall or an obstacle that is more than {THICKEST_WALL:g} m thick")
    area, outside = doorway.between(-0.1, doorway.thickness + 0.1), dict(plan.outside)
    opened = [plan.free, doorway.passage]
    if doorway.leads_outside:
        outside[name], area = ground_beyond(doorway, plan.footprint)
        opened.append(outside[name])
    free = tidied(shapely.union_all(opened).simplify(1e-7))
    groups = {key: [name if each in replaced else each for each in own] for key, own in plan.area_groups.items()}
    return replace(
        plan,
        free=free,
        areas=plan.areas | {name: area},
        doorways=plan.doorways | {name: doorway.line},
        outside=outside,
        area_groups=groups | {each: [name] for each in replaced if each != name},
    ), replaced

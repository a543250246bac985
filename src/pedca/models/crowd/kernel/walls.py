"""The walls near a person limit their walk, hide others from them, and push them back."""

import numpy as np

from pedca.engine.cells import PARTS_OF_A_CELL
from pedca.engine.state import Run
from pedca.jit import inlined, subkernel
from pedca.jit.lanes import Lanes, load_wide, minimum, repeated_wide
from pedca.models.crowd.kernel.neighbours import centimetres_clear
from pedca.models.crowd.kernel.state import COSINES, SINES, State, View
from pedca.models.crowd.rules import FAR, corners, float32, wheelchairs
from pedca.models.crowd.rules.walls import distance_to_corner, distance_to_face, is_hidden
from pedca.site.walls import on_level, touches, vector_to_wall

SHORT_OF_IT = 0.99  # The line of sight stops short of a corner, whose own walls must not hide it.
ROUNDING = float32(0.001)  # metres. A quick test errs by this much, in favour of the exact one that follows it.


@inlined
def wall_gap_of(state: State, slot: int) -> float:
    bulk = state.search.bodies.bulk[slot]
    return wheelchairs.wall_gap(bulk) if bulk else state.parameters.wall_gap


@inlined
def may_reach_a_wall(state: State, slot: int, reach: float) -> bool:
    """Return whether a wall may be in reach. Nobody is more than a cell and a half from the centre of their cell."""
    return centimetres_clear(state.search.bodies, slot) * 0.01 < reach + 1.5 * state.cell_size


@inlined
def _stays_clear(state: State, slot: int, east: float, north: float, gap: float) -> bool:
    """Return whether the walk to this offset surely keeps this gap from all walls, by what `list_walls` has noted."""
    bodies = state.search.bodies
    room, toward = bodies.to_other_walls[slot] - gap, east * bodies.wall_east[slot] + north * bodies.wall_north[slot]
    return (east * east + north * north < room * abs(room)) & (toward < bodies.to_wall[slot] - gap)


@inlined
def _listed_within(run: Run, state: State, slot: int, reach: float) -> tuple[int, int]:
    """Return the range of the lists of walls that holds all those within reach of the person."""
    lists, block = state.wall_lists, state.search.bodies.block[slot]
    person, first = state.search.bodies.person[slot], lists.first[block]
    dx, dy = run.people.x[person] - lists.middle[block, 0], run.people.y[person] - lists.middle[block, 1]
    last, farthest = first, reach + np.sqrt(dx * dx + dy * dy)
    while last < lists.first[block + 1] and lists.distance[last] < farthest:
        last += 1
    return first, last


@subkernel
def list_walls(run: Run, state: State, slot: int, reach: float, count: int) -> int:
    """Append the walls within reach to the first `count` in the scratch space. Their ends count from the person."""
    person, level = state.search.bodies.person[slot], state.search.bodies.level[slot]
    x, y, ends, near = run.people.x[person], run.people.y[person], run.lattice.walls.segments, state.scratch.walls
    first, last = _listed_within(run, state, slot, reach)
    least, next_least, east, north = reach * reach, reach * reach, 0.0, 0.0
    for index in state.wall_lists.wall[first:last]:
        dx, dy = vector_to_wall(run.lattice.walls, index, x, y)
        east, north = (dx, dy) if dx * dx + dy * dy < least else (east, north)
        least, next_least = min(least, dx * dx + dy * dy), min(next_least, max(least, dx * dx + dy * dy))
        if dx * dx + dy * dy < reach * reach and on_level(run.lattice.walls, index, x, y, level):
            near[count, 0], near[count, 1] = ends[index, 0] - x, ends[index, 1] - y
            near[count, 2], near[count, 3] = ends[index, 2] - x, ends[index, 3] - y
            count += 1
    bodies, distance = state.search.bodies, np.sqrt(least)
    bodies.wall_east[slot], bodies.wall_north[slot] = east / distance, north / distance
    bodies.to_wall[slot], bodies.to_other_walls[slot] = distance - ROUNDING, np.sqrt(next_least) - ROUNDING
    return count


@inlined
def in_sight(state: State, view: View, others: Lanes, east: Lanes, north: Lanes) -> Lanes:
    """Return the lanes of the others whom none of the listed walls hides."""
    near = state.scratch.walls
    for wall in range(view.first_wall, view.end_wall):
        others = others & ~is_hidden(east, north, near[wall, 0], near[wall, 1], near[wall, 2], near[wall, 3])
    return others


@inlined
def distances_to_walls(state: State, view: View) -> Lanes:
    """Return the distance in each heading until the person is within their gap of a listed wall."""
    near, free, gap = state.scratch.walls, repeated_wide(FAR), wall_gap_of(state, view.slot)
    cosines, sines = load_wide(COSINES, 0), load_wide(SINES, 0)
    for wall in range(view.first_wall, view.end_wall):
        ax, ay, bx, by = near[wall, 0], near[wall, 1], near[wall, 2], near[wall, 3]
        ax, ay = ax * view.east + ay * view.north, ay * view.east - ax * view.north
        bx, by = bx * view.east + by * view.north, by * view.east - bx * view.north
        free = minimum(free, distance_to_face(cosines, sines, gap, ax, ay, bx - ax, by - ay))
        for ahead, left in ((ax, ay), (bx, by)):
            free = minimum(free, distance_to_corner(cosines, sines, gap, ahead, left))
    return free


@subkernel
def is_wall_between(run: Run, state: State, slot: int, x0: float, y0: float, x1: float, y1: float) -> bool:
    """Return whether a wall lies between two points, which are counted from the person."""
    if _stays_clear(state, slot, x0, y0, 0.0) & _stays_clear(state, slot, x1, y1, 0.0):
        return False
    reach = np.sqrt(max(x0 * x0 + y0 * y0, x1 * x1 + y1 * y1))
    if not may_reach_a_wall(state, slot, reach):
        return False
    person, level = state.search.bodies.person[slot], state.search.bodies.level[slot]
    x, y, (first, last) = run.people.x[person], run.people.y[person], _listed_within(run, state, slot, reach)
    for index in state.wall_lists.wall[first:last]:
        is_crossed = touches(run.lattice.walls.segments, index, x + x0, y + y0, x + x1, y + y1)
        if is_crossed and on_level(run.lattice.walls, index, x, y, level):
            return True
    return False


@inlined
def is_behind_a_wall(run: Run, state: State, slot: int, east: float, north: float) -> bool:
    """Return whether a wall hides the point at this offset from the person."""
    return is_wall_between(run, state, slot, 0.0, 0.0, np.float64(east), np.float64(north))


@inlined
def round_corner(run: Run, state: State, slot: int, east: float, north: float) -> tuple[float, float]:
    """Return this direction, turned to pass the nearest corner that obstructs it."""
    bodies, ends, inward = state.search.bodies, run.lattice.walls.segments, state.wall_lists.inward
    x, y, level = run.people.x[bodies.person[slot]], run.people.y[bodies.person[slot]], bodies.level[slot]
    berth, to_go = wall_gap_of(state, slot) + corners.BERTH, bodies.to_go[slot] * (state.cell_size / PARTS_OF_A_CELL)
    nearest, facing = corners.CORNERS_WITHIN**2, (east, north)
    first, last = _listed_within(run, state, slot, corners.CORNERS_WITHIN)
    for index in state.wall_lists.wall[first:last]:
        dx, dy, juts = ends[index, 2] - x, ends[index, 3] - y, inward[index, 0] != 0 or inward[index, 1] != 0
        if juts and dx * dx + dy * dy < nearest and corners.is_in_the_way(east, north, dx, dy, berth, to_go):
            is_level = on_level(run.lattice.walls, index, x + dx, y + dy, level)
            if is_level and not is_behind_a_wall(run, state, slot, dx * SHORT_OF_IT, dy * SHORT_OF_IT):
                is_on_the_left = (dy + inward[index, 1]) * east > (dx + inward[index, 0]) * north
                nearest, facing = dx * dx + dy * dy, corners.tangent(dx, dy, berth, is_on_the_left)
    is_a_nook = nearest < berth * berth and is_behind_a_wall(run, state, slot, facing[0] * berth, facing[1] * berth)
    return (east, north) if is_a_nook else facing


@subkernel
def off_the_walls(run: Run, state: State, slot: int, east: float, north: float) -> tuple[float, float]:
    """Return this offset from the person, moved out to their gap from each wall in turn."""
    person, level, gap = state.search.bodies.person[slot], state.search.bodies.level[slot], wall_gap_of(state, slot)
    x, y = run.people.x[person] + east, run.people.y[person] + north
    is_clear = _stays_clear(state, slot, east, north, gap)
    first, last = (0, 0) if is_clear else _listed_within(run, state, slot, abs(east) + abs(north) + gap)
    for index in state.wall_lists.wall[first:last]:
        dx, dy = vector_to_wall(run.lattice.walls, index, x, y)
        if 0 < dx * dx + dy * dy < gap * gap and on_level(run.lattice.walls, index, x, y, level):
            share = gap / np.sqrt(dx * dx + dy * dy) - 1
            x, y = x - share * dx, y - share * dy
    return x - run.people.x[person], y - run.people.y[person]

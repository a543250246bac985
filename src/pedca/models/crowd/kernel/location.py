"""This module finds the cell in which a step ends."""

import numpy as np

from pedca.devices.orders import NONE
from pedca.engine.cells import LONGEST_JUMP, PARTS_OF_A_CELL, UNREACHABLE
from pedca.engine.state import Run
from pedca.jit import inlined, subkernel
from pedca.models.crowd.kernel.neighbours import centimetres_clear
from pedca.models.crowd.kernel.state import State
from pedca.site.lattice.cells import NO_CELL
from pedca.site.walls import wall_on_level_between

# A jump needs this clearance in cells. The index is the square of the jump's length.
ROOM_TO_JUMP = np.sqrt(np.arange(2 * LONGEST_JUMP**2 + 1)) + 1.5
SEARCHED_CELLS, ASTRAY = 5, 1.2  # These radii are in cells. A person beyond the second has strayed from their cell.
Location = tuple[int, float, float]  # A point is given as a cell and the offset from its centre.


@inlined
def _is_in_another_checkpoint(state: State, slot: int, cell: int, may_enter: int) -> bool:
    zones = state.queues.zones
    if not len(zones) or zones.checkpoint[cell] == NONE:
        return False
    return zones.checkpoint[cell] != may_enter and zones.owner[cell] != zones.owner[state.search.bodies.cell[slot]]


@inlined
def is_on_a_detour(state: State, slot: int) -> bool:
    return state.detours[0] <= state.search.bodies.field_id[slot] < state.detours[1]


@inlined
def _follow_links(run: Run, state: State, slot: int, east: float, north: float, may_enter: int) -> Location:
    """Follow the links toward a point at this offset from the person's cell, and stop on the goal.

    The cell is NO_CELL if a closed gate, an avoided area or another checkpoint lies between.
    """
    lattice, cell, field_id = run.lattice, np.int64(state.search.bodies.cell[slot]), state.search.bodies.field_id[slot]
    stops_on_goal = state.search.bodies.to_go[slot] > 0 and not is_on_a_detour(state, slot)
    half = state.cell_size / 2
    while max(abs(east), abs(north)) > half and not (stops_on_goal and state.cells.to_go[field_id, cell] == 0):
        east_west, north_south = 0 if east > 0 else 2, 1 if north > 0 else 3
        off_x = abs(east) * (run.lattice.all_links[cell, east_west] != NO_CELL)
        off_y = abs(north) * (run.lattice.all_links[cell, north_south] != NO_CELL)
        if max(off_x, off_y) <= half:
            break
        onward = lattice.links[cell, east_west if off_x > off_y else north_south]
        is_cut_off = onward == NO_CELL or state.cells.to_go[field_id, onward] == UNREACHABLE
        if is_cut_off or _is_in_another_checkpoint(state, slot, onward, may_enter):
            return NO_CELL, east, north
        dx = east + lattice.points[cell, 0] - lattice.points[onward, 0]
        dy = north + lattice.points[cell, 1] - lattice.points[onward, 1]
        if dx * dx + dy * dy >= east * east + north * north:
            break
        cell, east, north = onward, dx, dy
    return int(cell), east, north


@inlined
def _may_be_hidden(state: State, cell: int, east: float, north: float) -> bool:
    return ((state.cells.clearance_and_jump[0, cell] & 255) * 0.01) ** 2 <= east * east + north * north


@subkernel
def _cell_in_sight(run: Run, state: State, slot: int, cell: int, east: float, north: float, may_enter: int) -> Location:
    """Return the nearest cell in sight of a point, since the links can end at a thin wall or lead behind it.

    The cell is NO_CELL if it is shut to the person, or if it is far and a shut one is near. Otherwise they could slip
    between a gate and its jamb.
    """
    points, level, field_id = run.lattice.points, state.search.bodies.level[slot], state.search.bodies.field_id[slot]
    x, y, astray = points[cell, 0] + east, points[cell, 1] + north, ASTRAY * state.cell_size
    walls = run.lattice.walls
    is_astray = east * east + north * north > astray**2 and state.cells.to_go[field_id, cell] > 0
    if not (is_astray or wall_on_level_between(walls, x, y, points[cell, 0], points[cell, 1], level)):
        return cell, east, north
    visited, count, best, least, index = state.scratch.other_batches.first, 1, NO_CELL, np.inf, 0
    visited[0], start, farthest, closed = cell, state.search.bodies.cell[slot], np.inf, run.lattice.closed
    while index < count:
        here, index = visited[index], index + 1
        squared = (x - points[here, 0]) ** 2 + (y - points[here, 1]) ** 2
        is_shut = closed[here] > closed[start] or _is_in_another_checkpoint(state, slot, here, may_enter)
        farthest = astray**2 if is_shut and squared < (2 * astray) ** 2 else farthest
        if squared < least and not wall_on_level_between(walls, x, y, points[here, 0], points[here, 1], level):
            best, least = NO_CELL if is_shut else here, squared
        for side in range(4 if squared < (SEARCHED_CELLS * state.cell_size) ** 2 and not is_shut else 0):
            onward = run.lattice.all_links[here, side]
            is_new = onward != NO_CELL and count < len(visited) and state.cells.to_go[field_id, onward] != UNREACHABLE
            for earlier in range(count):
                is_new &= visited[earlier] != onward
            if is_new:
                visited[count], count = onward, count + 1
    if best == NO_CELL or least > farthest:
        return NO_CELL, east, north
    return best, x - points[best, 0], y - points[best, 1]


@inlined
def cell_reached(run: Run, state: State, slot: int, dx: float, dy: float, may_enter: int) -> Location:
    """Return where a step ends, as `_follow_links` does. Where nothing is near, this takes a single jump."""
    bodies, person, by_cell = state.search.bodies, state.search.bodies.person[slot], 1 / state.cell_size
    east, north = state.walkers.off_x[person] + dx, state.walkers.off_y[person] + dy
    across, up = int(np.floor(east * by_cell + 0.5)), int(np.floor(north * by_cell + 0.5))
    room = ROOM_TO_JUMP[min(across * across + up * up, len(ROOM_TO_JUMP) - 1)]
    jump, is_clear = bodies.clearance_and_jump[slot] >> 8, centimetres_clear(bodies, slot) * 0.01 * by_cell > room
    is_open = is_clear & (bodies.to_go[slot] > 2 * room * PARTS_OF_A_CELL)
    if is_open & (jump > 0) & (max(abs(across), abs(up)) <= LONGEST_JUMP):
        cell = bodies.cell[slot] + state.jumps[jump, LONGEST_JUMP + up] + across
        return cell, east - across * state.cell_size, north - up * state.cell_size
    cell, east, north = _follow_links(run, state, slot, east, north, may_enter)
    if cell != NO_CELL and _may_be_hidden(state, cell, east, north):
        return _cell_in_sight(run, state, slot, cell, east, north, may_enter)
    return cell, east, north


@subkernel
def is_barred(run: Run, state: State, slot: int, dx: float, dy: float, may_enter: int) -> bool:
    """Return whether a step leads into a closed gate, an avoided area, or a checkpoint other than `may_enter`."""
    return cell_reached(run, state, slot, dx, dy, may_enter)[0] == NO_CELL


@inlined
def ends_in_a_closed_gate(run: Run, state: State, slot: int, dx: float, dy: float) -> bool:
    """Return whether a step is barred. That can happen only from a cell that has no row of jumps."""
    bodies = state.search.bodies
    return not bodies.clearance_and_jump[slot] >> 8 and is_barred(run, state, slot, dx, dy, bodies.may_enter[slot])


@inlined
def enters_a_checkpoint(run: Run, state: State, slot: int) -> bool:
    """Return whether the step that the person means to take leads into a checkpoint."""
    bodies = state.search.bodies
    is_near_one = not bodies.clearance_and_jump[slot] >> 8
    return is_near_one and is_barred(run, state, slot, bodies.next_x[slot], bodies.next_y[slot], NONE)

"""The second half of a step: those who would collide give way, and the rest take the step that they proposed."""

import numpy as np

from pedca.engine.state import CURRENT_STEP, Run
from pedca.engine.stepping import note_place
from pedca.jit import inlined, subkernel
from pedca.jit.lanes import bits, load, prefetch
from pedca.measures.maps import expect_tile, note_tile
from pedca.models.crowd.neighbours import AHEAD, centimetres_clear, find_batches, offsets, others_in
from pedca.models.crowd.proposing import has_a_way, way_of
from pedca.models.crowd.rules import AT_ONCE, PUSHY_AFTER, RESTLESS_AFTER, State
from pedca.models.crowd.sight import single, squeeze_for, standing_of
from pedca.models.crowd.spots import LONGEST_JUMP, NO_WAY, PARTS
from pedca.site.lattice import NO_CELL

STANDING = 0.1  # m/s
LONG_STRIDE = 0.4  # metres
TOUCHING = single(930)  # thousandths of `squeeze`: the circle that fits in its oval
ROOM_TO_JUMP = np.sqrt(np.arange(2 * LONGEST_JUMP**2 + 1)) + 1.5  # in cells, by the square of a jump's length
GIVING_WAY = single(0.5)  # the share of their speed that someone keeps who had to hold back


@inlined
def _would_collide(state: State, me: int) -> bool:
    """Whether the step ends too near where someone is, or where someone with the right of way means to be."""
    bodies, batches, found = state.near.bodies, state.scratch.batches, 0
    touching = squeeze_for(state.habits, bodies.stuck[me]) * TOUCHING
    step_x, step_y = bodies.next_x[me] * single(1000), bodies.next_y[me] * single(1000)
    x, y, radius = bodies.x[me] + int(step_x), bodies.y[me] + int(step_y), int(touching + 1000 * state.longest_step)
    for batch in range(find_batches(state.near, me, x, y, radius + 2, batches)):
        first, others = others_in(state.near, batches, batch, me)
        dx, dy = offsets(bodies, first, me)
        too_near = min(dx * dx + dy * dy, touching * touching)
        dx, dy = dx - step_x, dy - step_y
        to_x, to_y = dx + load(bodies.next_x, first) * 1000, dy + load(bodies.next_y, first) * 1000
        where_they_are, where_they_go = dx * dx + dy * dy < too_near, to_x * to_x + to_y * to_y < too_near
        if bits(others & (where_they_are | where_they_go)):
            _, before, matters = standing_of(state, first, me)
            found |= bits(others & matters & (where_they_are | (before & where_they_go)))
    return found != 0


@inlined
def _follow_links(run: Run, state: State, slot: int, east: float, north: float) -> tuple[int, float, float]:
    """Toward a point this far from the cell's own, stopping on the goal: the cell, and how far the point is from that.

    NO_CELL if a closed gate or an avoided area is between.
    """
    lattice, cell, route = run.lattice, np.int64(state.near.bodies.cell[slot]), state.near.bodies.route[slot]
    while max(abs(east), abs(north)) > state.cell_size / 2 and state.spots.to_go[route, cell] > 0:
        sideways, lengthways = 0 if east > 0 else 2, 1 if north > 0 else 3
        off_x = abs(east) * (state.links[cell, sideways] != NO_CELL)
        off_y = abs(north) * (state.links[cell, lengthways] != NO_CELL)
        if max(off_x, off_y) <= state.cell_size / 2:
            break
        onward = lattice.links[cell, sideways if off_x > off_y else lengthways]
        if onward == NO_CELL or state.spots.to_go[route, onward] == NO_WAY:
            return NO_CELL, east, north
        dx = east + lattice.points[cell, 0] - lattice.points[onward, 0]
        dy = north + lattice.points[cell, 1] - lattice.points[onward, 1]
        if dx * dx + dy * dy >= east * east + north * north:
            break
        cell, east, north = onward, dx, dy
    return int(cell), east, north


@inlined
def _cell_reached(run: Run, state: State, slot: int, east: float, north: float) -> tuple[int, float, float]:
    """As `_follow_links`, but in one jump where nothing is near."""
    bodies, by_cell = state.near.bodies, 1 / state.cell_size
    across, up = int(np.floor(east * by_cell + 0.5)), int(np.floor(north * by_cell + 0.5))
    room, jump = ROOM_TO_JUMP[min(across * across + up * up, len(ROOM_TO_JUMP) - 1)], bodies.opening[slot] >> 8
    is_open = (centimetres_clear(bodies, slot) * 0.01 * by_cell > room) & (bodies.to_go[slot] > 2 * room * PARTS)
    if is_open & (jump > 0) & (max(abs(across), abs(up)) <= LONGEST_JUMP):
        cell = bodies.cell[slot] + state.jumps[jump, LONGEST_JUMP + up] + across
        return cell, east - across * state.cell_size, north - up * state.cell_size
    return _follow_links(run, state, slot, east, north)


@inlined
def _take_step(run: Run, state: State, slot: int) -> None:
    people, bodies, walkers = run.people, state.near.bodies, state.walkers
    person, speed = bodies.person[slot], bodies.next_speed[slot]
    step_x, step_y = bodies.next_x[slot], bodies.next_y[slot]
    cell, east, north = _cell_reached(run, state, slot, walkers.off_x[person] + step_x, walkers.off_y[person] + step_y)
    prefetch(state.spots, bodies.route[slot] * state.spots.shape[1] + cell)
    moves = (cell != NO_CELL) & (not bodies.holds_back[slot])
    walked = moves & (speed > min(STANDING, bodies.free_speed[slot] / 2))
    walkers.stood[person] = min(max(bodies.stood[slot] + 1 - 3 * walked, 0), 2 * PUSHY_AFTER)
    walkers.stuck[person] = min(max(bodies.stuck[slot] + 1 - 3 * walked, 0), 2 * PUSHY_AFTER)
    walkers.speed[person] = speed if moves else speed * GIVING_WAY * single(cell != NO_CELL)
    walkers.lean[person] = bodies.lean[slot] * (abs(bodies.lean[slot]) > 1e-4)
    people.walked[person] += walked
    if moves:
        people.cell[person], walkers.off_x[person], walkers.off_y[person] = cell, east, north
        people.x[person] += step_x
        people.y[person] += step_y


@inlined
def _mind_overshoot(state: State, slot: int, to_go: int) -> None:
    """Someone whose long, free stride got them no nearer has passed a door. They stop, or they could pace for ever."""
    bodies, walkers = state.near.bodies, state.walkers
    if to_go > bodies.to_go[slot] - PARTS // 2 and state.cell_size < LONG_STRIDE:
        person, is_long = bodies.person[slot], bodies.next_x[slot] ** 2 + bodies.next_y[slot] ** 2 > LONG_STRIDE**2
        if is_long & (walkers.stood[person] == 0) & (abs(bodies.lean[slot]) < 0.05):
            walkers.speed[person], walkers.stood[person] = 0, 2 * RESTLESS_AFTER


@subkernel
def _hold_back(state: State, first: int, last: int) -> None:
    for slot in range(first, last):
        state.near.bodies.holds_back[slot] = has_a_way(state.near.bodies, slot) and _would_collide(state, slot)


@subkernel
def take_steps(run: Run, state: State, first: int, last: int) -> bool:
    """Returns whether anyone came nearer to their goal than they had been."""
    people, bodies, spots, progress = run.people, state.near.bodies, state.spots, False
    _hold_back(state, first, last)
    for begin in range(first, last, AT_ONCE):
        for slot in range(begin, min(begin + AT_ONCE, last)):
            prefetch(people, bodies.person[slot + AHEAD])
            prefetch(state.walkers, bodies.person[slot + AHEAD])
            if has_a_way(bodies, slot):
                _take_step(run, state, slot)
        for slot in range(begin, min(begin + AT_ONCE, last)):  # by now the new cells' spots have arrived
            person = bodies.person[slot]
            route, cell = way_of(run, state, person), people.cell[person]
            bodies.next_tile[slot] = spots.tile[route, cell]
            _mind_overshoot(state, slot, spots.to_go[route, cell])
            progress |= note_place(run, person, spots.to_go[route, cell])
    return progress


@subkernel
def count_heads(run: Run, state: State, first: int, last: int) -> None:
    """Bring the tiles up to date, and the cells too if anyone is still to enter by them."""
    bodies, tile_counts, occupants = state.near.bodies, run.recorders.tile_counts, run.lattice.occupants
    changed, count = state.near.bucket, 0  # that list is free until the next sort
    for slot in range(first, last):
        changed[count] = slot
        count += bodies.next_tile[slot] != bodies.tile[slot]
    for index, slot in enumerate(changed[:count]):
        soon = changed[min(index + 2 * AHEAD, count - 1)]
        prefetch(tile_counts.tile_of, bodies.person[soon])
        prefetch(tile_counts.crowded_frames, bodies.person[soon])
        expect_tile(tile_counts, bodies.tile[soon])
        expect_tile(tile_counts, bodies.next_tile[soon])
        note_tile(tile_counts, bodies.person[slot], bodies.next_tile[slot], run.counts[CURRENT_STEP] + 1)
    for slot in range(first, last if len(run.queues.head) else first):
        occupants[bodies.cell[slot]] -= 1
        occupants[run.people.cell[bodies.person[slot]]] += 1

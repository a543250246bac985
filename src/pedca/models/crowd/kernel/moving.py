"""The second half of a step: those who would collide give way, and the rest take the step that they proposed."""

import numpy as np

from pedca.engine.state import CURRENT_STEP, Run
from pedca.engine.stepping import note_place
from pedca.jit import inlined, subkernel
from pedca.jit.lanes import bits, load, prefetch, repeated
from pedca.measures.maps import expect_tile, note_tile
from pedca.models.crowd.kernel.cells import PARTS_OF_A_CELL
from pedca.models.crowd.kernel.describing import has_a_way, way_of
from pedca.models.crowd.kernel.locating import cell_reached
from pedca.models.crowd.kernel.looking import relations
from pedca.models.crowd.kernel.neighbours import FETCH_AHEAD, expect_walker, find_batches, offsets, others_in
from pedca.models.crowd.kernel.state import AT_ONCE, State
from pedca.models.crowd.rules import float32, moving
from pedca.models.crowd.rules.giving_way import steps_left_to_back
from pedca.models.crowd.rules.neighbours import least_spacing
from pedca.models.crowd.rules.wheelchairs import BULK
from pedca.site.lattice import NO_CELL

NO_LEAN, TINY = 1e-4, float32(1e-9)  # a mean that faded on would become a denormal number, which is slow


@inlined
def _would_collide(state: State, me: int) -> bool:
    bodies, batches, found = state.search.bodies, state.scratch.batches, 0
    contact = least_spacing(state.given, bodies.stuck[me]) * moving.CONTACT_MILLIMETRES
    step_x, step_y = bodies.next_x[me] * float32(1000), bodies.next_y[me] * float32(1000)
    x, y, radius = bodies.x[me] + int(step_x), bodies.y[me] + int(step_y), int(contact + 1000 * state.longest_step)
    radius += int(2000 * BULK) if state.is_venue and len(state.bulk) else 0
    for batch in range(find_batches(state.search, me, x, y, radius + 2, batches, 0)):
        first, others = others_in(state.search, batches, batch, me)
        dx, dy = offsets(bodies, first, me)
        before = dx * dx + dy * dy
        dx, dy = dx - step_x, dy - step_y
        to_x, to_y = dx + load(bodies.next_x, first) * 1000, dy + load(bodies.next_y, first) * 1000
        contacts = repeated(contact)
        if state.is_venue and len(state.bulk):
            contacts = contacts + (load(bodies.bulk, first) + bodies.bulk[me]) * moving.CONTACT_MILLIMETRES
        near_place = moving.comes_too_near(before, dx * dx + dy * dy, contacts)
        near_next_place = moving.comes_too_near(before, to_x * to_x + to_y * to_y, contacts)
        if bits(others & (near_place | near_next_place)):
            has_priority = relations(state, first, me)[1]
            found |= bits(others & moving.is_conflict(has_priority, near_place, near_next_place))
    return found != 0


@inlined
def _take_step(run: Run, state: State, slot: int) -> None:
    people, bodies, walkers = run.people, state.search.bodies, state.walkers
    person, speed = bodies.person[slot], bodies.next_speed[slot]
    step_x, step_y = bodies.next_x[slot], bodies.next_y[slot]
    cell, east, north = cell_reached(run, state, slot, walkers.off_x[person] + step_x, walkers.off_y[person] + step_y)
    prefetch(state.cells, bodies.route[slot] * state.cells.shape[1] + cell)
    moves = (cell != NO_CELL) & (not bodies.holds_back[slot])
    walked = moves & moving.is_walking(speed, bodies.free_speed[slot])
    by_length = speed * moves / np.sqrt(max(step_x * step_x + step_y * step_y, float32(1e-12)))
    drift_x = walkers.drift_x[person] = moving.next_drift(walkers.drift_x[person], step_x * by_length) + TINY
    drift_y = walkers.drift_y[person] = moving.next_drift(walkers.drift_y[person], step_y * by_length) + TINY
    got_on = moving.gets_on(speed * moves, drift_x, drift_y, bodies.free_speed[slot])
    walkers.stood[person] = moving.next_count(bodies.stood[slot], got_on)
    is_waiting = (bodies.queues[slot] != 0) | (bodies.awaits_turn[slot] != 0) | (cell == NO_CELL)
    walkers.stuck[person] = 0 if is_waiting else moving.next_count(bodies.stuck[slot], got_on)
    if bodies.route[slot] != bodies.own_way[slot]:
        is_narrow, is_blocked = state.ground.is_narrow[bodies.cell[slot]] != 0, not (got_on or bodies.awaits_turn[slot])
        walkers.backs_for[person] = steps_left_to_back(walkers.backs_for[person], is_narrow, is_blocked)
    walkers.speed[person] = moving.remembered_speed(speed, bodies.holds_back[slot] != 0, cell == NO_CELL)
    walkers.lean[person] = bodies.lean[slot] * (abs(bodies.lean[slot]) > NO_LEAN)
    people.walked[person] += walked
    bodies.next_speed[slot] = speed * moves
    if moves:
        people.cell[person], walkers.off_x[person], walkers.off_y[person] = cell, east, north
        people.x[person] += step_x
        people.y[person] += step_y


@inlined
def _stop_if_overshot(state: State, slot: int, to_go: int) -> None:
    bodies, walkers, person = state.search.bodies, state.walkers, state.search.bodies.person[slot]
    before = np.int64(bodies.to_go[slot]) + (
        state.precedence[person] if state.is_venue and len(state.precedence) else 0
    )
    gain = (before - to_go) / PARTS_OF_A_CELL
    squared_stride = bodies.next_x[slot] ** 2 + bodies.next_y[slot] ** 2
    if moving.has_overshot(gain, state.cell_size, squared_stride, walkers.stood[person], bodies.lean[slot]):
        walkers.speed[person], walkers.stood[person] = 0, moving.STOOD_AFTER_OVERSHOOT


@subkernel
def _hold_back(state: State, first: int, last: int) -> None:
    for slot in range(first, last):
        state.search.bodies.holds_back[slot] = has_a_way(state.search.bodies, slot) and _would_collide(state, slot)


@subkernel
def take_steps(run: Run, state: State, first: int, last: int) -> bool:
    """Returns whether anyone came nearer to their goal than they had been."""
    people, bodies, cells, progress = run.people, state.search.bodies, state.cells, False
    _hold_back(state, first, last)
    for begin in range(first, last, AT_ONCE):
        for slot in range(begin, min(begin + AT_ONCE, last)):
            prefetch(people, bodies.person[slot + FETCH_AHEAD])
            expect_walker(state.walkers, bodies.person[slot + FETCH_AHEAD])
            if has_a_way(bodies, slot):
                _take_step(run, state, slot)
        for slot in range(begin, min(begin + AT_ONCE, last)):  # by now the new cells' records have arrived
            person = bodies.person[slot]
            route, cell = way_of(run, state, person), people.cell[person]
            bodies.next_tile[slot] = cells.tile[route, cell]
            if bodies.route[slot] == route:
                _stop_if_overshot(state, slot, cells.to_go[route, cell])
            progress |= note_place(run, person, cells.to_go[route, cell])
    return progress


@subkernel
def count_people(run: Run, state: State, first: int, last: int) -> None:
    """Bring the tiles up to date, and the cells too if anyone is still to enter by them."""
    bodies, tile_counts, occupants = state.search.bodies, run.recorders.tile_counts, run.lattice.occupants
    changed, count = state.search.changing_tile, 0
    for slot in range(first, last):
        changed[count] = slot
        count += bodies.next_tile[slot] != bodies.tile[slot]
    for index, slot in enumerate(changed[:count]):
        soon = changed[min(index + 2 * FETCH_AHEAD, count - 1)]
        prefetch(tile_counts.tile_of, bodies.person[soon])
        prefetch(tile_counts.crowded_frames, bodies.person[soon])
        expect_tile(tile_counts, bodies.tile[soon])
        expect_tile(tile_counts, bodies.next_tile[soon])
        note_tile(tile_counts, bodies.person[slot], bodies.next_tile[slot], run.counts[CURRENT_STEP] + 1)
    for slot in range(first, last if len(run.queues.head) else first):
        occupants[bodies.cell[slot]] -= 1
        occupants[run.people.cell[bodies.person[slot]]] += 1

"""At the end of a step, everyone makes the move that is left to them."""

from pedca.devices.orders import CARRIED, WALKS
from pedca.engine.state import CURRENT_STEP, NOBODY, Run
from pedca.engine.stepping import note_place
from pedca.jit import inlined, subkernel
from pedca.jit.lanes import prefetch
from pedca.measures.bottlenecks import count_waiting
from pedca.measures.maps import expect_tile, note_tile
from pedca.models.crowd.kernel.location import cell_reached, is_on_a_detour
from pedca.models.crowd.kernel.neighbours import FETCH_AHEAD, expect_walker, takes_a_step
from pedca.models.crowd.kernel.state import AT_ONCE, State
from pedca.models.crowd.rules import STANDING_SPEED
from pedca.models.crowd.rules.steering import speed_made_good
from pedca.site.lattice.cells import NO_CELL

NO_LEAN = 1e-4  # A mean that kept on fading would become a denormal number, which is slow.


@inlined
def _take_step(run: Run, state: State, slot: int) -> None:
    people, bodies, walkers = run.people, state.search.bodies, state.walkers
    person, step_x, step_y = bodies.person[slot], bodies.next_x[slot], bodies.next_y[slot]
    cell, east, north = cell_reached(run, state, slot, step_x, step_y, bodies.may_enter[slot])
    if cell == NO_CELL:
        bodies.next_x[slot] = bodies.next_y[slot] = 0
    else:
        prefetch(state.cells, bodies.field_id[slot] * state.cells.shape[1] + cell)
        prefetch(run.lattice.tile, cell)
        people.cell[person], walkers.off_x[person], walkers.off_y[person] = cell, east, north
        people.x[person] += step_x
        people.y[person] += step_y


@inlined
def _remember_step(run: Run, state: State, slot: int) -> None:
    bodies, walkers, person = state.search.bodies, state.walkers, state.search.bodies.person[slot]
    east, north = walkers.east[person], walkers.north[person] = bodies.east[slot], bodies.north[slot]
    speed = speed_made_good(bodies.next_x[slot], bodies.next_y[slot], east, north, bodies.seconds[slot])
    run.people.walked[person] += speed > min(STANDING_SPEED, bodies.free_speed[slot] / 2)
    walkers.speed[person] = speed if bodies.partner[slot] == NOBODY else min(speed, bodies.speed[slot])
    walkers.lean[person] = bodies.lean[slot] * (abs(bodies.lean[slot]) > NO_LEAN)
    share = walkers.speed[person] / bodies.free_speed[slot]
    bodies.waited_for[slot], bodies.lost[slot] = count_waiting(walkers, person, share)


@subkernel
def take_steps(run: Run, state: State, first: int, last: int) -> bool:
    """Move these people, and return whether anyone came nearer to their goal than ever before."""
    people, bodies, cells, progress = run.people, state.search.bodies, state.cells, False
    for begin in range(first, last, AT_ONCE):
        for slot in range(begin, min(begin + AT_ONCE, last)):
            prefetch(people, bodies.person[slot + FETCH_AHEAD])
            prefetch(run.recorders.distances.metres, bodies.person[slot + FETCH_AHEAD])
            expect_walker(state.walkers, bodies.person[slot + FETCH_AHEAD])
            if takes_a_step(bodies, slot):
                _take_step(run, state, slot)
            if bodies.activity[slot] == WALKS:
                _remember_step(run, state, slot)
            else:
                bodies.waited_for[slot] = state.walkers.queuing[bodies.person[slot]] = 0
            if bodies.activity[slot] == CARRIED:  # Afterwards, the person walks on at full speed at once.
                walkers, person = state.walkers, bodies.person[slot]
                walkers.speed[person], walkers.east[person], walkers.north[person] = bodies.free_speed[slot], 0, 0
            state.walkers.load[bodies.person[slot]] = bodies.next_load[slot]
        for slot in range(begin, min(begin + AT_ONCE, last)):  # The new cells' records are in the cache by now.
            person, field_id = bodies.person[slot], bodies.field_id[slot]
            bodies.next_tile[slot] = run.lattice.tile[people.cell[person]]
            to_go = cells.to_go[field_id, people.cell[person]]
            if is_on_a_detour(state, slot):  # The end of this field is not the person's goal.
                to_go = (to_go + 1) * (cells.to_go[people.route[person], people.cell[person]] > 0)
            progress |= note_place(run, person, to_go)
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
    for slot in range(first, last if len(state.push) else first):
        state.peak_load[bodies.next_tile[slot]] = max(state.peak_load[bodies.next_tile[slot]], bodies.next_load[slot])
    for slot in range(first, last if len(run.sources.head) else first):
        occupants[bodies.cell[slot]] -= 1
        occupants[run.people.cell[bodies.person[slot]]] += 1

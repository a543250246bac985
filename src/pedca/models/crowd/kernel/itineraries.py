"""People pass the stops on their route, and may wait in them."""

import numpy as np

from pedca.devices.orders import WALKS
from pedca.engine.cells import PARTS_OF_A_CELL, UNREACHABLE
from pedca.engine.places import NO_PLACE
from pedca.engine.state import CURRENT_STEP, ON_SITE, Run
from pedca.engine.stepping import has_started
from pedca.jit import inlined, subkernel
from pedca.models.crowd.kernel.pairs import pairs_of
from pedca.models.crowd.kernel.places import give_up_place, pushes_to_the_front, seek_place, take_place
from pedca.models.crowd.kernel.state import State
from pedca.models.crowd.kernel.stops import NOT_WAITING, Stops
from pedca.models.crowd.parameters import TIME_STEP
from pedca.models.crowd.rules.places import HELD_UP_BELOW, LONG_STAY, STOPS_SHORT_BY
from pedca.models.crowd.rules.queues import LOOK_EVERY

STIRS, JOSTLED_FOR = 0.002, 3  # A step of this many metres keeps the neighbours awake for this many steps.


@inlined
def is_bound_for_a_stop(stops: Stops, person: int) -> bool:
    following = stops.leg[person] + 1
    return following < stops.route.shape[1] and stops.route[person, following] >= 0


@inlined
def _go_on(run: Run, state: State, person: int) -> None:
    """Head for the next stop that is not over, or else for the goal."""
    people, stops = run.people, state.stops
    give_up_place(stops, person)
    stops.leg[person], stops.until[person], state.walkers.rests[person] = stops.leg[person] + 1, NOT_WAITING, False
    while is_bound_for_a_stop(stops, person) and stops.ends[person, stops.leg[person]] <= run.counts[CURRENT_STEP]:
        stops.leg[person] += 1
    route, people.closest[person] = stops.route[person, stops.leg[person]], np.inf
    is_cut_off = state.cells.to_go[route, people.cell[person]] == UNREACHABLE
    people.route[person] = stops.fallback[person] if is_cut_off else route


@inlined
def _stays_outside(run: Run, state: State, slot: int) -> bool:
    """Return whether the person stands still before a full stop, or behind the others whom it has no room for."""
    stops, bodies, person = state.stops, state.search.bodies, state.search.bodies.person[slot]
    leg, area = stops.leg[person], stops.area[person, stops.leg[person]]
    if area < 0 or stops.free[area] or pushes_to_the_front(state, person, area):
        return False
    stay = min(stops.wait[person, leg], stops.ends[person, leg] - run.counts[CURRENT_STEP]) * TIME_STEP
    to_go = state.cells.to_go[run.people.route[person], run.people.cell[person]] * state.cell_size / PARTS_OF_A_CELL
    if state.walkers.rests[person] or to_go < STOPS_SHORT_BY:
        return True
    if stay > LONG_STAY and bodies.activity[slot] == WALKS and state.walkers.speed[person] < HELD_UP_BELOW:
        for pair in pairs_of(state.pairs, slot):
            other = bodies.person[state.pairs.other[pair]]
            if (
                not state.pairs.is_hidden[pair]
                and state.walkers.rests[other]
                and stops.area[other, stops.leg[other]] == area
            ):
                return True
    return False


@subkernel
def pass_stops(run: Run, state: State) -> bool:
    """Send on the people who are done with a stop. Return whether anyone is waiting at one."""
    people, stops, bodies, step, anyone_waits = (
        run.people,
        state.stops,
        state.search.bodies,
        run.counts[CURRENT_STEP],
        False,
    )
    for slot in range(run.counts[ON_SITE]):
        person = bodies.person[slot]
        if (
            len(stops.free)
            and abs(bodies.next_x[slot]) + abs(bodies.next_y[slot]) + (bodies.activity[slot] == WALKS) > STIRS
        ):
            for pair in pairs_of(state.pairs, slot):
                stops.visitors.jostled_until[bodies.person[state.pairs.other[pair]]] = step + JOSTLED_FOR
        if stops.until[person] == NOT_WAITING:
            leg = stops.leg[person]
            # Someone whose stop was shut for good has been sent to their goal instead.
            if not (is_bound_for_a_stop(stops, person) and people.route[person] == stops.route[person, leg]):
                continue
            if stops.ends[person, leg] > step and not (people.closest[person] == 0 and has_started(run, person)):
                state.walkers.rests[person] = _stays_outside(run, state, slot)
                continue
            stops.until[person] = min(step + stops.wait[person, leg], stops.ends[person, leg])
            stops.visitors.area[person], state.walkers.rests[person] = stops.area[person, leg], False
        if step >= stops.until[person]:
            _go_on(run, state, person)
            continue
        people.closest[person], anyone_waits = np.inf, True
        state.walkers.queuing[person] = 0  # Someone who has reached their stop queues for nothing.
        if state.walkers.rests[person] and (step + person) % LOOK_EVERY:
            continue
        if stops.visitors.place[person] == NO_PLACE:
            state.walkers.rests[person] = True
            take_place(run, state, person)
        if stops.visitors.place[person] != NO_PLACE:
            seek_place(run, state, slot)
    return anyone_waits

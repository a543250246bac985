"""At the start of a step, each person gets a body, which is how they appear to the others."""

import numpy as np

from pedca.devices.arrivals import smoke_field_of
from pedca.devices.orders import CARRIED, NONE, RESTS, SEATED, WALKS
from pedca.engine.places import NO_PLACE
from pedca.engine.state import CURRENT_STEP, NOBODY, Run
from pedca.engine.stepping import has_started
from pedca.engine.teams import CHARGE, ESCORTS, FETCHES, HELD
from pedca.jit import inlined, subkernel
from pedca.jit.lanes import prefetch
from pedca.models.crowd.kernel.directions import direction_in, facing_near_walls
from pedca.models.crowd.kernel.location import is_on_a_detour
from pedca.models.crowd.kernel.neighbours import (
    AWAITS_HELP,
    FETCH_AHEAD,
    IN_NO_TEAM,
    OUTGROWS_CACHE,
    PAST_THE_GOAL,
    centimetres_clear,
    expect_walker,
    millimetres,
)
from pedca.models.crowd.kernel.state import State
from pedca.models.crowd.kernel.walls import round_corner
from pedca.models.crowd.parameters import TIME_STEP
from pedca.models.crowd.rules import float32
from pedca.models.crowd.rules.corners import CORNERS_WITHIN
from pedca.models.crowd.rules.places import REACHED_WITHIN

IN_THEIR_PLACES = 2**30  # These people have a stream of their own, so that others thread past them and do not queue.


@inlined
def field_of(run: Run, state: State, person: int) -> int:
    if len(state.queues.orders) and state.queues.orders.field_id[person] != NONE:
        return state.queues.orders.field_id[person]
    if smoke_field_of(state.queues, person) != NONE:
        return state.queues.smoke_field[person]
    route = run.people.route[person]
    return state.quickest[route] if state.walkers.weighs_queues[person] else route


@inlined
def _take_orders(run: Run, state: State, slot: int) -> None:
    bodies, orders, person = state.search.bodies, state.queues.orders, state.search.bodies.person[slot]
    east, north = orders.east[person], orders.north[person]
    bodies.priority[slot] = orders.priority[person]
    if orders.queue[person]:
        bodies.queue[slot] = orders.queue[person]
        bodies.stream[slot] = orders.queue[person] if bodies.activity[slot] == RESTS else bodies.stream[slot]
    if bodies.activity[slot] == CARRIED:
        bodies.next_x[slot], bodies.next_y[slot] = east, north
    elif bodies.activity[slot] == WALKS and (east or north):
        east, north = bodies.east[slot], bodies.north[slot] = round_corner(run, state, slot, east, north)
        bodies.turn[slot] = east * state.walkers.east[person] + north * state.walkers.north[person]


@inlined
def _at_a_stop(run: Run, state: State, slot: int) -> float:
    """Set what a stop changes in a body. Return the distance to the point that the person heads for there, or 0."""
    bodies, person = state.search.bodies, state.search.bodies.person[slot]
    visitor, rests = state.stops.visitors[person], state.walkers.rests[person] != 0
    bodies.is_undisturbed[slot] = rests and visitor.jostled_until <= run.counts[CURRENT_STEP]
    if rests:
        bodies.stream[slot] = bodies.stream[slot] if visitor.place == NO_PLACE else IN_THEIR_PLACES
        return float32(0)
    return np.sqrt(visitor.east * visitor.east + visitor.north * visitor.north)


@inlined
def _note_team(run: Run, state: State, slot: int) -> None:
    bodies, person = state.search.bodies, state.search.bodies.person[slot]
    member = state.teams[person]
    if member.duty == CHARGE:
        bodies.team[slot] = AWAITS_HELP if run.people.start_step[person] == HELD else 1 + person
    elif member.duty == ESCORTS and bodies.to_go[slot] == 0 and not is_on_a_detour(state, slot):
        bodies.team[slot] = PAST_THE_GOAL  # A helper who is there first would otherwise plug the exit.
    else:
        bodies.team[slot] = -1 - member.charge if member.duty >= FETCHES else IN_NO_TEAM
    bodies.passes[slot] = run.counts[CURRENT_STEP] < member.passes_until


@subkernel
def describe(run: Run, state: State, first: int, last: int) -> None:
    """Fill in the bodies of these slots."""
    people, bodies, walkers, cells = run.people, state.search.bodies, state.walkers, state.cells
    stops, orders = state.stops, state.queues.orders
    for slot in range(first, last):
        person = bodies.person[slot]
        if last - first > OUTGROWS_CACHE:
            soon, later = bodies.person[slot + FETCH_AHEAD], bodies.person[slot + 2 * FETCH_AHEAD]
            prefetch(people, later)
            expect_walker(walkers, later)
            prefetch(cells, field_of(run, state, soon) * cells.shape[1] + people.cell[soon])
            prefetch(state.ground, people.cell[soon])
            prefetch(run.lattice.tile, people.cell[soon])
        cell, field_id = people.cell[person], field_of(run, state, person)
        bodies.field_id[slot], bodies.cell[slot], bodies.to_go[slot] = field_id, cell, cells.to_go[field_id, cell]
        bodies.clearance_and_jump[slot] = cells.clearance_and_jump[field_id, cell]
        bodies.tile[slot] = run.lattice.tile[cell]
        bodies.x[slot], bodies.y[slot] = millimetres(state.search, people.x[person], people.y[person])
        bodies.stream[slot], bodies.to_other_walls[slot] = field_id, 0
        bodies.opening[slot], bodies.block[slot] = state.ground.opening[cell], state.ground.block[cell]
        bodies.is_near_a_line[slot] = state.ground.is_near_a_line[cell]
        bodies.level[slot] = run.levels[person] if state.search.has_floors else 0
        east, north = direction_in(state, field_id, cell)
        activity = walkers.rests[person] if has_started(run, person) else SEATED
        if len(orders):
            activity, bodies.may_enter[slot] = max(activity, orders.activity[person]), orders.may_enter[person]
        free_speed, to_place = walkers.free_speed[person], float32(0)
        if len(stops.free):
            to_place = _at_a_stop(run, state, slot)
            if to_place:
                east, north = stops.visitors.east[person] / to_place, stops.visitors.north[person] / to_place
                free_speed = min(free_speed, max(to_place, float32(REACHED_WITHIN)) / float32(TIME_STEP))
        activity = RESTS if activity == WALKS and east == 0 and north == 0 else activity
        if activity != WALKS:
            east = north = float32(0)
        elif centimetres_clear(bodies, slot) < 100 * CORNERS_WITHIN and not to_place:
            east, north = facing_near_walls(run, state, slot)
        bodies.activity[slot], bodies.east[slot], bodies.north[slot] = activity, east, north
        has_walked = (walkers.east[person] != 0) | (walkers.north[person] != 0)
        bodies.turn[slot] = east * walkers.east[person] + north * walkers.north[person] if has_walked else 1
        bodies.free_speed[slot], bodies.lean[slot] = free_speed, walkers.lean[person]
        bodies.speed[slot], bodies.seconds[slot] = walkers.speed[person] if activity == WALKS else 0, TIME_STEP
        bodies.next_x[slot] = bodies.next_y[slot] = 0
        bodies.partner[slot], bodies.queue[slot] = NOBODY, bodies.stream[slot]
        if len(orders):
            _take_orders(run, state, slot)
        if len(state.push):
            bodies.push[slot], bodies.load[slot] = state.push[person], walkers.load[person]
        if len(state.precedence):
            bodies.precedence[slot] = state.precedence[person]
        if len(state.bulk):
            bodies.bulk[slot] = state.bulk[person]
        if len(state.teams):
            _note_team(run, state, slot)

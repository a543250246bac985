"""The start of a step: how everyone appears to the others."""

from pedca.engine.state import NOBODY, Run
from pedca.engine.stepping import has_started
from pedca.jit import inlined, subkernel
from pedca.jit.lanes import prefetch
from pedca.models.crowd.kernel.directions import direction_in, facing_near_walls
from pedca.models.crowd.kernel.neighbours import (
    FETCH_AHEAD,
    OUTGROWS_CACHE,
    RESTS,
    SEATED,
    WALKS,
    centimetres_clear,
    expect_walker,
    millimetres,
)
from pedca.models.crowd.kernel.state import State
from pedca.models.crowd.kernel.stops import NOT_WAITING
from pedca.models.crowd.parameters import TIME_STEP
from pedca.models.crowd.rules import float32
from pedca.models.crowd.rules.corners import CORNERS_WITHIN


@inlined
def way_of(run: Run, state: State, person: int) -> int:
    if state.is_venue and state.walkers.detour[person]:
        return state.walkers.detour[person] - 1
    route = run.people.route[person]
    return state.quickest[route] if state.walkers.weighs_queues[person] else route


@subkernel
def describe(run: Run, state: State, first: int, last: int) -> None:
    """Fill in the bodies of these slots."""
    people, bodies, walkers, cells = run.people, state.search.bodies, state.walkers, state.cells
    stops = state.stops
    for slot in range(first, last):
        person = bodies.person[slot]
        if last - first > OUTGROWS_CACHE:
            soon, later = bodies.person[slot + FETCH_AHEAD], bodies.person[slot + 2 * FETCH_AHEAD]
            prefetch(people, later)
            expect_walker(walkers, later)
            prefetch(cells, way_of(run, state, soon) * cells.shape[1] + people.cell[soon])
        cell, way = people.cell[person], way_of(run, state, person)
        bodies.way[slot], bodies.cell[slot], bodies.to_go[slot] = way, cell, cells.to_go[way, cell]
        bodies.clearance_and_jump[slot], bodies.tile[slot] = cells.clearance_and_jump[way, cell], cells.tile[way, cell]
        bodies.x[slot], bodies.y[slot] = millimetres(state.search, people.x[person], people.y[person])
        is_at_a_stop = len(stops.until) > 0 and stops.until[person] != NOT_WAITING
        bodies.stream[slot] = stops.route[person, stops.leg[person]] if is_at_a_stop else way
        bodies.level[slot] = run.levels[person] if state.search.has_floors else 0
        east, north = direction_in(state, way, cell)
        activity = walkers.rests[person] if has_started(run, person) else SEATED
        activity = RESTS if activity == WALKS and east == 0 and north == 0 else activity
        if activity != WALKS:
            east = north = float32(0)
        elif centimetres_clear(bodies, slot) < 100 * CORNERS_WITHIN:
            east, north = facing_near_walls(run, state, slot)
        bodies.activity[slot], bodies.east[slot], bodies.north[slot] = activity, east, north
        has_walked = (walkers.east[person] != 0) | (walkers.north[person] != 0)
        bodies.turn[slot] = east * walkers.east[person] + north * walkers.north[person] if has_walked else 1
        bodies.free_speed[slot], bodies.lean[slot] = walkers.free_speed[person], walkers.lean[person]
        bodies.speed[slot], bodies.seconds[slot] = walkers.speed[person] if activity == WALKS else 0, TIME_STEP
        bodies.next_x[slot] = bodies.next_y[slot] = 0
        bodies.partner[slot], bodies.awaits_turn[slot] = NOBODY, False
        if len(state.push):
            bodies.push[slot], bodies.load[slot] = state.push[person], walkers.load[person]
        if state.is_venue and len(state.precedence):
            bodies.precedence[slot] = state.precedence[person]
        if state.is_venue and len(state.bulk):
            bodies.bulk[slot] = state.bulk[person]

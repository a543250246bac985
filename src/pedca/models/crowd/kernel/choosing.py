"""The first half of a step: everyone looks round, and proposes the best of their headings."""

import numpy as np

from pedca.engine.draws import BEHAVIOUR, RandomKey, draw, step_key
from pedca.engine.state import CURRENT_STEP, Run
from pedca.engine.stepping import has_started
from pedca.jit import inlined, subkernel
from pedca.jit.lanes import LANES, Lanes, highest, ints, lane, load, minimum, prefetch, repeated, store
from pedca.models.crowd.kernel.cells import PARTS_OF_A_CELL, UNIT_LENGTH
from pedca.models.crowd.kernel.looking import COSINES, SINES, Viewer, look_at_people
from pedca.models.crowd.kernel.neighbours import (
    COUNTING,
    FETCH_AHEAD,
    OUTGROWS_CACHE,
    Bodies,
    centimetres_clear,
    millimetres,
)
from pedca.models.crowd.kernel.slopes import factor_at
from pedca.models.crowd.kernel.state import AT_ONCE, State
from pedca.models.crowd.kernel.walls import look_at_walls
from pedca.models.crowd.parameters import TIME_STEP
from pedca.models.crowd.rules import float32, steering

STRAIGHT_ON, RIGHTMOST, LEFTMOST = 0, 13, 14  # among the headings


@inlined
def way_of(run: Run, state: State, person: int) -> int:
    route = run.people.route[person]
    return state.quickest[route] if state.walkers.weighs_queues[person] else route


@inlined
def has_a_way(bodies: Bodies, slot: int) -> bool:
    return (bodies.route[slot] >= 0) & ((bodies.east[slot] != 0) | (bodies.north[slot] != 0))


@subkernel
def describe(run: Run, state: State, first: int, last: int) -> None:
    """Fill in the bodies of these slots."""
    people, bodies, walkers, cells = run.people, state.search.bodies, state.walkers, state.cells
    for slot in range(first, last):
        person = bodies.person[slot]
        if last - first > OUTGROWS_CACHE:
            soon, later = bodies.person[slot + FETCH_AHEAD], bodies.person[slot + 2 * FETCH_AHEAD]
            prefetch(people, later)
            prefetch(walkers, later)
            prefetch(cells, way_of(run, state, soon) * cells.shape[1] + people.cell[soon])
        cell, route = people.cell[person], way_of(run, state, person)
        east = float32(cells.east[route, cell]) / float32(UNIT_LENGTH)
        north = float32(cells.north[route, cell]) / float32(UNIT_LENGTH)
        past_centre = walkers.off_x[person] * east + walkers.off_y[person] * north
        bodies.x[slot], bodies.y[slot] = millimetres(state.search, people.x[person], people.y[person])
        bodies.to_go[slot] = cells.to_go[route, cell] - int(past_centre * (PARTS_OF_A_CELL / state.cell_size))
        bodies.route[slot] = route if has_started(run, person) & (not walkers.rests[person]) else -1
        bodies.cell[slot], bodies.clearance_and_jump[slot] = cell, cells.clearance_and_jump[route, cell]
        bodies.east[slot], bodies.north[slot], bodies.tile[slot] = east, north, cells.tile[route, cell]
        bodies.stood[slot], bodies.stuck[slot] = walkers.stood[person], walkers.stuck[person]
        bodies.level[slot] = run.levels[person] if state.search.has_floors else 0
        bodies.free_speed[slot], bodies.lean[slot] = walkers.free_speed[person], walkers.lean[person]
        bodies.speed[slot] = walkers.speed[person] if has_a_way(bodies, slot) else 0
        bodies.next_x[slot] = bodies.next_y[slot] = 0


@inlined
def _first_highest(merits: Lanes) -> int:
    """To a millionth. Each lane's number rides in the lowest bits of its merit."""
    return LANES - 1 - (highest(ints(merits * 1e6) * LANES + (LANES - 1 - load(COUNTING, 0))) & (LANES - 1))


@inlined
def _look(run: Run, state: State, slot: int, turns: RandomKey) -> None:
    bodies, seen, place = state.search.bodies, state.scratch, slot % AT_ONCE
    person, east, north = bodies.person[slot], bodies.east[slot], bodies.north[slot]
    if steering.turns_at_random(bodies.stood[slot], run.counts[CURRENT_STEP], person):
        east, north = steering.randomly_turned(east, north, draw(turns, person))
    seconds = float32(TIME_STEP)  # of walking on the level, that this step is worth
    if len(state.slopes.gradient):
        seconds *= float32(factor_at(state.slopes, bodies.cell[slot], east, north))
    me = Viewer(slot, east, north, steering.top_speed(state.given, bodies.free_speed[slot], bodies.speed[slot]))
    free, turn, queues = look_at_people(state, me)
    store(seen.free, place * LANES, free)
    seen.east[place], seen.north[place], seen.top_speed[place] = east, north, me.top_speed
    seen.turn[place], seen.seconds[place] = turn, seconds
    bodies.queues[slot], bodies.stuck[slot] = queues, 0 if queues else bodies.stuck[slot]


@inlined
def _choose(run: Run, state: State, slot: int) -> None:
    bodies, given, seen, place = state.search.bodies, state.given, state.scratch, slot % AT_ONCE
    me, person = Viewer(slot, seen.east[place], seen.north[place], seen.top_speed[place]), bodies.person[slot]
    free, seconds = load(seen.free, place * LANES), seen.seconds[place]
    preferred = steering.preference(load(COSINES, 0), load(SINES, 0), seen.turn[place])
    speeds = steering.speed_among_people(given, free, preferred, me.top_speed)
    reach = np.float64(me.top_speed * seconds + given.wall_gap)
    off_centre = abs(state.walkers.off_x[person]) + abs(state.walkers.off_y[person])
    if centimetres_clear(bodies, slot) * 0.01 < reach + off_centre:
        to_walls = look_at_walls(state, me, run.people.x[person], run.people.y[person], reach)
        right, left, straight_on = lane(to_walls, RIGHTMOST), lane(to_walls, LEFTMOST), lane(to_walls, STRAIGHT_ON)
        if steering.is_in_single_file(right, left, straight_on, me.top_speed * seconds):
            free = minimum(free, repeated(lane(free, STRAIGHT_ON)))
            speeds = steering.speed_among_people(given, free, preferred, me.top_speed)
        speeds = steering.speed_among_walls(speeds, to_walls, seconds)
    heading = _first_highest(steering.merit(given, speeds, preferred))
    bodies.next_speed[slot] = lane(speeds, heading)
    length = bodies.next_speed[slot] * seconds
    bodies.next_x[slot] = length * (me.east * COSINES[heading] - me.north * SINES[heading])
    bodies.next_y[slot] = length * (me.east * SINES[heading] + me.north * COSINES[heading])


@subkernel
def propose(run: Run, state: State, first: int, last: int) -> None:
    turns = step_key(run.seed, run.counts[CURRENT_STEP], BEHAVIOUR)
    # Two loops, since choosing is one long chain of arithmetic, and the processor can overlap those of several people.
    for begin in range(first, last, AT_ONCE):
        for slot in range(begin, min(begin + AT_ONCE, last)):
            if has_a_way(state.search.bodies, slot):
                _look(run, state, slot, turns)
        for slot in range(begin, min(begin + AT_ONCE, last)):
            if has_a_way(state.search.bodies, slot):
                _choose(run, state, slot)

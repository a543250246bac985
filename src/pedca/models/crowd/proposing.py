"""The first half of a step: everyone picks the best of 15 headings, at the speed that is safe in it."""

import numpy as np

from pedca.engine.draws import BEHAVIOUR, RandomKey, draw, step_key
from pedca.engine.state import CURRENT_STEP, Run
from pedca.engine.stepping import has_started
from pedca.jit import inlined, subkernel
from pedca.jit.lanes import LANES, Lanes, highest, ints, lane, load, prefetch, store
from pedca.models.crowd.neighbours import AHEAD, COUNTING, OUTGROWS_CACHE, Bodies, centimetres_clear, millimetres
from pedca.models.crowd.parameters import TIME_STEP
from pedca.models.crowd.rules import AT_ONCE, RESTLESS_AFTER, Habits, State
from pedca.models.crowd.sight import COSINES, SINES, Viewer, look_at_people, single
from pedca.models.crowd.skirting import look_at_walls
from pedca.models.crowd.slopes import pace_at
from pedca.models.crowd.spots import PARTS, UNIT

RIGHT, LEFT = 13, 14  # the outermost headings
ELBOW_ROOM = 0.15  # metres; in a passage with less play, nobody gains on the person ahead by weaving
SIDESTEP = 0.3  # the least share of their speed that people have in any heading


@inlined
def way_of(run: Run, state: State, person: int) -> int:
    route = run.people.route[person]
    return state.quickest[route] if state.walkers.weighs_queues[person] else route


@subkernel
def describe(run: Run, state: State, first: int, last: int) -> None:
    """Fill in the bodies of these slots."""
    people, bodies, walkers, spots = run.people, state.near.bodies, state.walkers, state.spots
    for slot in range(first, last):
        person, soon, later = bodies.person[slot], bodies.person[slot + AHEAD], bodies.person[slot + 2 * AHEAD]
        if last - first > OUTGROWS_CACHE:
            prefetch(people, later)
            prefetch(walkers, later)
            prefetch(spots, way_of(run, state, soon) * spots.shape[1] + people.cell[soon])
        cell, route = people.cell[person], way_of(run, state, person)
        east, north = single(spots.east[route, cell]) / single(UNIT), single(spots.north[route, cell]) / single(UNIT)
        past_centre = walkers.off_x[person] * east + walkers.off_y[person] * north
        bodies.x[slot], bodies.y[slot] = millimetres(state.near, people.x[person], people.y[person])
        bodies.to_go[slot] = spots.to_go[route, cell] - int(past_centre * (PARTS / state.cell_size))
        bodies.route[slot] = route if has_started(run, person) & (not walkers.rests[person]) else -1
        bodies.cell[slot], bodies.opening[slot] = cell, spots.opening[route, cell]
        bodies.east[slot], bodies.north[slot], bodies.tile[slot] = east, north, spots.tile[route, cell]
        bodies.stood[slot], bodies.stuck[slot] = walkers.stood[person], walkers.stuck[person]
        bodies.level[slot] = run.levels[person] if state.near.has_floors else 0
        bodies.free_speed[slot], bodies.lean[slot] = walkers.free_speed[person], walkers.lean[person]
        bodies.speed[slot] = walkers.speed[person] if has_a_way(bodies, slot) else 0
        bodies.next_x[slot] = bodies.next_y[slot] = 0


@inlined
def has_a_way(bodies: Bodies, slot: int) -> bool:
    return (bodies.route[slot] >= 0) & ((bodies.east[slot] != 0) | (bodies.north[slot] != 0))


@inlined
def _best_heading(habits: Habits, speeds: Lanes, alike: Lanes) -> int:
    """The fastest wins, less a penalty for its angle to the liked one. Its number rides in the merit's lowest bits."""
    merit = speeds * (max(alike, 0.02) / ((1 - alike) * habits.straightness + 1))
    return LANES - 1 - (highest(ints(merit * 1e6) * LANES + (LANES - 1 - load(COUNTING, 0))) & (LANES - 1))


@inlined
def _look(run: Run, state: State, slot: int, whims: RandomKey) -> None:
    """Until they choose, their `next_` values hold the way that they face, and their top speed."""
    bodies, habits = state.near.bodies, state.habits
    person, east, north = bodies.person[slot], bodies.east[slot], bodies.north[slot]
    if bodies.stood[slot] >= RESTLESS_AFTER and (run.counts[CURRENT_STEP] + person) % 4 == 0:
        whim = single(2 * draw(whims, person) - 1)  # a tangent; in case something is square in front
        length = np.sqrt(single(1) + whim * whim)
        east, north = (east - north * whim) / length, (north + east * whim) / length
    seconds = single(TIME_STEP)  # of walking on the flat, that this step is worth
    if len(state.slopes.gradient):
        seconds *= single(pace_at(state.slopes, bodies.cell[slot], east, north))
    me = Viewer(
        slot, east, north, min(bodies.free_speed[slot], bodies.speed[slot] + habits.acceleration * single(TIME_STEP))
    )
    free, turn, queues = look_at_people(state, me)
    store(state.scratch.free, slot % AT_ONCE * LANES, free)
    bodies.next_x[slot], bodies.next_y[slot], bodies.next_speed[slot] = east, north, me.top_speed
    state.scratch.turn[slot % AT_ONCE], state.scratch.seconds[slot % AT_ONCE] = turn, seconds
    bodies.stuck[slot] = -1 if queues else bodies.stuck[slot]


@inlined
def _choose(run: Run, state: State, slot: int) -> None:
    bodies, habits, person = state.near.bodies, state.habits, state.near.bodies.person[slot]
    me = Viewer(slot, bodies.next_x[slot], bodies.next_y[slot], bodies.next_speed[slot])
    free = load(state.scratch.free, slot % AT_ONCE * LANES)
    turn, seconds = state.scratch.turn[slot % AT_ONCE], state.scratch.seconds[slot % AT_ONCE]
    scale = single(1) / np.sqrt(single(1) + turn * turn)
    alike = load(COSINES, 0) * scale + load(SINES, 0) * (turn * scale)  # the cosine of the angle to the liked heading
    speeds = min(free * (single(1) / habits.time_gap), max(alike, SIDESTEP) * me.top_speed)
    reach = np.float64(me.top_speed * seconds + habits.wall_gap)
    off_centre = abs(state.walkers.off_x[person]) + abs(state.walkers.off_y[person])
    if centimetres_clear(bodies, slot) * 0.01 < reach + off_centre:  # people keep no time gap to a wall
        to_walls = look_at_walls(state, me, run.people.x[person], run.people.y[person], reach)
        if lane(to_walls, RIGHT) + lane(to_walls, LEFT) < ELBOW_ROOM and lane(to_walls, 0) >= me.top_speed * seconds:
            speeds = min(speeds, lane(free, 0) * (single(1) / habits.time_gap))
        speeds = min(speeds, to_walls * (single(1) / seconds))
    heading = _best_heading(habits, speeds, alike)
    bodies.next_speed[slot] = lane(speeds, heading)
    length = bodies.next_speed[slot] * seconds
    bodies.next_x[slot] = length * (me.east * COSINES[heading] - me.north * SINES[heading])
    bodies.next_y[slot] = length * (me.east * SINES[heading] + me.north * COSINES[heading])


@subkernel
def propose(run: Run, state: State, first: int, last: int) -> None:
    whims = step_key(run.seed, run.counts[CURRENT_STEP], BEHAVIOUR)
    # Two loops, since choosing is one long chain of arithmetic, and the processor can overlap those of several people.
    for begin in range(first, last, AT_ONCE):
        for slot in range(begin, min(begin + AT_ONCE, last)):
            if has_a_way(state.near.bodies, slot):
                _look(run, state, slot, whims)
        for slot in range(begin, min(begin + AT_ONCE, last)):
            if has_a_way(state.near.bodies, slot):
                _choose(run, state, slot)

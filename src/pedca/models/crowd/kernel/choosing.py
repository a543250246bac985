"""The first half of a step: everyone looks round, and proposes the best of their headings."""

import numpy as np

from pedca.engine.draws import BEHAVIOUR, RandomKey, draw, step_key
from pedca.engine.state import CURRENT_STEP, Run
from pedca.engine.stepping import has_started
from pedca.jit import inlined, subkernel
from pedca.jit.lanes import LANES, Lanes, highest, ints, lane, load, minimum, repeated, store
from pedca.models.crowd.kernel.describing import has_a_way
from pedca.models.crowd.kernel.giving_way import give_way
from pedca.models.crowd.kernel.ground import distance_to_line
from pedca.models.crowd.kernel.looking import COSINES, SINES, Viewer, look_at_people
from pedca.models.crowd.kernel.neighbours import (
    COUNTING,
    RESTS,
    centimetres_clear,
)
from pedca.models.crowd.kernel.slopes import factor_at, is_on_stairs, steepness_at
from pedca.models.crowd.kernel.state import AT_ONCE, State
from pedca.models.crowd.kernel.walls import look_at_walls
from pedca.models.crowd.parameters import TIME_STEP
from pedca.models.crowd.rules import ONE, float32, giving_way, openings, steering, wheelchairs
from pedca.models.crowd.rules.checkpoints import BRISK_HURRY

STRAIGHT_ON, RIGHTMOST, LEFTMOST = 0, 13, 14  # among the headings
WAITING_LOOK_EVERY = 4  # steps


@inlined
def _first_highest(merits: Lanes) -> int:
    """To a millionth. Each lane's number rides in the lowest bits of its merit."""
    return LANES - 1 - (highest(ints(merits * 1e6) * LANES + (LANES - 1 - load(COUNTING, 0))) & (LANES - 1))


@inlined
def _hurry(state: State, cell: int, x: float, y: float, east: float, north: float) -> float:
    if len(state.slopes.gradient) and is_on_stairs(state.slopes, cell):
        return state.given.stairs_hurry
    line, lines = state.ground.opening[cell] - 1, state.passing.lines
    if line < 0:
        return ONE
    run, rise = float32(lines[line, 2] - lines[line, 0]), float32(lines[line, 3] - lines[line, 1])
    width, distance = np.sqrt(run * run + rise * rise), float32(distance_to_line(lines, line, x, y))
    return openings.hurry(
        state.given, openings.nearness(state.given, distance, (east * rise - north * run) / width), width
    )


@inlined
def _look(run: Run, state: State, slot: int, turns: RandomKey) -> None:
    bodies, seen, place = state.search.bodies, state.scratch, slot % AT_ONCE
    person, east, north = bodies.person[slot], bodies.east[slot], bodies.north[slot]
    hurry = _hurry(state, bodies.cell[slot], run.people.x[person], run.people.y[person], east, north)
    if steering.turns_at_random(bodies.stood[slot], run.counts[CURRENT_STEP], person):
        east, north = steering.randomly_turned(east, north, draw(turns, person))
    seconds = float32(TIME_STEP)  # of walking on the level, that this step is worth
    if len(state.slopes.gradient):
        factor = factor_at(state.slopes, bodies.cell[slot], east, north)
        if state.is_venue and bodies.bulk[slot]:
            factor = wheelchairs.slope_factor(factor, steepness_at(state.slopes, bodies.cell[slot]))
        seconds *= float32(factor)
    top_speed = steering.top_speed(state.given, bodies.free_speed[slot], bodies.speed[slot])
    briskness = 0
    if state.is_venue and len(state.checkpoints.each):
        briskness = state.checkpoints.places.briskness[bodies.cell[slot]]
        hurry, top_speed = (BRISK_HURRY, bodies.free_speed[slot]) if briskness else (hurry, top_speed)
    if bodies.route[slot] != bodies.own_way[slot]:
        top_speed = min(top_speed, giving_way.BACKING_SPEED)
    for has_turned in (False, True):  # a loop, so that looking is compiled once
        me = Viewer(slot, east, north, top_speed, hurry)
        free, lean, turn, queues, is_contested = look_at_people(state, me, briskness)
        if has_turned or not (is_contested or bodies.gives_way_to[slot] >= 0):
            break
        back_east, back_north = give_way(run, state, slot)
        if not (back_east or back_north):
            break
        east, north = float32(back_east), float32(back_north)
    bodies.lean[slot] = lean
    store(seen.free, place * LANES, free)
    seen.east[place], seen.north[place], seen.top_speed[place] = east, north, me.top_speed
    seen.turn[place], seen.seconds[place], seen.hurry[place], bodies.queues[slot] = turn, seconds, hurry, queues


@inlined
def _choose(run: Run, state: State, slot: int) -> None:
    bodies, given, seen, place = state.search.bodies, state.given, state.scratch, slot % AT_ONCE
    me = Viewer(slot, seen.east[place], seen.north[place], seen.top_speed[place], seen.hurry[place])
    person = bodies.person[slot]
    free, seconds = load(seen.free, place * LANES), seen.seconds[place]
    preferred = steering.preference(load(COSINES, 0), load(SINES, 0), seen.turn[place])
    speeds = steering.speed_among_people(given, free, preferred, me.top_speed, me.hurry)
    wall_gap = wheelchairs.WALL_GAP if state.is_venue and bodies.bulk[slot] else given.wall_gap
    reach = np.float64(me.top_speed * seconds + wall_gap)
    off_centre = abs(state.walkers.off_x[person]) + abs(state.walkers.off_y[person])
    if centimetres_clear(bodies, slot) * 0.01 < reach + off_centre:
        to_walls = look_at_walls(state, me, run.people.x[person], run.people.y[person], reach, wall_gap)
        right, left, straight_on = lane(to_walls, RIGHTMOST), lane(to_walls, LEFTMOST), lane(to_walls, STRAIGHT_ON)
        if steering.is_in_single_file(right, left, straight_on, me.top_speed * seconds):
            free = minimum(free, repeated(lane(free, STRAIGHT_ON)))
            speeds = steering.speed_among_people(given, free, preferred, me.top_speed, me.hurry)
        speeds = steering.speed_among_walls(speeds, to_walls, seconds)
    heading = _first_highest(steering.merit(given, speeds, preferred))
    bodies.next_speed[slot] = lane(speeds, heading)
    length = bodies.next_speed[slot] * seconds
    bodies.next_x[slot] = length * (me.east * COSINES[heading] - me.north * SINES[heading])
    bodies.next_y[slot] = length * (me.east * SINES[heading] + me.north * COSINES[heading])


@inlined
def _stands_and_looks_round(run: Run, state: State, slot: int) -> bool:
    """Those who wait at a door or a lift are many, so they look only now and then."""
    route, person = state.search.bodies.route[slot], state.search.bodies.person[slot]
    if state.is_venue and route == RESTS and state.walkers.detour[person]:
        return (run.counts[CURRENT_STEP] + person) % WAITING_LOOK_EVERY == 0
    return RESTS <= route < 0 and has_started(run, person)


@subkernel
def propose(run: Run, state: State, first: int, last: int) -> None:
    turns = step_key(run.seed, run.counts[CURRENT_STEP], BEHAVIOUR)
    # Two loops, since choosing is one long chain of arithmetic, and the processor can overlap those of several people.
    for begin in range(first, last, AT_ONCE):
        for slot in range(begin, min(begin + AT_ONCE, last)):
            if has_a_way(state.search.bodies, slot):
                _look(run, state, slot, turns)
            elif _stands_and_looks_round(run, state, slot):
                give_way(run, state, slot)
        for slot in range(begin, min(begin + AT_ONCE, last)):
            if has_a_way(state.search.bodies, slot):
                _choose(run, state, slot)

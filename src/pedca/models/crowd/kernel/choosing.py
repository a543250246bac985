"""The first half of a step: everyone looks round, and proposes the best of their headings."""

import numpy as np

from pedca.engine.draws import BEHAVIOUR, RandomKey, draw, step_key
from pedca.engine.state import CURRENT_STEP, NOBODY, Run
from pedca.engine.stepping import has_started
from pedca.jit import inlined, subkernel
from pedca.jit.lanes import WIDE, Lanes, highest, ints, lane, load_wide, minimum, prefetch, repeated_wide, store
from pedca.models.crowd.kernel.describing import has_a_way
from pedca.models.crowd.kernel.giving_way import give_way
from pedca.models.crowd.kernel.ground import distance_to_line
from pedca.models.crowd.kernel.looking import (
    COSINES,
    SINES,
    View,
    find_neighbours,
    free_way,
    look_at_people,
    weigh_crowding,
)
from pedca.models.crowd.kernel.neighbours import (
    COUNTING,
    FETCH_AHEAD,
    RESTS,
    centimetres_clear,
)
from pedca.models.crowd.kernel.slopes import factor_at, is_on_stairs, steepness_at
from pedca.models.crowd.kernel.state import AT_ONCE, BATCHES_AT_ONCE, State
from pedca.models.crowd.kernel.walls import look_at_walls
from pedca.models.crowd.parameters import TIME_STEP
from pedca.models.crowd.rules import ONE, float32, giving_way, openings, steering, wheelchairs
from pedca.models.crowd.rules.checkpoints import BRISK_HURRY

STRAIGHT_ON, RIGHTMOST, LEFTMOST = 0, 13, 14  # among the headings
WAITING_LOOK_EVERY = 4  # steps


@inlined
def _first_highest(merits: Lanes) -> int:
    """To a millionth. Each lane's number rides in the lowest bits of its merit."""
    return WIDE - 1 - (highest(ints(merits * 1e6) * WIDE + (WIDE - 1 - load_wide(COUNTING, 0))) & (WIDE - 1))


@inlined
def _hurry(run: Run, state: State, cell: int, person: int, east: float, north: float) -> float:
    if len(state.slopes.gradient) and is_on_stairs(state.slopes, cell):
        return state.given.stairs_hurry
    line, lines = state.ground.opening[cell] - 1, state.passing.lines
    if line < 0:
        return ONE
    x, y = run.people.x[person], run.people.y[person]
    across, up = float32(lines[line, 2] - lines[line, 0]), float32(lines[line, 3] - lines[line, 1])
    width, distance = np.sqrt(across * across + up * up), float32(distance_to_line(lines, line, x, y))
    return openings.hurry(
        state.given, openings.nearness(state.given, distance, (east * up - north * across) / width), width
    )


@inlined
def _face(run: Run, state: State, me: View, slot: int, turns: RandomKey) -> None:
    """Which way they face, and how fast they may go."""
    bodies = state.search.bodies
    person, east, north = bodies.person[slot], bodies.east[slot], bodies.north[slot]
    prefetch(state.walkers, person)  # for when they choose
    prefetch(state.ground, bodies.cell[slot + FETCH_AHEAD])
    hurry = _hurry(run, state, bodies.cell[slot], person, east, north)
    if steering.turns_at_random(bodies.stood[slot], run.counts[CURRENT_STEP], person):
        east, north = steering.randomly_turned(east, north, draw(turns, person))
    seconds = float32(TIME_STEP)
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
    me.slot, me.east, me.north, me.top_speed = slot, east, north, top_speed
    me.seconds, me.hurry, me.briskness = seconds, hurry, briskness


@inlined
def _choose(run: Run, state: State, me: View, free: Lanes) -> None:
    bodies, given, slot, seconds = state.search.bodies, state.given, me.slot, me.seconds
    person = bodies.person[slot]
    preferred = steering.preference(load_wide(COSINES, 0), load_wide(SINES, 0), me.turn)
    speeds = steering.speed_among_people(given, free, preferred, me.top_speed, me.hurry)
    wall_gap = wheelchairs.WALL_GAP if state.is_venue and bodies.bulk[slot] else given.wall_gap
    reach = np.float64(me.top_speed * seconds + wall_gap)
    off_centre = abs(state.walkers.off_x[person]) + abs(state.walkers.off_y[person])
    if centimetres_clear(bodies, slot) * 0.01 < reach + off_centre:
        to_walls = look_at_walls(state, me, run.people.x[person], run.people.y[person], reach, wall_gap)
        right, left, straight_on = lane(to_walls, RIGHTMOST), lane(to_walls, LEFTMOST), lane(to_walls, STRAIGHT_ON)
        if steering.is_in_single_file(right, left, straight_on, me.top_speed * seconds):
            free = minimum(free, repeated_wide(lane(free, STRAIGHT_ON)))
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


@inlined
def _open_views(run: Run, state: State, slot: int, last: int, have_turned: bool) -> tuple[int, int]:
    """For as many from this slot on as the scratch holds. Returns how many, and the slot to go on from."""
    bodies, turns = state.search.bodies, step_key(run.seed, run.counts[CURRENT_STEP], BEHAVIOUR)
    count = batches = 0
    while slot < last and count < AT_ONCE and batches < BATCHES_AT_ONCE:
        if (bodies.back_east[slot] != 0 or bodies.back_north[slot] != 0) if have_turned else has_a_way(bodies, slot):
            me = state.scratch.views[count]
            _face(run, state, me, slot, turns)
            if have_turned:
                me.east, me.north = bodies.back_east[slot], bodies.back_north[slot]
                bodies.back_east[slot] = bodies.back_north[slot] = 0
            count, batches = count + 1, find_neighbours(state, me, batches)
        elif not have_turned and _stands_and_looks_round(run, state, slot):
            give_way(run, state, slot)
        slot += 1
    return count, slot


@inlined
def _turns_back(run: Run, state: State, slot: int) -> bool:
    east, north = give_way(run, state, slot)
    state.search.bodies.back_east[slot], state.search.bodies.back_north[slot] = east, north
    return east != 0 or north != 0


@inlined
def _propose(run: Run, state: State, first: int, last: int, have_turned: bool) -> bool:
    """Returns whether anyone has to step back instead.

    Each part is a loop of its own. It is one long chain of arithmetic, and a processor overlaps only short ones.
    """
    bodies, views, anyone_turns = state.search.bodies, state.scratch.views, False
    while first < last:
        count, first = _open_views(run, state, first, last, have_turned)
        for place in range(count):
            me = views[place]
            may_give_way = look_at_people(state, me) | (bodies.gives_way_to[me.slot] >= 0)
            if may_give_way and not have_turned and _turns_back(run, state, me.slot):
                me.slot, anyone_turns = NOBODY, True
        for place in range(count):
            if views[place].slot != NOBODY:
                weigh_crowding(state, views[place])
        for place in range(count):
            if views[place].slot != NOBODY:
                store(state.scratch.free, place * WIDE, free_way(state, views[place]))
        for place in range(count):
            if views[place].slot != NOBODY:
                _choose(run, state, views[place], load_wide(state.scratch.free, place * WIDE))
    return anyone_turns


@subkernel
def propose(run: Run, state: State, first: int, last: int) -> None:
    """Those who find that they have to step back look again, that way."""
    have_turned = False
    while _propose(run, state, first, last, have_turned):
        have_turned = True

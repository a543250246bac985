"""What one person makes of the people round them. Lanes are neighbours, or else headings."""

from typing import Any, NamedTuple

import numpy as np

from pedca.jit import inlined
from pedca.jit.lanes import LANES, Lanes, bits, ints, load, lowest_bit, negated, spread, store, total, where
from pedca.models.crowd.neighbours import Bodies, centimetres_clear, find_batches, offsets, others_in
from pedca.models.crowd.rules import BATCHES_AT_ONCE, PUSHY_AFTER, RESTLESS_AFTER, Habits, State

single: Any = np.float32
# From the way to the goal, the straightest first and right before left. The last only fills the lanes.
ANGLES = np.radians([0, -8, 8, -17, 17, -28, 28, -40, 40, -54, 54, -69, 69, -85, 85, 0])
COSINES, SINES = np.cos(ANGLES).astype(single), np.sin(ANGLES).astype(single)
FAR = 30.0  # metres
# People see a circle whose middle is ahead of them. It is wider for those who run.
VIEW_AHEAD, VIEW_RADIUS, WIDEST_VIEW = single(0.5), single(1.2), single(3.0)
# People lean by the mean of some steps' crowding, but not within these centimetres of a wall: they would miss doors.
HEED, LEANING_FROM = single(0.25), 50
QUEUING_WITHIN = 0.9  # metres
TIGHTER = single(0.75)  # of `squeeze`, for someone who is stuck
SHARPEST_VEER = single(0.7)  # as a tangent
WEIGHT = 1024  # sums are of whole numbers, so that their order cannot matter
DENSITY_A_WEIGHT = single(2 / (np.pi * 1.2**4) / WEIGHT)  # one over the integral of nearness in the view
CREEPING = single(0.2)  # m/s; however dense the crowd ahead, only the gaps in it hold people to less


class Viewer(NamedTuple):
    """The person who is deciding."""

    slot: int
    east: float
    north: float
    """The way that they face."""
    top_speed: float


@inlined
def standing_of(state: State, first: int, me: int) -> tuple[Lanes, Lanes, Lanes]:
    """Who of a batch is on my route, who has the right of way, and who I keep clear of.

    Someone who has long been stuck heeds only those before them on their route, so the first can always move.
    """
    bodies = state.near.bodies
    same_route, lead = load(bodies.route, first) == bodies.route[me], bodies.to_go[me] - load(bodies.to_go, first)
    before = (lead > 0) | ((lead == 0) & (load(bodies.person, first) < bodies.person[me]))
    unheeded = same_route & (max(lead, 0 - lead) > state.beyond_a_wall[bodies.route[me]])
    if bodies.stood[me] >= PUSHY_AFTER:
        opposed = load(bodies.east, first) * bodies.east[me] + load(bodies.north, first) * bodies.north[me] < 0
        unheeded = unheeded | (opposed & negated(same_route))
        unheeded = unheeded | (negated(same_route & before) & (bodies.stuck[me] >= PUSHY_AFTER))
    return same_route, before, negated(unheeded)


@inlined
def squeeze_for(habits: Habits, stuck: int) -> float:
    return habits.squeeze * (TIGHTER if stuck > 0 else single(1))


@inlined
def _free_past(ahead: float, left: float, depth: float, narrowness: float) -> Lanes:
    """By heading, the way until a point is on the edge of an oval, `depth` long and 1 / `narrowness` wide."""
    cosines, sines = load(COSINES, 0), load(SINES, 0)
    along, aside = cosines * ahead + sines * left, cosines * (left * narrowness) - sines * (ahead * narrowness)
    inside = 1 - (aside * aside) * (aside * aside)
    return where(min(along, inside) > 0, along - inside * depth, FAR)


@inlined
def _other_streams(bodies: Bodies, me: Viewer, first: int, others: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """Of those on other routes who are in front of me, who walks away and who faces me; and how alike our ways are."""
    (dx, dy), east, north = offsets(bodies, first, me.slot), load(bodies.east, first), load(bodies.north, first)
    in_my_way = others & (load(bodies.route, first) >= 0) & (dx * me.east + dy * me.north > 0)
    facing = in_my_way & (dx * east + dy * north < 0)
    return in_my_way & negated(facing), facing, east * me.east + north * me.north


@inlined
def _keep_clear(state: State, free: Lanes, heeded: int) -> Lanes:
    """Lower the free ways by the neighbours in the scratch whose bits are set."""
    seen = state.scratch
    while heeded:
        other = lowest_bit(heeded)
        way = _free_past(seen.ahead[other], seen.left[other], seen.depth[other], seen.narrowness[other])
        free = min(free, way * seen.sooner[other])
        heeded &= heeded - 1
    return free


@inlined
def _lean(habits: Habits, bodies: Bodies, slot: int, pressure: int) -> float:
    """Follow the pressure from the fuller side, which is positive from the left."""
    urge = habits.spreading * single(pressure) * single(-1 / WEIGHT)
    kept = single(0) if centimetres_clear(bodies, slot) < LEANING_FROM else single(1) - HEED
    bodies.lean[slot] = bodies.lean[slot] * kept + urge * HEED
    return bodies.lean[slot]


@inlined
def _fastest_behind(habits: Habits, crowd: int) -> float:
    """For the summed nearness of those who are ahead in the queue."""
    allowed = max(habits.easing * (habits.jam - single(crowd) * DENSITY_A_WEIGHT), CREEPING)
    return allowed if crowd else single(FAR)


@inlined
def look_at_people(state: State, me: Viewer) -> tuple[Lanes, float, bool]:
    """The free way by heading; the turn to the left that they would like, as a tangent; and whether they queue."""
    habits, bodies, seen, slot = state.habits, state.near.bodies, state.scratch, me.slot
    streams_meet, squeeze = len(state.spots) > 1, squeeze_for(habits, bodies.stuck[slot])
    reach = me.top_speed * habits.time_gap
    radius = min(max(reach + habits.depth - VIEW_AHEAD, VIEW_RADIUS), WIDEST_VIEW)
    farthest = reach * (habits.closing if streams_meet else single(1)) + single(0.001)
    widest = max(habits.width, squeeze, habits.oncoming_width if streams_meet else squeeze)
    east, north = me.east * single(0.001), me.north * single(0.001)
    by_speed = habits.tolerance / bodies.free_speed[slot]
    x, y = bodies.x[slot] + int(me.east * VIEW_AHEAD * 1000), bodies.y[slot] + int(me.north * VIEW_AHEAD * 1000)
    batches = find_batches(state.near, slot, x, y, int(radius * 1000) + 2, seen.batches)
    free, crowd, pressure, passing, queues, heeded = spread(FAR), ints(0), ints(0), ints(0), 0, 0
    for batch in range(batches):
        first, others = others_in(state.near, seen.batches, batch, slot)
        dx, dy = offsets(bodies, first, slot)
        ahead, left, speeds = dx * east + dy * north, dy * east - dx * north, load(bodies.speed, first)
        off_middle = (ahead - VIEW_AHEAD) * (ahead - VIEW_AHEAD) + left * left
        same_route, before, matters = standing_of(state, first, slot)
        others = others & (off_middle < radius * radius)
        leading, place = same_route & before, batch % BATCHES_AT_ONCE * LANES
        depth, narrowness, sooner = spread(squeeze), spread(single(1) / squeeze), spread(1)
        if streams_meet and bits(others & negated(same_route)):
            walking_away, facing, alike = _other_streams(bodies, me, first, others & negated(same_route))
            leading, oncoming = leading | walking_away, facing & (bodies.stood[slot] < RESTLESS_AFTER)
            # Routes cannot be ranked against each other, but someone who moves on my way is no deadlock.
            before = before | (walking_away & (speeds * alike > speeds * 0.5))
            speeds = where(same_route, speeds, speeds * alike)
            passing = passing + ints(where(facing & (alike < -0.5), where(left > -habits.keep_right, 1, -1), 0))
            depth, sooner = where(oncoming, habits.depth, depth), where(oncoming, single(1) / habits.closing, 1)
            narrowness = where(oncoming, single(1) / habits.oncoming_width, narrowness)
        others, apart = others & matters, ahead * ahead + left * left
        nearness = where(others, max(VIEW_RADIUS * VIEW_RADIUS - off_middle, 0), 0)
        pressure = pressure + ints(nearness * max(WEIGHT - speeds * (by_speed * single(WEIGHT)), 0) * left)
        crowd = crowd + ints(where(leading, nearness * WEIGHT, 0))
        queues |= bits(others & leading & before & (ahead > 0) & (apart < QUEUING_WITHIN**2))
        store(seen.ahead, place, ahead)
        store(seen.left, place, left)
        depth = where(leading, habits.depth, depth)
        store(seen.depth, place, depth)
        store(seen.narrowness, place, where(leading, single(1) / habits.width, narrowness))
        store(seen.sooner, place, sooner)
        # Most cannot slow this person in any heading: they are too far off, or behind.
        in_reach = apart - widest * widest < (depth + farthest) * (depth + farthest)
        heeded |= bits(others & in_reach & (ahead > single(-1.01) * widest)) << place
        if place == (BATCHES_AT_ONCE - 1) * LANES or batch == batches - 1:
            free, heeded = _keep_clear(state, free, heeded), 0
    turn = _lean(habits, bodies, slot, total(pressure))
    if streams_meet:
        turn -= min(max(habits.veering * single(total(passing)), -SHARPEST_VEER), SHARPEST_VEER)
    return min(max(free, 0), _fastest_behind(habits, total(crowd)) * habits.time_gap), turn, queues != 0

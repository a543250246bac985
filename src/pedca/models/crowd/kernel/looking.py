"""Applying the rules to the people round one person. Lanes are neighbours, or else headings."""

from typing import NamedTuple

import numpy as np

from pedca.jit import inlined
from pedca.jit.lanes import LANES, Lanes, bits, ints, load, lowest_bit, minimum, repeated, store, total, where
from pedca.models.crowd.kernel.checkpoints import ON_THE_WAY, STEPPING_OFF
from pedca.models.crowd.kernel.ground import WHOLE_VIEW
from pedca.models.crowd.kernel.neighbours import RESTS, Bodies, centimetres_clear, find_batches, offsets, others_in
from pedca.models.crowd.kernel.state import BATCHES_AT_ONCE, State
from pedca.models.crowd.rules import FAR, ONE, checkpoints, float32, neighbours, steering, wheelchairs
from pedca.models.crowd.rules.giving_way import STOOD_BEFORE_CLAIMING

_RADIANS = np.radians([*steering.HEADINGS, 0])  # the last only fills the lanes
COSINES, SINES = np.cos(_RADIANS).astype(np.float32), np.sin(_RADIANS).astype(np.float32)
LEAST_SHARE = float32(0.5)
FIXED_POINT = 1024  # sums are of whole numbers, so that their order cannot matter


class Viewer(NamedTuple):
    """The person who is deciding."""

    slot: int
    east: float
    north: float
    """The way that they face."""
    top_speed: float
    hurry: float


@inlined
def relations(state: State, first: int, me: int) -> tuple[Lanes, Lanes, Lanes]:
    """Who of a batch is on my route, who has the right of way, and whom I heed."""
    bodies = state.search.bodies
    same_route, lead = load(bodies.route, first) == bodies.route[me], bodies.to_go[me] - load(bodies.to_go, first)
    has_priority = neighbours.has_right_of_way(lead, load(bodies.person, first), bodies.person[me])
    ignored = neighbours.is_beyond_a_wall(same_route, lead, state.greatest_lead[bodies.route[me]])
    return same_route, has_priority, ~ignored


@inlined
def _other_routes(bodies: Bodies, me: Viewer, first: int, others: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """Who of these walks away and who faces me; and the cosine between their way and mine."""
    (dx, dy), east, north = offsets(bodies, first, me.slot), load(bodies.east, first), load(bodies.north, first)
    walking = others & (load(bodies.route, first) >= 0)
    walking_away, facing = neighbours.encounters(walking, dx * me.east + dy * me.north, dx * east + dy * north)
    return walking_away, facing, east * me.east + north * me.north


@inlined
def _at_checkpoints(bodies: Bodies, first: int, me: int, others: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """Of those on other ways: who queues with me, who is nearer to their checkpoint, and whom I only walk round."""
    lead = bodies.metres[me] - load(bodies.metres, first)
    mates = others & checkpoints.queue_together(load(bodies.stream, first), bodies.stream[me], lead)
    passed = others & ~mates & (load(bodies.yields, first) > (ON_THE_WAY if bodies.yields[me] else 0))
    return mates, lead > 0, passed


@inlined
def _keep_clear(state: State, free: Lanes, listed: int) -> Lanes:
    """Lower the free ways by the neighbours in the scratch whose bits are set."""
    seen, cosines, sines = state.scratch, load(COSINES, 0), load(SINES, 0)
    while listed:
        other = lowest_bit(listed)
        ahead, left, depth, per_width = seen.ahead[other], seen.left[other], seen.depth[other], seen.per_width[other]
        way = neighbours.free_way_to_oval(cosines, sines, ahead, left, depth, per_width)
        free = minimum(free, way * seen.per_closing[other])
        listed &= listed - 1
    return free


@inlined
def _sum_of(fixed: Lanes) -> float:
    return float32(total(fixed)) * float32(1 / FIXED_POINT)


@inlined
def look_at_people(state: State, me: Viewer, briskness: int) -> tuple[Lanes, float, float, bool, bool]:
    """The free way by heading, their lean, the turn that they prefer, whether they queue, and whether to give way."""
    given, bodies, seen, slot = state.given, state.search.bodies, state.scratch, me.slot
    routes_meet, least = len(state.cells) > 1, neighbours.least_spacing(given, bodies.stuck[slot])
    radius = neighbours.view_radius(given, me.top_speed)
    farthest = me.top_speed * given.time_gap / me.hurry * (given.closing if routes_meet else ONE) + float32(0.001)
    widest = max(given.width, least, given.oncoming_width if routes_meet else least)
    widest = max(widest, checkpoints.LOOSE_WIDTH) if state.is_venue and bodies.yields[slot] else widest
    widest += bodies.bulk[slot] + wheelchairs.BULK if state.is_venue and len(state.bulk) else float32(0)
    east, north, free_speed = me.east * float32(0.001), me.north * float32(0.001), bodies.free_speed[slot]
    x = bodies.x[slot] + int(me.east * neighbours.VIEW_AHEAD * 1000)
    y = bodies.y[slot] + int(me.north * neighbours.VIEW_AHEAD * 1000)
    batches = find_batches(state.search, slot, x, y, int(radius * 1000) + 2, seen.batches)
    free, leaders, crowding, sides, queues, listed = repeated(FAR), ints(0), ints(0), ints(0), 0, 0
    everyone, contested = ints(0), 0
    for batch in range(batches):
        first, others = others_in(state.search, seen.batches, batch, slot)
        dx, dy = offsets(bodies, first, slot)
        ahead, left, speeds = dx * east + dy * north, dy * east - dx * north, load(bodies.speed, first)
        in_view, weight = neighbours.weight_in_view(ahead, left, radius)
        same_route, has_priority, heeded = relations(state, first, slot)
        others, leads = others & in_view, same_route & has_priority
        if routes_meet and bits(others & ~same_route):
            walking_away, facing, alignment = _other_routes(bodies, me, first, others & ~same_route)
            resting = neighbours.rests_in_front(load(bodies.route, first) == RESTS, ahead)
            if state.is_venue and len(state.checkpoints.each):
                mates, is_nearer, passed = _at_checkpoints(bodies, first, slot, others & ~same_route)
                leads, has_priority = leads | (mates & is_nearer), (has_priority & ~mates) | (mates & is_nearer)
                walking_away, facing, resting = (
                    walking_away & ~(mates | passed),
                    facing & ~(mates | passed),
                    resting & ~passed,
                )
            leads, oncoming = leads | walking_away | resting, neighbours.is_oncoming(facing, bodies.stood[slot])
            has_priority = has_priority | resting | neighbours.moves_on(walking_away, speeds, alignment)
            speeds = where(same_route, speeds, speeds * alignment)
            contested |= bits(others & ~same_route & (load(bodies.stood, first) >= STOOD_BEFORE_CLAIMING))
            sides = sides + ints(steering.passing_side(given, facing, alignment, left))
            depth, per_width, per_closing = neighbours.oval(given, least, leads, oncoming)
        else:
            depth, per_width, per_closing = neighbours.oval(given, least, leads, others & False)
        if state.is_venue and bodies.yields[slot] == ON_THE_WAY:
            is_bound_alike = leads & (load(bodies.yields, first) == ON_THE_WAY)
            depth, per_width = checkpoints.loosened_oval(depth, per_width, is_bound_alike, speeds)
        if state.is_venue and briskness == STEPPING_OFF:
            depth = repeated(least)
        if state.is_venue and len(state.bulk):
            depth, per_width = wheelchairs.widened_oval(depth, per_width, load(bodies.bulk, first) + bodies.bulk[slot])
        contested |= bits(others & (load(bodies.needs_heeding, first) > 0))
        others = others & heeded
        weight = where(others, weight, 0)
        crowding = crowding + ints(steering.crowding(given, weight, left, speeds, free_speed) * FIXED_POINT)
        everyone = everyone + ints(weight * FIXED_POINT)
        leaders = leaders + ints(where(leads, weight * FIXED_POINT, 0))
        queues |= bits(neighbours.is_queued_behind(others & leads & has_priority, ahead, left))
        place = batch % BATCHES_AT_ONCE * LANES
        store(seen.ahead, place, ahead)
        store(seen.left, place, left)
        store(seen.depth, place, depth)
        store(seen.per_width, place, per_width)
        store(seen.per_closing, place, per_closing)
        # Most cannot slow this person in any heading: they are too far off, or behind.
        in_reach = ahead * ahead + left * left - widest * widest < (depth + farthest) * (depth + farthest)
        listed |= bits(others & in_reach & (ahead > float32(-1.01) * widest)) << place
        if place == (BATCHES_AT_ONCE - 1) * LANES or batch == batches - 1:
            free, listed = _keep_clear(state, free, listed), 0
    lean = steering.next_lean(given, bodies.lean[slot], _sum_of(crowding), centimetres_clear(bodies, slot) * 0.01)
    turn = lean + steering.veer(given, total(sides)) if routes_meet else lean
    must_move = (bodies.stuck[slot] > 0) | (bodies.route[slot] != bodies.own_way[slot])
    open_share = max(ONE - float32(state.ground.walled[bodies.cell[slot]]) * float32(1 / WHOLE_VIEW), LEAST_SHARE)
    if steering.is_packed(_sum_of(everyone), open_share):
        free = repeated(float32(0))
    density = steering.density_ahead(given, _sum_of(leaders), open_share, ONE if briskness else me.hurry)
    density = float32(0) if briskness == STEPPING_OFF else density
    return steering.limited_by_density(given, free, density, must_move), lean, turn, queues != 0, contested != 0

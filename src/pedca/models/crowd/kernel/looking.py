"""Applying the rules to the people round one person. Lanes are neighbours, or else headings."""

from typing import Any, TypeAlias

import numpy as np

from pedca.jit import inlined
from pedca.jit.lanes import (
    LANES,
    Lanes,
    bits,
    ints,
    lane,
    load,
    load_wide,
    lowest_bit,
    maximum,
    minimum,
    repeated,
    repeated_wide,
    store,
    total,
    where,
)
from pedca.models.crowd.kernel.checkpoints import ON_THE_WAY, STEPPING_OFF
from pedca.models.crowd.kernel.ground import WHOLE_VIEW
from pedca.models.crowd.kernel.neighbours import RESTS, Bodies, centimetres_clear, find_batches, offsets, others_in
from pedca.models.crowd.kernel.state import State
from pedca.models.crowd.rules import FAR, ONE, checkpoints, float32, neighbours, steering, wheelchairs
from pedca.models.crowd.rules.giving_way import STOOD_BEFORE_CLAIMING

_RADIANS = np.radians([*steering.HEADINGS, 0])  # the last only fills the lanes
COSINES, SINES = np.cos(_RADIANS).astype(np.float32), np.sin(_RADIANS).astype(np.float32)
LEAST_SHARE = float32(0.5)
View: TypeAlias = Any
"""One record of `Scratch.views`: the person who is deciding."""
BITS = 64  # of a number that lists neighbours
FIXED_POINT = 1024  # sums are of whole numbers, so that their order cannot matter


@inlined
def relations(state: State, first: int, me: int) -> tuple[Lanes, Lanes, Lanes]:
    """Who of a batch is on my route, who has the right of way, and whom I heed."""
    bodies = state.search.bodies
    same_route, lead = load(bodies.route, first) == bodies.route[me], bodies.to_go[me] - load(bodies.to_go, first)
    has_priority = neighbours.has_right_of_way(lead, load(bodies.person, first), bodies.person[me])
    ignored = neighbours.is_beyond_a_wall(same_route, lead, state.greatest_lead[bodies.route[me]])
    return same_route, has_priority, ~ignored


@inlined
def _other_routes(bodies: Bodies, me: View, first: int, others: Lanes) -> tuple[Lanes, Lanes, Lanes]:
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
def find_neighbours(state: State, me: View, found: int) -> int:
    """List the batches that they may see after those found so far. Returns how many there then are."""
    bodies, radius = state.search.bodies, neighbours.view_radius(state.given, me.top_speed)
    x = bodies.x[me.slot] + int(me.east * neighbours.VIEW_AHEAD * 1000)
    y = bodies.y[me.slot] + int(me.north * neighbours.VIEW_AHEAD * 1000)
    me.first_batch = found
    me.end_batch = find_batches(state.search, me.slot, x, y, int(radius * 1000) + 2, state.scratch.batches, found)
    return me.end_batch


@inlined
def look_at_people(state: State, me: View) -> bool:
    """Sum up those in view, and note the oval round each. Returns whether any of them may have to be given way to."""
    given, bodies, seen, slot, briskness = state.given, state.search.bodies, state.scratch, me.slot, me.briskness
    routes_meet, least = len(state.cells) > 1, neighbours.least_spacing(given, bodies.stuck[slot])
    radius = neighbours.view_radius(given, me.top_speed)
    east, north, free_speed = me.east * float32(0.001), me.north * float32(0.001), bodies.free_speed[slot]
    everyone, leaders, crowding, sides, queues, contested = ints(0), ints(0), ints(0), ints(0), 0, 0
    for batch in range(me.first_batch, me.end_batch):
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
        place = batch * LANES
        store(seen.ahead, place, where(others, ahead, -FAR))
        store(seen.left, place, left)
        store(seen.depth, place, depth)
        store(seen.per_width, place, per_width)
        store(seen.per_closing, place, per_closing)
    me.everyone, me.leaders, me.crowding, me.sides = total(everyone), total(leaders), total(crowding), total(sides)
    bodies.queues[slot] = queues != 0
    return contested != 0


@inlined
def _weight(fixed: int) -> float:
    return float32(fixed) * float32(1 / FIXED_POINT)


@inlined
def weigh_crowding(state: State, me: View) -> None:
    """Their lean, the turn that they prefer, and the free way that the density leaves them."""
    given, bodies, slot = state.given, state.search.bodies, me.slot
    lean = steering.next_lean(given, bodies.lean[slot], _weight(me.crowding), centimetres_clear(bodies, slot) * 0.01)
    bodies.lean[slot], me.turn = lean, lean + steering.veer(given, me.sides) if len(state.cells) > 1 else lean
    must_move = (bodies.stuck[slot] > 0) | (bodies.route[slot] != bodies.own_way[slot])
    open_share = max(ONE - float32(state.ground.walled[bodies.cell[slot]]) * float32(1 / WHOLE_VIEW), LEAST_SHARE)
    density = steering.density_ahead(given, _weight(me.leaders), open_share, ONE if me.briskness else me.hurry)
    density = float32(0) if me.briskness == STEPPING_OFF else density
    free = repeated(float32(0) if steering.is_packed(_weight(me.everyone), open_share) else FAR)
    me.longest_way = lane(steering.limited_by_density(given, free, density, must_move), 0)


@inlined
def _widest_oval(state: State, slot: int) -> float:
    given, bodies = state.given, state.search.bodies
    least = neighbours.least_spacing(given, bodies.stuck[slot])
    widest = max(given.width, least, given.oncoming_width if len(state.cells) > 1 else least)
    widest = max(widest, checkpoints.LOOSE_WIDTH) if state.is_venue and bodies.yields[slot] else widest
    return widest + (bodies.bulk[slot] + wheelchairs.BULK if state.is_venue and len(state.bulk) else float32(0))


@inlined
def free_way(state: State, me: View) -> Lanes:
    """By heading. A way that is longer than they can use may come out longer still."""
    given, seen, cosines, sines = state.given, state.scratch, load_wide(COSINES, 0), load_wide(SINES, 0)
    usable, widest = min(me.top_speed * given.time_gap / me.hurry, me.longest_way), _widest_oval(state, me.slot)
    farthest = usable * (given.closing if len(state.cells) > 1 else ONE) + float32(0.001)
    free, place, end = repeated_wide(me.longest_way), int(me.first_batch * LANES), me.end_batch * LANES
    while place < end:
        begin, listed = place, 0
        while place < min(end, begin + BITS):
            # Most cannot slow this person in any heading: they are too far off, or behind.
            ahead, left, reach = load(seen.ahead, place), load(seen.left, place), load(seen.depth, place) + farthest
            in_reach = ahead * ahead + left * left - widest * widest < reach * reach
            listed |= bits(in_reach & (ahead > float32(-1.01) * widest)) << (place - begin)
            place += LANES
        while listed:
            other = begin + lowest_bit(listed)
            way = neighbours.free_way_to_oval(
                cosines, sines, seen.ahead[other], seen.left[other], seen.depth[other], seen.per_width[other]
            )
            free, listed = minimum(free, way * seen.per_closing[other]), listed & (listed - 1)
    return maximum(free, 0)

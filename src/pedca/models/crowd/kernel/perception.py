"""This module applies the rules to the people round one person. A lane holds a neighbour, or else a heading."""

import numpy as np

from pedca.devices.orders import RESTS, UNHINDERED, WALKS
from pedca.jit import inlined
from pedca.jit.lanes import (
    WIDE,
    Lanes,
    append,
    bits,
    floats,
    gather,
    ints,
    load,
    load_wide,
    lowest_bit,
    maximum,
    minimum,
    repeated,
    repeated_wide,
    sqrt,
    store,
    total,
    where,
)
from pedca.models.crowd.kernel.directions import direction_in
from pedca.models.crowd.kernel.neighbours import (
    COUNTING,
    add_batches,
    centimetres_clear,
    find_batches,
    hindering,
    offsets,
    others_in,
    square,
)
from pedca.models.crowd.kernel.slopes import turns_sideways
from pedca.models.crowd.kernel.state import COSINES, SECTORS, SINES, State, View
from pedca.models.crowd.kernel.walls import in_sight
from pedca.models.crowd.rules import FAR, contact, float32, neighbours, steering, wheelchairs

FIXED_POINT = 1024  # Sums are of whole numbers, so that their order cannot matter.
METRES, AHEAD_IN_MILLIMETRES = float32(0.001), neighbours.VIEW_AHEAD * float32(1000)
RAISED_TO = np.array([-FAR, FAR], np.float32)  # The first changes no speed, and the second lifts every limit.
LANE_BITS = (1 << COUNTING).astype(COUNTING.dtype)


@inlined
def flows_alike(state: State, slot: int, other: int) -> bool:
    """Return whether the other's floor field leads in the same direction as this person's, where this person stands."""
    bodies = state.search.bodies
    east, north = direction_in(state, bodies.field_id[slot], bodies.cell[slot])
    their_east, their_north = direction_in(state, bodies.field_id[other], bodies.cell[slot])
    alignment = bodies.east[slot] * bodies.east[other] + bodies.north[slot] * bodies.north[other]
    return neighbours.is_same_stream(east * their_east + north * their_north, alignment)


@inlined
def _flowing_alike(state: State, slot: int, first: int, listed: int) -> Lanes:
    """Return the listed lanes of a batch of `seen` for which `flows_alike` holds."""
    alike = 0
    while listed:
        alike |= flows_alike(state, slot, state.scratch.seen.slot[first + lowest_bit(listed)]) << lowest_bit(listed)
        listed &= listed - 1
    return (load(LANE_BITS, 0) & alike) > 0


@inlined
def find_neighbours(state: State, place: int, count: int) -> int:
    """Append the batches that the person in a view may see to the first `count`, and return the new count."""
    bodies, view = state.search.bodies, state.scratch.views[place]
    x = view.x = bodies.x[view.slot] + int(view.east * AHEAD_IN_MILLIMETRES)
    y = view.y = bodies.y[view.slot] + int(view.north * AHEAD_IN_MILLIMETRES)
    reach = view.radius * float32(1000) + float32(3)
    box, view.squared_reach = square(x, y, int(reach)), reach * reach
    return find_batches(state.search, view.slot, box, place, state.scratch.batches, count)


@inlined
def list_seen(state: State, views: int, batches: int) -> int:
    """List those in the batches who may be in view. Return the number of batches that they make."""
    scratch, end = state.scratch, 0
    for batch in range(batches):
        view = scratch.views[scratch.batches.searcher[batch]]
        first, others = others_in(state.search, scratch.batches, batch, view.slot)
        dx, dy = offsets(state.search.bodies, first, view.x, view.y)
        others = hindering(state.search, view.slot, first, others) & (dx * dx + dy * dy < view.squared_reach)
        end = view.end_seen = append(scratch.seen.slot, end, first, bits(others))
    count = end = 0
    for place in range(views):
        count = add_batches(scratch.batches_seen, count, place, end, scratch.views[place].end_seen)
        end = scratch.views[place].end_seen
    return count


@inlined
def look_at_people(state: State, batch: int) -> None:
    """Add a batch of `seen` to its view's sums, and note what speed each person in it allows."""
    parameters, bodies, seen = state.parameters, state.search.bodies, state.scratch.seen
    batches = state.scratch.batches_seen
    view = state.scratch.views[batches.searcher[batch]]
    slot, first = view.slot, batches.first[batch]
    dx = floats(gather(bodies.x, seen.slot, first) - bodies.x[slot]) * METRES
    dy = floats(gather(bodies.y, seen.slot, first) - bodies.y[slot]) * METRES
    east, north = gather(bodies.east, seen.slot, first), gather(bodies.north, seen.slot, first)
    activity, stream = gather(bodies.activity, seen.slot, first), gather(bodies.stream, seen.slot, first)
    their_speed = gather(bodies.speed, seen.slot, first)
    ahead, left = dx * view.east + dy * view.north, dy * view.east - dx * view.north
    in_view, weight = neighbours.weight_in_view(ahead, left, view.radius)
    others = in_sight(state, view, in_view & (load(COUNTING, 0) + first < batches.end[batch]), dx, dy)
    alignment, weight = east * view.east + north * view.north, where(others, weight, 0)
    same_field = ((stream == bodies.stream[slot]) | (stream == bodies.queue[slot])) & (activity <= RESTS)
    same_stream = same_field
    if len(state.cells) > 1 and bits(others & ~same_field):
        may_be_alike = others & ~same_field & (activity == WALKS) & (alignment > neighbours.OPPOSED)
        same_stream = same_field | _flowing_alike(state, slot, first, bits(may_be_alike))
        is_stranger = others & ~same_stream & (activity <= RESTS)
        view.strangers += total(ints(where(is_stranger & (ahead > 0), weight * FIXED_POINT, 0)))
        view.sides += total(ints(steering.passing_side(parameters, is_stranger & (ahead > 0), alignment, left)))
        view.meets_strangers |= bits(is_stranger)
        weight = where(is_stranger, 0, weight)
    ahead_of_them = dx * east + dy * north
    if len(state.precedence):
        ahead_of_them = ahead_of_them + 2 * (gather(bodies.precedence, seen.slot, first) - bodies.precedence[slot])
    leads = same_stream & neighbours.is_in_front(ahead, ahead_of_them)
    depth, per_width = neighbours.oval(parameters, leads)
    is_aligned = contact.is_aligned(same_field, alignment)
    overlap = where(is_aligned, contact.BODY, parameters.squeeze) - sqrt(dx * dx + dy * dy)
    if view.following == UNHINDERED:
        depth = repeated(parameters.squeeze)
    if len(state.bulk):
        bulk = gather(bodies.bulk, seen.slot, first) + bodies.bulk[slot]
        (depth, per_width), overlap = wheelchairs.widened_oval(depth, per_width, bulk), overlap + bulk
    if turns_sideways(state.slopes, bodies.cell[slot]):
        overlap = neighbours.overlap_sideways(overlap, same_field, leads)
    to_the_left = steering.crowding(parameters, weight, left, their_speed, bodies.free_speed[slot])
    view.crowding += total(ints(to_the_left * FIXED_POINT))
    view.leaders += total(ints(where(leads, weight * FIXED_POINT, 0)))
    # Lanes past the view's end are written too, and the next view then writes over them.
    store(seen.ahead, first, where(others, ahead, -FAR))
    store(seen.left, first, left)
    store(seen.depth, first, depth)
    store(seen.per_width, first, per_width)
    store(seen.rate, first, neighbours.closing_rate(parameters, leads, view.headway_factor))
    store(seen.pressing, first, neighbours.pressing_speed(parameters, leads, is_aligned, bodies.push[slot], overlap))


@inlined
def _weight(fixed: int) -> float:
    return float32(fixed) * float32(1 / FIXED_POINT)


@inlined
def _ground(to_walls: Lanes) -> float:
    by_heading = steering.ground_in_view(load_wide(COSINES, 0), to_walls) * load_wide(SECTORS, 0)
    return float32(total(ints(by_heading * FIXED_POINT**2)))


@inlined
def share_of_ground(to_walls: Lanes) -> float:
    """Return the share of the view ahead on which people can stand."""
    return _ground(to_walls) / _ground(repeated_wide(FAR))


@inlined
def weigh_crowding(state: State, view: View) -> None:
    """Set the person's lean, their preferred turn, and the speed that the density leaves them."""
    parameters, bodies, slot = state.parameters, state.search.bodies, view.slot
    clearance, push = centimetres_clear(bodies, slot) * 0.01, bodies.push[slot]
    lean = steering.next_lean(parameters, bodies.lean[slot], _weight(view.crowding), clearance)
    bodies.lean[slot], view.turn = lean, lean + steering.veer(parameters, view.sides)
    leaders, strangers = _weight(view.leaders), _weight(view.strangers)
    allowed = steering.speed_at_density(parameters, leaders, strangers, view.ground, view.headway_factor, push)
    view.allowed = view.top_speed if view.following == UNHINDERED else min(allowed, view.top_speed)


@inlined
def _list_in_reach(state: State, batch: int, count: int) -> int:
    """Append those who could slow the person in some heading. Many are too far off, or behind."""
    scratch, seen, batches = state.scratch, state.scratch.seen, state.scratch.batches_seen
    view, first = scratch.views[batches.searcher[batch]], batches.first[batch]
    widest = max(state.parameters.width, state.parameters.squeeze)
    widest += state.search.bodies.bulk[view.slot] + state.largest_bulk if len(state.bulk) else float32(0)
    ahead, left = load(seen.ahead, first), load(seen.left, first)
    reach = load(seen.depth, first) + (view.allowed + METRES - load(seen.pressing, first)) / load(seen.rate, first)
    in_reach = (ahead * ahead + left * left - widest * widest < reach * reach) & (ahead > float32(-1.01) * widest)
    store(scratch.chosen_by, count, ints(0) + batches.searcher[batch])
    return append(scratch.chosen, count, first, bits(in_reach & (load(COUNTING, 0) + first < batches.end[batch])))


@inlined
def limit_speeds(state: State, batches: int) -> None:
    """Lower `Scratch.speeds` to what each neighbour allows in each heading."""
    scratch, seen, count = state.scratch, state.scratch.seen, 0
    cosines, sines = load_wide(COSINES, 0), load_wide(SINES, 0)
    for batch in range(batches):
        count = _list_in_reach(state, batch, count)
    speeds, last_place = repeated_wide(FAR), -1
    for index in range(count):
        other, place = scratch.chosen[index], scratch.chosen_by[index] * WIDE
        depth, per_width = seen.depth[other], seen.per_width[other]
        free = neighbours.distance_to_oval(cosines, sines, seen.ahead[other], seen.left[other], depth, per_width)
        # Each view starts afresh, without a branch and without waiting for memory.
        speeds, last_place = maximum(speeds, RAISED_TO[int(place != last_place)]), place
        speeds = minimum(speeds, neighbours.speed_behind(free, seen.rate[other], seen.pressing[other]))
        store(scratch.speeds, place, speeds)

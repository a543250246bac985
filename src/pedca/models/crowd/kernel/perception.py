"""This module applies the rules to the people round one person. A lane holds a neighbour, or else a heading."""

from pedca.devices.orders import RESTS, UNHINDERED, WALKS
from pedca.jit import inlined
from pedca.jit.lanes import (
    LANES,
    Lanes,
    bits,
    ints,
    load,
    load_wide,
    lowest_bit,
    minimum,
    repeated,
    repeated_wide,
    sqrt,
    store,
    total,
    where,
)
from pedca.models.crowd.kernel.directions import direction_in
from pedca.models.crowd.kernel.neighbours import COUNTING, centimetres_clear, find_batches, hindering, others_in, square
from pedca.models.crowd.kernel.slopes import turns_sideways
from pedca.models.crowd.kernel.state import COSINES, SECTORS, SINES, State, View
from pedca.models.crowd.kernel.walls import in_sight
from pedca.models.crowd.rules import FAR, contact, float32, neighbours, steering, wheelchairs

BITS = 64  # One number can list this many neighbours.
FIXED_POINT = 1024  # Sums are of whole numbers, so that their order cannot matter.
METRES = float32(0.001)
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
    """Return the listed lanes of a batch for which `flows_alike` holds."""
    alike = 0
    while listed:
        alike |= flows_alike(state, slot, first + lowest_bit(listed)) << lowest_bit(listed)
        listed &= listed - 1
    return (load(LANE_BITS, 0) & alike) > 0


@inlined
def find_neighbours(state: State, view: View, count: int) -> int:
    """Append the batches that the person may see to the first `count`, and return the new count."""
    bodies, radius = state.search.bodies, int(view.radius * 1000) + 2
    x = bodies.x[view.slot] + int(view.east * neighbours.VIEW_AHEAD * 1000)
    y = bodies.y[view.slot] + int(view.north * neighbours.VIEW_AHEAD * 1000)
    view.first_batch = count
    view.end_batch = find_batches(state.search, view.slot, square(x, y, radius), state.scratch.batches, count)
    return view.end_batch


@inlined
def look_at_people(state: State, view: View, walls: int) -> bool:
    """Sum up the people in view, and note what speed each allows. Return whether any is of another stream."""
    parameters, bodies, seen, slot = state.parameters, state.search.bodies, state.scratch, view.slot
    radius, free_speed, push = view.radius, bodies.free_speed[slot], bodies.push[slot]
    leaders, strangers, crowding, sides, meets_strangers = ints(0), ints(0), ints(0), ints(0), 0
    for batch in range(view.first_batch, view.end_batch):
        first, others, dx, dy = others_in(state.search, seen.batches, batch, slot)
        others = hindering(bodies, slot, first, others)
        dx, dy, east, north = dx * METRES, dy * METRES, load(bodies.east, first), load(bodies.north, first)
        ahead, left = dx * view.east + dy * view.north, dy * view.east - dx * view.north
        in_view, weight = neighbours.weight_in_view(ahead, left, radius)
        others, activity = in_sight(state, walls, others & in_view, dx, dy), load(bodies.activity, first)
        alignment, weight = east * view.east + north * view.north, where(others, weight, 0)
        stream = load(bodies.stream, first)
        same_field = ((stream == bodies.stream[slot]) | (stream == bodies.queue[slot])) & (activity <= RESTS)
        same_stream = same_field
        if len(state.cells) > 1 and bits(others & ~same_field):
            others_walking = bits(others & ~same_field & (activity == WALKS))
            same_stream = same_field | _flowing_alike(state, slot, first, others_walking)
            is_stranger = others & ~same_stream & (activity <= RESTS)
            strangers = strangers + ints(where(is_stranger & (ahead > 0), weight * FIXED_POINT, 0))
            sides = sides + ints(steering.passing_side(parameters, is_stranger & (ahead > 0), alignment, left))
            weight, meets_strangers = where(is_stranger, 0, weight), meets_strangers | bits(is_stranger)
        ahead_of_them = dx * east + dy * north
        if len(state.precedence):
            ahead_of_them = ahead_of_them + 2 * (load(bodies.precedence, first) - bodies.precedence[slot])
        leads = same_stream & neighbours.is_in_front(ahead, ahead_of_them)
        depth, per_width = neighbours.oval(parameters, leads)
        is_aligned = contact.is_aligned(same_field, alignment)
        overlap = where(is_aligned, contact.BODY, parameters.squeeze) - sqrt(dx * dx + dy * dy)
        if view.following == UNHINDERED:
            depth = repeated(parameters.squeeze)
        if len(state.bulk):
            bulk = load(bodies.bulk, first) + bodies.bulk[slot]
            (depth, per_width), overlap = wheelchairs.widened_oval(depth, per_width, bulk), overlap + bulk
        if turns_sideways(state.slopes, bodies.cell[slot]):
            overlap = neighbours.overlap_sideways(overlap, same_field, leads)
        to_the_left = steering.crowding(parameters, weight, left, load(bodies.speed, first), free_speed)
        crowding = crowding + ints(to_the_left * FIXED_POINT)
        leaders = leaders + ints(where(leads, weight * FIXED_POINT, 0))
        place = batch * LANES
        store(seen.ahead, place, where(others, ahead, -FAR))
        store(seen.left, place, left)
        store(seen.depth, place, depth)
        store(seen.per_width, place, per_width)
        store(seen.rate, place, neighbours.closing_rate(parameters, leads, view.headway_factor))
        store(seen.pressing, place, neighbours.pressing_speed(parameters, leads, is_aligned, push, overlap))
    view.leaders, view.strangers = total(leaders), total(strangers)
    view.crowding, view.sides = total(crowding), total(sides)
    return meets_strangers != 0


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
def speeds_among_people(state: State, view: View) -> Lanes:
    """Return the speed that the neighbours allow in each heading."""
    parameters, seen, cosines, sines = state.parameters, state.scratch, load_wide(COSINES, 0), load_wide(SINES, 0)
    widest = max(parameters.width, parameters.squeeze)
    widest += state.search.bodies.bulk[view.slot] + state.largest_bulk if len(state.bulk) else float32(0)
    speeds, place, end = repeated_wide(view.allowed), int(view.first_batch * LANES), view.end_batch * LANES
    while place < end:
        begin, listed = place, 0
        while place < min(end, begin + BITS):
            # Most neighbours cannot slow this person in any heading, since they are too far off or behind.
            ahead, left = load(seen.ahead, place), load(seen.left, place)
            reach = load(seen.depth, place) + (view.allowed + METRES) / load(seen.rate, place)
            in_reach = ahead * ahead + left * left - widest * widest < reach * reach
            listed |= bits(in_reach & (ahead > float32(-1.01) * widest)) << (place - begin)
            place += LANES
        while listed:
            other, listed = begin + lowest_bit(listed), listed & (listed - 1)
            depth, per_width = seen.depth[other], seen.per_width[other]
            free = neighbours.distance_to_oval(cosines, sines, seen.ahead[other], seen.left[other], depth, per_width)
            speeds = minimum(speeds, neighbours.speed_behind(free, seen.rate[other], seen.pressing[other]))
    return speeds

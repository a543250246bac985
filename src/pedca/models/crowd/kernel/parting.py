"""Bodies that meet are parted. Each substep reads the places that the one before it wrote, so order cannot matter."""

import numpy as np

from pedca.devices.orders import RESTS
from pedca.engine.state import NOBODY, Run
from pedca.jit import inlined, subkernel
from pedca.jit.lanes import LANES, Lanes, append, bits, floats, gather, ints, load, maximum, store, where
from pedca.models.crowd.kernel.contacts import A_SUBSTEP
from pedca.models.crowd.kernel.location import ends_in_a_closed_gate
from pedca.models.crowd.kernel.neighbours import COUNTING, share_a_stream
from pedca.models.crowd.kernel.pairs import first_pair
from pedca.models.crowd.kernel.state import AT_ONCE, State
from pedca.models.crowd.kernel.walls import (
    ROUNDING,
    is_behind_a_wall,
    is_wall_between,
    may_reach_a_wall,
    off_the_walls,
    wall_gap_of,
)
from pedca.models.crowd.rules import contact, float32, wheelchairs

FIXED_POINT = 2**20  # Sums are of whole numbers, so that their order cannot matter.


@inlined
def _meet(run: Run, state: State, pair: int, now: int, bears_load: bool) -> None:
    """Add one neighbour's overlap to the person's sums, and take up their load."""
    bodies, pairs, slot, other = state.search.bodies, state.pairs, state.pairs.own[pair], state.pairs.other[pair]
    x, y = pairs.x[now, slot], pairs.y[now, slot]
    dx, dy = (x - pairs.x[now, other]) - pairs.east[pair], (y - pairs.y[now, other]) - pairs.north[pair]
    east, north = pairs.east[pair], pairs.north[pair]
    was_hidden = may_reach_a_wall(state, slot, abs(east) + abs(north)) and is_behind_a_wall(
        run, state, slot, east, north
    )
    if was_hidden and is_wall_between(run, state, slot, x, y, x - dx, y - dy):
        return
    alignment = bodies.east[slot] * bodies.east[other] + bodies.north[slot] * bodies.north[other]
    same_field = share_a_stream(bodies, slot, other) & (bodies.activity[other] <= RESTS)
    size = contact.BODY if contact.is_aligned(same_field, alignment) else state.parameters.squeeze
    distance = np.sqrt(dx * dx + dy * dy)
    overlap = size - distance + (bodies.bulk[slot] + bodies.bulk[other])
    if distance == 0:
        dx, distance = float32(1 if bodies.person[slot] > bodies.person[other] else -1), float32(1)
    touches, share = overlap > contact.LEAST_OVERLAP, overlap / distance * float32(FIXED_POINT)
    pairs.away_x[slot] += int(dx * share) * touches
    pairs.away_y[slot] += int(dy * share) * touches
    pairs.touching[slot] += touches
    if bears_load:
        toward_person = (dx * bodies.east[other] + dy * bodies.north[other]) / distance
        passed_on = contact.load_from(bodies.load[other], bodies.push[other], overlap, toward_person, alignment)
        bodies.next_load[slot] = max(bodies.next_load[slot], passed_on)


@inlined
def _sum_overlaps(run: Run, state: State, first: int, now: int, bears_load: bool) -> None:
    """Most pairs never touch, so a quick test chooses those that might."""
    pairs, chosen, end = state.pairs, state.scratch.chosen, state.pairs.end_of_range[first // LANES]
    within = max(contact.BODY, state.parameters.squeeze) + state.largest_bulk + state.largest_bulk
    within += ROUNDING + (contact.TOUCHING if bears_load else float32(0))
    x, y = pairs.x[now], pairs.y[now]
    for begin in range(first_pair(first), end, 2 * AT_ONCE):
        count = 0
        for pair in range(begin, min(begin + 2 * AT_ONCE, end), LANES):
            dx = gather(x, pairs.own, pair) - gather(x, pairs.other, pair) - load(pairs.east, pair)
            dy = gather(y, pairs.own, pair) - gather(y, pairs.other, pair) - load(pairs.north, pair)
            may_touch = (dx * dx + dy * dy < within * within) & (load(COUNTING, 0) < end - pair)
            count = append(chosen, count, pair - begin, bits(may_touch))
        for index in range(count):
            _meet(run, state, begin + chosen[index], now, bears_load)


@inlined
def _has_contacts(state: State, first: int) -> bool:
    """Return whether any of LANES people may touch someone."""
    return bits(load(state.pairs.contacts, first) > 0) != 0


@inlined
def _move_apart(state: State, first: int, now: int, then: int) -> Lanes:
    """Move LANES people by their overlaps. Return those whom a wall or a closed gate may stop."""
    pairs, marks = state.pairs, load(state.search.bodies.clearance_and_jump, first)
    share = contact.share_of_overlap(maximum(floats(load(pairs.touching, first)), 1)) * float32(1 / FIXED_POINT)
    x = load(pairs.x[now], first) + floats(load(pairs.away_x, first)) * share
    y = load(pairs.y[now], first) + floats(load(pairs.away_y, first)) * share
    store(pairs.x[then], first, x)
    store(pairs.y[then], first, y)
    for sums in (pairs.touching, pairs.away_x, pairs.away_y):
        store(sums, first, ints(0))
    gap = wheelchairs.wall_gap(state.largest_bulk) if len(state.bulk) else float32(0)
    reach = max(gap, state.parameters.wall_gap) + 1.5 * state.cell_size + ROUNDING
    is_near_a_wall = floats(marks & 255) * 0.01 < maximum(x, 0 - x) + maximum(y, 0 - y) + reach
    return (load(pairs.contacts, first) > 0) & (is_near_a_wall | (marks >= 0) & (marks < 256))


@subkernel
def _stop_at_walls(run: Run, state: State, slot: int, now: int, then: int, is_last: bool) -> None:
    bodies, pairs, is_stopped = state.search.bodies, state.pairs, False
    x, y = pairs.x[then, slot], pairs.y[then, slot]
    if may_reach_a_wall(state, slot, abs(x) + abs(y) + wall_gap_of(state, slot)):
        east, north = off_the_walls(run, state, slot, x, y)
        x, y = float32(east), float32(north)
        is_stopped = is_behind_a_wall(run, state, slot, x, y)
    # A closed gate stops a push, but not the person's own walk.
    if not is_stopped and ends_in_a_closed_gate(run, state, slot, x, y):
        x, y = pairs.x[now, slot], pairs.y[now, slot]
        is_stopped = is_behind_a_wall(run, state, slot, x, y)
        if is_last or ends_in_a_closed_gate(run, state, slot, bodies.next_x[slot], bodies.next_y[slot]):
            is_stopped |= ends_in_a_closed_gate(run, state, slot, x, y)  # A step that ends clear may graze it.
    if is_stopped:
        share = A_SUBSTEP if bodies.partner[slot] == NOBODY else float32(0)
        x, y = pairs.x[now, slot] - bodies.next_x[slot] * share, pairs.y[now, slot] - bodies.next_y[slot] * share
    pairs.x[then, slot], pairs.y[then, slot] = x, y


@inlined
def _walk_on(state: State, first: int, then: int, is_last: bool) -> None:
    """Add the next substep's walk of LANES people. Two who swap places have done so before the first."""
    bodies, has_contacts = state.search.bodies, load(state.pairs.contacts, first) > 0
    share = where(has_contacts & (load(bodies.partner, first) == NOBODY), A_SUBSTEP, 0)
    for places, steps in ((state.pairs.x[then], bodies.next_x), (state.pairs.y[then], bodies.next_y)):
        place, step = load(places, first), load(steps, first)
        if is_last:
            store(steps, first, where(has_contacts, place, step))
        else:
            store(places, first, place + step * share)


@subkernel
def part_bodies(run: Run, state: State, substep: int, first: int, last: int) -> None:
    """Run one substep. After the last, `next_x` and `next_y` hold the steps that contact leaves."""
    chosen, is_last = state.scratch.chosen, substep == contact.SUBSTEPS - 1
    now, then = substep & 1, 1 - (substep & 1)
    _sum_overlaps(run, state, first, now, is_last and len(state.push) > 0)
    for begin in range(first, last, 2 * AT_ONCE):
        end, count = min(begin + 2 * AT_ONCE, last), 0
        for slot in range(begin, end, LANES):
            if _has_contacts(state, slot):
                count = append(chosen, count, slot, bits(_move_apart(state, slot, now, then)))
        for index in range(count):
            _stop_at_walls(run, state, chosen[index], now, then, is_last)
        for slot in range(begin, end, LANES):
            if _has_contacts(state, slot):
                _walk_on(state, slot, then, is_last)

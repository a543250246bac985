"""Before bodies are parted, each person lists the others whom they may touch in this step.

The loops run over all batches, or all pairs, of many people. A loop for each person would end unforeseeably.
"""

from pedca.devices.orders import RESTS
from pedca.engine.state import NOBODY, ON_SITE, Run
from pedca.jit import inlined, subkernel
from pedca.jit.lanes import (
    LANES,
    append,
    bits,
    floats,
    gather,
    highest,
    ints,
    load,
    maximum,
    minimum,
    repeated,
    store,
    where,
)
from pedca.models.crowd.kernel.neighbours import COUNTING, find_batches, hindering, offsets, others_in
from pedca.models.crowd.kernel.pairs import MOST_CONTACTS, first_pair
from pedca.models.crowd.kernel.state import BATCHES_AT_ONCE, State
from pedca.models.crowd.kernel.walls import is_behind_a_wall
from pedca.models.crowd.rules import contact, float32

NEAR = contact.BODY + float32(0.2)  # metres. Others may push two people together whose steps pass this near.
A_SUBSTEP = float32(1 / contact.SUBSTEPS)


@subkernel
def measure_steps(run: Run, state: State) -> None:
    """Note the longest proposed step to each side, which limits how far anyone must search."""
    bodies, farthest = state.search.bodies, state.pairs.farthest
    west = south = east = north = ints(0)
    for first in range(0, run.counts[ON_SITE], LANES):
        scale = where(load(COUNTING, 0) + first < run.counts[ON_SITE], 1000, 0)
        x, y = ints(load(bodies.next_x, first) * scale), ints(load(bodies.next_y, first) * scale)
        west, south, east, north = maximum(west, 0 - x), maximum(south, 0 - y), maximum(east, x), maximum(north, y)
    farthest[0], farthest[1], farthest[2], farthest[3] = highest(west), highest(south), highest(east), highest(north)


@inlined
def _find_batches(state: State, slot: int, last: int) -> tuple[int, int]:
    """Find batches from this slot on, as many as the scratch space holds. Return their number, and the next slot."""
    bodies, farthest, count = state.search.bodies, state.pairs.farthest, 0
    reach = int(1000 * (NEAR + 2 * state.largest_bulk)) + 4
    while slot < last and count < BATCHES_AT_ONCE:
        if bodies.activity[slot] <= RESTS and not bodies.is_undisturbed[slot]:
            x = bodies.x[slot] + int(bodies.next_x[slot] * float32(1000))
            y = bodies.y[slot] + int(bodies.next_y[slot] * float32(1000))
            box = x - farthest[2] - reach, y - farthest[3] - reach, x + farthest[0] + reach, y + farthest[1] + reach
            count = find_batches(state.search, slot, box, slot, state.scratch.batches, count)
        slot += 1
    return count, slot


@inlined
def _passing_near(state: State, batch: int) -> int:
    """Return a bit for each person in the batch whose step passes near that of the person who searched."""
    bodies, slot = state.search.bodies, state.scratch.batches.searcher[batch]
    first, others = others_in(state.search, state.scratch.batches, batch, slot)
    dx, dy = offsets(bodies, first, bodies.x[slot], bodies.y[slot])
    dx, dy = dx * float32(0.001), dy * float32(0.001)
    closer_x = bodies.next_x[slot] - load(bodies.next_x, first)
    closer_y = bodies.next_y[slot] - load(bodies.next_y, first)
    nearest_at = (dx * closer_x + dy * closer_y) / (closer_x * closer_x + closer_y * closer_y + float32(1e-9))
    nearest_at = minimum(maximum(nearest_at, 0), 1)
    dx, dy, within = dx - nearest_at * closer_x, dy - nearest_at * closer_y, repeated(NEAR)
    if len(state.bulk):
        within = within + (load(bodies.bulk, first) + bodies.bulk[slot])
    return bits(hindering(state.search, slot, first, others) & (dx * dx + dy * dy < within * within))


@inlined
def _list_pairs(state: State, batches: int, end: int) -> int:
    """Append the pairs in these batches, and return the list's new end."""
    pairs, found, last_slot, begin = state.pairs, state.scratch.batches, NOBODY, end
    for batch in range(batches):
        state.scratch.chosen[batch] = _passing_near(state, batch)
    for batch in range(batches):
        slot = found.searcher[batch]
        begin, last_slot = begin if slot == last_slot else end, slot
        store(pairs.own, end, ints(0) + slot)
        end = min(append(pairs.other, end, found.first[batch], state.scratch.chosen[batch]), begin + MOST_CONTACTS)
        pairs.contacts[slot], pairs.end[slot] = end - begin, end
    return end


@subkernel
def find_contacts(run: Run, state: State, first: int, last: int) -> None:
    """List whom each person may touch in this step, and where their first substep takes them."""
    bodies, pairs, slot, end = state.search.bodies, state.pairs, first, first_pair(first)
    for begin in range(first, last, LANES):
        share = where(load(bodies.partner, begin) == NOBODY, A_SUBSTEP, 1)
        for side in range(2):
            store(pairs.x[side], begin, load(bodies.next_x, begin) * share)
            store(pairs.y[side], begin, load(bodies.next_y, begin) * share)
        store(pairs.contacts, begin, ints(0))
        store(bodies.next_load, begin, share * 0)
    while slot < last:
        batches, slot = _find_batches(state, slot, last)
        end = _list_pairs(state, batches, end)
    pairs.end_of_range[first // LANES] = end
    for pair in range(first_pair(first), end, LANES):
        for metres, places in ((pairs.east, bodies.x), (pairs.north, bodies.y)):
            apart = gather(places, pairs.other, pair) - gather(places, pairs.own, pair)
            store(metres, pair, floats(apart) * float32(0.001))
    for pair in range(first_pair(first), end if len(state.stops.leg) else 0):
        pairs.is_hidden[pair] = is_behind_a_wall(run, state, pairs.own[pair], pairs.east[pair], pairs.north[pair])

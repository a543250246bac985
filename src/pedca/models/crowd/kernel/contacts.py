"""Bodies that meet are parted. Each substep reads the places that the one before it wrote, so order cannot matter."""

import numpy as np

from pedca.devices.orders import RESTS
from pedca.engine.state import NOBODY, Run
from pedca.jit import inlined, subkernel
from pedca.jit.lanes import bits, load, lowest_bit, maximum, minimum, repeated
from pedca.models.crowd.kernel.location import ends_in_a_closed_gate
from pedca.models.crowd.kernel.neighbours import (
    MOST_CONTACTS,
    find_batches,
    hindering,
    offset,
    others_in,
    share_a_stream,
)
from pedca.models.crowd.kernel.state import State
from pedca.models.crowd.kernel.walls import (
    is_behind_a_wall,
    is_wall_between,
    may_reach_a_wall,
    off_the_walls,
    wall_gap_of,
)
from pedca.models.crowd.rules import contact, float32

MARGIN = float32(0.2)  # metres. Others may push two people together whose steps pass this near to touching.
FIXED_POINT = 2**20  # Sums are of whole numbers, so that their order cannot matter.
A_SUBSTEP = float32(1 / contact.SUBSTEPS)


@inlined
def _stride(state: State, slot: int) -> tuple[float, float]:
    """Return what the person walks in one substep. Two people who swap places have done so before the first."""
    bodies = state.search.bodies
    share = A_SUBSTEP if bodies.partner[slot] == NOBODY else float32(0)
    return bodies.next_x[slot] * share, bodies.next_y[slot] * share


@inlined
def _list_contacts(run: Run, state: State, slot: int) -> int:
    bodies, batches, count = state.search.bodies, state.scratch.batches, 0
    step_x, step_y, near = bodies.next_x[slot], bodies.next_y[slot], contact.BODY + MARGIN
    reach = near + max(abs(step_x), abs(step_y)) / 2 + state.longest_step
    radius = int(1000 * (reach + 2 * state.largest_bulk)) + 2
    x, y = bodies.x[slot] + int(step_x * 500), bodies.y[slot] + int(step_y * 500)
    for batch in range(find_batches(state.search, slot, x, y, radius, batches, 0)):
        first, others, dx, dy = others_in(state.search, batches, batch, slot)
        others = hindering(bodies, slot, first, others)
        dx, dy = dx * float32(0.001), dy * float32(0.001)
        closer_x, closer_y = step_x - load(bodies.next_x, first), step_y - load(bodies.next_y, first)
        nearest_at = (dx * closer_x + dy * closer_y) / (closer_x * closer_x + closer_y * closer_y + float32(1e-9))
        nearest_at = minimum(maximum(nearest_at, 0), 1)
        dx, dy, within = dx - nearest_at * closer_x, dy - nearest_at * closer_y, repeated(near)
        if len(state.bulk):
            within = within + (load(bodies.bulk, first) + bodies.bulk[slot])
        listed = bits(others & (dx * dx + dy * dy < within * within))
        while listed and count < MOST_CONTACTS:
            other, listed = first + lowest_bit(listed), listed & (listed - 1)
            east, north = offset(bodies, slot, other)
            is_hidden = may_reach_a_wall(state, slot, reach + reach) and is_behind_a_wall(run, state, slot, east, north)
            state.search.contacts[slot, count], count = ~other if is_hidden else other, count + 1
    return count


@subkernel
def find_contacts(run: Run, state: State, first: int, last: int) -> None:
    """List whom each person may touch in this step, and where their first substep takes them."""
    bodies, places = state.search.bodies, state.search.places
    for slot in range(first, last):
        may_be_moved = bodies.activity[slot] <= RESTS and not bodies.is_undisturbed[slot]
        bodies.contacts[slot] = _list_contacts(run, state, slot) if may_be_moved else 0
        share = A_SUBSTEP if bodies.partner[slot] == NOBODY else float32(1)
        places[0, slot, 0] = places[1, slot, 0] = bodies.next_x[slot] * share
        places[0, slot, 1] = places[1, slot, 1] = bodies.next_y[slot] * share
        bodies.next_load[slot] = 0


@inlined
def _parted(run: Run, state: State, slot: int, side: int, bears_load: bool) -> tuple[float, float]:
    """Return the person's offset after this substep, from where they began the step."""
    bodies, places = state.search.bodies, state.search.places
    x, y, away_x, away_y, touching = places[side, slot, 0], places[side, slot, 1], 0, 0, 0
    for index in range(bodies.contacts[slot]):
        listed = state.search.contacts[slot, index]
        other = max(listed, ~listed)
        dx, dy = offset(bodies, other, slot)
        dx, dy = dx + (x - places[side, other, 0]), dy + (y - places[side, other, 1])
        alignment = bodies.east[slot] * bodies.east[other] + bodies.north[slot] * bodies.north[other]
        same_field = share_a_stream(bodies, slot, other) and bodies.activity[other] <= RESTS
        size = contact.BODY if contact.is_aligned(same_field, alignment) else state.parameters.squeeze
        distance = np.sqrt(dx * dx + dy * dy)
        overlap = size - distance + (bodies.bulk[slot] + bodies.bulk[other])
        if listed < 0 and is_wall_between(run, state, slot, x, y, x - dx, y - dy):
            continue
        if distance == 0:
            dx, distance = float32(1 if bodies.person[slot] > bodies.person[other] else -1), float32(1)
        if overlap > contact.LEAST_OVERLAP:
            share = overlap / distance * float32(FIXED_POINT)
            away_x, away_y, touching = away_x + int(dx * share), away_y + int(dy * share), touching + 1
        if bears_load:
            toward_person = (dx * bodies.east[other] + dy * bodies.north[other]) / distance
            passed_on = contact.load_from(bodies.load[other], bodies.push[other], overlap, toward_person, alignment)
            bodies.next_load[slot] = max(bodies.next_load[slot], passed_on)
    share = contact.share_of_overlap(max(touching, 1)) * float32(1 / FIXED_POINT)
    return x + float32(away_x) * share, y + float32(away_y) * share


@subkernel
def part_bodies(run: Run, state: State, substep: int, first: int, last: int) -> None:
    """Run one substep. After the last, `next_x` and `next_y` hold the steps that contact leaves."""
    bodies, places = state.search.bodies, state.search.places
    side, is_last = substep & 1, substep == contact.SUBSTEPS - 1
    for slot in range(first, last):
        if bodies.contacts[slot]:
            stride_x, stride_y = _stride(state, slot)
            x, y = _parted(run, state, slot, side, is_last and len(state.push) > 0)
            is_stopped = False
            if may_reach_a_wall(state, slot, abs(x) + abs(y) + wall_gap_of(state, slot)):
                east, north = off_the_walls(run, state, slot, x, y)
                x, y = float32(east), float32(north)
                is_stopped = is_behind_a_wall(run, state, slot, x, y)
            # A closed gate stops a push, but not the person's own walk.
            if not is_stopped and ends_in_a_closed_gate(run, state, slot, x, y):
                x, y = places[side, slot, 0], places[side, slot, 1]
                is_stopped = is_behind_a_wall(run, state, slot, x, y)
                if is_last or ends_in_a_closed_gate(run, state, slot, bodies.next_x[slot], bodies.next_y[slot]):
                    is_stopped |= ends_in_a_closed_gate(run, state, slot, x, y)  # A step that ends clear may graze it.
            if is_stopped:
                x, y = places[side, slot, 0] - stride_x, places[side, slot, 1] - stride_y
            if is_last:
                bodies.next_x[slot], bodies.next_y[slot] = x, y
            else:
                places[1 - side, slot, 0], places[1 - side, slot, 1] = x + stride_x, y + stride_y

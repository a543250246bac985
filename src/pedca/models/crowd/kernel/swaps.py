"""Two people of different streams who block each other swap places."""

import numpy as np

from pedca.devices.orders import RESTS, WALKS
from pedca.engine.draws import BEHAVIOUR, draw, step_key
from pedca.engine.state import CURRENT_STEP, NOBODY, ON_SITE, Run
from pedca.jit import inlined, subkernel
from pedca.jit.lanes import bits, load, lowest_bit
from pedca.models.crowd.kernel.location import ends_in_a_closed_gate, is_barred
from pedca.models.crowd.kernel.neighbours import find_batches, offset, offsets, others_in, share_a_stream, square
from pedca.models.crowd.kernel.perception import flows_alike
from pedca.models.crowd.kernel.state import State
from pedca.models.crowd.kernel.walls import is_behind_a_wall, off_the_walls
from pedca.models.crowd.rules import contact, float32

OPPOSED_FOR = 25  # After a swap, a person counts toward a lock for this many steps.
PAIRS_A_PERSON = 2**31


@inlined
def _chance(state: State, slot: int, other: int) -> float:
    bodies = state.search.bodies
    dx, dy = offset(bodies, slot, other)
    distance = np.sqrt(dx * dx + dy * dy)
    is_near = 0 < distance < contact.SWAPS_WITHIN + bodies.bulk[slot] + bodies.bulk[other]
    if not is_near or share_a_stream(bodies, slot, other):
        return float32(0)
    both_walk = bodies.activity[slot] == WALKS and bodies.activity[other] == WALKS
    if both_walk and flows_alike(state, slot, other) and flows_alike(state, other, slot):
        return float32(0)
    own_gain = (dx * bodies.east[slot] + dy * bodies.north[slot]) / distance
    their_gain = -(dx * bodies.east[other] + dy * bodies.north[other]) / distance
    return contact.swap_chance(state.parameters, own_gain, their_gain)


@subkernel
def pick_partner(run: Run, state: State, slot: int) -> None:
    """Pick the partner with the lowest successful draw. Each pair has one random number, whoever draws it."""
    bodies, batches = state.search.bodies, state.scratch.other_batches
    person, key, least = np.int64(bodies.person[slot]), step_key(run.seed, run.counts[CURRENT_STEP], BEHAVIOUR), 1.0
    radius = int(1000 * (contact.SWAPS_WITHIN + 2 * state.largest_bulk)) + 2
    for batch in range(
        find_batches(state.search, slot, square(bodies.x[slot], bodies.y[slot], radius), slot, batches, 0)
    ):
        first, others = others_in(state.search, batches, batch, slot)
        dx, dy = offsets(bodies, first, bodies.x[slot], bodies.y[slot])
        others = others & (dx * dx + dy * dy < radius * radius) & (load(bodies.stream, first) != bodies.stream[slot])
        is_slow = load(bodies.speed, first) < contact.SWAPS_BELOW
        is_not_behind = dx * bodies.east[slot] + dy * bodies.north[slot] > -1  # The rule gives those no chance.
        listed = bits(others & is_slow & is_not_behind & (load(bodies.activity, first) <= RESTS))
        while listed:
            other, listed = first + lowest_bit(listed), listed & (listed - 1)
            chance, other_person = _chance(state, slot, other), np.int64(bodies.person[other])
            if chance == 0:
                continue
            drawn = draw(key, int(min(person, other_person) * PAIRS_A_PERSON + max(person, other_person)))
            if drawn < least * chance:
                east, north = offset(bodies, slot, other)
                if not is_behind_a_wall(run, state, slot, east, north):
                    bodies.partner[slot], least = other, drawn / chance


@subkernel
def _step_round(run: Run, state: State, slot: int, other: int) -> tuple[float, float, bool]:
    """Return the step round the other, and whether it is clear of walls and closed gates."""
    bodies = state.search.bodies
    dx, dy = offset(bodies, slot, other)
    distance, bulk = np.sqrt(dx * dx + dy * dy), bodies.bulk[slot] + bodies.bulk[other]
    for aside in (contact.ASIDE, float32(0)):  # A closed gate is no wall, and leaves room to pass along it.
        east, north = contact.step_round(dx, dy, distance, bulk, aside)
        if is_behind_a_wall(run, state, slot, east, north):
            break
        # Someone who ended against a jamb could get off it only through the gate, and so would be wedged there.
        clear_x, clear_y = off_the_walls(run, state, slot, east, north) if len(state.queues.zones) else (east, north)
        is_wedged = len(state.queues.zones) > 0 and ends_in_a_closed_gate(run, state, slot, clear_x, clear_y)
        if not (is_wedged or is_barred(run, state, slot, east, north, bodies.may_enter[slot])):
            return east, north, True
    return east, north, False


@subkernel
def change_places(run: Run, state: State) -> None:
    """Let two people who picked each other step round each other, in place of the steps that they proposed."""
    bodies, until = state.search.bodies, run.counts[CURRENT_STEP] + OPPOSED_FOR
    for slot in range(run.counts[ON_SITE]):
        other = bodies.partner[slot]
        if other != NOBODY and bodies.partner[other] != slot:
            bodies.partner[slot] = NOBODY
        elif other > slot:
            east, north, is_clear = _step_round(run, state, slot, other)
            their_east, their_north, is_clear_for_them = _step_round(run, state, other, slot)
            if is_clear and is_clear_for_them:
                bodies.next_x[slot], bodies.next_y[slot] = east, north
                bodies.next_x[other], bodies.next_y[other] = their_east, their_north
                run.recorders.crushes.opposed_until[bodies.person[slot]] = until
                run.recorders.crushes.opposed_until[bodies.person[other]] = until
            else:
                bodies.partner[slot] = bodies.partner[other] = NOBODY

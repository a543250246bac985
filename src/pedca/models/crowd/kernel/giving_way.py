"""Applying the rules of giving way to the people round one person. The few who may matter are taken one at a time."""

import numpy as np

from pedca.arrays import Records
from pedca.engine.state import CURRENT_STEP, Run
from pedca.jit import inlined, subkernel
from pedca.jit.lanes import Lanes, bits, load, lowest_bit
from pedca.models.crowd.kernel.cells import NO_WAY, UNIT_LENGTH
from pedca.models.crowd.kernel.checkpoints import ON_THE_WAY
from pedca.models.crowd.kernel.neighbours import Bodies, find_batches, offsets, others_in
from pedca.models.crowd.kernel.state import State
from pedca.models.crowd.kernel.stops import NOT_WAITING
from pedca.models.crowd.rules import giving_way
from pedca.models.crowd.rules.neighbours import has_right_of_way
from pedca.models.crowd.rules.wheelchairs import BULK

NOBODY = -1
OPPOSED_FOR = 25  # steps for which someone who had to back off counts toward a lock


@inlined
def _offset(bodies: Bodies, me: int, other: int) -> tuple[float, float]:
    return (bodies.x[other] - bodies.x[me]) / 1000, (bodies.y[other] - bodies.y[me]) / 1000


@inlined
def _is_on_my_side_of_the_walls(state: State, me: int, other: int) -> bool:
    bodies = state.search.bodies
    way = bodies.own_way[other]
    here, there = state.cells.to_go[way, bodies.cell[me]], state.cells.to_go[way, bodies.cell[other]]
    return here != NO_WAY and abs(np.int64(here) - there) <= state.greatest_lead[way]


@inlined
def _party(state: State, slot: int, other: int) -> giving_way.Party:
    bodies, stops, person = state.search.bodies, state.stops, state.search.bodies.person[slot]
    is_at_a_stop = len(stops.until) > 0 and stops.until[person] != NOT_WAITING
    is_at_their_stop = is_at_a_stop and stops.route[person, stops.leg[person]] == bodies.own_way[other]
    return giving_way.Party(
        bodies.own_way[slot],
        bodies.route[slot],
        bodies.gives_way_to[slot],
        bodies.waits_until[slot],
        bodies.stood[slot],
        bodies.stuck[slot],
        bodies.east[slot],
        bodies.north[slot],
        is_at_their_stop or state.cells.to_go[bodies.own_way[other], bodies.cell[slot]] == 0,
        is_at_a_stop,
        bodies.yields[slot] != 0 if state.is_venue else False,
    )


@inlined
def _goes_my_way(state: State, way: int, slot: int) -> bool:
    """Whether a way leads as this person's own does, where they stand."""
    cells, cell, own = state.cells, state.search.bodies.cell[slot], state.search.bodies.own_way[slot]
    east, north = np.int64(cells.east[own, cell]), np.int64(cells.north[own, cell])
    return giving_way.goes_my_way((east * cells.east[way, cell] + north * cells.north[way, cell]) / UNIT_LENGTH**2)


@inlined
def _only_step_aside(state: State, me: int, other: int) -> bool:
    """Round a train's doors nobody takes turns, except in a narrow: those who get out come first."""
    bodies = state.search.bodies
    if min(bodies.stream[me], bodies.stream[other]) < 0:
        return True
    return (bodies.yields[me] | bodies.yields[other]) != 0 and not state.ground.is_narrow[bodies.cell[me]]


@inlined
def _must_make_room(
    bodies: Bodies,
    me: giving_way.Party,
    other: giving_way.Party,
    slot: int,
    near: int,
    dx: float,
    dy: float,
    distance: float,
) -> bool:
    makes_room_too = other.way != other.own_way and me.gives_way_to < 0
    is_passing = not other.yields or makes_room_too or (bodies.yields[near] == ON_THE_WAY and me.way < 0)
    is_on_the_way, is_wide = bodies.yields[slot] == ON_THE_WAY, bodies.bulk[near] > 0
    return me.yields and is_passing and giving_way.is_in_the_way(other, dx, dy, distance, is_wide, is_on_the_way)


@inlined
def _may_matter(state: State, slot: int, first: int, until: int, step: int) -> Lanes:
    """Who of a batch is near enough to have a claim, or could make someone who gives way wait longer than `until`."""
    bodies = state.search.bodies
    (dx, dy), bulk = offsets(bodies, first, slot), 2 * BULK if state.is_venue and len(state.bulk) else 0
    squared = dx * dx + dy * dy
    is_near = squared < (1000 * (giving_way.CLAIMS_WITHIN + bulk) + 2) ** 2
    if bodies.gives_way_to[slot] < 0:
        return is_near
    is_awaited = (load(bodies.route, first) == bodies.gives_way_to[slot]) & (step + giving_way.WAITS_FOR > until)
    is_watched = squared < (1000 * (giving_way.WATCHES_WITHIN + bulk) + 2) ** 2
    return is_near | (is_watched & (is_awaited | (load(bodies.waits_until, first) > until)))


@inlined
def _look_round(run: Run, state: State, slot: int) -> tuple[int, bool, int, int]:
    """The nearest who has a claim or only needs room, and which; who makes the person wait longest, and until when."""
    bodies, batches, step = state.search.bodies, state.scratch.other_batches, run.counts[CURRENT_STEP]
    claimant, needs_room, least, awaited, until = NOBODY, False, giving_way.CLAIMS_WITHIN, NOBODY, step + 1
    radius, turn = int(1000 * giving_way.WATCHES_WITHIN) + 2, step // state.steps_in_a_turn
    for batch in range(find_batches(state.search, slot, bodies.x[slot], bodies.y[slot], radius, batches, 0)):
        first, others = others_in(state.search, batches, batch, slot)
        listed = bits(others & _may_matter(state, slot, first, until, step))
        while listed:
            near, listed = first + lowest_bit(listed), listed & (listed - 1)
            dx, dy = _offset(bodies, slot, near)
            distance = np.sqrt(dx * dx + dy * dy)
            if state.is_venue:
                distance -= bodies.bulk[slot] + bodies.bulk[near]
            if distance >= giving_way.WATCHES_WITHIN or not _is_on_my_side_of_the_walls(state, slot, near):
                continue
            me, other = _party(state, slot, near), _party(state, near, slot)
            is_of_my_stream = takes_no_turns = False
            if state.is_venue:
                is_of_my_stream = bodies.stream[slot] != 0 and bodies.stream[slot] == bodies.stream[near]
                takes_no_turns = _only_step_aside(state, slot, near)
            if state.is_venue and takes_no_turns:
                if distance < least and _must_make_room(bodies, me, other, slot, near, dx, dy, distance):
                    claimant, needs_room, least = near, False, distance
                if not (is_of_my_stream and me.way >= 0):
                    continue
            way = other.gives_way_to if other.gives_way_to >= 0 else other.own_way
            is_in_my_queue = me.way >= 0 and (is_of_my_stream or _goes_my_way(state, way, slot))
            if distance < least and (other.way == me.way or (is_in_my_queue and me.gives_way_to < 0)):
                lead = bodies.to_go[slot] - bodies.to_go[near]
                has_priority = has_right_of_way(lead, bodies.person[near], bodies.person[slot])
                if giving_way.needs_room(me, other, has_priority, distance):
                    claimant, needs_room, least = near, True, distance
            elif distance < least and giving_way.has_a_claim(me, other, dx, dy, turn, run.seed):
                claimant, needs_room, least = near, False, distance
            later = giving_way.waits_until(me, other, dx, dy, step)
            if later > until and not _goes_my_way(state, way, slot) and not takes_no_turns:
                awaited, until = near, later
    return claimant, needs_room, awaited, until


@inlined
def _step_aside(bodies: Bodies, walkers: Records, slot: int, claimant: int, step: int) -> None:
    person, is_wide = bodies.person[slot], bodies.bulk[claimant] > 0
    walkers.backs_for[person], turn = giving_way.step_aside(is_wide, bodies.stood[slot], step)
    walkers.side[person] *= turn
    if is_wide:
        walkers.waits_until[person] = step + giving_way.BACKS_FOR + giving_way.WAITS_FOR


@subkernel
def give_way(run: Run, state: State, slot: int) -> tuple[float, float]:
    """Decide whether to back off or wait from the next step. Returns a direction in which to step back now, or zero."""
    bodies, walkers, person = state.search.bodies, state.walkers, state.search.bodies.person[slot]
    claimant, needs_room, awaited, until = _look_round(run, state, slot)
    if awaited != NOBODY:
        walkers.waits_until[person] = max(walkers.waits_until[person], until)
        walkers.gives_way_to[person] = bodies.gives_way_to[slot if bodies.gives_way_to[slot] >= 0 else awaited]
        if state.ground.is_narrow[bodies.cell[slot]]:
            walkers.backs_for[person] = max(walkers.backs_for[person], 2)
    if claimant == NOBODY:
        return 0.0, 0.0
    dx, dy = _offset(bodies, slot, claimant)
    if needs_room:
        distance = max(np.sqrt(dx * dx + dy * dy), 1e-3)
        return -dx / distance, -dy / distance
    walkers.backs_for[person], walkers.gives_way_to[person] = giving_way.BACKS_FOR, bodies.route[claimant]
    walkers.side[person] = 1 if bodies.north[claimant] * dx > bodies.east[claimant] * dy else -1
    if state.is_venue and bodies.yields[slot] and not state.ground.is_narrow[bodies.cell[slot]]:
        _step_aside(bodies, walkers, slot, claimant, run.counts[CURRENT_STEP])
    walkers.rests[person], run.recorders.crushes.opposed_until[person] = False, run.counts[CURRENT_STEP] + OPPOSED_FOR
    return 0.0, 0.0

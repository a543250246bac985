"""The three things that a walking model calls in each step: before it, when a step is known, and after it.

`cells` holds its ways. Of `walkers`, devices read `speed`, `free_speed`, `weighs_queues` and the `QUEUING_FIELDS`.
"""

import numpy as np

from pedca.arrays import Ints, Records
from pedca.devices import rules
from pedca.devices.choosing import choose
from pedca.devices.escalators import carry_riders, room_on, step_on
from pedca.devices.joining import join_queues, keeps_going, leave_queue, metres_to, sort_by_turn
from pedca.devices.orders import NONE
from pedca.devices.state import LISTED, LOGGED, Queues
from pedca.devices.turns import add_limit
from pedca.devices.waiting import give_orders
from pedca.engine.state import CURRENT_STEP, PAUSED, Run
from pedca.engine.stepping import first_waiting, on_site
from pedca.jit import inlined, subkernel
from pedca.measures.bottlenecks import forget_queue

MOMENT = 1e-6
BEFORE_ALL_OTHERS = 1e9  # seconds, by which a turn at a checkpoint comes before any at a cap alone


@inlined
def _count_leavers_in_sources(run: Run, queues: Queues) -> None:
    for source in range(len(run.sources.head)):
        person = first_waiting(run, source)
        if person != NONE:
            route, cell = run.people.route[person], run.sources.entrances[run.sources.first_entrance[source]]
            owner, ahead = queues.places.inside[cell], queues.approaches.checkpoint[route, cell]
            is_in_the_door = queues.places.owner[cell] == owner and run.lattice.field[route, cell] > 0
            if owner != NONE and (is_in_the_door or (ahead != NONE and queues.each.owner[ahead] == owner)):
                for checkpoint in range(len(queues.each)):
                    queues.each.leavers[checkpoint] += queues.each.owner[checkpoint] == owner


@inlined
def _is_still_there(run: Run, queues: Queues, checkpoint: int) -> bool:
    """The last to be served. The next would stand in their way for a whole service."""
    each, people, person = queues.each, run.people, queues.each.last_person[checkpoint]
    gone = np.hypot(people.x[person] - each.last_x[checkpoint], people.y[person] - each.last_y[checkpoint])
    return (
        queues.passengers.let_in_by[person] == checkpoint and people.exit_step[person] < 0 and gone < rules.STEPS_AWAY
    )


@inlined
def _allowance(run: Run, queues: Queues, checkpoint: int, now: float) -> float:
    each = queues.each
    due = rules.next_admission(each.next_admission[checkpoint], now, 0.0, each.slack[checkpoint])
    by_rate = 1 + (now + MOMENT - due) / each.headway[checkpoint]
    if each.service[checkpoint] != NONE:
        is_free = now + MOMENT >= each.free_from[checkpoint] and not _is_still_there(run, queues, checkpoint)
        return min(by_rate, 1.0 * is_free)
    return by_rate if each.belt[checkpoint] == NONE else min(by_rate, room_on(queues, each.belt[checkpoint]))


@inlined
def _open_checkpoints(run: Run, queues: Queues) -> None:
    """What each lets through in this step. `chosen` is still the last step's."""
    each, now = queues.each, run.counts[CURRENT_STEP] * queues.seconds
    for checkpoint in range(len(each)):
        owner, is_closed = each.owner[checkpoint], run.lattice.closed[each.cell[checkpoint]]
        queues.turns.allowance[checkpoint] = _allowance(run, queues, checkpoint, now)
        queues.turns.allowance[len(each) + checkpoint] = each.capacity[checkpoint] - each.admitted[checkpoint]
        must_wait = is_closed or each.leavers[checkpoint] > 0 or each.is_called[checkpoint] != 0
        each.holds[checkpoint], each.served_before[checkpoint] = each.has_front[checkpoint] != 0 and must_wait, 0
        if each.holds[checkpoint]:
            each.free_from[checkpoint] = max(each.free_from[checkpoint], now)
        for other in range(len(each) if each.is_called[checkpoint] and each.chosen[checkpoint] else 0):
            if other != checkpoint and each.owner[other] == owner and each.rank[other] >= each.rank[checkpoint]:
                each.served_before[checkpoint] += each.chosen[other]
    for checkpoint in range(len(each)):
        each.chosen[checkpoint] = each.present[checkpoint] = each.promised[checkpoint] = each.leavers[checkpoint] = 0


@subkernel
def direct_people(run: Run, queues: Queues, cells: Records, walkers: Records, at_stop_until: Ints) -> None:
    """Writes everyone's orders. `at_stop_until` is empty, or negative for those who wait at no stop."""
    passengers = queues.passengers
    join_queues(run, queues, cells, walkers, at_stop_until)
    _count_leavers_in_sources(run, queues)
    _open_checkpoints(run, queues)
    sort_by_turn(run, queues)
    for person in queues.listed[: queues.counts[LISTED]]:
        is_settled = passengers.is_leaving[person] != 0 or passengers.metres[person] > rules.LEAVES_QUEUE_BEYOND
        every = rules.SETTLED_LOOKS_EVERY if is_settled else rules.LOOKS_EVERY
        if keeps_going(run, queues, person):
            passengers.choice[person] = passengers.ahead[person]
        elif passengers.choice[person] == NONE or (run.counts[CURRENT_STEP] + person) % every == 0:
            choose(run, queues, cells, walkers, person)
        if passengers.choice[person] != NONE:
            give_orders(run, queues, cells, walkers, person)
            is_on_it = (
                metres_to(run, queues, cells, person, passengers.choice[person]) == 0 and passengers.metres[person] == 0
            )
            queues.each.chosen[passengers.choice[person]] += not (passengers.is_leaving[person] or is_on_it)
    for belt in range(len(queues.belts)):
        carry_riders(run, queues, walkers, belt)


@inlined
def ask_to_enter(queues: Queues, request: int) -> None:
    """For a request whose step leads into the checkpoint that its person may enter."""
    requests, passengers = queues.turns.requests, queues.passengers
    person = requests.person[request]
    checkpoint = requests.checkpoint[request] = queues.orders.may_enter[person]
    requests.turn[request] = passengers.turn[person] - BEFORE_ALL_OTHERS
    add_limit(queues.turns, request, checkpoint)
    if not passengers.is_leaving[person]:
        add_limit(queues.turns, request, len(queues.each) + queues.each.owner[checkpoint])


@inlined
def _let_in(run: Run, queues: Queues, person: int, checkpoint: int) -> None:
    each, passengers, now = queues.each, queues.passengers, run.counts[CURRENT_STEP] * queues.seconds
    arrival, start, end = min(passengers.arrival[person], now) if passengers.in_the_queue[person] else now, now, now
    if each.service[checkpoint] != NONE:
        start = rules.service_start(arrival, each.free_from[checkpoint], now, each.mean_service[checkpoint])
        end = start + queues.service_times[person, each.service[checkpoint]]
    due, headway = each.next_admission[checkpoint], each.headway[checkpoint]
    each.next_admission[checkpoint] = rules.next_admission(due, now, headway, each.slack[checkpoint])
    each.free_from[checkpoint], each.last_person[checkpoint], passengers.served_until[person] = end, person, end
    each.last_x[checkpoint], each.last_y[checkpoint] = run.people.x[person], run.people.y[person]
    each.admitted[each.owner[checkpoint]] += not passengers.is_leaving[person]
    log, row = queues.log, queues.counts[LOGGED]
    log.person[row], log.checkpoint[row], log.arrival[row], log.start[row] = person, checkpoint, arrival, start
    queues.counts[LOGGED] += 1
    passengers.let_in_by[person], passengers.route_then[person] = checkpoint, run.people.route[person]
    passengers.keeps_to_route[person], passengers.found[person] = not passengers.is_off_route[person], NONE
    has_arrived = run.people.closest[person] == 0
    leave_queue(run, queues, person)
    run.people.closest[person] = 0 if has_arrived else np.inf
    if each.belt[checkpoint] != NONE:
        step_on(run, queues, person, each.belt[checkpoint])


@subkernel
def let_people_in(run: Run, queues: Queues, walkers: Records) -> bool:
    """After a step, those whose requests stood. Returns whether anyone is served or waits for a rate: no gridlock."""
    requests, each, now = queues.turns.requests, queues.each, run.counts[CURRENT_STEP] * queues.seconds
    for request in queues.turns.in_turn[: queues.turns.asked[0]]:
        if requests.checkpoint[request] != NONE and not requests.is_refused[request]:
            _let_in(run, queues, requests.person[request], requests.checkpoint[request])
            forget_queue(walkers, requests.person[request])
    if queues.counts[LOGGED] + len(run.people) > len(queues.log):
        run.counts[PAUSED] = True
    is_busy = False
    for person in on_site(run)[: len(queues.service_times)]:
        if now < queues.passengers.served_until[person]:  # even at their goal, they stay until they are done
            run.people.closest[person], is_busy = np.inf, True
    for checkpoint in range(len(each)):
        is_busy |= now < each.next_admission[checkpoint]
    return is_busy

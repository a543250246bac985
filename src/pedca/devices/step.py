"""A walking model calls `direct_people` before each step, `ask_to_enter` during it, and `let_people_in` after it.

The model's fields are in `cells`. From `walkers`, devices read `speed`, `free_speed`, `weighs_queues` and the
`QUEUING_FIELDS`.
"""

import numpy as np

from pedca.arrays import Ints, Records
from pedca.devices import rules
from pedca.devices.admission import add_limit
from pedca.devices.arrivals import distance_to, join_queues, keeps_going, leave_queue, sort_by_rank
from pedca.devices.choice import choose
from pedca.devices.escalators import carry_riders, step_on
from pedca.devices.orders import NONE
from pedca.devices.state import LISTED, LOGGED, Queues
from pedca.devices.waiting import give_orders
from pedca.engine.state import CURRENT_STEP, NOBODY, PAUSED, Run
from pedca.engine.stepping import first_waiting, on_site
from pedca.jit import inlined, subkernel
from pedca.measures.bottlenecks import forget_queue

MOMENT = 1e-6
BEFORE_ALL_OTHERS = 1e9  # seconds. This ranks a request at a checkpoint before any request at a cap alone.


@inlined
def _count_alighting_in_sources(run: Run, queues: Queues) -> None:
    checkpoints = queues.checkpoints
    for source in range(len(run.sources.head)):
        person = first_waiting(run, source)
        if person != NOBODY:
            route, cell = run.people.route[person], run.sources.entrances[run.sources.first_entrance[source]]
            owner, ahead = queues.zones.inside[cell], queues.approaches.checkpoint[route, cell]
            is_in_the_door = queues.zones.owner[cell] == owner and run.lattice.field[route, cell] > 0
            if owner != NONE and (is_in_the_door or (ahead != NONE and checkpoints.owner[ahead] == owner)):
                for number in range(len(checkpoints)):
                    checkpoints.alighting[number] += checkpoints.owner[number] == owner


@inlined
def _allowance(run: Run, queues: Queues, number: int, now: float) -> float:
    checkpoint, people = queues.checkpoints[number], run.people
    due = rules.next_admission(checkpoint.next_admission, now, 0.0, checkpoint.slack)
    by_rate = 1 + (now + MOMENT - due) / checkpoint.headway
    if checkpoint.service != NONE:  # The last person must have moved on, or the next would block them for a service.
        last = checkpoint.last_person
        moved = np.hypot(people.x[last] - checkpoint.last_x, people.y[last] - checkpoint.last_y)
        is_there = queues.customers.admitted_by[last] == number and people.exit_step[last] < 0
        is_free = now + MOMENT >= checkpoint.free_from and not (is_there and moved < rules.STEPS_AWAY)
        return min(by_rate, 1.0 * is_free)
    if checkpoint.escalator != NONE:
        return min(by_rate, queues.riders.shape[1] - queues.escalators.riders[checkpoint.escalator])
    return by_rate


@inlined
def _open_checkpoints(run: Run, queues: Queues) -> None:
    """Set what each checkpoint lets through in this step. Until the end, `chosen` holds the last step's counts."""
    table, now = queues.checkpoints, run.counts[CURRENT_STEP] * queues.step_seconds
    for number in range(len(table)):
        checkpoint = table[number]
        queues.admission.allowance[number] = _allowance(run, queues, number, now)
        queues.admission.allowance[len(table) + number] = checkpoint.capacity - checkpoint.admitted
        must_wait = run.lattice.closed[checkpoint.cell] or checkpoint.alighting > 0 or checkpoint.is_landing != 0
        checkpoint.bars_boarding, checkpoint.served_before = checkpoint.has_waiting_area != 0 and must_wait, 0
        if checkpoint.bars_boarding:
            checkpoint.free_from = max(checkpoint.free_from, now)
        for other in range(len(table) if checkpoint.is_landing and checkpoint.chosen else 0):
            if other != number and table.owner[other] == checkpoint.owner:
                checkpoint.served_before += table.chosen[other] * (table.floor_rank[other] >= checkpoint.floor_rank)
    for number in range(len(table)):
        table.chosen[number] = table.present[number] = table.promised[number] = table.alighting[number] = 0


@subkernel
def direct_people(run: Run, queues: Queues, cells: Records, walkers: Records, at_stop_until: Ints) -> None:
    """Write everyone's orders. `at_stop_until` is empty, or negative for a person who is not waiting at a stop."""
    join_queues(run, queues, cells, walkers, at_stop_until)
    _count_alighting_in_sources(run, queues)
    _open_checkpoints(run, queues)
    sort_by_rank(run, queues)
    for person in queues.listed[: queues.counts[LISTED]]:
        customer = queues.customers[person]
        is_settled = customer.is_alighting != 0 or customer.distance > rules.LEAVES_QUEUE_BEYOND
        every = rules.SETTLED_LOOKS_EVERY if is_settled else rules.LOOKS_EVERY
        if keeps_going(run, queues, person):
            customer.choice = customer.ahead
        elif customer.choice == NONE or (run.counts[CURRENT_STEP] + person) % every == 0:
            choose(run, queues, cells, walkers, person)
        if customer.choice != NONE:
            distance = distance_to(run, queues, cells, person, customer.choice)
            give_orders(run, queues, walkers, person, distance)
            has_reached_it = distance == 0 and customer.distance == 0
            queues.checkpoints.chosen[customer.choice] += not (customer.is_alighting or has_reached_it)
    for number in range(len(queues.escalators)):
        carry_riders(run, queues, walkers, number)


@inlined
def ask_to_enter(queues: Queues, number: int) -> None:
    """Add the limits of a checkpoint to a request whose step leads into it."""
    request = queues.admission.requests[number]
    customer = queues.customers[request.person]
    request.checkpoint, request.rank = queues.orders.may_enter[request.person], customer.rank - BEFORE_ALL_OTHERS
    add_limit(queues.admission, number, request.checkpoint)
    if not customer.is_alighting:
        add_limit(queues.admission, number, len(queues.checkpoints) + queues.checkpoints.owner[request.checkpoint])


@inlined
def _let_in(run: Run, queues: Queues, person: int, number: int, now: float) -> None:
    checkpoint, customer = queues.checkpoints[number], queues.customers[person]
    arrival, start, end = min(customer.arrival, now) if customer.in_the_queue else now, now, now
    if checkpoint.service != NONE:
        start = rules.service_start(arrival, checkpoint.free_from, now, checkpoint.mean_service)
        end = start + queues.service_times[person, checkpoint.service]
    due, checkpoint.free_from, customer.served_until = checkpoint.next_admission, end, end
    checkpoint.next_admission = rules.next_admission(due, now, checkpoint.headway, checkpoint.slack)
    checkpoint.last_person, checkpoint.last_x, checkpoint.last_y = person, run.people.x[person], run.people.y[person]
    queues.checkpoints.admitted[checkpoint.owner] += not customer.is_alighting
    entry = queues.log[queues.counts[LOGGED]]
    entry.person, entry.checkpoint, entry.arrival, entry.start = person, number, arrival, start
    queues.counts[LOGGED] += 1
    customer.admitted_by, customer.route_at_admission = number, run.people.route[person]
    customer.keeps_to_route, customer.ahead_on_quickest = not customer.is_off_route, NONE
    has_arrived = run.people.closest[person] == 0
    leave_queue(run, queues, person)
    run.people.closest[person] = 0 if has_arrived else np.inf
    if checkpoint.escalator != NONE:
        step_on(run, queues, person, checkpoint.escalator)


@subkernel
def let_people_in(run: Run, queues: Queues, walkers: Records) -> bool:
    """Admit the people whose requests stood. Return whether a service or a headway is running, which is no gridlock."""
    requests, now, is_busy = queues.admission.requests, run.counts[CURRENT_STEP] * queues.step_seconds, False
    for request in queues.admission.ranked[: queues.admission.asked[0]]:
        if requests.checkpoint[request] != NONE and not requests.is_refused[request]:
            _let_in(run, queues, requests.person[request], requests.checkpoint[request], now)
            forget_queue(walkers, requests.person[request])
    if queues.counts[LOGGED] + len(run.people) > len(queues.log):
        run.counts[PAUSED] = True
    for person in on_site(run)[: len(queues.service_times)]:
        if now < queues.customers.served_until[person]:  # Even at their goal, people stay until their service ends.
            run.people.closest[person], is_busy = np.inf, True
    for number in range(len(queues.checkpoints)):
        is_busy |= now < queues.checkpoints.next_admission[number]
    return is_busy

"""Each person chooses among the checkpoints that stand side by side."""

import numpy as np

from pedca.arrays import Records
from pedca.devices import rules
from pedca.devices.arrivals import are_alternatives, distance_on, distance_to, leave_queue, queues_with
from pedca.devices.state import Queues
from pedca.engine.state import CURRENT_STEP, Run
from pedca.jit import inlined, subkernel


@inlined
def time_until_ready(run: Run, queues: Queues, number: int, is_alighting: bool) -> float:
    """Return the time until a checkpoint can let someone in. It is negative while the checkpoint stands idle."""
    checkpoint, owner = queues.checkpoints[number], queues.checkpoints[queues.checkpoints.owner[number]]
    renews_at = owner.renews_at if owner.is_full and not is_alighting else 0.0
    ready_at = max(checkpoint.opens_at, renews_at, checkpoint.free_from, checkpoint.next_admission)
    return ready_at - run.counts[CURRENT_STEP] * queues.step_seconds


@inlined
def _time_to_goal(run: Run, queues: Queues, cells: Records, walkers: Records, person: int, number: int) -> float:
    """Return the person's time to the goal by this checkpoint. So far, `chosen` counts only people of a lower rank."""
    checkpoint, customer = queues.checkpoints[number], queues.customers[person]
    distance, speed = distance_to(run, queues, cells, person, number), walkers.free_speed[person]
    if customer.is_alighting:  # People leave a train by the nearest door.
        return distance / speed + (np.inf if checkpoint.opens_at == np.inf else 0.0)
    wait = max(time_until_ready(run, queues, number, False), 0.0)
    wait += (checkpoint.chosen + checkpoint.served_before) * checkpoint.usual_headway
    in_a_crowd = min(distance, customer.distance + rules.WIDEST_CROWD) if customer.in_the_queue else 0.0
    onward = queues.options.onward[customer.route, number]
    return rules.time_to_pass(distance, speed, wait, checkpoint.has_waiting_area != 0, in_a_crowd) + onward


@subkernel
def choose(run: Run, queues: Queues, cells: Records, walkers: Records, person: int) -> None:
    """Choose the person's checkpoint. Someone bound for a lift may walk instead, and a family goes in by one door."""
    customer, route, first = queues.customers[person], queues.customers.route[person], queues.first_of_family[person]
    ahead, best, least, current = queues.checkpoints[customer.ahead], customer.ahead, np.inf, np.inf
    follows = first != person and ahead.has_waiting_area != 0 and queues_with(run, queues, person, first)
    for number in range(ahead.row, ahead.row_end):
        if are_alternatives(queues, route, customer.ahead, number):
            time = _time_to_goal(run, queues, cells, walkers, person, number)
            time = 0.0 if time < np.inf and follows and queues.customers.choice[first] == number else time
            current = time if number == customer.choice else current
            if time < least:
                best, least = number, time
    if ahead.is_landing and not customer.keeps_to_lifts:
        on_foot = distance_on(run, queues, cells, queues.on_foot[route], person) / rules.USUAL_SPEED
        family_has_left = first != person and on_foot < np.inf and queues.customers.skips_lifts_on[first] == route
        if family_has_left or rules.changes_queue(least - on_foot, ahead.usual_headway):
            customer.skips_lifts_on = route
            leave_queue(run, queues, person)
            return
    gains = rules.changes_queue(current - least, queues.checkpoints.usual_headway[best])
    if current == np.inf or (follows and least == 0) or gains:
        customer.choice = best

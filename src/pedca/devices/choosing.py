"""Which of the checkpoints side by side a person takes."""

import numpy as np

from pedca.arrays import Records
from pedca.devices import rules
from pedca.devices.joining import are_alternatives, leave_queue, metres_on, metres_to, queues_with
from pedca.devices.state import Queues
from pedca.engine.state import CURRENT_STEP, Run
from pedca.jit import inlined, subkernel


@inlined
def ready_at(queues: Queues, checkpoint: int, is_leaving: bool) -> float:
    """When it can next let someone in."""
    each, owner = queues.each, queues.each.owner[checkpoint]
    renews_at = each.renews_at[owner] if each.is_full[owner] and not is_leaving else 0.0
    return max(each.opens_at[checkpoint], renews_at, each.free_from[checkpoint], each.next_admission[checkpoint])


@inlined
def _time_by(run: Run, queues: Queues, cells: Records, walkers: Records, person: int, checkpoint: int) -> float:
    """Until they reach their goal by this checkpoint. Only those with an earlier turn have been counted in `chosen`."""
    each, passengers = queues.each, queues.passengers
    metres, speed = metres_to(run, queues, cells, person, checkpoint), walkers.free_speed[person]
    if passengers.is_leaving[person]:  # by the nearest door
        return metres / speed + (np.inf if each.opens_at[checkpoint] == np.inf else 0.0)
    wait = max(ready_at(queues, checkpoint, False) - run.counts[CURRENT_STEP] * queues.seconds, 0.0)
    wait += (each.chosen[checkpoint] + each.served_before[checkpoint]) * each.usual_headway[checkpoint]
    is_door = each.has_front[checkpoint] != 0
    in_a_crowd = min(metres, passengers.metres[person] + rules.WIDEST_CROWD) if passengers.in_the_queue[person] else 0.0
    onward = queues.options.onward[passengers.route[person], checkpoint]
    return rules.time_to_pass(metres, speed, wait, is_door, in_a_crowd) + onward


@subkernel
def choose(run: Run, queues: Queues, cells: Records, walkers: Records, person: int) -> None:
    """Those bound for a lift may walk instead. A family goes in by one door."""
    each, passengers, first = queues.each, queues.passengers, queues.first_of_family[person]
    route, ahead, choice = passengers.route[person], passengers.ahead[person], passengers.choice[person]
    best, least, present = ahead, np.inf, np.inf
    follows = first != person and each.has_front[ahead] != 0 and queues_with(run, queues, person, first)
    for checkpoint in range(each.row[ahead], each.row_end[ahead]):
        if are_alternatives(queues, route, ahead, checkpoint):
            time = _time_by(run, queues, cells, walkers, person, checkpoint)
            time = 0.0 if time < np.inf and follows and passengers.choice[first] == checkpoint else time
            present = time if checkpoint == choice else present
            if time < least:
                best, least = checkpoint, time
    if each.is_called[ahead]:
        on_foot = metres_on(queues, cells, queues.on_foot[route], run.people.cell[person]) / rules.USUAL_SPEED
        has_left = first != person and on_foot < np.inf and passengers.walks_route[first] == route
        if has_left or rules.changes_queue(least - on_foot, each.usual_headway[ahead]):
            passengers.walks_route[person] = route
            leave_queue(run, queues, person)
            return
    if present == np.inf or (follows and least == 0) or rules.changes_queue(present - least, each.usual_headway[best]):
        passengers.choice[person] = best

"""Where those in a queue stand, and when they go."""

import numpy as np

from pedca.arrays import Records
from pedca.devices import rules
from pedca.devices.choosing import ready_at
from pedca.devices.joining import are_alternatives, family_of, keeps_going, metres_to, queues_with
from pedca.devices.orders import NONE, RESTS
from pedca.devices.state import CALLS, Queues
from pedca.engine.state import CURRENT_STEP, PAUSED, Run
from pedca.jit import inlined, subkernel
from pedca.site.walls import wall_on_level_between

SAME_FLOOR = 0.3  # metres


@inlined
def _has_a_place(run: Run, queues: Queues, person: int, gained: int) -> bool:
    """Within its owner's capacity, with all their family. The owner is full once the next in turn have none."""
    each, owner = queues.each, queues.each.owner[queues.passengers.choice[person]]
    family = before = 0
    for member in family_of(queues, person):
        family += queues_with(run, queues, person, member)
        before += member < person and queues_with(run, queues, person, member)
    family, before = (family, before) if family <= each.capacity[owner] else (1, 0)
    ahead, room = max(each.promised[owner] - before, 0), each.capacity[owner] - each.admitted[owner]
    each.promised[owner] += 1
    if ahead == 0 and family > room and not each.is_full[owner]:
        each.is_full[owner] = run.counts[PAUSED] = True
    return not each.is_full[owner] and max(ahead - gained, 0) + family <= room


@inlined
def _heads_for(run: Run, queues: Queues, person: int, cell: int) -> float:
    """Straight for a place, if it is in sight. Returns the metres to it, or infinity."""
    x, y, points, levels = run.people.x[person], run.people.y[person], run.lattice.points, run.lattice.levels
    level = levels[run.people.cell[person]] if len(levels) else 0.0
    if len(levels) and abs(levels[cell] - level) > SAME_FLOOR:
        return np.inf
    if wall_on_level_between(run.lattice.walls, x, y, points[cell, 0], points[cell, 1], level):
        return np.inf
    metres = max(np.hypot(points[cell, 0] - x, points[cell, 1] - y), 1e-6)
    queues.orders.east[person], queues.orders.north[person] = (
        (points[cell, 0] - x) / metres,
        (points[cell, 1] - y) / metres,
    )
    return metres


@inlined
def _place_beside(run: Run, queues: Queues, person: int) -> int:
    """The one that they have, or else the first that is free and from which their route leads there; or NONE."""
    passengers, step = queues.passengers, run.counts[CURRENT_STEP]
    route, choice, place = passengers.route[person], passengers.choice[person], passengers.place[person]
    first = queues.options.first_place[route, choice]
    end = first + queues.options.places[route, choice]
    if not (first <= place < end and queues.taken_by[place] == person):
        place = NONE
        for other in range(first, end):
            is_free = queues.taken_until[other] <= step
            if is_free and are_alternatives(
                queues, route, queues.approaches.checkpoint[route, queues.lines[other]], choice
            ):
                place = other
                break
    if place != NONE:
        queues.taken_by[place], queues.taken_until[place] = person, step + 2
    passengers.place[person] = place
    return place


@inlined
def _wait_beside(run: Run, queues: Queues, walkers: Records, person: int, metres: float) -> None:
    passengers, choice, to_place = queues.passengers, queues.passengers.choice[person], np.inf
    pace = walkers.speed[person] / walkers.free_speed[person] * (not passengers.was_resting[person])
    place = _place_beside(run, queues, person) if metres < rules.CALLS_WITHIN else NONE
    if place != NONE:
        to_place = _heads_for(run, queues, person, queues.lines[place])
    rests = rules.waits_beside(to_place, metres, pace, queues.each.chosen[choice])
    if rests:
        queues.orders.activity[person], queues.orders.queue[person] = RESTS, NONE - 1 - queues.each.row[choice]
    if queues.each.is_called[choice] and not passengers.has_called[person] and rules.calls_lift(metres, pace, rests):
        passengers.has_called[person] = passengers.in_the_queue[person] = run.counts[PAUSED] = True
        queues.counts[CALLS] += 1


@inlined
def _depth(queues: Queues, route: int, checkpoint: int, place: int) -> float:
    """Metres from the checkpoint: in its line, and behind that in a crowd."""
    in_line = min(place + 1, queues.options.places[route, checkpoint])
    each, behind = queues.each, max(place - in_line, 0)
    crowd = rules.depth_of_crowd(behind, each.row_end[checkpoint] - each.row[checkpoint], each.row_length[checkpoint])
    return in_line * rules.LINE_SPACING + (place >= in_line) * crowd


@subkernel
def give_orders(run: Run, queues: Queues, cells: Records, walkers: Records, person: int) -> None:
    """To someone who has chosen, after all those with an earlier turn."""
    each, passengers, orders, options = queues.each, queues.passengers, queues.orders, queues.options
    route, choice, is_leaving = passengers.route[person], passengers.choice[person], passengers.is_leaving[person] != 0
    until_ready = ready_at(queues, choice, is_leaving) - run.counts[CURRENT_STEP] * queues.seconds
    gained, metres = rules.places_gained(-until_ready), metres_to(run, queues, cells, person, choice)
    may_go = is_leaving or (_has_a_place(run, queues, person, gained) and not each.holds[choice])
    orders.may_enter[person], orders.must_ask[person] = choice if may_go else NONE, may_go
    if passengers.let_in_by[person] == NONE:
        orders.right_of_way[person] = -1 - each.row[choice]
    if keeps_going(run, queues, person) or metres == np.inf:
        return
    orders.way[person] = route if options.own_way[route, choice] == NONE else options.own_way[route, choice]
    if is_leaving:
        return
    if each.has_front[choice]:
        if not may_go:
            _wait_beside(run, queues, walkers, person, metres)
        return
    orders.queue[person] = NONE - 1 - each.row[choice]
    place, headway = max(each.present[choice] - gained, 0), each.orderly_headway[choice]
    depth, until_turn = _depth(queues, route, choice, place), max(until_ready, 0.0) + place * headway
    each.present[choice] += metres < depth + rules.IS_LATE_BEYOND
    if not may_go or rules.has_time(metres, options.places[route, choice] > 0, until_turn):
        stands = metres <= depth
        if 0 < place < options.places[route, choice]:
            to_place = _heads_for(run, queues, person, queues.lines[options.first_place[route, choice] + place])
            stands = stands if to_place == np.inf else rules.is_in_line(to_place, stands)
        if stands:
            orders.activity[person] = RESTS
    else:
        orders.queue[person] = 0  # it is their turn, so they edge past those who wait

"""Who is bound for a checkpoint, and in which order."""

import numpy as np

from pedca.arrays import Ints, Records
from pedca.devices import rules
from pedca.devices.orders import CARRIED, NONE, RESTS, WALKS
from pedca.devices.state import LISTED, Queues
from pedca.devices.turns import goes_before
from pedca.engine.cells import PARTS_OF_A_CELL, PARTS_OF_A_GATE
from pedca.engine.state import CURRENT_STEP, Run
from pedca.engine.stepping import has_started, on_site
from pedca.jit import inlined, subkernel
from pedca.site.lattice.cells import NO_CELL

BRUSHED = -2


@inlined
def metres_on(queues: Queues, cells: Records, way: int, cell: int) -> float:
    """Infinite if a closed gate is on the way, or if there is none."""
    if way == NONE or cells.to_go[way, cell] >= PARTS_OF_A_GATE:
        return np.inf
    return cells.to_go[way, cell] * queues.metres_a_part


@inlined
def metres_to(run: Run, queues: Queues, cells: Records, person: int, checkpoint: int) -> float:
    route = queues.passengers.route[person]
    if queues.options.own_way[route, checkpoint] == NONE:
        return queues.passengers.metres[person]
    metres = metres_on(queues, cells, queues.options.own_way[route, checkpoint], run.people.cell[person])
    return max(metres - queues.options.length[route, checkpoint], 0.0)


@inlined
def are_alternatives(queues: Queues, route: int, one: int, other: int) -> bool:
    """Whether two checkpoints stand side by side on this route."""
    if one == NONE or other == NONE or queues.each.row[one] != queues.each.row[other]:
        return False
    return queues.options.stage[route, one] == queues.options.stage[route, other]


@inlined
def family_of(queues: Queues, person: int) -> range:
    first, end = queues.first_of_family[person], person + 1
    while end < len(queues.first_of_family) and queues.first_of_family[end] == first:
        end += 1
    return range(np.int64(first), np.int64(end))


@inlined
def queues_with(run: Run, queues: Queues, person: int, other: int) -> bool:
    passengers = queues.passengers
    if passengers.seen_at[other] != run.counts[CURRENT_STEP]:
        return False
    return queues.each.row[passengers.ahead[other]] == queues.each.row[passengers.ahead[person]]


@subkernel
def _next_on_way(run: Run, queues: Queues, cells: Records, way: int, start: int) -> int:
    """The first checkpoint that a way leads into, if that is near; or BRUSHED, if it leaves by the same side."""
    places, cell, found, side = queues.places, np.int64(start), np.int64(NONE), 0
    for _ in range(int(rules.LEAVES_QUEUE_BEYOND / (queues.metres_a_part * PARTS_OF_A_CELL))):
        east, north = cells.east[way, cell], cells.north[way, cell]
        onward = run.lattice.all_links[
            cell, (0 if east > 0 else 2) if abs(east) > abs(north) else (1 if north > 0 else 3)
        ]
        if onward == NO_CELL or cells.to_go[way, cell] == 0:
            break
        if places.owner[onward] != places.owner[cell] and found != NONE:
            return BRUSHED if side and places.side[onward] == side else int(found)
        if places.owner[onward] != places.owner[cell]:
            found, side = np.int64(places.checkpoint[onward]), places.side[cell]
        cell = np.int64(onward)
    return int(found)


@inlined
def _route_taken(run: Run, queues: Queues, cells: Records, person: int) -> int:
    """Someone who has given up on the lifts goes back to them if the stairs are shut."""
    route, passengers = run.people.route[person], queues.passengers
    if passengers.walks_route[person] == route:
        if metres_on(queues, cells, queues.on_foot[route], run.people.cell[person]) < np.inf:
            return queues.on_foot[route]
        passengers.walks_route[person] = NONE
    return route


@inlined
def _look_ahead(
    run: Run, queues: Queues, cells: Records, walkers: Records, person: int, route: int
) -> tuple[int, float]:
    """The checkpoint that they come to next, and the metres to it."""
    passengers, cell = queues.passengers, run.people.cell[person]
    ahead, metres = queues.approaches.checkpoint[route, cell], queues.approaches.metres[route, cell]
    metres = max(metres - queues.options.length[route, ahead], 0.0) if ahead != NONE else metres
    passengers.is_off_route[person] = False
    if walkers.weighs_queues[person] and not (ahead != NONE and queues.each.has_front[ahead]):
        is_due = (run.counts[CURRENT_STEP] + person) % rules.LOOKS_EVERY == 0
        if is_due or walkers.free_in[person] or passengers.let_in_by[person] != NONE:
            passengers.found[person] = _next_on_way(run, queues, cells, queues.quickest[run.people.route[person]], cell)
        found = passengers.found[person]
        passengers.is_off_route[person] = found != BRUSHED and not are_alternatives(queues, route, ahead, found)
        if passengers.is_off_route[person] and found != NONE:
            return found, 0.0
    return ahead, metres


@inlined
def _is_still_let_in(run: Run, queues: Queues, cells: Records, person: int, ahead: int) -> bool:
    """They are in it, or were jostled out of its mouth. So nobody is served twice, or has to queue again."""
    passengers, route, checkpoint = queues.passengers, run.people.route[person], queues.passengers.let_in_by[person]
    if checkpoint == NONE:
        return False
    is_in_it = queues.places.owner[run.people.cell[person]] == queues.each.owner[checkpoint]
    if (
        is_in_it
        or passengers.rides[person]
        or run.counts[CURRENT_STEP] * queues.seconds < passengers.served_until[person]
    ):
        passengers.route_then[person] = route
        return True
    way = queues.options.own_way[passengers.route[person], checkpoint]
    is_near = way == NONE or metres_on(queues, cells, way, run.people.cell[person]) < rules.JOSTLED_UP_TO
    is_before_it = are_alternatives(queues, passengers.route[person], ahead, checkpoint)
    leads_on = passengers.is_off_route[person] != 0 and passengers.found[person] == NONE
    return passengers.route_then[person] == route and is_before_it and is_near and not leads_on


@inlined
def keeps_going(run: Run, queues: Queues, person: int) -> bool:
    """Whether they take the checkpoint ahead as they come to it: from within another, or on their quickest way."""
    return queues.passengers.is_off_route[person] != 0 or queues.places.owner[run.people.cell[person]] != NONE


@inlined
def leave_queue(run: Run, queues: Queues, person: int) -> None:
    """The way that is left is then another, so how near they have come starts afresh."""
    passengers = queues.passengers
    if passengers.choice[person] != NONE:
        run.people.closest[person] = np.inf
    passengers.choice[person], passengers.has_called[person], passengers.in_the_queue[person] = NONE, False, False


@inlined
def _take_place(run: Run, queues: Queues, cells: Records, walkers: Records, person: int, metres: float) -> None:
    passengers, each, step, cell = queues.passengers, queues.each, run.counts[CURRENT_STEP], run.people.cell[person]
    choice, is_leaving = passengers.choice[person], queues.places.inside[cell] == each.owner[passengers.ahead[person]]
    is_held_up = walkers.free_in[person] > 0 or passengers.was_resting[person] != 0
    if not (metres < rules.CHOOSES_WITHIN or is_held_up or is_leaving or choice != NONE):
        return
    passengers.metres[person], passengers.is_leaving[person], passengers.seen_at[person] = metres, is_leaving, step
    if choice != NONE:
        metres = min(metres, metres_to(run, queues, cells, person, choice))
        each.leavers[choice] += is_leaving
    was, now = passengers.in_the_queue[person] != 0, step * queues.seconds
    passengers.in_the_queue[person] = rules.is_in_the_queue(was, is_held_up, metres)
    stays = was and passengers.in_the_queue[person] != 0
    passengers.arrival[person] = rules.arrival_time(
        passengers.arrival[person], now + metres / walkers.free_speed[person], stays
    )
    passengers.turn[person] = rules.arrival_time(passengers.turn[person], now + metres / rules.USUAL_SPEED, stays)
    if not passengers.is_listed[person]:
        queues.listed[queues.counts[LISTED]], passengers.is_listed[person] = person, True
        queues.counts[LISTED] += 1


@subkernel
def join_queues(run: Run, queues: Queues, cells: Records, walkers: Records, at_stop_until: Ints) -> None:
    """Gives everyone the orders that they have without a queue, and lists those who have one ahead."""
    passengers, orders, each = queues.passengers, queues.orders, queues.each
    for person in on_site(run):
        route = passengers.route[person] = _route_taken(run, queues, cells, person)
        ahead, metres = _look_ahead(run, queues, cells, walkers, person, route)
        if not _is_still_let_in(run, queues, cells, person, ahead):
            passengers.let_in_by[person] = NONE
        let_in_by, here = passengers.let_in_by[person], queues.places.checkpoint[run.people.cell[person]]
        passengers.was_resting[person] = orders.activity[person] == RESTS
        since_service = run.counts[CURRENT_STEP] * queues.seconds - passengers.served_until[person]
        is_served = since_service < 0
        orders.activity[person], orders.may_enter[person] = CARRIED if is_served else WALKS, let_in_by
        orders.queue[person] = orders.must_ask[person] = orders.east[person] = orders.north[person] = 0
        is_overdue = let_in_by != NONE and since_service > rules.RIGHT_OF_WAY_AFTER
        orders.right_of_way[person] = 1 + each.row[let_in_by] if is_overdue else 0
        is_free_to_choose = route == run.people.route[person] and passengers.found[person] != BRUSHED
        orders.way[person] = NONE if is_free_to_choose else route
        if let_in_by != NONE and (here == NONE or passengers.keeps_to_route[person]):  # no queue may turn them back
            own_way = queues.options.own_way[route, let_in_by]
            orders.way[person] = own_way if here == NONE and own_way != NONE else route
        if let_in_by != NONE and passengers.is_leaving[person]:
            each.leavers[let_in_by] += 1
        is_at_a_stop = len(at_stop_until) > 0 and at_stop_until[person] >= 0
        is_busy = is_served or passengers.rides[person] != 0 or (let_in_by != NONE and here == NONE) or is_at_a_stop
        ahead = NONE if is_busy or not has_started(run, person) else ahead
        if passengers.choice[person] != NONE and not are_alternatives(queues, route, ahead, passengers.choice[person]):
            leave_queue(run, queues, person)
        passengers.ahead[person] = ahead
        if ahead != NONE:
            _take_place(run, queues, cells, walkers, person, metres)


@subkernel
def sort_by_turn(run: Run, queues: Queues) -> None:
    """The order hardly changes from step to step. A family has the turn of its first."""
    passengers, listed, count = queues.passengers, queues.listed, 0
    for person in listed[: queues.counts[LISTED]]:
        passengers.is_listed[person] = passengers.seen_at[person] == run.counts[CURRENT_STEP]
        if passengers.is_listed[person]:
            for member in family_of(queues, person):
                if member != person and queues_with(run, queues, person, member):
                    passengers.turn[person] = min(passengers.turn[person], passengers.turn[member])
            place, count, turn = count, count + 1, passengers.turn[person]
            while place and goes_before(turn, person, passengers.turn[listed[place - 1]], listed[place - 1]):
                listed[place], place = listed[place - 1], place - 1
            listed[place] = person
    queues.counts[LISTED] = count

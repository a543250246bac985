"""This module finds who is bound for a checkpoint, and puts those people in order."""

import numpy as np

from pedca.arrays import Ints, Records
from pedca.devices import rules
from pedca.devices.admission import goes_before
from pedca.devices.orders import CARRIED, NONE, RESTS, WALKS
from pedca.devices.state import LISTED, Queues
from pedca.engine.cells import PARTS_OF_A_CELL, PARTS_OF_A_GATE
from pedca.engine.state import CURRENT_STEP, Run
from pedca.engine.stepping import has_started, on_site
from pedca.jit import inlined, subkernel
from pedca.site.lattice.cells import NO_CELL

BRUSHED = -2


@inlined
def smoke_field_of(queues: Queues, person: int) -> int:
    return queues.smoke_field[person] if len(queues.smoke_field) else NONE


@inlined
def distance_on(run: Run, queues: Queues, cells: Records, field_id: int, person: int) -> float:
    """Return the person's distance to a field's end. It is infinite behind a closed gate, or without a field."""
    if field_id == NONE or cells.to_go[field_id, run.people.cell[person]] >= PARTS_OF_A_GATE:
        return np.inf
    return cells.to_go[field_id, run.people.cell[person]] * queues.metres_a_part


@inlined
def distance_to(run: Run, queues: Queues, cells: Records, person: int, checkpoint: int) -> float:
    option = queues.options[queues.customers.route[person], checkpoint]
    if option.field_id == NONE:
        return queues.customers.distance[person]
    return max(distance_on(run, queues, cells, option.field_id, person) - option.length, 0.0)


@inlined
def are_alternatives(queues: Queues, route: int, one: int, other: int) -> bool:
    """Return whether two checkpoints stand side by side on this route."""
    if one == NONE or other == NONE or queues.checkpoints.row[one] != queues.checkpoints.row[other]:
        return False
    return queues.options.stage[route, one] == queues.options.stage[route, other]


@inlined
def family_of(first_of_family: Ints, person: int) -> range:
    first, end = first_of_family[person], person + 1
    while end < len(first_of_family) and first_of_family[end] == first:
        end += 1
    return range(np.int64(first), np.int64(end))


@inlined
def queues_with(run: Run, queues: Queues, person: int, other: int) -> bool:
    rows, ahead = queues.checkpoints.row, queues.customers.ahead
    return queues.customers.seen_at[other] == run.counts[CURRENT_STEP] and rows[ahead[other]] == rows[ahead[person]]


@subkernel
def _next_on_field(run: Run, queues: Queues, cells: Records, field_id: int, start: int) -> int:
    """Return the first nearby checkpoint that a field leads into, or BRUSHED if it leaves again on the same side."""
    zones, links, cell, checkpoint, side = queues.zones, run.lattice.all_links, np.int64(start), np.int64(NONE), 0
    for _ in range(int(rules.LEAVES_QUEUE_BEYOND / (queues.metres_a_part * PARTS_OF_A_CELL))):
        east, north = cells.east[field_id, cell], cells.north[field_id, cell]
        onward = links[cell, (0 if east > 0 else 2) if abs(east) > abs(north) else (1 if north > 0 else 3)]
        if onward == NO_CELL or cells.to_go[field_id, cell] == 0:
            break
        if zones.owner[onward] != zones.owner[cell]:
            if checkpoint != NONE:
                return BRUSHED if side and zones.side[onward] == side else int(checkpoint)
            checkpoint, side = np.int64(zones.checkpoint[onward]), zones.side[cell]
        cell = np.int64(onward)
    return int(checkpoint)


@inlined
def _route_taken(run: Run, queues: Queues, cells: Records, person: int) -> int:
    """Return the person's route. Someone who has given up on the lifts goes back to them if the stairs are shut."""
    route = run.people.route[person]
    if queues.customers.skips_lifts_on[person] == route:
        if distance_on(run, queues, cells, queues.on_foot[route], person) < np.inf:
            return queues.on_foot[route]
        queues.customers.skips_lifts_on[person] = NONE
    return route


@inlined
def _look_ahead(run: Run, queues: Queues, cells: Records, walkers: Records, person: int) -> tuple[int, float]:
    """Return the checkpoint that the person comes to next, and the distance to it."""
    customer, route, cell = queues.customers[person], queues.customers.route[person], run.people.cell[person]
    ahead, distance = queues.approaches.checkpoint[route, cell], queues.approaches.distance[route, cell]
    distance = max(distance - queues.options.length[route, ahead], 0.0) if ahead != NONE else distance
    customer.is_off_route = False
    round_smoke = smoke_field_of(queues, person)
    weighs_queues = walkers.weighs_queues[person] and not (ahead != NONE and queues.checkpoints.has_waiting_area[ahead])
    if weighs_queues or round_smoke != NONE:
        is_due = (run.counts[CURRENT_STEP] + person) % rules.LOOKS_EVERY == 0
        if is_due or walkers.free_in[person] or customer.admitted_by != NONE:
            field_id = queues.quickest[run.people.route[person]] if round_smoke == NONE else round_smoke
            customer.ahead_on_quickest = _next_on_field(run, queues, cells, field_id, cell)
        on_quickest = customer.ahead_on_quickest
        may_choose = round_smoke == NONE and are_alternatives(queues, route, ahead, on_quickest)  # Queues ignore smoke.
        customer.is_off_route = on_quickest != BRUSHED and not may_choose
        if customer.is_off_route and on_quickest != NONE:
            return on_quickest, 0.0
    return ahead, distance


@inlined
def _is_still_admitted(run: Run, queues: Queues, cells: Records, person: int, ahead: int) -> bool:
    """Return whether the person is in their checkpoint or was jostled out of it. Nobody queues or is served twice."""
    customer, checkpoint = queues.customers[person], queues.customers.admitted_by[person]
    is_inside = queues.zones.owner[run.people.cell[person]] == queues.checkpoints.owner[checkpoint]
    if is_inside or customer.rides or run.counts[CURRENT_STEP] * queues.step_seconds < customer.served_until:
        customer.route_at_admission = run.people.route[person]
        return True
    field_id = queues.options.field_id[customer.route, checkpoint]
    is_near = field_id == NONE or distance_on(run, queues, cells, field_id, person) < rules.JOSTLED_UP_TO
    is_in_front = are_alternatives(queues, customer.route, ahead, checkpoint)
    shuns_it = smoke_field_of(queues, person) != NONE and customer.ahead_on_quickest != checkpoint
    leads_on = customer.is_off_route != 0 and (customer.ahead_on_quickest == NONE or shuns_it)
    return customer.route_at_admission == run.people.route[person] and is_in_front and is_near and not leads_on


@inlined
def keeps_going(run: Run, queues: Queues, person: int) -> bool:
    """Return whether the person just takes the checkpoint ahead, as from within another or on their quickest path."""
    return queues.customers.is_off_route[person] != 0 or queues.zones.owner[run.people.cell[person]] != NONE


@inlined
def leave_queue(run: Run, queues: Queues, person: int) -> None:
    """Take the person out of their queue. They then follow another field, so their progress is measured afresh."""
    customer = queues.customers[person]
    if customer.choice != NONE:
        run.people.closest[person] = np.inf
    customer.choice, customer.has_called, customer.in_the_queue = NONE, False, False


@inlined
def _join(run: Run, queues: Queues, cells: Records, walkers: Records, person: int, distance: float) -> None:
    customer, step = queues.customers[person], run.counts[CURRENT_STEP]
    is_alighting = queues.zones.inside[run.people.cell[person]] == queues.checkpoints.owner[customer.ahead]
    is_held_up = walkers.free_in[person] > 0 or customer.was_resting != 0
    if not (distance < rules.CHOOSES_WITHIN or is_held_up or is_alighting or customer.choice != NONE):
        return
    customer.distance, customer.is_alighting, customer.seen_at = distance, is_alighting, step
    if customer.choice != NONE:
        distance = min(distance, distance_to(run, queues, cells, person, customer.choice))
        queues.checkpoints.alighting[customer.choice] += is_alighting
    was_queuing, now = customer.in_the_queue != 0, step * queues.step_seconds
    customer.in_the_queue = rules.is_in_the_queue(was_queuing, is_held_up, distance)
    stays = was_queuing and customer.in_the_queue != 0
    customer.arrival = rules.arrival_time(customer.arrival, now + distance / walkers.free_speed[person], stays)
    customer.rank = rules.arrival_time(customer.rank, now + distance / rules.USUAL_SPEED, stays)
    if not customer.is_listed:
        queues.listed[queues.counts[LISTED]], customer.is_listed = person, True
        queues.counts[LISTED] += 1


@subkernel
def join_queues(run: Run, queues: Queues, cells: Records, walkers: Records, at_stop_until: Ints) -> None:
    """Give everyone the orders that hold outside a queue, and list the people who have a queue ahead."""
    for person in on_site(run):
        customer, order = queues.customers[person], queues.orders[person]
        route = customer.route = _route_taken(run, queues, cells, person)
        ahead, distance = _look_ahead(run, queues, cells, walkers, person)
        if customer.admitted_by != NONE and not _is_still_admitted(run, queues, cells, person, ahead):
            customer.admitted_by = NONE
        admitted_by, is_outside = customer.admitted_by, queues.zones.checkpoint[run.people.cell[person]] == NONE
        since_service = run.counts[CURRENT_STEP] * queues.step_seconds - customer.served_until
        customer.was_resting, is_served = order.activity == RESTS, since_service < 0
        order.activity, order.may_enter = CARRIED if is_served else WALKS, admitted_by
        order.queue = order.priority = order.must_ask = order.east = order.north = 0
        keeps_own_field = route == run.people.route[person] or smoke_field_of(queues, person) != NONE
        is_free_to_choose = keeps_own_field and customer.ahead_on_quickest != BRUSHED
        order.field_id = NONE if is_free_to_choose else route
        if admitted_by != NONE:
            queues.checkpoints.alighting[admitted_by] += customer.is_alighting
            if since_service > rules.PRIORITY_AFTER:
                order.priority = 1 + queues.checkpoints.row[admitted_by]
            if is_outside or customer.keeps_to_route:  # No queue may turn the person back.
                field_id = queues.options.field_id[route, admitted_by]
                order.field_id = field_id if is_outside and field_id != NONE else route
        is_at_a_stop = len(at_stop_until) > 0 and at_stop_until[person] >= 0
        is_busy = is_served or customer.rides != 0 or (admitted_by != NONE and is_outside) or is_at_a_stop
        customer.ahead = NONE if is_busy or not has_started(run, person) else ahead
        if customer.choice != NONE and not are_alternatives(queues, route, customer.ahead, customer.choice):
            leave_queue(run, queues, person)
        if customer.ahead != NONE:
            _join(run, queues, cells, walkers, person, distance)


@subkernel
def sort_by_rank(run: Run, queues: Queues) -> None:
    """Sort the list by insertion, since the order hardly changes in one step. A family shares its lowest rank."""
    customers, ranks, listed, count = queues.customers, queues.customers.rank, queues.listed, 0
    for person in listed[: queues.counts[LISTED]]:
        customers.is_listed[person] = customers.seen_at[person] == run.counts[CURRENT_STEP]
        if customers.is_listed[person]:
            for member in family_of(queues.first_of_family, person):
                if member != person and queues_with(run, queues, person, member):
                    ranks[person] = min(ranks[person], ranks[member])
            place, count, rank = count, count + 1, ranks[person]
            while place and goes_before(rank, person, ranks[listed[place - 1]], listed[place - 1]):
                listed[place], place = listed[place - 1], place - 1
            listed[place] = person
    queues.counts[LISTED] = count

"""This module tells the people in a queue where to stand and when to go."""

import numpy as np

from pedca.arrays import Records
from pedca.devices import rules
from pedca.devices.arrivals import are_alternatives, family_of, keeps_going, queues_with, smoke_field_of
from pedca.devices.choice import time_until_ready
from pedca.devices.orders import NONE, RESTS
from pedca.devices.state import CALLS, Queues
from pedca.engine.state import CURRENT_STEP, PAUSED, Run
from pedca.jit import inlined, subkernel
from pedca.site.walls import wall_on_level_between

SAME_FLOOR = 0.3  # metres


@inlined
def _fits_capacity(run: Run, queues: Queues, person: int, gained: int) -> bool:
    """Return whether the device has room for the person's family. It is full once the next family does not fit."""
    owner, family, before = queues.checkpoints[queues.checkpoints.owner[queues.customers.choice[person]]], 0, 0
    for member in family_of(queues.first_of_family, person):
        if queues_with(run, queues, person, member):
            family, before = family + 1, before + (member < person)
    family, before = (family, before) if family <= owner.capacity else (1, 0)
    ahead, room = max(owner.promised - before, 0), owner.capacity - owner.admitted
    owner.promised += 1
    if ahead == 0 and family > room and not owner.is_full:
        owner.is_full = run.counts[PAUSED] = True
    return not owner.is_full and max(ahead - gained, 0) + family <= room


@inlined
def _head_for(run: Run, queues: Queues, person: int, place: int) -> float:
    """Send the person straight to a waiting place. Return the distance to it, or infinity if it is out of sight."""
    cell, points, levels = queues.waiting_cells[place], run.lattice.points, run.lattice.levels
    x, y, to_x, to_y = run.people.x[person], run.people.y[person], points[cell, 0], points[cell, 1]
    level = levels[run.people.cell[person]] if len(levels) else 0.0
    is_on_another_floor = len(levels) > 0 and abs(levels[cell] - level) > SAME_FLOOR
    if is_on_another_floor or wall_on_level_between(run.lattice.walls, x, y, to_x, to_y, level):
        return np.inf
    distance = max(np.hypot(to_x - x, to_y - y), 1e-6)
    queues.orders.east[person], queues.orders.north[person] = (to_x - x) / distance, (to_y - y) / distance
    return distance


@inlined
def _place_beside(run: Run, queues: Queues, person: int) -> int:
    """Return the person's place beside the door, or else the first free one from which their route leads there."""
    customer, step = queues.customers[person], run.counts[CURRENT_STEP]
    first = queues.options.first_place[customer.route, customer.choice]
    end = first + queues.options.places[customer.route, customer.choice]
    if not (first <= customer.place < end and queues.taken_by[customer.place] == person):
        customer.place = NONE
        for place in range(first, end):
            if queues.taken_until[place] <= step:
                ahead = queues.approaches.checkpoint[customer.route, queues.waiting_cells[place]]
                if are_alternatives(queues, customer.route, ahead, customer.choice):
                    customer.place = place
                    break
    if customer.place != NONE:
        queues.taken_by[customer.place], queues.taken_until[customer.place] = person, step + 2
    return customer.place


@inlined
def _wait_beside(run: Run, queues: Queues, walkers: Records, person: int, distance: float) -> None:
    customer, checkpoint = queues.customers[person], queues.checkpoints[queues.customers.choice[person]]
    share_of_speed = walkers.speed[person] / walkers.free_speed[person] * (not customer.was_resting)
    place = _place_beside(run, queues, person) if distance < rules.CALLS_WITHIN else NONE
    to_place = np.inf if place == NONE else _head_for(run, queues, person, place)
    rests = rules.waits_beside(to_place, distance, share_of_speed, checkpoint.chosen)
    if rests:
        queues.orders.activity[person], queues.orders.queue[person] = RESTS, NONE - 1 - checkpoint.row
    if checkpoint.is_landing and not customer.has_called and rules.calls_lift(distance, share_of_speed, rests):
        customer.has_called = customer.in_the_queue = run.counts[PAUSED] = True
        queues.counts[CALLS] += 1


@inlined
def _wait_in_front(run: Run, queues: Queues, person: int, distance: float, until_ready: float, may_go: bool) -> None:
    """Keep the person in the checkpoint's line, or in the crowd behind that line, until their turn is near."""
    customer, order = queues.customers[person], queues.orders[person]
    checkpoint, option = queues.checkpoints[customer.choice], queues.options[customer.route, customer.choice]
    place = max(checkpoint.present - rules.places_gained(-until_ready), 0)
    in_line = min(place + 1, option.places)
    crowd = rules.depth_of_crowd(max(place - in_line, 0), checkpoint.row_end - checkpoint.row, checkpoint.row_length)
    depth = in_line * rules.LINE_SPACING + (place >= in_line) * crowd
    checkpoint.present += distance < depth + rules.IS_LATE_BEYOND
    until_turn = max(until_ready, 0.0) + place * checkpoint.orderly_headway
    if may_go and not rules.has_time(distance, option.places > 0, until_turn):
        return  # It is the person's turn, so they edge past those who wait.
    order.queue, stands = NONE - 1 - checkpoint.row, distance <= depth
    if 0 < place < option.places:
        to_place = _head_for(run, queues, person, option.first_place + place)
        stands = stands if to_place == np.inf else rules.is_in_line(to_place, stands)
    if stands:
        order.activity = RESTS


@subkernel
def give_orders(run: Run, queues: Queues, walkers: Records, person: int, distance: float) -> None:
    """Direct a person who is this far from their chosen checkpoint. Everyone of a lower rank has their orders."""
    customer, order, choice = queues.customers[person], queues.orders[person], queues.customers.choice[person]
    checkpoint, is_alighting = queues.checkpoints[choice], customer.is_alighting != 0
    until_ready = time_until_ready(run, queues, choice, is_alighting)
    gained = rules.places_gained(-until_ready)
    may_go = is_alighting or (_fits_capacity(run, queues, person, gained) and not checkpoint.bars_boarding)
    order.may_enter, order.must_ask = choice if may_go else NONE, may_go
    if customer.admitted_by == NONE:
        order.priority = -1 - checkpoint.row
    if keeps_going(run, queues, person) or distance == np.inf:
        # People who go round smoke keep to their way, but must not plug a door that has no room for them.
        if smoke_field_of(queues, person) != NONE and not (may_go or checkpoint.has_waiting_area):
            _wait_in_front(run, queues, person, distance, until_ready, may_go)
        return
    field_id = queues.options.field_id[customer.route, choice]
    order.field_id = customer.route if field_id == NONE else field_id
    if checkpoint.has_waiting_area and not may_go:
        _wait_beside(run, queues, walkers, person, distance)
    elif not (checkpoint.has_waiting_area or is_alighting):
        _wait_in_front(run, queues, person, distance, until_ready, may_go)

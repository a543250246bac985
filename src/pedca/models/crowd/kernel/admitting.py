"""Letting people into gates and onto escalators, and keeping them while they are served."""

import numpy as np

from pedca.engine.state import CURRENT_STEP, ON_SITE, PAUSED, Run
from pedca.jit import inlined, subkernel
from pedca.models.crowd.kernel.cells import PARTS_OF_A_CELL
from pedca.models.crowd.kernel.checkpoints import LOGGED, NONE, Checkpoints
from pedca.models.crowd.kernel.locating import first_checkpoint_on, is_another_device
from pedca.models.crowd.kernel.neighbours import refuse_step, takes_a_step
from pedca.models.crowd.kernel.riding import has_room, step_on
from pedca.models.crowd.kernel.state import State
from pedca.models.crowd.parameters import TIME_STEP
from pedca.models.crowd.rules import checkpoints as rules
from pedca.models.crowd.rules.ground import WALL_COST
from pedca.site.lattice import NO_CELL

MOMENT = 1e-6
BESIDE_A_JAMB = 2 + WALL_COST  # cells of way; a cell that touches a wall counts as nearly this long


@inlined
def _is_leaving(checkpoints: Checkpoints, cell: int, checkpoint: int) -> bool:
    return checkpoints.places.inside[cell] == checkpoints.each.owner[checkpoint]


@inlined
def _may_enter(run: Run, checkpoints: Checkpoints, cell: int, checkpoint: int) -> bool:
    each, owner, now = checkpoints.each, checkpoints.each.owner[checkpoint], run.counts[CURRENT_STEP] * TIME_STEP
    ahead = each.granted[checkpoint] * each.headway[checkpoint]
    if now + MOMENT < rules.next_admission(each.next_admission[checkpoint], now, ahead, each.slack[checkpoint]):
        return False
    if each.service[checkpoint] != NONE and (each.granted[checkpoint] or now + MOMENT < each.free_from[checkpoint]):
        return False
    if each.belt[checkpoint] != NONE:
        return has_room(checkpoints, each.belt[checkpoint], each.granted[checkpoint])
    is_full = each.admitted[owner] + each.granted_by_owner[owner] >= each.capacity[owner]
    return _is_leaving(checkpoints, cell, checkpoint) or not (is_full or each.holds[checkpoint])


@inlined
def _means_to_enter(state: State, slot: int, reached: int) -> bool:
    """It is in the row that they have chosen, or on their way. Beside a jamb, a way can seem to lead back a little."""
    bodies, each, to_go = state.search.bodies, state.checkpoints.each, state.cells.to_go
    choice, way = state.checkpoints.passengers.choice[bodies.person[slot]], bodies.way[slot]
    checkpoint = state.checkpoints.places.checkpoint[reached]
    lost = (np.int64(to_go[way, reached]) - to_go[way, bodies.cell[slot]]) / PARTS_OF_A_CELL
    is_chosen = choice != NONE and each.row[choice] == each.row[checkpoint]
    return lost <= (BESIDE_A_JAMB if is_chosen else 0.5)


@inlined
def _asks_to_enter(run: Run, state: State, slot: int) -> bool:
    """Cancels a step that ends a service too soon, enters a checkpoint by chance, or enters the front of a door."""
    checkpoints, bodies, walkers = state.checkpoints, state.search.bodies, state.walkers
    places, passengers, person, cell = (
        checkpoints.places,
        checkpoints.passengers,
        bodies.person[slot],
        bodies.cell[slot],
    )
    east, north, way = walkers.off_x[person], walkers.off_y[person], bodies.way[slot]
    reached = first_checkpoint_on(run, state, cell, way, east + bodies.next_x[slot], north + bodies.next_y[slot])[0]
    if reached == NO_CELL:
        return False
    choice = passengers.choice[person]
    if run.counts[CURRENT_STEP] * TIME_STEP < passengers.served_until[person]:
        is_refused = places.checkpoint[reached] != passengers.last_passed[person]
    elif is_another_device(checkpoints, cell, reached):
        is_refused = not _means_to_enter(state, slot, reached)
        passengers.entering[person] = NONE if is_refused else places.checkpoint[reached]
    else:
        enters_front = choice != NONE and places.front_of[reached] == choice and places.front_of[cell] != choice
        is_refused = enters_front and checkpoints.each.holds[choice] != 0
    if is_refused:
        refuse_step(bodies, slot)
    return passengers.entering[person] != NONE


@subkernel
def admit_at_checkpoints(run: Run, state: State) -> None:
    """Cancel the steps into checkpoints that cannot take anyone yet. Those who arrived first go first."""
    checkpoints, bodies, count = state.checkpoints, state.search.bodies, 0
    each, passengers, asking = checkpoints.each, checkpoints.passengers, checkpoints.asking
    for checkpoint in range(len(each)):
        each.granted[checkpoint] = each.granted_by_owner[checkpoint] = 0
    for slot in range(run.counts[ON_SITE]):
        if not checkpoints.places.is_near[bodies.cell[slot]]:
            continue
        onward = bodies.next_x[slot] * bodies.east[slot] + bodies.next_y[slot] * bodies.north[slot]
        passengers.next_speed[bodies.person[slot]] = onward / TIME_STEP
        if takes_a_step(bodies, slot) and _asks_to_enter(run, state, slot):
            place, count = count, count + 1
            while (
                place and passengers.arrival[bodies.person[slot]] < passengers.arrival[bodies.person[asking[place - 1]]]
            ):
                asking[place], place = asking[place - 1], place - 1
            asking[place] = slot
    for slot in asking[:count]:
        checkpoint = passengers.entering[bodies.person[slot]]
        if takes_a_step(bodies, slot) and _may_enter(run, checkpoints, bodies.cell[slot], checkpoint):
            each.granted[checkpoint] += 1
            each.granted_by_owner[each.owner[checkpoint]] += not _is_leaving(checkpoints, bodies.cell[slot], checkpoint)
        else:
            passengers.entering[bodies.person[slot]] = NONE
            refuse_step(bodies, slot)


@inlined
def _forget_queue(state: State, person: int) -> None:
    """The time that they lost is the checkpoint's, and counts for no bottleneck."""
    walkers = state.walkers
    walkers.lost[person] = walkers.lost_since_passage[person] = walkers.waited_for[person] = 0
    walkers.free_in[person] = walkers.queuing[person] = 0


@inlined
def _has_entered(run: Run, state: State, slot: int, checkpoint: int) -> bool:
    """They are in it or through it, and have not only grazed it from beside a jamb."""
    checkpoints, each, options = state.checkpoints, state.checkpoints.each, state.checkpoints.options
    person, before = state.search.bodies.person[slot], state.search.bodies.cell[slot]
    route, cell = run.people.route[person], run.people.cell[person]
    if options.is_way_out[route, checkpoint] and not _is_leaving(checkpoints, before, checkpoint):
        return False
    ahead = checkpoints.approaches.checkpoint[route, cell]
    is_still_ahead = ahead != NONE and each.row[ahead] == each.row[checkpoint]
    is_still_ahead = is_still_ahead and options.stage[route, ahead] == options.stage[route, checkpoint]
    return checkpoints.places.checkpoint[cell] == checkpoint or not is_still_ahead


@inlined
def _note_entry(run: Run, state: State, slot: int, checkpoint: int) -> None:
    checkpoints, person = state.checkpoints, state.search.bodies.person[slot]
    route = run.people.route[person]
    each, passengers, now = checkpoints.each, checkpoints.passengers, run.counts[CURRENT_STEP] * TIME_STEP
    was_pushed_out = passengers.last_passed[person] == checkpoint and passengers.route_then[person] == route
    if was_pushed_out and each.belt[checkpoint] == NONE:  # they have been counted and served
        return
    start, passengers.route_then[person] = now, route
    arrival = min(passengers.arrival[person], now) if passengers.in_the_queue[person] else now
    if each.service[checkpoint] != NONE:
        start = rules.service_start(arrival, each.free_from[checkpoint], now, each.mean_service[checkpoint])
        each.free_from[checkpoint] = start + checkpoints.service_times[person, each.service[checkpoint]]
        passengers.served_until[person] = each.free_from[checkpoint]
    each.next_admission[checkpoint] = rules.next_admission(
        each.next_admission[checkpoint], now, each.headway[checkpoint], each.slack[checkpoint]
    )
    each.admitted[each.owner[checkpoint]] += not _is_leaving(checkpoints, state.search.bodies.cell[slot], checkpoint)
    log, row = checkpoints.log, checkpoints.counts[LOGGED]
    log.person[row], log.checkpoint[row], log.arrival[row], log.start[row] = person, checkpoint, arrival, start
    checkpoints.counts[LOGGED] += 1
    passengers.last_passed[person], passengers.in_the_queue[person] = checkpoint, False
    _forget_queue(state, person)
    if each.belt[checkpoint] != NONE:
        step_on(run, state, person, each.belt[checkpoint])


@subkernel
def note_checkpoints(run: Run, state: State) -> bool:
    """After a step. Returns whether anyone is served, or waits for a rate, which is no gridlock."""
    checkpoints, bodies, people, walkers = state.checkpoints, state.search.bodies, run.people, state.walkers
    places, passengers, now = checkpoints.places, checkpoints.passengers, run.counts[CURRENT_STEP] * TIME_STEP
    for slot in range(run.counts[ON_SITE]):
        person = bodies.person[slot]
        if not places.is_near[people.cell[person]]:
            continue
        entered, passengers.entering[person] = passengers.entering[person], NONE
        if entered == NONE and is_another_device(checkpoints, bodies.cell[slot], people.cell[person]):
            entered = places.checkpoint[people.cell[person]]  # round the end of a thin wall
        if entered != NONE and takes_a_step(bodies, slot) and _has_entered(run, state, slot, entered):
            _note_entry(run, state, slot, entered)
        if now < passengers.served_until[person]:
            people.closest[person], passengers.in_the_queue[person] = np.inf, False
            walkers.speed[person] = max(walkers.speed[person], rules.READY * walkers.free_speed[person])
            _forget_queue(state, person)
        elif people.closest[person] == 0 and bodies.way[slot] >= len(checkpoints.on_foot) and walkers.detour[person]:
            people.closest[person] = MOMENT  # the end of a detour is not their goal
    if checkpoints.counts[LOGGED] + len(people) > len(checkpoints.log):
        run.counts[PAUSED] = True
    is_busy = False
    for checkpoint in range(len(checkpoints.each)):
        is_busy |= now < max(checkpoints.each.free_from[checkpoint], checkpoints.each.next_admission[checkpoint])
    return is_busy

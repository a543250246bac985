"""The start of a step near checkpoints: who heads for which, who waits aside, and who calls a lift."""

import numpy as np

from pedca.engine.devices import LIFT
from pedca.engine.state import CURRENT_STEP, PAUSED, Run
from pedca.engine.stepping import has_started, on_site, someone_is_due
from pedca.jit import inlined, subkernel
from pedca.models.crowd.kernel.cells import NO_WAY, PARTS_OF_A_CELL, PARTS_OF_A_GATE
from pedca.models.crowd.kernel.checkpoints import BIN_LENGTH, CALLS, NONE, QUEUE_BINS, Checkpoints
from pedca.models.crowd.kernel.neighbours import CARRIED
from pedca.models.crowd.kernel.state import State
from pedca.models.crowd.kernel.stops import NOT_WAITING
from pedca.models.crowd.parameters import TIME_STEP, USUAL_SPEED
from pedca.models.crowd.rules import checkpoints as rules
from pedca.models.crowd.rules.queues import LOOK_EVERY

SETTLED_LOOK_EVERY = 3 * LOOK_EVERY
AS_NEAR = PARTS_OF_A_CELL // 4
IN_THE_DOOR = 3 * PARTS_OF_A_CELL  # the way to a door ends in it, where the route may lead back inside


@inlined
def _metres(state: State, way: int, cell: int) -> float:
    """Infinite if a closed gate is on the way, or if there is none."""
    if way == NONE or state.cells.to_go[way, cell] >= PARTS_OF_A_GATE:
        return np.inf
    return state.cells.to_go[way, cell] * (state.cell_size / PARTS_OF_A_CELL)


@inlined
def _bin(metres: float) -> int:
    return int(min(metres / BIN_LENGTH, QUEUE_BINS - 1))


@inlined
def _set_choice(checkpoints: Checkpoints, person: int, choice: int, place: int) -> None:
    passengers, queues = checkpoints.passengers, checkpoints.queues
    for farther in range(passengers.bin[person] if passengers.choice[person] != NONE else QUEUE_BINS, QUEUE_BINS):
        queues[passengers.choice[person], farther] -= 1
    for farther in range(place if choice != NONE else QUEUE_BINS, QUEUE_BINS):
        queues[choice, farther] += 1
    passengers.choice[person], passengers.bin[person], passengers.has_called[person] = choice, place, False


@subkernel
def _count_queues(run: Run, state: State) -> None:
    checkpoints, each, passengers = state.checkpoints, state.checkpoints.each, state.checkpoints.passengers
    queues = checkpoints.queues
    for checkpoint in range(len(each)):
        for place in range(QUEUE_BINS):
            queues[checkpoint, place] = 0
    for person in on_site(run):
        choice = passengers.choice[person]
        if choice != NONE:
            way = checkpoints.options.own_way[run.people.route[person], choice]
            passengers.bin[person] = _bin(_metres(state, way, run.people.cell[person]))
            queues[choice, passengers.bin[person]] += 1
    for checkpoint in range(len(each)):
        for place in range(1, QUEUE_BINS):
            queues[checkpoint, place] += queues[checkpoint, place - 1]
    for landing in range(len(each)):
        each.served_before[landing] = 0
        for other in range(len(each) if each.kind[landing] == LIFT and queues[landing, QUEUE_BINS - 1] else 0):
            if other != landing and each.owner[other] == each.owner[landing] and each.rank[other] >= each.rank[landing]:
                each.served_before[landing] += queues[other, QUEUE_BINS - 1]


@inlined
def _time_by(run: Run, state: State, person: int, route: int, checkpoint: int, is_leaving: bool) -> tuple[float, int]:
    """Until they reach their goal by this checkpoint; and their bin in its queue."""
    checkpoints, each, now = state.checkpoints, state.checkpoints.each, run.counts[CURRENT_STEP] * TIME_STEP
    metres = _metres(state, checkpoints.options.own_way[route, checkpoint], run.people.cell[person])
    walk, place = metres / state.walkers.free_speed[person], _bin(metres)
    if is_leaving:  # by the nearest door
        return walk + (np.inf if each.opens_at[checkpoint] == np.inf else 0.0), place
    is_door = each.is_out_first[checkpoint] != 0  # where those who wait stand aside, but still come first
    counted = max(place, _bin(rules.WAITS_WITHIN)) if is_door else place
    ahead = checkpoints.queues[checkpoint, counted] + each.served_before[checkpoint]
    ahead -= checkpoints.passengers.choice[person] == checkpoint and checkpoints.passengers.bin[person] <= counted
    until_free = max(each.opens_at[checkpoint], each.free_from[checkpoint], now) - now
    onward = checkpoints.options.onward[route, checkpoint]
    return rules.time_to_pass(walk, until_free, ahead, each.usual_headway[checkpoint], onward, is_door), place


@subkernel
def _choose(run: Run, state: State, person: int, route: int, ahead: int, is_leaving: bool) -> None:
    """Among the row of the checkpoint that is ahead on their route. Those bound for a lift may walk instead."""
    checkpoints, each, passengers = state.checkpoints, state.checkpoints.each, state.checkpoints.passengers
    stage, choice, first = checkpoints.options.stage, passengers.choice[person], state.first_of_family[person]
    best, best_place, least, present = ahead, QUEUE_BINS - 1, np.inf, np.inf
    follows = first != person and each.is_out_first[ahead] != 0 and run.people.route[first] == run.people.route[person]
    # Someone who is still before the one that let them in was pushed out of it, and keeps to it.
    kept = passengers.last_passed[person] if passengers.route_then[person] == route else NONE
    for checkpoint in range(each.row[ahead], each.row_end[ahead]):
        if stage[route, checkpoint] == stage[route, ahead]:
            time, place = _time_by(run, state, person, route, checkpoint, is_leaving)
            if time < np.inf and (checkpoint == kept or (follows and passengers.choice[first] == checkpoint)):
                time = 0.0
            present = time if checkpoint == choice else present
            if time < least:
                best, best_place, least = checkpoint, place, time
    if each.kind[ahead] == LIFT:
        on_foot = _metres(state, checkpoints.on_foot[route], run.people.cell[person]) / USUAL_SPEED
        has_left = follows and on_foot < np.inf and passengers.walks_route[first] == route
        if has_left or rules.changes_queue(least - on_foot, each.usual_headway[ahead]):
            passengers.walks_route[person] = route
            _set_choice(checkpoints, person, NONE, 0)
            return
    if best != choice and (present == np.inf or rules.changes_queue(present - least, each.usual_headway[best])):
        _set_choice(checkpoints, person, best, best_place)


@inlined
def _turns_away(state: State, person: int, route: int, cell: int, metres: float) -> bool:
    """Whether someone who weighs all queues keeps to their quickest way, which may lead elsewhere."""
    if not state.walkers.weighs_queues[person]:
        return False
    cells, way = state.cells, state.quickest[route]
    agreement = np.int64(cells.east[way, cell]) * cells.east[route, cell]
    return (
        metres > rules.LEAVES_QUEUE_BEYOND or agreement < -np.int64(cells.north[way, cell]) * cells.north[route, cell]
    )


@inlined
def _way_to_choice(run: Run, state: State, person: int, route: int, is_leaving: bool) -> int:
    """To their choice; or beside it, once it is the nearest and they have to wait. NONE is their route itself."""
    checkpoints, walkers, cell = state.checkpoints, state.walkers, run.people.cell[person]
    options, choice, to_go = checkpoints.options, checkpoints.passengers.choice[person], state.cells.to_go
    own, shared = options.own_way[route, choice], options.shared_way[route, choice]
    if own == NONE or to_go[own, cell] >= PARTS_OF_A_GATE:
        return NONE
    if is_leaving and to_go[own, cell] <= IN_THE_DOOR:
        return options.leaving_way[route, choice]
    waiting, is_nearest = options.waiting_way[route, choice], to_go[own, cell] - AS_NEAR <= to_go[shared, cell]
    if is_leaving or not (is_nearest and checkpoints.each.holds[choice]) or to_go[waiting, cell] == NO_WAY:
        return own
    metres = _metres(state, waiting, cell)
    is_waiting = rules.waits_here(metres, walkers.speed[person] / walkers.free_speed[person])
    walkers.rests[person] = is_waiting and checkpoints.places.front_of[cell] == NONE
    is_there = walkers.rests[person] != 0 or rules.calls_lift(metres, walkers.speed[person])
    if checkpoints.each.kind[choice] == LIFT and is_there and not checkpoints.passengers.has_called[person]:
        checkpoints.passengers.has_called[person] = checkpoints.passengers.in_the_queue[person] = True
        checkpoints.counts[CALLS] += 1
        run.counts[PAUSED] = True
    return waiting


@inlined
def _head_for_checkpoint(run: Run, state: State, person: int, route: int) -> int:
    """Returns the way that they take."""
    checkpoints, walkers, cell = state.checkpoints, state.walkers, run.people.cell[person]
    each, passengers, step = checkpoints.each, checkpoints.passengers, run.counts[CURRENT_STEP]
    ahead, metres = checkpoints.approaches.checkpoint[route, cell], checkpoints.approaches.metres[route, cell]
    choice = passengers.choice[person]
    if choice != NONE and (ahead == NONE or each.row[ahead] != each.row[choice]):
        _set_choice(checkpoints, person, NONE, 0)
        choice, run.people.closest[person] = NONE, np.inf
    if ahead == NONE:
        passengers.in_the_queue[person] = False
        return NONE
    is_leaving = checkpoints.places.inside[cell] == each.owner[ahead]
    is_held_up = walkers.free_in[person] > 0 or walkers.rests[person] != 0
    is_in_range = metres < rules.CHOOSES_WITHIN or is_held_up or is_leaving
    is_settled = is_leaving or metres > rules.LEAVES_QUEUE_BEYOND or walkers.rests[person] != 0
    if is_in_range and (choice == NONE or (step + person) % (SETTLED_LOOK_EVERY if is_settled else LOOK_EVERY) == 0):
        _choose(run, state, person, route, ahead, is_leaving)
        choice = passengers.choice[person]
    if choice != NONE:
        metres = min(metres, _metres(state, checkpoints.options.shared_way[route, choice], cell))
        each.leavers[choice] += is_leaving
    was, unhindered = passengers.in_the_queue[person] != 0, step * TIME_STEP + metres / walkers.free_speed[person]
    passengers.in_the_queue[person] = rules.is_in_the_queue(was, is_held_up, metres)
    passengers.arrival[person] = rules.arrival_time(
        passengers.arrival[person], unhindered, was and passengers.in_the_queue[person] != 0
    )
    if choice == NONE or (not each.is_out_first[choice] and _turns_away(state, person, route, cell, metres)):
        return NONE
    return _way_to_choice(run, state, person, route, is_leaving)


@inlined
def _count_leavers_in_sources(run: Run, checkpoints: Checkpoints) -> None:
    each, places = checkpoints.each, checkpoints.places
    for queue in range(len(run.queues.head)):
        if someone_is_due(run, queue):
            route = run.people.route[run.queues.waiting[run.queues.head[queue]]]
            owner = places.inside[run.queues.entrances[run.queues.first_entrance[queue]]]
            for checkpoint in range(len(each) if owner != NONE else 0):
                each.leavers[checkpoint] += each.owner[checkpoint] == owner and (
                    checkpoints.options.is_way_out[route, checkpoint] != 0
                )


@subkernel
def choose_checkpoints(run: Run, state: State) -> None:
    checkpoints, each, walkers, people = state.checkpoints, state.checkpoints.each, state.walkers, run.people
    if run.counts[CURRENT_STEP] % LOOK_EVERY == 0:
        _count_queues(run, state)
    for checkpoint in range(len(each)):
        each.leavers[checkpoint] = 0
    for person in on_site(run):
        is_at_a_stop = len(state.stops.until) > 0 and state.stops.until[person] != NOT_WAITING
        if walkers.rests[person] == CARRIED or is_at_a_stop or not has_started(run, person):
            walkers.detour[person] = 0
            continue
        walks = checkpoints.passengers.walks_route[person] == people.route[person]
        route = checkpoints.on_foot[people.route[person]] if walks else people.route[person]
        if walks and state.cells.to_go[route, people.cell[person]] >= PARTS_OF_A_GATE:
            walks, route, checkpoints.passengers.walks_route[person] = False, people.route[person], NONE
        here = checkpoints.places.checkpoint[people.cell[person]]
        if here != NONE:
            each.leavers[here] += checkpoints.options.is_way_out[route, here]
        way = _head_for_checkpoint(run, state, person, route)
        if way == NONE or way != checkpoints.options.waiting_way[route, checkpoints.passengers.choice[person]]:
            walkers.rests[person] = False
        walkers.detour[person] = 1 + (route if walks and way == NONE else way)
    _count_leavers_in_sources(run, checkpoints)
    for checkpoint in range(len(each)):
        owner, is_closed = each.owner[checkpoint], run.lattice.closed[each.cell[checkpoint]]
        is_full = each.admitted[owner] >= each.capacity[owner]
        must_wait = is_closed or is_full or each.leavers[checkpoint] > 0 or each.kind[checkpoint] == LIFT
        each.holds[checkpoint] = each.is_out_first[checkpoint] != 0 and must_wait

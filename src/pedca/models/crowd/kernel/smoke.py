"""People breathe the fire's air, start when smoke reaches them, and take another way when they see smoke on theirs."""

import numpy as np

from pedca.devices.arrivals import family_of
from pedca.devices.orders import NONE
from pedca.engine.cells import PARTS_OF_A_CELL, PARTS_OF_A_GATE, UNREACHABLE
from pedca.engine.state import CURRENT_STEP, INCAPACITATED, NEVER, ON_SITE, PAUSED, Run
from pedca.engine.stepping import has_started, on_site
from pedca.engine.teams import HELD, ON_CALL
from pedca.hazards.effects import NOTICED_FROM, smoke_cost
from pedca.hazards.exposure import breathe, extinction_in, frame_at, speed_in_smoke
from pedca.jit import inlined, subkernel
from pedca.models.crowd.kernel.bodies import field_of
from pedca.models.crowd.kernel.directions import direction_in
from pedca.models.crowd.kernel.itineraries import is_bound_for_a_stop
from pedca.models.crowd.kernel.smoke_paths import FIELDS_A_ROUTE, OUTDATED, learn_smoke, make_field, newest_field
from pedca.models.crowd.kernel.state import State
from pedca.models.crowd.kernel.stops import NOT_WAITING
from pedca.models.crowd.parameters import TIME_STEP
from pedca.models.crowd.rules import smoke as rules
from pedca.models.crowd.rules.queues import LOOK_EVERY
from pedca.site.lattice.cells import NO_CELL
from pedca.site.walls import SAME_LEVEL, wall_on_level_between

DIAGONAL = 2**0.5


@inlined
def _onward(run: Run, state: State, field_id: int, cell: int) -> tuple[int, float]:
    """Return the next cell down a field, or NO_CELL at its end, and the metres to that cell."""
    east, north = np.int64(state.cells.east[field_id, cell]), np.int64(state.cells.north[field_id, cell])
    east_west, north_south = 0 if east > 0 else 2, 1 if north > 0 else 3
    first, second = (east_west, north_south) if abs(east) > abs(north) else (north_south, east_west)
    corner = (4 if east > 0 else 5) if north > 0 else (7 if east > 0 else 6)
    is_slanted = 12 * min(abs(east), abs(north)) > 5 * max(abs(east), abs(north))  # This is over 22.5 degrees.
    for direction in (corner if is_slanted else first, first, second):
        onward = run.lattice.all_links[cell, direction]
        if onward != NO_CELL and state.cells.to_go[field_id, onward] < state.cells.to_go[field_id, cell]:
            return onward, state.cell_size * (DIAGONAL if direction >= 4 else 1.0)
    return NO_CELL, 0.0


@inlined
def _is_in_sight(run: Run, person: int, cell: int) -> bool:
    lattice, own = run.lattice, run.people.cell[person]
    level = lattice.levels[own] if len(lattice.levels) else 0.0
    if len(lattice.levels) and abs(lattice.levels[cell] - level) > 2 * SAME_LEVEL:
        return False
    x, y, to_x, to_y = run.people.x[person], run.people.y[person], lattice.points[cell, 0], lattice.points[cell, 1]
    return cell == own or not wall_on_level_between(lattice.walls, x, y, to_x, to_y, level)


@subkernel
def _look_ahead(run: Run, state: State, frame: int, person: int) -> tuple[bool, bool]:
    """Return whether the person sees smoke on their way, and whether it is news."""
    paths, field_id, cell = state.smoke.paths, field_of(run, state, person), run.people.cell[person]
    metres = seen = known = 0.0
    while cell != NO_CELL and metres <= rules.SEEN_WITHIN:
        cost = smoke_cost(extinction_in(state.exposure, frame, cell))
        if cost > 0 and seen == 0 and not _is_in_sight(run, person, cell):
            return False, False
        seen, known = seen + cost * state.cell_size, known + paths.delay[paths.block[cell]] * state.cell_size
        cell, length = _onward(run, state, field_id, cell)
        metres += length
    return seen > 0, metres + seen > rules.NEWS * (metres + known)


@subkernel
def _follow(run: Run, state: State, route: int, field_id: int, start: int) -> tuple[float, float, int]:
    """Return the cost of a way through the known smoke, its length in metres, and the cell at which it ends."""
    paths, cell, cost, metres = state.smoke.paths, start, 0.0, 0.0
    while True:
        onward, length = _onward(run, state, field_id, cell)
        if onward != NO_CELL:
            slowness = paths.slowness[route, cell, 0]  # It is infinite in a closed gate, which the field will wait for.
            cost += length * (slowness if slowness < np.inf else 1.0) * (1 + paths.delay[paths.block[cell]])
            cell, metres = onward, metres + length
        elif state.detours[0] <= field_id < state.detours[1]:  # The route leads on from a checkpoint.
            field_id = route
        else:  # A way that ends short of the goal goes on by lift.
            left = state.cells.to_go[field_id, cell] % PARTS_OF_A_GATE * state.cell_size / PARTS_OF_A_CELL
            return cost + left, metres + left, cell


@inlined
def _may_choose(run: Run, state: State, person: int) -> bool:
    is_at_a_stop = len(state.stops.until) > 0 and state.stops.until[person] != NOT_WAITING
    is_in_a_device = len(state.queues.customers) > 0 and state.queues.customers.admitted_by[person] != NONE
    is_on_duty = len(state.teams) > 0 and state.teams.duty[person] >= ON_CALL
    return has_started(run, person) and not (is_at_a_stop or is_in_a_device or is_on_duty)


@inlined
def _widest_route(run: Run, state: State, person: int) -> int:
    """Return the route on which the person seeks a clearer way. After the last stop, any goal will do."""
    route, stops = run.people.route[person], state.stops
    if len(stops.leg) and is_bound_for_a_stop(stops, person):
        return route
    return state.smoke.widest[route, state.smoke.fallback[person]]


@inlined
def _take_field(run: Run, state: State, person: int, route: int, field_id: int, turns: bool) -> None:
    """Put the person on a field, with those of their family who are on the same route."""
    smoke, left = state.smoke, run.people.route[person]
    for member in family_of(state.first_of_family, person):
        if run.people.route[member] == left and run.people.exit_step[member] < 0:
            run.people.route[member] = smoke.people.route[member] = route
            state.queues.smoke_field[member], run.people.closest[member] = field_id, np.inf
            smoke.people.turns[member] += turns
            state.exposure.people.has_turned[member] |= turns


@subkernel
def _weigh_ways(run: Run, state: State, person: int) -> None:
    smoke, followed, cell = state.smoke, state.queues.smoke_field, run.people.cell[person]
    route = _widest_route(run, state, person)
    own, newest = field_of(run, state, person), newest_field(run, smoke, state.cells, followed, route)
    if followed[person] == newest or state.cells.to_go[newest, cell] == UNREACHABLE:
        return
    (east, north), (new_east, new_north) = direction_in(state, own, cell), direction_in(state, newest, cell)
    sets_off_alike = east * new_east + north * new_north > rules.SAME_WAY
    own_cost, own_metres, own_end = _follow(run, state, run.people.route[person], own, cell)
    cost, metres, end = _follow(run, state, route, newest, cell)
    points = run.lattice.points
    apart = np.hypot(points[end, 0] - points[own_end, 0], points[end, 1] - points[own_end, 1])
    turns = apart > rules.TURN_APART or abs(metres - own_metres) > rules.TURN_LONGER * (1 + sets_off_alike)
    only_renews = followed[person] != NONE and not turns
    if only_renews or rules.changes_way(own_cost, cost, smoke.people.turns[person]):
        _take_field(run, state, person, route, newest, turns)


@subkernel
def _avoid_smoke(run: Run, state: State, frame: int) -> None:
    smoke, viewers = state.smoke, 0
    for person in on_site(run):
        avoider, cell, points = smoke.people[person], run.people.cell[person], run.lattice.points
        walked = abs(points[cell, 0] - points[avoider.looked_from, 0]) + abs(
            points[cell, 1] - points[avoider.looked_from, 1]
        )
        avoider.sees_smoke = False
        if (walked > rules.LOOKS_AGAIN_AFTER or avoider.looked_in != frame + 1) and _may_choose(run, state, person):
            avoider.sees_smoke, is_news = _look_ahead(run, state, frame, person)
            avoider.looked_from, avoider.looked_in = cell, frame + 1
            if is_news and not smoke.steps_away[cell]:
                smoke.to_visit[viewers], smoke.steps_away[cell], viewers = cell, 1, viewers + 1
    if viewers:
        learn_smoke(run, smoke, state.exposure, frame, viewers, state.cell_size)
    for person in on_site(run)[: run.counts[ON_SITE] * (smoke.news[0] > 1)]:
        if smoke.people.sees_smoke[person]:
            _weigh_ways(run, state, person)


@inlined
def _dithers(state: State, person: int) -> bool:
    """Return whether the person steps to and fro, across a lane in the smoke that is narrower than their stride."""
    avoider, east, north = state.smoke.people[person], state.walkers.east[person], state.walkers.north[person]
    reverses = avoider.east * east + avoider.north * north < -rules.SAME_WAY
    avoider.east, avoider.north, avoider.reversals = east, north, avoider.reversals * 0.98 + reverses
    if avoider.reversals < rules.MOST_REVERSALS:
        return False
    avoider.turns, avoider.reversals = avoider.turns + 1, 0
    return True


@subkernel
def _leave_lost_fields(run: Run, state: State) -> None:
    """Send people back to their route if it has changed, or if their field leads nowhere from where they are."""
    smoke, followed, people = state.smoke, state.queues.smoke_field, run.people
    for route in range(len(smoke.made_for)):
        for index in range(FIELDS_A_ROUTE):
            if smoke.made_for[route, index] == OUTDATED:
                make_field(smoke, state.cells, route, index)
    for person in on_site(run)[: len(followed) * (smoke.news[0] > 1)]:
        if followed[person] != NONE:
            is_cut_off = state.cells.to_go[followed[person], people.cell[person]] == UNREACHABLE
            if is_cut_off or _dithers(state, person) or smoke.people.route[person] != people.route[person]:
                followed[person], people.closest[person] = NONE, np.inf


@subkernel
def meet_smoke(run: Run, state: State) -> None:
    people, exposure, smoke, step = run.people, state.exposure, state.smoke, run.counts[CURRENT_STEP]
    frame = frame_at(exposure, step * TIME_STEP)
    _leave_lost_fields(run, state)
    for person in on_site(run):
        exposed, cell = exposure.people[person], people.cell[person]
        if people.start_step[person] == NEVER:
            continue
        extinction = extinction_in(exposure, frame, cell)
        if extinction >= exposure.alerts_from and step < people.start_step[person] < HELD:
            people.start_step[person], exposed.was_alerted = step, True
        if has_started(run, person):
            state.walkers.free_speed[person] = speed_in_smoke(exposure, person, extinction)
        if breathe(exposure, frame, person, cell, TIME_STEP):
            exposed.incapacitated_step, exposed.start_step = step + 1, people.start_step[person]
            people.start_step[person], run.counts[PAUSED] = NEVER, True  # The helpers' process must learn of it.
            run.counts[INCAPACITATED] += 1
    if len(smoke.people) and step % LOOK_EVERY == 0 and exposure.thickest[frame] > NOTICED_FROM:
        _avoid_smoke(run, state, frame)
        _leave_lost_fields(run, state)

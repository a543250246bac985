"""The start of a step: how everyone appears to the others."""

from pedca.arrays import Records
from pedca.engine.state import CURRENT_STEP, Run
from pedca.engine.stepping import has_started
from pedca.jit import inlined, subkernel
from pedca.jit.lanes import prefetch
from pedca.models.crowd.kernel.cells import PARTS_OF_A_CELL, UNIT_LENGTH
from pedca.models.crowd.kernel.neighbours import (
    FETCH_AHEAD,
    OUTGROWS_CACHE,
    STANDS,
    Bodies,
    expect_walker,
    millimetres,
)
from pedca.models.crowd.kernel.state import State
from pedca.models.crowd.rules import float32, giving_way
from pedca.models.crowd.rules.ground import steers_by_next_cell
from pedca.site.lattice import NO_CELL


@inlined
def way_of(run: Run, state: State, person: int) -> int:
    if state.is_venue and state.walkers.detour[person]:
        return state.walkers.detour[person] - 1
    route = run.people.route[person]
    return state.quickest[route] if state.walkers.weighs_queues[person] else route


@inlined
def has_a_way(bodies: Bodies, slot: int) -> bool:
    return (bodies.route[slot] >= 0) & ((bodies.east[slot] != 0) | (bodies.north[slot] != 0))


@inlined
def _direction(cells: Records, way: int, cell: int) -> tuple[float, float]:
    return float32(cells.east[way, cell]) / float32(UNIT_LENGTH), float32(cells.north[way, cell]) / float32(UNIT_LENGTH)


@inlined
def _direction_one_cell_on(state: State, way: int, cell: int, east: float, north: float) -> tuple[float, float]:
    onward = state.links[cell, (0 if east > 0 else 2) if abs(east) > abs(north) else (1 if north > 0 else 3)]
    if onward == NO_CELL or (east == 0 and north == 0):
        return east, north
    next_east, next_north = _direction(state.cells, way, onward)
    return (next_east, next_north) if next_east != 0 or next_north != 0 else (east, north)


@inlined
def _describe_for_a_venue(state: State, first: int, last: int) -> None:
    bodies = state.search.bodies
    for slot in range(first, last if len(state.bulk) else first):
        bodies.bulk[slot] = state.bulk[bodies.person[slot]]
    for slot in range(first, last if len(state.precedence) else first):
        bodies.to_go[slot] -= state.precedence[bodies.person[slot]]
    passengers = state.checkpoints.passengers
    for slot in range(first, last if len(passengers) else first):
        person = bodies.person[slot]
        bodies.stream[slot], bodies.yields[slot] = passengers.stream[person], passengers.yields[person]
        bodies.metres[slot] = passengers.metres[person]


@subkernel
def describe(run: Run, state: State, first: int, last: int) -> None:
    """Fill in the bodies of these slots."""
    people, bodies, walkers, cells = run.people, state.search.bodies, state.walkers, state.cells
    step = run.counts[CURRENT_STEP]
    for slot in range(first, last):
        person = bodies.person[slot]
        if last - first > OUTGROWS_CACHE:
            soon, later = bodies.person[slot + FETCH_AHEAD], bodies.person[slot + 2 * FETCH_AHEAD]
            prefetch(people, later)
            expect_walker(walkers, later)
            prefetch(cells, way_of(run, state, soon) * cells.shape[1] + people.cell[soon])
        cell, own_way = people.cell[person], way_of(run, state, person)
        if (step % state.steps_in_a_turn == 0) | (walkers.gives_way_to[person] == own_way):
            walkers.backs_for[person] = walkers.waits_until[person] = 0
        is_backing, is_waiting = walkers.backs_for[person] > 0, walkers.waits_until[person] > step
        route = walkers.gives_way_to[person] if is_backing else own_way
        east, north = _direction(cells, route, cell)
        if steers_by_next_cell(cells.clearance_and_jump[route, cell] & 255, walkers.stuck[person]):
            east, north = _direction_one_cell_on(state, route, cell, east, north)
        if is_backing:
            if east == 0 and north == 0:  # on the other's goal, they go on away from their own
                east, north = _direction(cells, own_way, cell)
                east, north = -east, -north
            side = 0 if state.ground.is_narrow[cell] else walkers.side[person]
            east, north = giving_way.backing_direction(east, north, side)
        stands = (is_waiting & (not is_backing)) | (not has_started(run, person))
        bodies.gives_way_to[slot] = walkers.gives_way_to[person] if is_backing | is_waiting else -1
        is_stuck = walkers.stuck[person] >= giving_way.STUCK_BEFORE_CLAIMING
        bodies.needs_heeding[slot] = is_backing | is_waiting | is_stuck
        bodies.waits_until[slot] = walkers.waits_until[person]
        bodies.own_way[slot], bodies.awaits_turn[slot] = own_way, False
        past_centre = walkers.off_x[person] * east + walkers.off_y[person] * north
        bodies.x[slot], bodies.y[slot] = millimetres(state.search, people.x[person], people.y[person])
        bodies.to_go[slot] = cells.to_go[route, cell] - int(past_centre * (PARTS_OF_A_CELL / state.cell_size))
        bodies.route[slot] = STANDS - walkers.rests[person] if stands | (walkers.rests[person] != 0) else route
        bodies.cell[slot], bodies.clearance_and_jump[slot] = cell, cells.clearance_and_jump[route, cell]
        bodies.east[slot], bodies.north[slot], bodies.tile[slot] = east, north, cells.tile[route, cell]
        bodies.stood[slot], bodies.stuck[slot] = walkers.stood[person], walkers.stuck[person]
        bodies.level[slot] = run.levels[person] if state.search.has_floors else 0
        bodies.free_speed[slot], bodies.lean[slot] = walkers.free_speed[person], walkers.lean[person]
        bodies.speed[slot] = walkers.speed[person] if has_a_way(bodies, slot) else 0
        bodies.next_x[slot] = bodies.next_y[slot] = bodies.next_speed[slot] = 0
    if state.is_venue:
        _describe_for_a_venue(state, first, last)

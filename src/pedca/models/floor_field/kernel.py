"""Crocker's rules (section 3.3): everyone asks for the lowest cell within reach, and all move at once."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Flags, Floats, Ints, Records
from pedca.engine.draws import TIE, RandomKey, draw, step_key, subkey
from pedca.engine.state import CURRENT_STEP, NOBODY, Run
from pedca.engine.stepping import admit, end_step, has_started, may_step, move_to, on_site, record
from pedca.fields.distance import DIAGONAL
from pedca.jit import inlined, kernel, subkernel
from pedca.jit.lanes import prefetch
from pedca.site.lattice import NO_CELL
from pedca.site.walls import Walls, wall_between

ANY_NUMBER = 2**30
TIE_BREAK = 2.0**-11  # under any difference in the field that matters, and over its rounding
WALKER = np.dtype(
    [
        ("stride", np.float64),  # cells a step
        ("remainder", np.float64),
        ("reach", np.float64),
        ("gain", np.float64),
        ("way", np.float64),
        ("desired_cell", np.int32),
        ("unhindered", np.bool_),
    ],
    align=True,
)


class State(NamedTuple):
    fill: float
    exclusion: bool
    swap: bool
    straight_moves: bool
    directions: int
    walls: Walls
    link_offsets: Ints
    """By cell and direction, the neighbour less the cell; 0 at a wall or a closed gate. Links would miss the cache."""
    walkers: Records
    asking: Ints
    moving: Ints
    claimant: Ints
    """By cell."""
    granted: Flags
    distance: Floats
    """By cell, the way to it in the search under way; infinite between searches. The last is spare."""
    found: Ints


@inlined
def _in_sight(run: Run, state: State, person: int, cell: int) -> bool:
    x, y = run.lattice.points[cell, 0], run.lattice.points[cell, 1]
    return not wall_between(state.walls, run.people.x[person], run.people.y[person], x, y)


@inlined
def _search(run: Run, state: State, person: int, target: float, directions: int) -> int:
    """List the cells within reach along free cells, but for those from which `target` is out of reach."""
    lattice, route, reach = run.lattice, run.people.route[person], state.walkers.reach[person]
    state.found[0], state.distance[run.people.cell[person]] = run.people.cell[person], 0.0
    head, found, spare = 0, 1, len(state.distance) - 1
    while head < found and (directions == 8 or state.distance[state.found[head]] < reach):
        here = state.found[head]
        head, so_far = head + 1, state.distance[here]
        for direction in range(directions):  # without a branch, since in a crowd none could be predicted
            cell, walked = here + state.link_offsets[here, direction], so_far + (1.0 if direction < 4 else DIAGONAL)
            is_open = (lattice.occupants[cell] * state.exclusion == 0) & (walked < state.distance[cell])
            in_reach = (directions == 4) | (walked <= reach)
            is_found = is_open & in_reach & (lattice.field[route, cell] <= target + reach - walked)
            state.found[found], state.distance[cell if is_found else spare] = cell, walked
            found += is_found
    return found


@inlined
def _lowest_cell(run: Run, state: State, person: int, ties: RandomKey, target: float) -> tuple[int, float]:
    """The lowest cell that the search finds and nobody has been granted, and the way to it."""
    found = _search(run, state, person, target, 4) if state.directions == 4 else _search(run, state, person, target, 8)
    best, lowest, way = state.found[0], np.inf, 0.0
    for cell in state.found[:found]:
        value = run.lattice.field[run.people.route[person], cell] + draw(ties, cell) * TIE_BREAK
        wins = (value < lowest) & ~state.granted[cell]
        if state.straight_moves and wins:
            wins = state.distance[cell] <= 1 or _in_sight(run, state, person, cell)
        best, lowest, way = (cell, value, state.distance[cell]) if wins else (best, lowest, way)
        state.distance[cell] = np.inf
    return best, way


@inlined
def _choose(run: Run, state: State, person: int, ties: RandomKey) -> None:
    """Find their desired cell. For those who last walked freely, a search straight down the field mostly suffices."""
    field, route = run.lattice.field, run.people.route[person]
    here = field[route, run.people.cell[person]]
    slack = 0.0 if state.directions == 4 else DIAGONAL
    freely = min(max(here - state.walkers.reach[person] + slack, 0.0), here)
    target = freely if state.walkers.unhindered[person] else here
    while True:
        cell, walked = _lowest_cell(run, state, person, ties, target)
        if field[route, cell] <= target:
            break
        target = field[route, cell]
    state.walkers.desired_cell[person], state.walkers.gain[person] = cell, here - field[route, cell]
    state.walkers.unhindered[person] = field[route, cell] <= freely
    state.walkers.way[person] = walked


@inlined
def _set_reach(state: State, person: int, directions: int) -> None:
    """Equation 3.1."""
    reach = state.walkers.stride[person] + state.walkers.remainder[person]
    if directions == 4:
        state.walkers.reach[person], state.walkers.remainder[person] = np.floor(reach), reach - np.floor(reach)
    else:  # whole steps would never afford a diagonal, so what is left after the move is carried over
        state.walkers.reach[person], state.walkers.remainder[person] = reach, min(reach, DIAGONAL)


@inlined
def _list_askers(run: Run, state: State, directions: int) -> int:
    """Give everyone their reach, and list those who could use it."""
    asking = 0
    for person in on_site(run):
        if has_started(run, person):
            _set_reach(state, person, directions)
            here, has_room = run.people.cell[person], not state.exclusion
            for direction in range(directions):
                has_room |= run.lattice.occupants[here + state.link_offsets[here, direction]] == 0
            state.asking[asking] = person
            asking += (state.walkers.reach[person] >= 1) & has_room
    return asking


@inlined
def _fetch_ahead(run: Run, state: State, person: int) -> None:
    """Ask for the memory that their search will read."""
    here, first = np.int64(run.people.cell[person]), run.people.route[person] * run.lattice.field.shape[1]
    for cell in (here, here + state.link_offsets[here, 1], here + state.link_offsets[here, 3]):
        prefetch(state.link_offsets, state.directions * cell)
        prefetch(run.lattice.occupants, cell)
        prefetch(run.lattice.field, first + cell)
        prefetch(state.distance, cell)
        prefetch(state.claimant, cell)


@subkernel
def resolve_conflicts(run: Run, state: State) -> int:
    """The largest gain gets a contested cell, and the others ask again. Lists those who move, and counts them."""
    people, key = run.people, step_key(run.seed, run.counts[CURRENT_STEP], TIE)
    asking, moving = _list_askers(run, state, 4) if state.directions == 4 else _list_askers(run, state, 8), 0
    while asking:
        claiming = 0
        for index, person in enumerate(state.asking[:asking]):
            _fetch_ahead(run, state, state.asking[min(index + 4, asking - 1)])
            if run.lattice.field[people.route[person], people.cell[person]] == np.inf:
                continue
            _choose(run, state, person, subkey(key, person))
            if state.walkers.desired_cell[person] != people.cell[person]:
                rival = state.claimant[state.walkers.desired_cell[person]]
                if rival == NOBODY or state.walkers.gain[person] > state.walkers.gain[rival]:
                    state.claimant[state.walkers.desired_cell[person]] = person
                state.asking[claiming] = person
                prefetch(run.lattice.points, 2 * state.walkers.desired_cell[person])
                prefetch(run.lattice.tile, state.walkers.desired_cell[person])
                claiming += 1
        asking = 0
        for person in state.asking[:claiming]:
            wins = (state.claimant[state.walkers.desired_cell[person]] == person) | (not state.exclusion)
            state.granted[state.walkers.desired_cell[person]] = state.exclusion
            state.asking[asking] = state.moving[moving] = person
            asking, moving = asking + (not wins), moving + wins
    return moving


@inlined
def _is_held_up(state: State, person: int) -> bool:
    return state.walkers.reach[person] >= 1


@inlined
def _gain_from(run: Run, person: int, cell: int) -> float:
    route = run.people.route[person]
    return run.lattice.field[route, run.people.cell[person]] - run.lattice.field[route, cell]


@subkernel
def trade_cells(run: Run, state: State) -> None:
    """Two neighbours who could not move in this step, and would each gain from the other's cell, trade."""
    people, links = run.people, run.lattice.links
    for person in on_site(run):  # nothing is claimed now, so the table can name each cell's occupant
        state.claimant[people.cell[person]] = person
    for person in on_site(run):
        for direction in range(4):
            here, cell = people.cell[person], links[people.cell[person], direction]
            if not _is_held_up(state, person) or cell == NO_CELL or not run.lattice.occupants[cell]:
                continue
            other = state.claimant[cell]
            gain, others_gain = _gain_from(run, person, cell), _gain_from(run, other, here)
            if _is_held_up(state, other) and gain > 0 and others_gain > 0 and links[cell, direction ^ 2] != NO_CELL:
                move_to(run, person, cell)
                move_to(run, other, here)
                state.walkers.reach[person] = state.walkers.reach[other] = 0.0
                state.claimant[cell], state.claimant[here] = person, other
    for person in on_site(run):
        state.claimant[people.cell[person]] = NOBODY


@kernel
def advance(run: Run, state: State, until: int) -> None:
    while may_step(run, until):
        admit(run, 1 if state.exclusion else ANY_NUMBER, state.fill)
        record(run)
        for person in state.moving[: resolve_conflicts(run, state)]:
            state.claimant[state.walkers.desired_cell[person]], state.granted[state.walkers.desired_cell[person]] = (
                NOBODY,
                False,
            )
            if state.directions == 8:
                state.walkers.remainder[person] = min(state.walkers.reach[person] - state.walkers.way[person], DIAGONAL)
            state.walkers.reach[person] = 0.0  # their step is used up
            move_to(run, person, state.walkers.desired_cell[person])
            run.people.walked[person] -= state.walkers.gain[person] == 0  # shuffling between equal cells is waiting
        if state.swap and state.exclusion:
            trade_cells(run, state)
        end_step(run)

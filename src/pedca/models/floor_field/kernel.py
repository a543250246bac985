"""In Crocker's rules (section 3.3), everyone asks for the lowest cell within reach, and all move at once."""

import numpy as np

from pedca.arrays import Ints
from pedca.engine.draws import TIE, step_key, subkey
from pedca.engine.state import CURRENT_STEP, NOBODY, ON_SITE, Run
from pedca.engine.stepping import (
    ANY_NUMBER,
    admit,
    end_step,
    has_started,
    just_arrived,
    may_step,
    move_to,
    on_site,
    record,
)
from pedca.fields.distance import DIAGONAL
from pedca.jit import inlined, kernel, subkernel
from pedca.jit.lanes import prefetch
from pedca.models.floor_field.bitmaps import flip_middle
from pedca.models.floor_field.search import choose_cell, fetch_ahead, may_have_room
from pedca.models.floor_field.state import State
from pedca.site.lattice.cells import NO_CELL


@inlined
def _set_reach(state: State, person: int, directions: int) -> None:
    """Set the person's reach by equation 3.1."""
    reach = state.walkers.stride[person] + state.walkers.remainder[person]
    if directions == 4:
        state.walkers.reach[person], state.walkers.remainder[person] = np.floor(reach), reach - np.floor(reach)
    else:  # Whole steps would never afford a diagonal, so what is left after the move is carried over.
        state.walkers.reach[person], state.walkers.remainder[person] = reach, min(reach, DIAGONAL)


@inlined
def _list_askers(run: Run, state: State, directions: int) -> int:
    """Give everyone their reach, and list those who could use it."""
    asking, all_have_started = 0, run.counts[CURRENT_STEP] >= state.last_start
    for index, person in enumerate(on_site(run)):
        prefetch(state.walkers, run.present[min(index + 24, run.counts[ON_SITE] - 1)])
        if all_have_started or has_started(run, person):
            _set_reach(state, person, directions)
            state.asking[asking] = person
            asking += (state.walkers.reach[person] >= 1) & may_have_room(run, state, person, directions)
    return asking


@subkernel
def resolve_conflicts(run: Run, state: State) -> int:
    """Give a contested cell to the largest gain, and let the others ask again. List and count those who move."""
    people, key = run.people, step_key(run.seed, run.counts[CURRENT_STEP], TIE)
    asking, moving = _list_askers(run, state, 4) if state.directions == 4 else _list_askers(run, state, 8), 0
    while asking:
        claiming = 0
        for index, person in enumerate(state.asking[:asking]):
            fetch_ahead(run, state, index, asking)
            if run.lattice.field[people.route[person], people.cell[person]] == np.inf:
                continue
            choose_cell(run, state, person, subkey(key, person))
            cell = state.walkers.desired_cell[person]
            if cell != people.cell[person]:
                rival = state.claimant[cell]
                if rival == NOBODY or state.walkers.gain[person] > state.walkers.gain[rival]:
                    state.claimant[cell] = person
                state.asking[claiming] = person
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
    """Let two neighbours trade cells if they could not move in this step, and each would gain by it."""
    people, links = run.people, run.lattice.links
    for person in on_site(run):  # Nothing is claimed now, so the table can name each cell's occupant.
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
                corners = state.walkers.corner
                corners[person], corners[other] = corners[other], corners[person]
                state.walkers.reach[person] = state.walkers.reach[other] = 0.0
                state.claimant[cell], state.claimant[here] = person, other
    for person in on_site(run):
        state.claimant[people.cell[person]] = NOBODY


@inlined
def _flip_cell_of(run: Run, state: State, person: int) -> None:
    """Mark the person's cell as taken if the map shows it as free, and the other way round."""
    if len(state.bitmaps.layout.corner):
        corner = state.walkers.corner[person] = state.bitmaps.layout.corner[run.people.cell[person]]
        flip_middle(state.bitmaps, np.int64(corner), state.exclusion)


@inlined
def _expect_move(run: Run, state: State, soon: int, later: int) -> None:
    """Prefetch the memory that the moves of these two people will need."""
    prefetch(state.walkers, later)
    prefetch(run.people, later)
    cell = state.walkers.desired_cell[soon]
    prefetch(run.lattice.points, 2 * cell)
    prefetch(state.bitmaps.layout.corner, cell)
    prefetch(state.claimant, cell)
    prefetch(run.lattice.occupants, cell)


@subkernel
def _move(run: Run, state: State, moving: Ints) -> None:
    walkers = state.walkers
    for index, person in enumerate(moving):
        _expect_move(run, state, moving[min(index + 6, len(moving) - 1)], moving[min(index + 16, len(moving) - 1)])
        cell = walkers.desired_cell[person]
        state.claimant[cell], state.granted[cell] = NOBODY, False
        if state.directions == 8:
            walkers.remainder[person] = min(walkers.reach[person] - walkers.length[person], DIAGONAL)
        walkers.reach[person] = 0.0  # The person's step is used up.
        _flip_cell_of(run, state, person)
        move_to(run, person, cell)
        _flip_cell_of(run, state, person)
        run.people.walked[person] -= walkers.gain[person] == 0  # Shuffling between equal cells is waiting.


@kernel
def advance(run: Run, state: State, until: int) -> None:
    """The map of free cells shows the people only during this call, so that no process needs to know of it."""
    marked = 0
    while may_step(run, until):
        admit(run, 1 if state.exclusion else ANY_NUMBER, state.fill)
        record(run)
        for person in on_site(run)[marked:]:
            _flip_cell_of(run, state, person)
        _move(run, state, state.moving[: resolve_conflicts(run, state)])
        if state.swap and state.exclusion:
            trade_cells(run, state)
        end_step(run)
        for person in just_arrived(run):
            _flip_cell_of(run, state, person)
        marked = run.counts[ON_SITE]
    for person in on_site(run)[:marked]:
        _flip_cell_of(run, state, person)

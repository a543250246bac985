"""In Crocker's rules (section 3.3), everyone asks for the lowest cell within reach, and all move at once."""

import numpy as np

from pedca.engine.draws import TIE, step_key, subkey
from pedca.engine.state import CURRENT_STEP, NOBODY, Run
from pedca.engine.stepping import ANY_NUMBER, admit, end_step, has_started, may_step, move_to, on_site, record
from pedca.fields.distance import DIAGONAL
from pedca.jit import inlined, kernel, subkernel
from pedca.jit.lanes import prefetch
from pedca.models.floor_field.bitmaps import mark_peoples_cells, note_corners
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
    asking = 0
    for index, person in enumerate(on_site(run)):
        if has_started(run, person):
            _set_reach(state, person, directions)
            state.asking[asking] = person
            asking += (state.walkers.reach[person] >= 1) & may_have_room(run, state, index, directions)
    return asking


@subkernel
def resolve_conflicts(run: Run, state: State) -> int:
    """Give a contested cell to the largest gain, and let the others ask again. List and count those who move."""
    people, key = run.people, step_key(run.seed, run.counts[CURRENT_STEP], TIE)
    is_mapped = len(state.bitmaps.layout.corner) > 0
    if is_mapped:
        note_corners(run, state.bitmaps)
        mark_peoples_cells(run, state.bitmaps, int(not state.exclusion))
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
                prefetch(run.lattice.points, 2 * cell)
                prefetch(run.lattice.tile, cell)
                claiming += 1
        asking = 0
        for person in state.asking[:claiming]:
            wins = (state.claimant[state.walkers.desired_cell[person]] == person) | (not state.exclusion)
            state.granted[state.walkers.desired_cell[person]] = state.exclusion
            state.asking[asking] = state.moving[moving] = person
            asking, moving = asking + (not wins), moving + wins
    if is_mapped:
        mark_peoples_cells(run, state.bitmaps, 1)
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
                state.walkers.reach[person] = state.walkers.reach[other] = 0.0
                state.claimant[cell], state.claimant[here] = person, other
    for person in on_site(run):
        state.claimant[people.cell[person]] = NOBODY


@kernel
def advance(run: Run, state: State, until: int) -> None:
    walkers = state.walkers
    while may_step(run, until):
        admit(run, 1 if state.exclusion else ANY_NUMBER, state.fill)
        record(run)
        for person in state.moving[: resolve_conflicts(run, state)]:
            cell = walkers.desired_cell[person]
            state.claimant[cell], state.granted[cell] = NOBODY, False
            if state.directions == 8:
                walkers.remainder[person] = min(walkers.reach[person] - walkers.length[person], DIAGONAL)
            walkers.reach[person] = 0.0  # The person's step is used up.
            move_to(run, person, cell)
            run.people.walked[person] -= walkers.gain[person] == 0  # Shuffling between equal cells is waiting.
        if state.swap and state.exclusion:
            trade_cells(run, state)
        end_step(run)

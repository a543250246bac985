"""In Ji et al.'s rules (section 2.2), everyone aims at the free neighbour with the best T = E + D - R - F."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints, Records
from pedca.engine.draws import CONTEST, TIE, RandomKey, draw, step_key, subkey
from pedca.engine.state import CURRENT_STEP, NOBODY, ON_SITE, Run
from pedca.engine.stepping import admit, end_step, has_started, just_arrived, may_step, move_to, on_site, record
from pedca.jit import inlined, kernel, subkernel
from pedca.jit.lanes import lowest_bit, prefetch
from pedca.models.force.falls import Falls, fall_if_crowded, is_down
from pedca.site.lattice.cells import NO_CELL

# Each cell has ten counts of four bits: its neighbours by the direction of their last move (0 to 7), those
# beside it, and those at its corners. A move updates sixteen cells, and a score then reads one.
BESIDE, AT_CORNER = 32, 36
NO_MOVE = -1
SAME_SCORE = 1e-9
WALKER = np.dtype(
    [
        ("heading", np.int32),  # The person last moved in this direction.
        ("noted_heading", np.int32),  # The counts still hold this heading and cell.
        ("noted_cell", np.int32),
        ("stalled", np.int32),
        ("nearest", np.float64),
    ]
)


class State(NamedTuple):
    baseline: float
    following: float
    patience: int
    beside: float
    at_corner: float
    """One person beside a cell, or at its corner, adds this R + F."""
    barriers: Floats
    """The barriers round each cell add this R + F."""
    neighbour_counts: Ints
    """The index is the cell plus one, so that the first item stands for the walls."""
    walkers: Records
    claimant: Ints
    score_sums: Floats
    contested: Ints
    falls: Falls


@inlined
def _presence(heading: int, direction: int) -> int:
    """Return what a person adds to the counts of the cell in this direction."""
    return (0 if heading == NO_MOVE else 1 << 4 * heading) + (1 << (BESIDE if direction < 4 else AT_CORNER))


@inlined
def _note(run: Run, state: State, person: int, cell: int, heading: int) -> None:
    """Tell the cells around where the person now is, and how they last moved."""
    was_in, was_heading = state.walkers.noted_cell[person], state.walkers.noted_heading[person]
    if cell == was_in and heading == was_heading:
        return
    for place, moved, sign in ((np.int64(was_in), np.int64(was_heading), -1), (np.int64(cell), np.int64(heading), 1)):
        if place != NO_CELL:
            for direction in range(8):
                neighbour = run.lattice.all_links[place, direction]
                state.neighbour_counts[neighbour + 1] += sign * _presence(int(moved), direction)
    state.walkers.noted_cell[person], state.walkers.noted_heading[person] = cell, heading


@inlined
def _score(state: State, person: int, cell: int, direction: int, gain: float) -> float:
    """Return T, from the cell's seven other neighbours."""
    counts = state.neighbour_counts[cell + 1] - _presence(int(state.walkers.noted_heading[person]), direction)
    followed, beside, at_corner = counts >> 4 * direction & 15, counts >> BESIDE & 15, counts >> AT_CORNER
    hindrance = beside * state.beside + at_corner * state.at_corner + state.barriers[cell]
    return state.baseline + gain + state.following * followed * followed - hindrance


@inlined
def _aim(run: Run, state: State, person: int, ties: RandomKey) -> tuple[int, float]:
    """Return the best direction and its score. An occupied cell scores 0, so nothing below that is taken."""
    lattice, route, here = run.lattice, run.people.route[person], run.people.cell[person]
    to_go = lattice.field[route, here]
    state.walkers.stalled[person] = 0 if to_go < state.walkers.nearest[person] else state.walkers.stalled[person] + 1
    state.walkers.nearest[person] = min(to_go, state.walkers.nearest[person])
    impatient = state.walkers.stalled[person] >= state.patience
    best, highest, free = NO_MOVE, 0.0, 0
    for direction in range(8):  # The free cells go into a mask, since no branch here could be predicted.
        cell = here if lattice.links[here, direction] == NO_CELL else lattice.links[here, direction]
        free |= (lattice.occupants[cell] == 0) << direction
    while free:
        direction, free = lowest_bit(free), free & (free - 1)
        cell = lattice.links[here, direction]
        gain = to_go - lattice.field[route, cell]
        score = gain if impatient else _score(state, person, cell, direction, gain)
        if score > highest + SAME_SCORE:
            best, highest = direction, score
        elif score > highest - SAME_SCORE and best != NO_MOVE and draw(ties, direction) < draw(ties, best):
            best = direction
    return best, highest


@subkernel
def move(run: Run, state: State) -> None:
    people, falls, step = run.people, state.falls, run.counts[CURRENT_STEP]
    for person in just_arrived(run):
        _note(run, state, person, NO_CELL, NO_MOVE)
    for index, person in enumerate(on_site(run)):
        prefetch(run.lattice.all_links, 8 * people.cell[run.present[min(index + 4, run.counts[ON_SITE] - 1)]])
        _note(run, state, person, people.cell[person], state.walkers.heading[person])
    ties, roulette, contested = step_key(run.seed, step, TIE), step_key(run.seed, step, CONTEST), 0
    for person in on_site(run):
        state.walkers.heading[person] = NO_MOVE
        to_go = run.lattice.field[people.route[person], people.cell[person]]
        if not (has_started(run, person) and 0 < to_go < np.inf) or (falls.steps and is_down(run, falls, person)):
            continue
        direction, score = _aim(run, state, person, subkey(ties, person))
        if direction != NO_MOVE:
            cell = run.lattice.links[people.cell[person], direction]
            state.contested[contested] = cell
            contested += state.claimant[cell] == NOBODY
            # The roulette runs one person at a time. Each takes the cell with their share of the scores so far.
            state.score_sums[cell] += score
            if draw(roulette, person) * state.score_sums[cell] <= score:
                state.claimant[cell] = 8 * person + direction
    for cell in state.contested[:contested]:
        person, direction = state.claimant[cell] >> 3, state.claimant[cell] & 7
        state.walkers.heading[person], state.claimant[cell], state.score_sums[cell] = direction, NOBODY, 0.0
        move_to(run, person, cell)


@kernel
def advance(run: Run, state: State, until: int) -> None:
    while may_step(run, until):
        admit(run, 1, 1.0)
        record(run)
        if state.falls.steps:
            fall_if_crowded(run, state.falls)
        move(run, state)
        end_step(run)

"""These rules follow Crocker's own program, where it departs from his report. People can stack in a cell."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Flags, Floats, Ints, Records
from pedca.engine.draws import FILL, TIE, RandomKey, draw, step_key, subkey
from pedca.engine.state import CURRENT_STEP, NOBODY, ON_SITE, Run
from pedca.engine.stepping import (
    end_step,
    enter,
    has_started,
    just_arrived,
    may_step,
    move_to,
    next_entrance,
    on_site,
    record,
)
from pedca.jit import inlined, kernel, subkernel
from pedca.models.floor_field.candidates import Candidates, candidates_of, expect_candidates, expect_listing
from pedca.site.lattice.cells import NO_CELL

REACH_CELL = 0.8  # Crocker works out the reach with cells of 0.4 m, on a map of 0.5 m.
UNCLAIMED = -1.0
WALKER = np.dtype(
    [
        ("stride", np.float64),  # cells a step
        ("remainder", np.float64),
        ("reach", np.int32),
        ("won", np.int32),  # The person holds this cell in this step.
        ("most_in_cell", np.int32),
    ],
    align=True,
)


class State(NamedTuple):
    fill: float
    candidates: Candidates
    walkers: Records
    line: Ints
    """This ring lists the people who have yet to ask."""
    holder: Ints
    held_with: Floats
    """In this step, each cell is held by this person, with this weight."""
    taken: Flags
    """A cell is taken if someone has come and nobody has left since. Only the sources heed it."""


@subkernel
def _admit(run: Run, state: State) -> None:
    for person in just_arrived(run):
        state.taken[run.people.cell[person]] = False
    key, slot = step_key(run.seed, run.counts[CURRENT_STEP], FILL), next_entrance(run, 0)
    while slot != NO_CELL:
        if not state.taken[run.sources.entrances[slot]] and draw(key, slot) < state.fill:
            enter(run, slot)
            state.taken[run.sources.entrances[slot]] = True
        slot = next_entrance(run, slot + 1)


@inlined
def _line_up(run: Run, state: State) -> int:
    """Give everyone their reach (equation 3.1), and line them up with the newest first."""
    walkers, waiting = state.walkers, 0
    for place in range(run.counts[ON_SITE] - 1, -1, -1):
        person = run.present[place]
        if has_started(run, person):
            reach = walkers.stride[person] + walkers.remainder[person]
            walkers.reach[person], walkers.remainder[person] = int(reach), reach - int(reach)
            state.line[waiting] = person
            waiting += 1
    return waiting


@inlined
def _heaviest_open_cell(run: Run, state: State, person: int, ties: RandomKey) -> tuple[int, float]:
    """Return the heaviest cell that nobody holds with as much weight, or NO_CELL. Ties go by chance."""
    cells, weights = state.candidates.cells, state.candidates.weights
    first, end = candidates_of(run, state.candidates, person, state.walkers.reach[person])
    while first < end and state.held_with[cells[first]] >= weights[first]:
        first += 1
    if first == end:
        return NO_CELL, 0.0
    best, lowest = cells[first], draw(ties, cells[first])
    for other in range(first + 1, end):
        if weights[other] < weights[first]:
            break
        lot = draw(ties, cells[other]) + (state.held_with[cells[other]] >= weights[other])
        best, lowest = (cells[other], lot) if lot < lowest else (best, lowest)
    return best, weights[first]


@subkernel
def claim_cells(run: Run, state: State) -> None:
    """People ask in turn. Whoever loses a cell to a heavier claim goes to the back of the line."""
    line, walkers, key = state.line, state.walkers, step_key(run.seed, run.counts[CURRENT_STEP], TIE)
    front, back, ring = 0, _line_up(run, state), len(line) - 1
    while front < back:
        person, soon, later = line[front & ring], line[(front + 4) & ring], line[(front + 8) & ring]
        expect_listing(run, state.candidates, later, walkers.reach[later])
        expect_candidates(run, state.candidates, soon, walkers.reach[soon])
        front += 1
        cell, weight = _heaviest_open_cell(run, state, person, subkey(key, person))
        walkers.won[person] = cell
        if cell != NO_CELL:
            line[back & ring] = max(state.holder[cell], 0)
            back += state.holder[cell] != NOBODY
            state.holder[cell], state.held_with[cell] = person, weight


@subkernel
def move(run: Run, state: State) -> None:
    """Those who won a cell go there, the newest first. The others stay, even if someone moves in."""
    people, walkers = run.people, state.walkers
    for place in range(run.counts[ON_SITE] - 1, -1, -1):
        person = run.present[place]
        cell = walkers.won[person]
        if cell != NO_CELL:
            state.holder[cell], state.held_with[cell] = NOBODY, UNCLAIMED
            if cell != people.cell[person]:
                state.taken[people.cell[person]], state.taken[cell] = False, True
                move_to(run, person, cell)
    for person in on_site(run):
        walkers.most_in_cell[person] = max(walkers.most_in_cell[person], run.lattice.occupants[people.cell[person]])


@kernel
def advance(run: Run, state: State, until: int) -> None:
    while may_step(run, until):
        _admit(run, state)
        record(run)
        claim_cells(run, state)
        move(run, state)
        end_step(run)

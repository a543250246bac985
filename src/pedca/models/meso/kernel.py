"""In Teknomo and Millonig's rules, a person crosses a cell, and then takes the best walkable x chance to enter x Q."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints, Records
from pedca.engine.draws import ORDER, TIE, RandomKey, draw, draw_into, step_key, subkey
from pedca.engine.state import CURRENT_STEP, LAST_PROGRESS, Run
from pedca.engine.stepping import admit, end_step, has_started, may_step, move_to, on_site, record
from pedca.jit import inlined, kernel, subkernel
from pedca.site.lattice.cells import NO_CELL

SAME_VALUE = 1e-9
WALKER = np.dtype(
    [
        ("pace", np.float64),  # cells a step, when alone
        ("crossed", np.float64),  # The person has crossed this share of their cell.
        ("highest", np.float64),  # This is the best Q that the person has reached.
        ("field_row", np.int64),  # The person follows this row of Q.
    ]
)


class State(NamedTuple):
    capacity: int
    log_entry: Floats
    slowing: Floats
    """These two are indexed by the number of others in the cell."""
    gammas: Floats
    log_navigation: Floats
    """Each pair of a gamma and a route has a row, with an item for each cell."""
    walkers: Records
    deciding: Ints


@inlined
def _next_cell(run: Run, state: State, person: int, ties: RandomKey) -> int:
    lattice, here, field_row = run.lattice, run.people.cell[person], state.walkers.field_row[person]
    best, highest = here, state.log_entry[lattice.occupants[here] - 1] + state.log_navigation[field_row, here]
    for direction in range(8):
        cell = lattice.links[here, direction]
        if cell == NO_CELL or lattice.occupants[cell] >= state.capacity:
            continue
        value = state.log_entry[lattice.occupants[cell]] + state.log_navigation[field_row, cell]
        if value > highest + SAME_VALUE:
            best, highest = cell, value
        elif value > highest - SAME_VALUE and draw(ties, cell) < draw(ties, best):
            best = cell
    return best


@subkernel
def move(run: Run, state: State) -> None:
    people, walkers, step, deciding = run.people, state.walkers, run.counts[CURRENT_STEP], 0
    for person in on_site(run):
        if has_started(run, person):
            others = run.lattice.occupants[people.cell[person]] - 1
            walkers.crossed[person] += walkers.pace[person] * state.slowing[others]
            is_across = walkers.crossed[person] >= 1 - SAME_VALUE
            state.deciding[deciding] = person
            deciding += is_across
            people.walked[person] += not is_across
    order, ties = step_key(run.seed, step, ORDER), step_key(run.seed, step, TIE)
    for slot in range(deciding):
        person = draw_into(state.deciding, slot, deciding, order)
        cell = _next_cell(run, state, person, subkey(ties, person))
        if cell == people.cell[person]:
            walkers.crossed[person] = 1.0
            continue
        walkers.crossed[person] = min(walkers.crossed[person] - 1, walkers.pace[person])
        move_to(run, person, cell)
        # Q favours wide paths over short ones, so the engine's distance to the goal would miss this progress.
        if state.log_navigation[walkers.field_row[person], cell] > walkers.highest[person]:
            walkers.highest[person] = state.log_navigation[walkers.field_row[person], cell]
            run.counts[LAST_PROGRESS] = step + 1


@kernel
def advance(run: Run, state: State, until: int) -> None:
    while may_step(run, until):
        admit(run, state.capacity, 1.0)
        record(run)
        move(run, state)
        end_step(run)

"""In Shao's rules without terrain (section II.B), a person takes the free neighbour that is nearest to the goal."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Ints
from pedca.engine.draws import ORDER, TIE, RandomKey, draw, draw_into, step_key, subkey
from pedca.engine.state import CURRENT_STEP, Run
from pedca.engine.stepping import admit, end_step, has_started, just_arrived, may_step, move_to, on_site, record
from pedca.jit import inlined, kernel, subkernel
from pedca.site.lattice.cells import NO_CELL


class State(NamedTuple):
    synchronous: bool
    arrived_stay: bool
    order: Ints
    left_in: Ints
    """Someone last left each cell in this step."""
    stops: Ints
    """Each person has decided to stop in this many steps."""


@inlined
def is_free(run: Run, state: State, cell: int) -> bool:
    if cell == NO_CELL or run.lattice.occupants[cell]:
        return False
    return not (state.synchronous and state.left_in[cell] == run.counts[CURRENT_STEP])


@inlined
def best_neighbour(run: Run, state: State, person: int, ties: RandomKey) -> int:
    best, lowest = NO_CELL, np.inf
    for direction in range(4):
        cell = run.lattice.links[run.people.cell[person], direction]
        if is_free(run, state, cell):
            value = run.lattice.field[run.people.route[person], cell]
            if value < lowest or (value == lowest and best != NO_CELL and draw(ties, cell) < draw(ties, best)):
                best, lowest = cell, value
    return best


@inlined
def step_or_stop(run: Run, state: State, person: int, cell: int) -> None:
    if cell == NO_CELL:
        state.stops[person] += 1
    else:
        state.left_in[run.people.cell[person]] = run.counts[CURRENT_STEP]
        move_to(run, person, cell)


@subkernel
def begin_step(run: Run, state: State) -> int:
    """Admit and record, and shuffle the people who decide in this step into `order`. Return their number."""
    admit(run, 1, 1.0)
    record(run)
    deciding = 0
    for person in on_site(run):
        state.order[deciding] = person
        to_go = run.lattice.field[run.people.route[person], run.people.cell[person]]
        deciding += has_started(run, person) and to_go > 0
    key = step_key(run.seed, run.counts[CURRENT_STEP], ORDER)
    for slot in range(deciding):
        draw_into(state.order, slot, deciding, key)
    return deciding


@subkernel
def finish_step(run: Run, state: State) -> None:
    end_step(run)
    if state.arrived_stay:
        for person in just_arrived(run):
            run.lattice.occupants[run.people.cell[person]] += 1


@kernel
def advance(run: Run, state: State, until: int) -> None:
    while may_step(run, until):
        key = step_key(run.seed, run.counts[CURRENT_STEP], TIE)
        for person in state.order[: begin_step(run, state)]:
            step_or_stop(run, state, person, best_neighbour(run, state, person, subkey(key, person)))
        finish_step(run, state)

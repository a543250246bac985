"""Shao's rules without terrain (section II.B): the free neighbour on the shortest way, else the next best."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Ints
from pedca.engine.draws import ORDER, TIE, Key, draw, draw_into, step_key, subkey
from pedca.engine.state import STEP, Run
from pedca.engine.stepping import admit, end_step, has_started, just_arrived, may_step, move_to, on_site, record
from pedca.jit import inner, kernel, part
from pedca.site.lattice import NO_CELL


class Rules(NamedTuple):
    synchronous: bool
    arrived_stay: bool
    order: Ints
    left_in: Ints
    """By cell, the step in which someone last left it."""
    stops: Ints
    """By person, the steps in which they decided to stop."""


@inner
def is_free(run: Run, rules: Rules, cell: int) -> bool:
    if cell == NO_CELL or run.ground.occupants[cell]:
        return False
    return not (rules.synchronous and rules.left_in[cell] == run.counts[STEP])


@inner
def best_neighbour(run: Run, rules: Rules, person: int, ties: Key) -> int:
    best, lowest = NO_CELL, np.inf
    for direction in range(4):
        cell = run.ground.links[run.people.cell[person], direction]
        if is_free(run, rules, cell):
            value = run.ground.field[run.people.route[person], cell]
            if value < lowest or (value == lowest and best != NO_CELL and draw(ties, cell) < draw(ties, best)):
                best, lowest = cell, value
    return best


@inner
def step_or_stop(run: Run, rules: Rules, person: int, cell: int) -> None:
    if cell == NO_CELL:
        rules.stops[person] += 1
    else:
        rules.left_in[run.people.cell[person]] = run.counts[STEP]
        move_to(run, person, cell)


@part
def begin_step(run: Run, rules: Rules) -> int:
    """Admit and record, and shuffle those who decide in this step into `order`. Returns their number."""
    admit(run, 1, 1.0)
    record(run)
    deciding = 0
    for person in on_site(run):
        rules.order[deciding] = person
        deciding += has_started(run, person) and run.ground.field[run.people.route[person], run.people.cell[person]] > 0
    key = step_key(run.seed, run.counts[STEP], ORDER)
    for slot in range(deciding):
        draw_into(rules.order, slot, deciding, key)
    return deciding


@part
def finish_step(run: Run, rules: Rules) -> None:
    end_step(run)
    if rules.arrived_stay:
        for person in just_arrived(run):
            run.ground.occupants[run.people.cell[person]] += 1


@kernel
def advance(run: Run, rules: Rules, until: int) -> None:
    while may_step(run, until):
        key = step_key(run.seed, run.counts[STEP], TIE)
        for person in rules.order[: begin_step(run, rules)]:
            step_or_stop(run, rules, person, best_neighbour(run, rules, person, subkey(key, person)))
        finish_step(run, rules)

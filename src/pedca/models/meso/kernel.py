"""Teknomo and Millonig's rules: cross the cell, then take the largest product of walkable, chance to enter and Q."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints, Records
from pedca.engine.draws import ORDER, TIE, Key, draw, draw_into, step_key, subkey
from pedca.engine.state import LAST_PROGRESS, STEP, Run
from pedca.engine.stepping import admit, end_step, has_started, may_step, move_to, on_site, record
from pedca.jit import inner, kernel, part
from pedca.site.lattice import NO_CELL

SAME_VALUE = 1e-9
WALKER = np.dtype(
    [
        ("pace", np.float64),  # cells a step, when alone
        ("crossed", np.float64),  # of the cell that they are in
        ("highest", np.float64),  # the best Q that they have reached
        ("outlook", np.int64),  # their row of Q
    ]
)


class Rules(NamedTuple):
    capacity: int
    log_entry: Floats
    slowing: Floats
    """Both by the number of others in the cell."""
    gammas: Floats
    log_navigation: Floats
    """By outlook (a gamma and a route) and cell."""
    walkers: Records
    deciding: Ints


@inner
def _next_cell(run: Run, rules: Rules, person: int, ties: Key) -> int:
    ground, here, outlook = run.ground, run.people.cell[person], rules.walkers.outlook[person]
    best, highest = here, rules.log_entry[ground.occupants[here] - 1] + rules.log_navigation[outlook, here]
    for direction in range(8):
        cell = ground.links[here, direction]
        if cell == NO_CELL or ground.occupants[cell] >= rules.capacity:
            continue
        value = rules.log_entry[ground.occupants[cell]] + rules.log_navigation[outlook, cell]
        if value > highest + SAME_VALUE:
            best, highest = cell, value
        elif value > highest - SAME_VALUE and draw(ties, cell) < draw(ties, best):
            best = cell
    return best


@part
def move(run: Run, rules: Rules) -> None:
    people, walkers, step, deciding = run.people, rules.walkers, run.counts[STEP], 0
    for person in on_site(run):
        if has_started(run, person):
            walkers.crossed[person] += (
                walkers.pace[person] * rules.slowing[run.ground.occupants[people.cell[person]] - 1]
            )
            is_across = walkers.crossed[person] >= 1 - SAME_VALUE
            rules.deciding[deciding] = person
            deciding += is_across
            people.walked[person] += not is_across
    order, ties = step_key(run.seed, step, ORDER), step_key(run.seed, step, TIE)
    for slot in range(deciding):
        person = draw_into(rules.deciding, slot, deciding, order)
        cell = _next_cell(run, rules, person, subkey(ties, person))
        if cell == people.cell[person]:
            walkers.crossed[person] = 1.0
            continue
        walkers.crossed[person] = min(walkers.crossed[person] - 1, walkers.pace[person])
        move_to(run, person, cell)
        # Q favours wide ways over short ones, so the engine's distance to the goal would miss this progress.
        if rules.log_navigation[walkers.outlook[person], cell] > walkers.highest[person]:
            walkers.highest[person] = rules.log_navigation[walkers.outlook[person], cell]
            run.counts[LAST_PROGRESS] = step + 1


@kernel
def advance(run: Run, rules: Rules, until: int) -> None:
    while may_step(run, until):
        admit(run, rules.capacity, 1.0)
        record(run)
        move(run, rules)
        end_step(run)

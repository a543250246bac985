"""Ji et al.'s rules (section 2.2): everyone aims at the free neighbour with the best T = E + D - R - F."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints, Records
from pedca.engine.draws import CONTEST, TIE, Key, draw, step_key, subkey
from pedca.engine.state import NOBODY, ON_SITE, STEP, Run
from pedca.engine.stepping import admit, end_step, has_started, just_arrived, may_step, move_to, on_site, record
from pedca.jit import inner, kernel, part
from pedca.jit.lanes import lowest_bit, prefetch
from pedca.models.force.falls import Falls, fall_if_crowded, is_down
from pedca.site.lattice import NO_CELL

# A cell's company is ten counts of four bits: its neighbours by the direction of their last move (0 to 7), those
# beside it, and those at its corners. A move updates sixteen cells, and a score then reads one.
BESIDE, AT_CORNER = 32, 36
STANDING = -1
SAME_SCORE = 1e-9
WALKER = np.dtype(
    [
        ("heading", np.int32),  # of their last move
        ("noted_heading", np.int32),  # as the company has it
        ("noted_cell", np.int32),
        ("stalled", np.int32),
        ("nearest", np.float64),
    ]
)


class Rules(NamedTuple):
    baseline: float
    following: float
    patience: int
    beside: float
    at_corner: float
    """R + F from one person there."""
    barriers: Floats
    """R + F from the barriers round each cell."""
    links: Ints
    """The lattice's own, whatever the gates do."""
    company: Ints
    """By cell plus one, so that the first stands for the walls."""
    walkers: Records
    claimant: Ints
    stakes: Floats
    contested: Ints
    falls: Falls


@inner
def _presence(heading: int, direction: int) -> int:
    """What a person adds to the company of the cell in this direction."""
    return (0 if heading == STANDING else 1 << 4 * heading) + (1 << (BESIDE if direction < 4 else AT_CORNER))


@inner
def _note(rules: Rules, person: int, cell: int, heading: int) -> None:
    """Tell the cells around where the person now is, and how they last moved."""
    was_in, was_heading = rules.walkers.noted_cell[person], rules.walkers.noted_heading[person]
    if cell == was_in and heading == was_heading:
        return
    for place, moved, sign in ((np.int64(was_in), np.int64(was_heading), -1), (np.int64(cell), np.int64(heading), 1)):
        if place != NO_CELL:
            for direction in range(8):
                rules.company[rules.links[place, direction] + 1] += sign * _presence(int(moved), direction)
    rules.walkers.noted_cell[person], rules.walkers.noted_heading[person] = cell, heading


@inner
def _score(rules: Rules, person: int, cell: int, direction: int, gain: float) -> float:
    """T, from the cell's seven other neighbours."""
    company = rules.company[cell + 1] - _presence(rules.walkers.noted_heading[person], direction)
    followed = company >> 4 * direction & 15
    hindrance = (
        (company >> BESIDE & 15) * rules.beside + (company >> AT_CORNER) * rules.at_corner + rules.barriers[cell]
    )
    return rules.baseline + gain + rules.following * followed * followed - hindrance


@inner
def _aim(run: Run, rules: Rules, person: int, ties: Key) -> tuple[int, float]:
    """The best direction and its score. An occupied cell scores 0, so nothing below that is taken."""
    ground, route, here = run.ground, run.people.route[person], run.people.cell[person]
    to_go = ground.field[route, here]
    rules.walkers.stalled[person] = 0 if to_go < rules.walkers.nearest[person] else rules.walkers.stalled[person] + 1
    rules.walkers.nearest[person] = min(to_go, rules.walkers.nearest[person])
    impatient = rules.walkers.stalled[person] >= rules.patience
    best, highest, free = STANDING, 0.0, 0
    for direction in range(8):  # into a mask, since no branch here could be predicted
        cell = here if ground.links[here, direction] == NO_CELL else ground.links[here, direction]
        free |= (ground.occupants[cell] == 0) << direction
    while free:
        direction, free = lowest_bit(free), free & (free - 1)
        cell = ground.links[here, direction]
        gain = to_go - ground.field[route, cell]
        score = gain if impatient else _score(rules, person, cell, direction, gain)
        if score > highest + SAME_SCORE:
            best, highest = direction, score
        elif score > highest - SAME_SCORE and best != STANDING and draw(ties, direction) < draw(ties, best):
            best = direction
    return best, highest


@part
def move(run: Run, rules: Rules) -> None:
    people, step = run.people, run.counts[STEP]
    for person in just_arrived(run):
        _note(rules, person, NO_CELL, STANDING)
    for index, person in enumerate(on_site(run)):
        prefetch(rules.links, 8 * people.cell[run.present[min(index + 4, run.counts[ON_SITE] - 1)]])
        _note(rules, person, people.cell[person], rules.walkers.heading[person])
    ties, wheel, contested = step_key(run.seed, step, TIE), step_key(run.seed, step, CONTEST), 0
    for person in on_site(run):
        rules.walkers.heading[person] = STANDING
        if not has_started(run, person) or not 0 < run.ground.field[people.route[person], people.cell[person]] < np.inf:
            continue
        if rules.falls.steps and is_down(run, rules.falls, person):
            continue
        direction, score = _aim(run, rules, person, subkey(ties, person))
        if direction != STANDING:
            cell = run.ground.links[people.cell[person], direction]
            rules.contested[contested] = cell
            contested += rules.claimant[cell] == NOBODY
            # Roulette, one player at a time: each takes the cell with their share of the stakes so far.
            rules.stakes[cell] += score
            if draw(wheel, person) * rules.stakes[cell] <= score:
                rules.claimant[cell] = 8 * person + direction
    for cell in rules.contested[:contested]:
        person, direction = rules.claimant[cell] >> 3, rules.claimant[cell] & 7
        rules.walkers.heading[person], rules.claimant[cell], rules.stakes[cell] = direction, NOBODY, 0.0
        move_to(run, person, cell)


@kernel
def advance(run: Run, rules: Rules, until: int) -> None:
    while may_step(run, until):
        admit(run, 1, 1.0)
        record(run)
        if rules.falls.steps:
            fall_if_crowded(run, rules.falls)
        move(run, rules)
        end_step(run)

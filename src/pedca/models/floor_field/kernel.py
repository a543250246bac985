"""Crocker's rules (section 3.3): everyone asks for the lowest cell within reach, and all move at once."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Flags, Floats, Ints, Records
from pedca.engine.draws import TIE, Key, draw, step_key, subkey
from pedca.engine.state import NOBODY, STEP, Run
from pedca.engine.stepping import admit, end_step, has_started, may_step, move_to, on_site, record
from pedca.fields.distance import DIAGONAL
from pedca.jit import inner, kernel, part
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
        ("wish", np.int32),
        ("unhindered", np.bool_),
    ],
    align=True,
)


class Rules(NamedTuple):
    fill: float
    exclusion: bool
    swap: bool
    straight_moves: bool
    directions: int
    walls: Walls
    hops: Ints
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


@inner
def _in_sight(run: Run, rules: Rules, person: int, cell: int) -> bool:
    x, y = run.ground.points[cell, 0], run.ground.points[cell, 1]
    return not wall_between(rules.walls, run.people.x[person], run.people.y[person], x, y)


@inner
def _search(run: Run, rules: Rules, person: int, target: float, directions: int) -> int:
    """List the cells within reach along free cells, but for those from which `target` is out of reach."""
    ground, route, reach = run.ground, run.people.route[person], rules.walkers.reach[person]
    rules.found[0], rules.distance[run.people.cell[person]] = run.people.cell[person], 0.0
    head, found, spare = 0, 1, len(rules.distance) - 1
    while head < found and (directions == 8 or rules.distance[rules.found[head]] < reach):
        here = rules.found[head]
        head, so_far = head + 1, rules.distance[here]
        for direction in range(directions):  # without a branch, since in a crowd none could be predicted
            cell, walked = here + rules.hops[here, direction], so_far + (1.0 if direction < 4 else DIAGONAL)
            is_open = (ground.occupants[cell] * rules.exclusion == 0) & (walked < rules.distance[cell])
            in_reach = (directions == 4) | (walked <= reach)
            is_found = is_open & in_reach & (ground.field[route, cell] <= target + reach - walked)
            rules.found[found], rules.distance[cell if is_found else spare] = cell, walked
            found += is_found
    return found


@inner
def _lowest_cell(run: Run, rules: Rules, person: int, ties: Key, target: float) -> tuple[int, float]:
    """The lowest cell that the search finds and nobody has been granted, and the way to it."""
    found = _search(run, rules, person, target, 4) if rules.directions == 4 else _search(run, rules, person, target, 8)
    best, lowest, way = rules.found[0], np.inf, 0.0
    for cell in rules.found[:found]:
        value = run.ground.field[run.people.route[person], cell] + draw(ties, cell) * TIE_BREAK
        wins = (value < lowest) & ~rules.granted[cell]
        if rules.straight_moves and wins:
            wins = rules.distance[cell] <= 1 or _in_sight(run, rules, person, cell)
        best, lowest, way = (cell, value, rules.distance[cell]) if wins else (best, lowest, way)
        rules.distance[cell] = np.inf
    return best, way


@inner
def _choose(run: Run, rules: Rules, person: int, ties: Key) -> None:
    """Find the person's wish. For those who last walked freely, a search straight down the field mostly suffices."""
    field, route = run.ground.field, run.people.route[person]
    here = field[route, run.people.cell[person]]
    slack = 0.0 if rules.directions == 4 else DIAGONAL
    freely = min(max(here - rules.walkers.reach[person] + slack, 0.0), here)
    target = freely if rules.walkers.unhindered[person] else here
    while True:
        cell, walked = _lowest_cell(run, rules, person, ties, target)
        if field[route, cell] <= target:
            break
        target = field[route, cell]
    rules.walkers.wish[person], rules.walkers.gain[person] = cell, here - field[route, cell]
    rules.walkers.unhindered[person] = field[route, cell] <= freely
    rules.walkers.way[person] = walked


@inner
def _set_reach(rules: Rules, person: int, directions: int) -> None:
    """Equation 3.1."""
    reach = rules.walkers.stride[person] + rules.walkers.remainder[person]
    if directions == 4:
        rules.walkers.reach[person], rules.walkers.remainder[person] = np.floor(reach), reach - np.floor(reach)
    else:  # whole steps would never afford a diagonal, so what is left after the move is carried over
        rules.walkers.reach[person], rules.walkers.remainder[person] = reach, min(reach, DIAGONAL)


@inner
def _list_askers(run: Run, rules: Rules, directions: int) -> int:
    """Give everyone their reach, and list those who could use it."""
    asking = 0
    for person in on_site(run):
        if has_started(run, person):
            _set_reach(rules, person, directions)
            here, has_room = run.people.cell[person], not rules.exclusion
            for direction in range(directions):
                has_room |= run.ground.occupants[here + rules.hops[here, direction]] == 0
            rules.asking[asking] = person
            asking += (rules.walkers.reach[person] >= 1) & has_room
    return asking


@inner
def _fetch_ahead(run: Run, rules: Rules, person: int) -> None:
    """Ask for the memory that their search will read."""
    here, first = np.int64(run.people.cell[person]), run.people.route[person] * run.ground.field.shape[1]
    for cell in (here, here + rules.hops[here, 1], here + rules.hops[here, 3]):
        prefetch(rules.hops, rules.directions * cell)
        prefetch(run.ground.occupants, cell)
        prefetch(run.ground.field, first + cell)
        prefetch(rules.distance, cell)
        prefetch(rules.claimant, cell)


@part
def settle_wishes(run: Run, rules: Rules) -> int:
    """The largest gain gets a contested cell, and the others ask again. Lists those who move, and counts them."""
    people, key = run.people, step_key(run.seed, run.counts[STEP], TIE)
    asking, moving = _list_askers(run, rules, 4) if rules.directions == 4 else _list_askers(run, rules, 8), 0
    while asking:
        claiming = 0
        for index, person in enumerate(rules.asking[:asking]):
            _fetch_ahead(run, rules, rules.asking[min(index + 4, asking - 1)])
            if run.ground.field[people.route[person], people.cell[person]] == np.inf:
                continue
            _choose(run, rules, person, subkey(key, person))
            if rules.walkers.wish[person] != people.cell[person]:
                rival = rules.claimant[rules.walkers.wish[person]]
                if rival == NOBODY or rules.walkers.gain[person] > rules.walkers.gain[rival]:
                    rules.claimant[rules.walkers.wish[person]] = person
                rules.asking[claiming] = person
                prefetch(run.ground.points, 2 * rules.walkers.wish[person])
                prefetch(run.ground.tile, rules.walkers.wish[person])
                claiming += 1
        asking = 0
        for person in rules.asking[:claiming]:
            wins = (rules.claimant[rules.walkers.wish[person]] == person) | (not rules.exclusion)
            rules.granted[rules.walkers.wish[person]] = rules.exclusion
            rules.asking[asking] = rules.moving[moving] = person
            asking, moving = asking + (not wins), moving + wins
    return moving


@inner
def _is_held_up(rules: Rules, person: int) -> bool:
    return rules.walkers.reach[person] >= 1


@inner
def _gain_from(run: Run, person: int, cell: int) -> float:
    route = run.people.route[person]
    return run.ground.field[route, run.people.cell[person]] - run.ground.field[route, cell]


@part
def trade_cells(run: Run, rules: Rules) -> None:
    """Two neighbours who could not move in this step, and would each gain from the other's cell, trade."""
    people, links = run.people, run.ground.links
    for person in on_site(run):  # nothing is claimed now, so the table can name each cell's occupant
        rules.claimant[people.cell[person]] = person
    for person in on_site(run):
        for direction in range(4):
            here, cell = people.cell[person], links[people.cell[person], direction]
            if not _is_held_up(rules, person) or cell == NO_CELL or not run.ground.occupants[cell]:
                continue
            other = rules.claimant[cell]
            gain, others_gain = _gain_from(run, person, cell), _gain_from(run, other, here)
            if _is_held_up(rules, other) and gain > 0 and others_gain > 0 and links[cell, direction ^ 2] != NO_CELL:
                move_to(run, person, cell)
                move_to(run, other, here)
                rules.walkers.reach[person] = rules.walkers.reach[other] = 0.0
                rules.claimant[cell], rules.claimant[here] = person, other
    for person in on_site(run):
        rules.claimant[people.cell[person]] = NOBODY


@kernel
def advance(run: Run, rules: Rules, until: int) -> None:
    while may_step(run, until):
        admit(run, 1 if rules.exclusion else ANY_NUMBER, rules.fill)
        record(run)
        for person in rules.moving[: settle_wishes(run, rules)]:
            rules.claimant[rules.walkers.wish[person]], rules.granted[rules.walkers.wish[person]] = NOBODY, False
            if rules.directions == 8:
                rules.walkers.remainder[person] = min(rules.walkers.reach[person] - rules.walkers.way[person], DIAGONAL)
            rules.walkers.reach[person] = 0.0  # their step is used up
            move_to(run, person, rules.walkers.wish[person])
            run.people.walked[person] -= rules.walkers.gain[person] == 0  # shuffling between equal cells is waiting
        if rules.swap and rules.exclusion:
            trade_cells(run, rules)
        end_step(run)

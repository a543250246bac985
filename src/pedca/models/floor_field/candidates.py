"""`as_coded` lists the cells within reach, heaviest first. Their weights are exp(gain), scaled to sum to 1.

The search takes no notice of people, so its result depends on the route, the cell and the reach alone. Each list is
made once, when first asked for, and kept until a gate changes or the room for lists runs out.
"""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints
from pedca.engine.state import Run
from pedca.jit import inlined, subkernel
from pedca.jit.lanes import prefetch
from pedca.site.lattice.cells import NO_CELL
from pedca.site.walls import wall_between

UNSEEN = -1
KEPT_CANDIDATES, MOST_LISTINGS = 2**24, 2**22


class Candidates(NamedTuple):
    straight_moves: bool
    reaches: int
    """This is one more than the longest reach."""
    listings: Ints
    """Each list has a row with its key plus one, its first place and its end. Keys that collide share a row."""
    used: Ints
    cells: Ints
    weights: Floats
    steps: Ints
    """The present search has reached each cell in this many steps."""
    visited: Ints


def start_candidates(run: Run, straight_moves: bool, longest: int) -> Candidates:
    routes, cells = run.lattice.field.shape
    in_reach, keys = min(2 * longest * (longest + 1) + 1, cells), routes * cells * (longest + 1)
    room = max(min(keys * in_reach, KEPT_CANDIDATES), in_reach)
    return Candidates(
        straight_moves=straight_moves,
        reaches=longest + 1,
        listings=np.zeros((min(2 ** keys.bit_length(), MOST_LISTINGS), 3), np.int64),
        used=np.zeros(1, np.int64),
        cells=np.empty(room, np.int32),
        weights=np.empty(room),
        steps=np.full(cells, UNSEEN, np.int32),
        visited=np.empty(in_reach, np.int32),
    )


@inlined
def _key_and_row(run: Run, lists: Candidates, person: int, reach: int) -> tuple[int, int]:
    key = (np.int64(run.people.route[person]) * len(lists.steps) + run.people.cell[person]) * lists.reaches + reach
    return int(key) + 1, int(key) & (len(lists.listings) - 1)


@inlined
def _search(run: Run, lists: Candidates, route: int, start: int, reach: int) -> int:
    """Put the cells within reach into `visited`, and count them."""
    lists.visited[0], lists.steps[start] = start, 0
    head, count = 0, 1
    while head < count and lists.steps[lists.visited[head]] < reach:
        here = lists.visited[head]
        head += 1
        for direction in range(4):
            cell = run.lattice.links[here, direction]
            if cell != NO_CELL and lists.steps[cell] == UNSEEN and run.lattice.field[route, cell] < np.inf:
                lists.visited[count], lists.steps[cell] = cell, lists.steps[here] + 1
                count += 1
    return count


@subkernel
def _make_list(run: Run, lists: Candidates, route: int, start: int, reach: int) -> tuple[int, int]:
    if lists.used[0] + len(lists.visited) > len(lists.cells):
        lists.used[0] = 0
        for row in range(len(lists.listings)):
            lists.listings[row, 0] = 0
    field, points, walls = run.lattice.field, run.lattice.points, run.lattice.walls
    first = end = lists.used[0]
    for cell in lists.visited[: _search(run, lists, route, start, reach)]:
        is_far, lists.steps[cell] = lists.steps[cell] > 1, UNSEEN
        x, y = points[cell, 0], points[cell, 1]
        if lists.straight_moves and is_far and wall_between(walls, points[start, 0], points[start, 1], x, y):
            continue
        gain = 0.0 if cell == start else field[route, start] - field[route, cell]
        weight, place = np.exp(min(gain, reach)), end
        while place > first and lists.weights[place - 1] < weight:
            lists.cells[place], lists.weights[place] = lists.cells[place - 1], lists.weights[place - 1]
            place -= 1
        lists.cells[place], lists.weights[place] = cell, weight
        end += 1
    total = 0.0
    for place in range(first, end):  # Summing in sorted order gives equal surroundings exactly equal weights.
        total += lists.weights[place]
    for place in range(first, end):
        lists.weights[place] /= total
    lists.used[0] = end
    return first, end


@inlined
def candidates_of(run: Run, lists: Candidates, person: int, reach: int) -> tuple[int, int]:
    """Return the first place and the end of the person's list, in `cells` and `weights`."""
    key, row = _key_and_row(run, lists, person, reach)
    if lists.listings[row, 0] != key:
        first, end = _make_list(run, lists, run.people.route[person], run.people.cell[person], reach)
        lists.listings[row, 0], lists.listings[row, 1], lists.listings[row, 2] = key, first, end
    return lists.listings[row, 1], lists.listings[row, 2]


@inlined
def expect_listing(run: Run, lists: Candidates, person: int, reach: int) -> None:
    prefetch(lists.listings, 3 * _key_and_row(run, lists, person, reach)[1])


@inlined
def expect_candidates(run: Run, lists: Candidates, person: int, reach: int) -> None:
    first = lists.listings[_key_and_row(run, lists, person, reach)[1], 1]
    prefetch(lists.cells, first)
    prefetch(lists.weights, first)

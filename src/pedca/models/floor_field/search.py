"""The lowest cell within a person's reach is found in a window of bits where possible, and else link by link."""

import numpy as np

from pedca.engine.draws import RandomKey, draw
from pedca.engine.state import Run
from pedca.fields.distance import DIAGONAL
from pedca.jit import inlined, subkernel
from pedca.jit.lanes import lowest_bit, prefetch
from pedca.models.floor_field import bitmaps
from pedca.models.floor_field.bitmaps import AT_THE_EDGE, FREE, IRREGULAR, MIDDLE, WINDOW_REACH, one_step_on, window
from pedca.models.floor_field.state import State
from pedca.site.lattice.cells import NO_CELL
from pedca.site.walls import wall_between

TIE_BREAK = 2.0**-11  # This is below any difference in the field that matters, and above its rounding error.


@inlined
def _in_sight(run: Run, person: int, cell: int) -> bool:
    x, y = run.lattice.points[cell, 0], run.lattice.points[cell, 1]
    return not wall_between(run.lattice.walls, run.people.x[person], run.people.y[person], x, y)


@inlined
def _search(run: Run, state: State, person: int, target: float, directions: int) -> int:
    """List the cells within reach along free cells, except those from which `target` is out of reach."""
    lattice, route, reach = run.lattice, run.people.route[person], state.walkers.reach[person]
    state.visited[0], state.distance[run.people.cell[person]] = run.people.cell[person], 0.0
    head, count, spare = 0, 1, len(state.distance) - 1
    while head < count and (directions == 8 or state.distance[state.visited[head]] < reach):
        here = state.visited[head]
        head, so_far = head + 1, state.distance[here]
        for direction in range(directions):  # This has no branch, since none could be predicted in a crowd.
            cell, walked = here + state.link_offsets[here, direction], so_far + (1.0 if direction < 4 else DIAGONAL)
            is_open = (lattice.occupants[cell] * state.exclusion == 0) & (walked < state.distance[cell])
            in_reach = (directions == 4) | (walked <= reach)
            is_found = is_open & in_reach & (lattice.field[route, cell] <= target + reach - walked)
            state.visited[count], state.distance[cell if is_found else spare] = cell, walked
            count += is_found
    return count


@inlined
def _lowest_cell(run: Run, state: State, person: int, ties: RandomKey, target: float) -> tuple[int, float]:
    """Return the lowest cell that the search finds and nobody has been granted, and the length of the path to it."""
    count = _search(run, state, person, target, 4) if state.directions == 4 else _search(run, state, person, target, 8)
    best, lowest, length = state.visited[0], np.inf, 0.0
    for cell in state.visited[:count]:
        value = run.lattice.field[run.people.route[person], cell] + draw(ties, cell) * TIE_BREAK
        wins = (value < lowest) & ~state.granted[cell]
        if state.straight_moves and wins:
            wins = state.distance[cell] <= 1 or _in_sight(run, person, cell)
        best, lowest, length = (cell, value, state.distance[cell]) if wins else (best, lowest, length)
        state.distance[cell] = np.inf
    return best, length


@subkernel
def _along_links(run: Run, state: State, person: int, ties: RandomKey, target: float) -> tuple[int, float]:
    """Search straight down the field, which mostly suffices for people who walked freely. Widen it if that fails."""
    while True:
        cell, walked = _lowest_cell(run, state, person, ties, target)
        if run.lattice.field[run.people.route[person], cell] <= target:
            return cell, walked
        target = run.lattice.field[run.people.route[person], cell]


@inlined
def _in_window(run: Run, state: State, person: int, ties: RandomKey, here: float) -> tuple[int, int]:
    """Return the cell and its gain, or NO_CELL if the window cannot tell."""
    maps, reach, first = state.bitmaps, state.walkers.reach[person], bitmaps.first_map(run.people.route[person])
    if reach > WINDOW_REACH + 1 or not len(maps.layout.corner):
        return NO_CELL, 0
    corner = np.int64(state.walkers.corner[person])
    prefetch(maps.layout.cells, (corner >> 3) + WINDOW_REACH)
    prefetch(maps.layout.cells, (corner >> 3) + WINDOW_REACH + maps.layout.rows)
    free = window(maps, FREE, corner)
    beside = one_step_on(1 << MIDDLE, free)
    reached = one_step_on(one_step_on(beside, free * (reach >= 2)), free * (reach >= 3))
    field = window(maps, first, corner), window(maps, first + 1, corner), window(maps, first + 2, corner)
    if reach > WINDOW_REACH:  # After three steps uphill a fourth is of no use, and its loss would read as a gain.
        onward = reached & ~bitmaps.at_level(field, int(here) + WINDOW_REACH)
        if onward & AT_THE_EDGE:
            return NO_CELL, 0
        reached |= one_step_on(onward, free)
    if reached & window(maps, first + IRREGULAR, corner):
        return NO_CELL, 0
    best, lowest, gain = NO_CELL, np.inf, 0
    while best == NO_CELL:  # The person's own cell ends the loop at the latest.
        tied, gain = bitmaps.lowest_of(reached, field, int(here))
        reached &= ~tied
        while tied:
            place, tied = lowest_bit(tied), tied & (tied - 1)
            cell = bitmaps.cell_in_window(maps, corner, place)
            value = (here - gain) + draw(ties, cell) * TIE_BREAK
            if value == lowest:  # In such a tie, the first cell along the links wins.
                return NO_CELL, 0
            wins = (value < lowest) & ~state.granted[cell]
            if state.straight_moves and wins:
                wins = beside >> place & 1 == 1 or _in_sight(run, person, cell)
            best, lowest = (cell, value) if wins else (best, lowest)
    return best, gain


@inlined
def choose_cell(run: Run, state: State, person: int, ties: RandomKey) -> None:
    """Note the person's desired cell, its gain, and with diagonals the length of the path to it."""
    field, route, walkers = run.lattice.field, run.people.route[person], state.walkers
    here = field[route, run.people.cell[person]]
    freely = min(max(here - walkers.reach[person] + (0.0 if state.directions == 4 else DIAGONAL), 0.0), here)
    cell, gain = _in_window(run, state, person, ties, here)
    there = here - gain
    if cell == NO_CELL:
        target = freely if walkers.unhindered[person] else here
        cell, walkers.length[person] = _along_links(run, state, person, ties, target)
        there = field[route, cell]
    walkers.desired_cell[person], walkers.gain[person], walkers.unhindered[person] = cell, here - there, there <= freely


@inlined
def may_have_room(run: Run, state: State, person: int, directions: int) -> bool:
    """Return whether a cell is free beside the person."""
    if directions == 4 and len(state.bitmaps.layout.corner):
        free = window(state.bitmaps, FREE, np.int64(state.walkers.corner[person]))
        return one_step_on(1 << MIDDLE, free) != 1 << MIDDLE
    here, has_room = run.people.cell[person], not state.exclusion
    for direction in range(directions):
        has_room |= run.lattice.occupants[here + state.link_offsets[here, direction]] == 0
    return has_room


@inlined
def fetch_ahead(run: Run, state: State, index: int, asking: int) -> None:
    """Prefetch the memory that the searches after this one will read."""
    soon, later = state.asking[min(index + 4, asking - 1)], state.asking[min(index + 10, asking - 1)]
    prefetch(run.people, later)
    prefetch(state.walkers, later)
    prefetch(run.lattice.field, run.people.route[soon] * run.lattice.field.shape[1] + run.people.cell[soon])

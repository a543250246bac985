"""Fast marching over the eight triangles round each cell gives floor fields with true distances in every direction."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints
from pedca.jit import inlined, kernel
from pedca.jit.lanes import prefetch
from pedca.site.lattice.cells import NO_CELL

UNSEEN, SETTLED = -1, -2
ROOT_TWO = 2**0.5


class Rides(NamedTuple):
    """A ride joins two cells that are not neighbours. Rides are sorted by their ends."""

    start: Ints
    end: Ints
    cost: Floats


NO_RIDES = Rides(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))


class Front(NamedTuple):
    """The front is a heap of the cells that are reached and not yet settled."""

    cells: Ints
    values: Floats
    """This repeats the field's value for each slot, since a look-up by cell would miss the cache."""
    place: Ints
    """Each cell has its slot here, or else UNSEEN or SETTLED."""


@inlined
def _put(front: Front, slot: int, cell: int, value: float) -> None:
    front.cells[slot], front.values[slot], front.place[cell] = cell, value, slot


@inlined
def _sift_up(front: Front, slot: int, cell: int, value: float) -> None:
    while slot and front.values[(slot - 1) >> 1] > value:
        _put(front, slot, front.cells[(slot - 1) >> 1], front.values[(slot - 1) >> 1])
        slot = (slot - 1) >> 1
    _put(front, slot, cell, value)


@inlined
def _remove_lowest(front: Front, size: int) -> None:
    """Remove the top of the heap, which then has this size."""
    slot = 0
    while 2 * slot + 1 < size:
        left = 2 * slot + 1
        child = left + (front.values[min(left + 1, size - 1)] < front.values[left])
        _put(front, slot, front.cells[child], front.values[child])
        slot = child
    _sift_up(front, slot, front.cells[size], front.values[size])


@inlined
def _across_triangle(beside: float, at_corner: float, slowness: float) -> float:
    """Return the value by a straight path to the edge between a side neighbour and the corner neighbour next to it."""
    fall = beside - at_corner
    return beside + np.sqrt(slowness**2 - fall**2) if 0 < fall * ROOT_TWO < slowness else np.inf


@inlined
def _lower(front: Front, field: Floats, size: int, cell: int, value: float) -> int:
    """Lower a cell's value, and return the heap's new size."""
    field[cell], is_new = value, front.place[cell] == UNSEEN
    _sift_up(front, size if is_new else front.place[cell], cell, value)
    return size + is_new


@inlined
def _fetch_ahead(links: Ints, slowness: Floats, field: Floats, front: Front) -> None:
    """Prefetch the memory round the next cell to settle. The cell after that is at slot 1 or 2."""
    prefetch(links, 8 * front.cells[1])
    prefetch(links, 8 * front.cells[2])
    for cell in (front.cells[0], links[front.cells[0], 1], links[front.cells[0], 3]):
        prefetch(links, 8 * cell - 8)
        prefetch(links, 8 * cell + 8)
        prefetch(field, cell)
        prefetch(front.place, cell)
        prefetch(slowness, cell * slowness.shape[1])


@kernel
def _march(
    links: Ints,
    slowness: Floats,
    costs: Floats,
    rides: Rides,
    first_ride: Ints,
    goal: Ints,
    field: Floats,
    front: Front,
) -> None:
    directed, has_costs, size, place = slowness.shape[1] > 1, len(costs) > 0, len(goal), front.place
    for slot, cell in enumerate(goal):
        field[cell] = 0.0
        _put(front, slot, cell, 0.0)
    while size:
        known, size = front.cells[0], size - 1
        _remove_lowest(front, size)
        _fetch_ahead(links, slowness, field, front)
        place[known] = SETTLED
        if len(first_ride):
            for ride in range(first_ride[known], first_ride[known + 1]):
                if field[known] + rides.cost[ride] < field[rides.start[ride]]:
                    size = _lower(front, field, size, rides.start[ride], field[known] + rides.cost[ride])
        for outward in range(8):
            cell, back = links[known, outward], outward ^ 2
            if cell == NO_CELL or place[cell] == SETTLED:
                continue
            onward = field[known] + (costs[cell, back] if has_costs else 0.0)
            value = onward + slowness[cell, back * directed] * (1.0 if back < 4 else ROOT_TWO)
            for other in (4 + back, 4 + (back + 3) % 4) if back < 4 else (back - 4, (back - 3) % 4):
                if links[cell, other] != NO_CELL and place[links[cell, other]] == SETTLED:
                    second = field[links[cell, other]] + (costs[cell, other] if has_costs else 0.0)
                    mean = (slowness[cell, back * directed] + slowness[cell, other * directed]) / 2
                    beside, at_corner = (onward, second) if back < 4 else (second, onward)
                    value = min(value, _across_triangle(beside, at_corner, mean))
            if value < field[cell]:
                size = _lower(front, field, size, cell, value)


def eikonal_field(
    links: Ints, goal: Ints, costs: Floats | None = None, slowness: Floats | None = None, rides: Rides = NO_RIDES
) -> Floats:
    """Return the distance to the goal in cells, weighted by a slowness for each cell, or each cell and direction."""
    cells = len(links)
    slowness = np.ones(cells) if slowness is None else slowness
    costs = np.empty((0, 8)) if costs is None else costs
    field = np.full(cells, np.inf)
    _march(
        links,
        np.ascontiguousarray(slowness.reshape(cells, -1), np.float32),
        costs.astype(np.float32),
        rides,
        np.searchsorted(rides.end, np.arange(cells + 1 if len(rides.end) else 0)),
        goal.astype(np.int32),
        field,
        Front(np.zeros(cells + 2, np.int32), np.empty(cells), np.full(cells, UNSEEN, np.int32)),
    )
    return field

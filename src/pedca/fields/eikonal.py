"""Floor fields with true distances in every direction, by fast marching over the eight triangles round each cell."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints
from pedca.jit import inlined, kernel
from pedca.site.lattice import NO_CELL

UNSEEN, SETTLED = -1, -2
ROOT_TWO = 2**0.5


class Rides(NamedTuple):
    """Ways between cells that are no neighbours, in rising order of their ends."""

    start: Ints
    end: Ints
    cost: Floats


NO_RIDES = Rides(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))


@inlined
def _put(heap: Ints, place: Ints, slot: int, cell: int) -> None:
    heap[slot], place[cell] = cell, slot


@inlined
def _sift_up(heap: Ints, place: Ints, field: Floats, slot: int, cell: int) -> None:
    while slot and field[heap[(slot - 1) >> 1]] > field[cell]:
        _put(heap, place, slot, heap[(slot - 1) >> 1])
        slot = (slot - 1) >> 1
    _put(heap, place, slot, cell)


@inlined
def _remove_lowest(heap: Ints, place: Ints, field: Floats, size: int) -> None:
    """`size` is the heap's after the removal."""
    slot = 0
    while 2 * slot + 1 < size:
        left = 2 * slot + 1
        child = left + (field[heap[min(left + 1, size - 1)]] < field[heap[left]])
        _put(heap, place, slot, heap[child])
        slot = child
    _sift_up(heap, place, field, slot, heap[size])


@inlined
def _across_triangle(beside: float, at_corner: float, slowness: float) -> float:
    """The value reached by a straight way to the edge between a side neighbour and the corner one next to it."""
    fall = beside - at_corner
    return beside + np.sqrt(slowness**2 - fall**2) if 0 < fall * ROOT_TWO < slowness else np.inf


@inlined
def _lower(heap: Ints, place: Ints, field: Floats, size: int, cell: int, value: float) -> int:
    """Returns the heap's new size."""
    field[cell], is_new = value, place[cell] == UNSEEN
    _sift_up(heap, place, field, size if is_new else place[cell], cell)
    return size + is_new


@kernel
def _march(
    links: Ints,
    slowness: Floats,
    costs: Floats,
    rides: Rides,
    first_ride: Ints,
    goal: Ints,
    field: Floats,
    heap: Ints,
    place: Ints,
) -> None:
    directed, has_costs, size = slowness.shape[1] > 1, len(costs) > 0, len(goal)
    for slot, cell in enumerate(goal):
        field[cell] = 0.0
        _put(heap, place, slot, cell)
    while size:
        known, size = heap[0], size - 1
        _remove_lowest(heap, place, field, size)
        place[known] = SETTLED
        if len(first_ride):
            for ride in range(first_ride[known], first_ride[known + 1]):
                if field[known] + rides.cost[ride] < field[rides.start[ride]]:
                    size = _lower(heap, place, field, size, rides.start[ride], field[known] + rides.cost[ride])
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
                size = _lower(heap, place, field, size, cell, value)


def eikonal_field(
    links: Ints, goal: Ints, costs: Floats | None = None, slowness: Floats | None = None, rides: Rides = NO_RIDES
) -> Floats:
    """In cells, times their slowness, which is given by cell, or by cell and direction."""
    cells = len(links)
    slowness = np.ones(cells) if slowness is None else slowness
    costs = np.empty((0, 8)) if costs is None else costs
    field, heap, place = np.full(cells, np.inf), np.empty(cells, np.int32), np.full(cells, UNSEEN, np.int32)
    _march(
        links,
        slowness.reshape(cells, -1).astype(np.float32),
        costs.astype(np.float32),
        rides,
        np.searchsorted(rides.end, np.arange(cells + 1 if len(rides.end) else 0)),
        goal.astype(np.int32),
        field,
        heap,
        place,
    )
    return field

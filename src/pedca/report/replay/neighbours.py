"""Count the people round each person, whose density colours a replay.

A k-d tree would take longer to do this than the run itself takes.
"""

import numpy as np

from pedca.arrays import Flags, Floats, Ints
from pedca.jit import kernel


@kernel
def _count(x: Floats, y: Floats, tile: Ints, columns: int, radius: float, wanted: Flags, counts: Ints) -> None:
    """People come in order of tile. Their neighbours are in three adjacent tiles of each of three rows."""
    for row in range(-1, 2):
        first = last = 0
        for person in range(len(tile)):
            if wanted[person]:
                middle = tile[person] + row * columns
                while first < len(tile) and tile[first] < middle - 1:
                    first += 1
                while last < len(tile) and tile[last] <= middle + 1:
                    last += 1
                for other in range(first, last):
                    counts[person] += (x[other] - x[person]) ** 2 + (y[other] - y[person]) ** 2 <= radius**2


def people_within(radius: float, x: Floats, y: Floats, layer: Ints, wanted: Flags) -> Ints:
    """Count those within the radius of each wanted person and in the same layer, including that person."""
    if not len(x):
        return np.zeros(0, np.int64)
    column, row = (np.floor(values / radius).astype(np.int64) for values in (x, y))
    columns, rows = int(np.ptp(column)) + 2, int(np.ptp(row)) + 2  # Empty tiles keep the rows and layers apart.
    tile = (layer * rows + row) * columns + column
    order = np.argsort(tile)
    in_order, counts = np.zeros(len(x), np.int64), np.empty(len(x), np.int64)
    _count(x[order], y[order], tile[order], columns, radius, wanted[order], in_order)
    counts[order] = in_order
    return counts[wanted]

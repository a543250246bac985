"""This module finds the direction in which an eikonal field falls."""

import numpy as np

from pedca.arrays import Floats, Ints
from pedca.jit import inlined
from pedca.site.lattice.cells import NO_CELL
from pedca.site.lattice.grid import SQUARE_STEPS

LINK_VECTORS = np.array(SQUARE_STEPS, np.float64)
LINK_DIRECTIONS = LINK_VECTORS / np.hypot(*LINK_VECTORS.T)[:, None]


@inlined
def _onward(links: Ints, field: Floats, costs: Floats, cell: int, direction: int) -> float:
    if links[cell, direction] == NO_CELL:
        return np.inf
    return field[links[cell, direction]] + (costs[cell, direction] if len(costs) else 0.0)


@inlined
def steepest_fall(links: Ints, field: Floats, costs: Floats, cell: int) -> tuple[float, float]:
    """Return a unit vector, or zero on the goal and where the goal is cut off."""
    steepest = east = north = 0.0
    for side in range(4):
        beside = _onward(links, field, costs, cell, side)
        if not max(field[cell], beside) < np.inf:
            continue
        # Each triangle is taken by itself. A mean of both sides would point along a ridge, straight at the obstacle.
        for corner in (4 + side, 4 + (side + 3) % 4):
            forward, aside = field[cell] - beside, max(beside - _onward(links, field, costs, cell, corner), 0.0)
            if aside > forward:
                forward = aside = (forward + aside) / 2
            if forward > 0 and forward**2 + aside**2 > steepest:
                steepest = forward**2 + aside**2
                east = forward * LINK_VECTORS[side, 0] + aside * (LINK_VECTORS[corner, 0] - LINK_VECTORS[side, 0])
                north = forward * LINK_VECTORS[side, 1] + aside * (LINK_VECTORS[corner, 1] - LINK_VECTORS[side, 1])
    return (east / np.sqrt(steepest), north / np.sqrt(steepest)) if steepest else (0.0, 0.0)

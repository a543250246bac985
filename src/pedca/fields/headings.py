"""The direction in which an eikonal field falls."""

import numpy as np

from pedca.arrays import Floats, Ints
from pedca.jit import inner
from pedca.site.grid import SQUARE_STEPS
from pedca.site.lattice import NO_CELL

STEPS = np.array(SQUARE_STEPS, np.float64)


@inner
def _onward(links: Ints, field: Floats, tolls: Floats, cell: int, direction: int) -> float:
    if links[cell, direction] == NO_CELL:
        return np.inf
    return field[links[cell, direction]] + (tolls[cell, direction] if len(tolls) else 0.0)


@inner
def steepest_fall(links: Ints, field: Floats, tolls: Floats, cell: int) -> tuple[float, float]:
    """A unit vector; zero on the goal, and where there is no way to it."""
    steepest = east = north = 0.0
    for side in range(4):
        beside = _onward(links, field, tolls, cell, side)
        if not max(field[cell], beside) < np.inf:
            continue
        # Each triangle by itself: a mean of both sides would point along a ridge, straight at what parts it.
        for corner in (4 + side, 4 + (side + 3) % 4):
            forward, aside = field[cell] - beside, max(beside - _onward(links, field, tolls, cell, corner), 0.0)
            if aside > forward:
                forward = aside = (forward + aside) / 2
            if forward > 0 and forward**2 + aside**2 > steepest:
                steepest = forward**2 + aside**2
                east = forward * STEPS[side, 0] + aside * (STEPS[corner, 0] - STEPS[side, 0])
                north = forward * STEPS[side, 1] + aside * (STEPS[corner, 1] - STEPS[side, 1])
    return (east / np.sqrt(steepest), north / np.sqrt(steepest)) if steepest else (0.0, 0.0)

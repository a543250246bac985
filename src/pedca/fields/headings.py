"""The direction in which an eikonal field falls."""

import numpy as np

from pedca.arrays import Floats, Ints
from pedca.jit import inner, kernel
from pedca.site.grid import SQUARE_STEPS
from pedca.site.lattice import NO_CELL

STEPS = np.array(SQUARE_STEPS, np.float64)


@inner
def _onward(links: Ints, field: Floats, tolls: Floats, cell: int, direction: int) -> float:
    if links[cell, direction] == NO_CELL:
        return np.inf
    return field[links[cell, direction]] + (tolls[cell, direction] if len(tolls) else 0.0)


@kernel
def _steepest(links: Ints, field: Floats, tolls: Floats, headings: Floats) -> None:
    for cell in range(len(links)):
        steepest = 0.0
        for side in range(4):
            beside = _onward(links, field, tolls, cell, side)
            if not max(field[cell], beside) < np.inf:
                continue
            # Each triangle by itself: a mean of both sides would point along a ridge, straight at what parts it.
            for corner in (4 + side, 4 + (side + 3) % 4):
                forward, aside = field[cell] - beside, max(beside - _onward(links, field, tolls, cell, corner), 0.0)
                if aside > forward:
                    forward = aside = (forward + aside) / 2
                fall = np.sqrt(forward**2 + aside**2)
                if forward > 0 and fall > steepest:
                    steepest = fall
                    for axis in range(2):
                        across = STEPS[corner, axis] - STEPS[side, axis]
                        headings[cell, axis] = (forward * STEPS[side, axis] + aside * across) / fall


def heading_field(links: Ints, field: Floats, tolls: Floats | None) -> Floats:
    """A unit vector for each cell; zero on the goal, and where there is no way to it."""
    headings = np.zeros((len(links), 2), np.float32)
    _steepest(links, field, np.empty((0, 8), np.float32) if tolls is None else tolls, headings)
    return headings

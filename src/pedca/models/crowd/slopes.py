"""How a slope changes people's pace."""

import numpy as np

from pedca.arrays import Floats
from pedca.jit import inner, kernel
from pedca.site.grid import SQUARE_STEPS
from pedca.site.lattice import NO_CELL, Lattice

STEEPEST = 1.0  # rise over run; Tobler's function is held at this beyond it
FASTEST_PACE = 1.2  # Tobler's function stays under this
DIRECTIONS = np.array(SQUARE_STEPS) / np.hypot(*np.array(SQUARE_STEPS).T)[:, None]


def gradient_of(lattice: Lattice) -> Floats:
    """By cell, the rise to the east and to the north; empty on flat ground."""
    if not np.ptp(lattice.heights):
        return np.empty((0, 2), np.float32)
    sides, rise = lattice.links[:, :4], lattice.rises()
    spans = np.maximum((sides[:, :2] != NO_CELL).astype(int) + (sides[:, 2:] != NO_CELL), 1) * lattice.cell
    gradient = (rise[:, :2] - rise[:, 2:]) / spans
    return (gradient / np.maximum(np.hypot(*gradient.T) / STEEPEST, 1)[:, None]).astype(np.float32)


@inner
def pace_on_slope(gradient: Floats, cell: int, east: float, north: float) -> float:
    """Tobler's (1993) walking speed in this direction, as a share of that on the flat."""
    return np.exp(-3.5 * (abs(gradient[cell, 0] * east + gradient[cell, 1] * north + 0.05) - 0.05))


@kernel
def slow_by_slope(gradient: Floats, slowness: Floats) -> None:
    for cell in range(len(gradient)):
        for way in range(len(DIRECTIONS)):
            slowness[cell, way] /= pace_on_slope(gradient, cell, DIRECTIONS[way, 0], DIRECTIONS[way, 1])

"""The gradient of each cell sets the speed on slopes and stairs."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats
from pedca.fields.headings import LINK_DIRECTIONS
from pedca.jit import inlined, kernel
from pedca.models.crowd.parameters import USUAL_SPEED, Parameters
from pedca.models.crowd.rules.ground import slope_factor
from pedca.site.lattice.cells import NO_CELL, Lattice

STEEPEST = 1.0  # Beyond this rise over run, Tobler's function is held constant.
GREATEST_FACTOR = 1.2  # Tobler's function stays under this.
STAIR_MARK = 8.0  # A gradient of about this length or more marks a stair.


class Slopes(NamedTuple):
    gradient: Floats
    """Each cell has its rise to the east and to the north. The array is empty on flat ground."""
    up: float
    down: float
    """These two factors scale the speed on stairs."""


def _gradient(lattice: Lattice) -> Floats:
    sides, rise = lattice.links[:, :4], lattice.rises()
    spans = np.maximum((sides[:, :2] != NO_CELL).astype(int) + (sides[:, 2:] != NO_CELL), 1) * lattice.cell
    gradient = (rise[:, :2] - rise[:, 2:]) / spans
    return gradient / np.maximum(np.hypot(*gradient.T) / STEEPEST, 1)[:, None]


def gradient_of(lattice: Lattice) -> Floats:
    if not np.ptp(lattice.heights):
        return np.empty((0, 2), np.float32)
    gradient = np.concatenate([_gradient(surface).astype(np.float32) for surface in lattice.surfaces])
    on_stairs = np.flatnonzero(lattice.uphill.any(axis=1))
    gradient[on_stairs] = STAIR_MARK * lattice.uphill[on_stairs]
    return gradient


def slopes_for(gradient: Floats, parameters: Parameters) -> Slopes:
    return Slopes(gradient, parameters.stairs_up / USUAL_SPEED, parameters.stairs_down / USUAL_SPEED)


@inlined
def is_on_stairs(slopes: Slopes, cell: int) -> bool:
    return abs(slopes.gradient[cell, 0]) + abs(slopes.gradient[cell, 1]) > STAIR_MARK / 2


@inlined
def steepness_at(slopes: Slopes, cell: int) -> float:
    return np.sqrt(slopes.gradient[cell, 0] ** 2 + slopes.gradient[cell, 1] ** 2)


@inlined
def factor_at(slopes: Slopes, cell: int, east: float, north: float) -> float:
    """Return the speed in this direction, as a share of that on the level."""
    to_east, to_north = slopes.gradient[cell, 0], slopes.gradient[cell, 1]
    rise, on_stairs = to_east * east + to_north * north, is_on_stairs(slopes, cell)
    return slope_factor(rise / STAIR_MARK if on_stairs else rise, on_stairs, slopes.up, slopes.down)


@kernel
def slow_by_slope(slopes: Slopes, slowness: Floats) -> None:
    for cell in range(len(slowness)):
        for link in range(slowness.shape[1]):
            slowness[cell, link] /= factor_at(slopes, cell, LINK_DIRECTIONS[link, 0], LINK_DIRECTIONS[link, 1])

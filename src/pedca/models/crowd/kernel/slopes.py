"""The gradient of each cell sets the speed on slopes and stairs. Seatways lower it too."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Flags, Floats
from pedca.fields.headings import LINK_DIRECTIONS
from pedca.jit import inlined, kernel
from pedca.models.crowd.parameters import USUAL_SPEED, Parameters
from pedca.models.crowd.rules.ground import SIDEWAYS, TURNING_WITHIN, slope_factor
from pedca.site.lattice.cells import NO_CELL, Lattice

STEEPEST = 1.0  # Beyond this rise over run, Tobler's function is held constant.
STAIR_MARK = 8.0  # A gradient of about this length or more marks a stair.


class Slopes(NamedTuple):
    gradient: Floats
    """Each cell has its rise to the east and to the north. The array is empty on flat ground without seats."""
    in_seatway: Flags
    is_sideways: Flags
    """Each cell has these two flags. The arrays are empty on a site without seatways."""
    up: float
    down: float
    """These two factors scale the speed on stairs."""
    own: Floats
    """Each person has their own two factors, up and down along the slope, or zeros. It is empty if nobody has any."""
    cosine: Floats
    """Each cell has the cosine of its slope, if `own` is not empty."""


def _gradient(lattice: Lattice) -> Floats:
    sides, rise = lattice.links[:, :4], lattice.rises()
    spans = np.maximum((sides[:, :2] != NO_CELL).astype(int) + (sides[:, 2:] != NO_CELL), 1) * lattice.cell
    return (rise[:, :2] - rise[:, 2:]) / spans


def _limited(gradient: Floats) -> Floats:
    return gradient / np.maximum(np.hypot(*gradient.T) / STEEPEST, 1)[:, None]


def gradient_of(lattice: Lattice) -> Floats:
    if not np.ptp(lattice.heights) and not len(lattice.seating.seatways):
        return np.empty((0, 2), np.float32)
    gradient = np.concatenate([_limited(_gradient(surface)).astype(np.float32) for surface in lattice.surfaces])
    on_stairs = np.flatnonzero(lattice.uphill.any(axis=1))
    gradient[on_stairs] = STAIR_MARK * lattice.uphill[on_stairs]
    return gradient


def seatway_flags(lattice: Lattice) -> tuple[Flags, Flags]:
    """Return which cells lie in a seatway, and which lie in one or just outside it."""
    cells = lattice.seating.seatways
    every = np.arange(len(lattice) if len(cells) else 0)
    return np.isin(every, cells), lattice.is_near_a_seatway(
        lattice.points[every], lattice.level_of(every), TURNING_WITHIN
    )


def slopes_for(gradient: Floats, seatways: tuple[Flags, Flags], parameters: Parameters) -> Slopes:
    up, down = parameters.stairs_up / USUAL_SPEED, parameters.stairs_down / USUAL_SPEED
    return Slopes(gradient, *seatways, up, down, np.empty((0, 2)), np.empty(0, np.float32))


def cosines_of(lattice: Lattice) -> Floats:
    """Return the cosine of each cell's slope, without the steepness that slows everyone on a winder."""
    slope = np.concatenate([np.hypot(*_gradient(surface).T) for surface in lattice.surfaces])
    slope[lattice.seating.steps] = lattice.seating.slope
    return np.cos(np.arctan(slope / np.maximum(np.hypot(*lattice.uphill.T), 1))).astype(np.float32)


@inlined
def is_on_stairs(slopes: Slopes, cell: int) -> bool:
    return abs(slopes.gradient[cell, 0]) + abs(slopes.gradient[cell, 1]) > STAIR_MARK / 2


@inlined
def turns_sideways(slopes: Slopes, cell: int) -> bool:
    return len(slopes.is_sideways) > 0 and slopes.is_sideways[cell]


@inlined
def steepness_at(slopes: Slopes, cell: int) -> float:
    return np.sqrt(slopes.gradient[cell, 0] ** 2 + slopes.gradient[cell, 1] ** 2)


@inlined
def _factor(slopes: Slopes, cell: int, east: float, north: float, up: float, down: float) -> float:
    to_east, to_north = slopes.gradient[cell, 0], slopes.gradient[cell, 1]
    rise, on_stairs = to_east * east + to_north * north, is_on_stairs(slopes, cell)
    factor = slope_factor(rise / STAIR_MARK if on_stairs else rise, on_stairs, up, down)
    return factor * SIDEWAYS if len(slopes.in_seatway) and slopes.in_seatway[cell] else factor


@inlined
def factor_at(slopes: Slopes, person: int, cell: int, east: float, north: float) -> float:
    """Return the person's speed in this direction, as a share of that on the level."""
    up, down = slopes.up, slopes.down
    if len(slopes.own) and slopes.own[person, 0] > 0:
        up, down = slopes.own[person, 0] * slopes.cosine[cell], slopes.own[person, 1] * slopes.cosine[cell]
    return _factor(slopes, cell, east, north, up, down)


@kernel
def slow_by_slope(slopes: Slopes, slowness: Floats) -> None:
    for cell in range(len(slowness)):
        for link in range(slowness.shape[1]):
            east, north = LINK_DIRECTIONS[link, 0], LINK_DIRECTIONS[link, 1]
            slowness[cell, link] /= _factor(slopes, cell, east, north, slopes.up, slopes.down)

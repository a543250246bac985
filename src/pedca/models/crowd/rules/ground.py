"""Walls, slopes, stairs and seatways change the route and the speed."""

import numpy as np

from pedca.arrays import Floats
from pedca.jit import inlined

WALL_COST = 0.5  # With much more, a door's flow depends on where its jambs fall on the cells.
STEEPNESS_COST, EASIEST_DESCENT = 3.5, 0.05
SIDEWAYS = 0.5  # Equation 2: people edge along a seatway at this share of their speed. It is not measured.
TURNING_WITHIN = 0.35  # metres. Equations 3 and 8: people turn sideways this near to a cell of a seatway.


def slowness_near_walls(clearance: Floats, shy_distance: float) -> Floats:
    """Equation 1: return how many times longer the ground counts, at this distance from the nearest wall."""
    return 1 + WALL_COST * np.maximum(1 - clearance / np.float32(shy_distance), 0) ** 2


@inlined
def slope_factor(rise: float, on_stairs: bool, up: float, down: float) -> float:
    """Equation 2: return the speed as a share of that on the level. Off stairs, it is Tobler's (1993).

    On a stair, `rise` counts in usual slopes, and is over 1 only on a winder.
    """
    if on_stairs:
        return (up if rise > 0 else down) / (abs(rise) if abs(rise) > 1.001 else 1.0)
    return np.exp(-STEEPNESS_COST * (abs(rise + EASIEST_DESCENT) - EASIEST_DESCENT)) if rise else 1.0

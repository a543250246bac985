"""How walls, slopes and stairs change the way and the pace."""

import numpy as np

from pedca.arrays import Floats
from pedca.jit import inlined

NEAR_A_WALL, WALL_COST = 0.3, 3.0


def slowness_near_walls(clearance: Floats) -> Floats:
    """Equation 1: how many times as long a way counts, at this distance from the nearest wall."""
    return 1 + WALL_COST * np.maximum(1 - clearance / NEAR_A_WALL, 0) ** 2


@inlined
def slope_factor(rise: float, on_stairs: bool, up: float, down: float) -> float:
    """Equation 2: the speed as a share of that on the level. Off stairs, it is Tobler's (1993)."""
    if on_stairs:
        return up if rise > 0 else down
    return np.exp(-3.5 * (abs(rise + 0.05) - 0.05)) if rise else 1.0

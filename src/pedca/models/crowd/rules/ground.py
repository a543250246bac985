"""How walls, slopes and stairs change the way and the pace."""

import numpy as np

from pedca.arrays import Flags, Floats
from pedca.jit import inlined
from pedca.models.crowd.rules.neighbours import VIEW_RADIUS

WALL_COST = 3.0
SHY_ON_STAIRS = 0.3  # metres; people keep near the handrail
TOUCHING_A_WALL = 10  # centimetres


def slowness_near_walls(clearance: Floats, shy_distance: float, on_stairs: Flags) -> Floats:
    """Equation 1: how many times as long a way counts, at this distance from the nearest wall."""
    within = np.where(on_stairs, np.float32(SHY_ON_STAIRS), np.float32(shy_distance))
    return 1 + WALL_COST * np.maximum(1 - clearance / within, 0) ** 2


@inlined
def steers_by_next_cell(centimetres_clear: int, stuck: int) -> bool:
    """Equation 3: in a cell that touches a wall the field points away from it, though the person stands farther out."""
    return centimetres_clear < TOUCHING_A_WALL and stuck == 0


@inlined
def share_within(distance: float) -> float:
    """Equation 17: the share of the view's weight that lies within this distance of its middle."""
    return 1 - (1 - (distance / VIEW_RADIUS) ** 2) ** 2


@inlined
def slope_factor(rise: float, on_stairs: bool, up: float, down: float) -> float:
    """Equation 2: the speed as a share of that on the level. Off stairs, it is Tobler's (1993).

    On a stair, `rise` counts in usual slopes, and is over 1 only on a winder.
    """
    if on_stairs:
        return (up if rise > 0 else down) / (abs(rise) if abs(rise) > 1.001 else 1.0)
    return np.exp(-3.5 * (abs(rise + 0.05) - 0.05)) if rise else 1.0

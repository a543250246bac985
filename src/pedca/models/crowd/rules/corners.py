"""People steer round the exact place of a jutting corner, which the floor field knows only to a cell."""

import numpy as np

from pedca.jit import inlined
from pedca.models.crowd.rules import float32

CORNERS_WITHIN, PAST_THE_GOAL = 1.2, 0.1  # metres
BERTH = 0.13  # metres. People keep this from a corner, besides their gap to any wall.
INTO_THE_WALL = 0.3  # metres. Points this far along its faces tell on which side to leave a corner.


@inlined
def is_in_the_way(east: float, north: float, dx: float, dy: float, berth: float, to_go: float) -> bool:
    """Equation 3: a corner beyond the goal does not count, or people would circle round a small goal beside it."""
    return 0 < dx * east + dy * north < to_go + PAST_THE_GOAL and abs(dy * east - dx * north) < berth


@inlined
def tangent(dx: float, dy: float, berth: float, is_on_the_left: bool) -> tuple[float, float]:
    """Equation 3: return the direction that passes the corner at (`dx`, `dy`) by the berth, or comes no nearer."""
    distance = np.sqrt(dx * dx + dy * dy)
    sine = min(berth / distance, 1.0) * (-1 if is_on_the_left else 1)
    cosine = np.sqrt(1 - sine * sine)
    return float32((dx * cosine - dy * sine) / distance), float32((dy * cosine + dx * sine) / distance)

"""How people round a jutting corner. The floor field knows where one lies only to a cell."""

import numpy as np

from pedca.jit import inlined
from pedca.models.crowd.rules import float32

CORNERS_WITHIN, PAST_THE_GOAL = 1.2, 0.1  # metres
BERTH = 0.13  # metres that are kept from a corner, besides the gap to any wall
INTO_THE_WALL = 0.3  # metres along each of its faces, to tell on which side a corner is to be left


@inlined
def is_in_the_way(east: float, north: float, dx: float, dy: float, berth: float, to_go: float) -> bool:
    """Equation 3. A corner beyond the goal is not, or people would circle round a small goal beside it."""
    return 0 < dx * east + dy * north < to_go + PAST_THE_GOAL and abs(dy * east - dx * north) < berth


@inlined
def tangent(dx: float, dy: float, berth: float, is_on_the_left: bool) -> tuple[float, float]:
    """Equation 3: the direction that passes the corner at (`dx`, `dy`) by the berth, or comes no nearer to it."""
    distance = np.sqrt(dx * dx + dy * dy)
    sine = min(berth / distance, 1.0) * (-1 if is_on_the_left else 1)
    cosine = np.sqrt(1 - sine * sine)
    return float32((dx * cosine - dy * sine) / distance), float32((dy * cosine + dx * sine) / distance)

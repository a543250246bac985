"""Who holds back from the step that they proposed, and what people remember of it."""

import numpy as np

from pedca.jit import inlined
from pedca.jit.lanes import minimum
from pedca.models.crowd.rules import Each, float32
from pedca.models.crowd.rules.neighbours import RANDOM_TURN_AFTER

CONTACT_MILLIMETRES = float32(930)  # for each metre of spacing: the circle that fits in its oval
STANDING_SPEED, LONGEST_COUNT = 0.1, 30
DRIFT_RATE, DRIFT_COUNTS, LEAST_DRIFT = float32(0.2), float32(0.7), float32(0.16)
AFTER_HOLDING_BACK = float32(0.5)
LONG_STRIDE = 0.4
STOOD_AFTER_OVERSHOOT = 2 * RANDOM_TURN_AFTER
STOOD_AT_A_STOP = 5


@inlined
def comes_too_near(squared_before: Each, squared_after: Each, contact: Each) -> Each:
    """Equation 23: within contact, and nearer than before. Distances are in millimetres."""
    return squared_after < minimum(squared_before, contact * contact)


@inlined
def is_conflict(has_priority: Each, near_their_place: Each, near_their_next_place: Each) -> Each:
    """Equation 23: whom the person must hold back for."""
    return near_their_place | (has_priority & near_their_next_place)


@inlined
def is_walking(speed: float, free_speed: float) -> bool:
    """Equation 24."""
    return speed > min(STANDING_SPEED, free_speed / 2)


@inlined
def next_drift(drift: float, velocity: float) -> float:
    """Equation 24: a running mean of the velocity, along one axis."""
    return drift + DRIFT_RATE * (velocity - drift)


@inlined
def gets_on(speed: float, drift_x: float, drift_y: float, free_speed: float) -> bool:
    """Equation 24: those who only step to and fro count as standing."""
    drift = np.sqrt(drift_x * drift_x + drift_y * drift_y)
    return is_walking(min(speed, DRIFT_COUNTS * drift), free_speed) & (drift > LEAST_DRIFT * speed)


@inlined
def next_count(steps_stood: int, walked: bool) -> int:
    """Equation 24: one up for a step of standing, and two down for one of walking."""
    return min(max(steps_stood + 1 - 3 * walked, 0), LONGEST_COUNT)


@inlined
def remembered_speed(speed: float, held_back: bool, is_shut_out: bool) -> float:
    """Equation 25: the speed from which they accelerate in the next step."""
    return float32(0) if is_shut_out else (speed * AFTER_HOLDING_BACK if held_back else speed)


@inlined
def has_overshot(gain: float, cell: float, squared_stride: float, stood: int, lean: float) -> bool:
    """Equation 26: a long, free stride that gained under half a cell has passed a door. `gain` is in cells."""
    return gain < 0.5 and cell < LONG_STRIDE and squared_stride > LONG_STRIDE**2 and stood == 0 and abs(lean) < 0.05


@inlined
def comes_to_rest(cells_short_of_place: float, stood: int) -> bool:
    """Equation 30: at a stop, once they are as deep in as their drawn place, or can get no deeper."""
    return cells_short_of_place <= 1 or stood > STOOD_AT_A_STOP

"""Escalators, which are straight flights that move."""

from dataclasses import dataclass

import numpy as np

from pedca.arrays import Floats
from pedca.site.shapes import ShapeError

# Fruin's practical capacities (Table 5-A) are one person for each 0.81 m of travel on narrow steps, and two on wide.
STEP_WIDTHS, PEOPLE_PER_METRE = (0.6, 1.0), (1.23, 2.46)
ROOM_TO_PASS, WIDEST = 0.8, 1.6  # metres
OUT_OF_SQUARE = 0.15  # metres


@dataclass(frozen=True, eq=False)
class Escalator:
    is_upward: bool
    speed: float
    """The speed is measured along the slope."""
    walking: float
    width: float
    start: Floats
    end: Floats
    """The start and the end are the middles of the edges at which people step on and off."""
    rise: float

    @property
    def length(self) -> float:
        """The length is measured in plan."""
        return float(np.hypot(*(self.end - self.start)))

    @property
    def horizontal_speed(self) -> float:
        return self.speed * self.length / float(np.hypot(self.length, self.rise))

    @property
    def capacity(self) -> float:
        """The capacity is in people per second."""
        return self.speed * float(np.interp(self.width, STEP_WIDTHS, PEOPLE_PER_METRE))


def escalator_between(edges: Floats, rise: float, is_upward: bool, speed: float, walking: float) -> Escalator:
    """Make an escalator from the two edges of a flight. Raises ShapeError."""
    (bottom, top), across = edges.mean(axis=1), edges[:, 1] - edges[:, 0]
    widths, axis = np.hypot(*across.T), (top - bottom) / np.hypot(*(top - bottom))
    if max(np.ptp(widths), np.abs(across @ axis).max()) > OUT_OF_SQUARE:
        raise ShapeError("an escalator's edges should be equally long, and square to its length")
    if not STEP_WIDTHS[0] - 1e-6 <= (width := float(widths.min())) <= WIDEST + 1e-6:
        raise ShapeError(f"it is {width:.3g} m wide, and one escalator should be {STEP_WIDTHS[0]} to {WIDEST} m")
    start, end = (bottom, top) if is_upward else (top, bottom)
    return Escalator(is_upward, speed, walking * (width > ROOM_TO_PASS - 1e-6), width, start, end, rise)

"""A fire's frames are reduced, one at a time, to the smoke, the dose rates and the time at which each point fails."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats
from pedca.hazards.formulas import REFLECTING_SIGNS, Air, gas_dose_rate, heat_dose_rate

KEPT_VALUES = 20_000_000  # A quantity with more values than this keeps only some of its frames.
ROUNDING = 1e-6  # A visibility of exactly the limit has reached it, in single precision too.


class Limits(NamedTuple):
    """A place is untenable from the time at which it reaches any of these."""

    visibility: float = 10.0
    temperature: float = math.inf
    gas_dose: float = 0.3
    heat_dose: float = 0.3
    visibility_factor: float = REFLECTING_SIGNS

    @property
    def extinction(self) -> float:
        return self.visibility_factor / self.visibility * (1 - ROUNDING)


class History(NamedTuple):
    times: Floats
    """The times ascend, and the first is at most 0. A frame's values hold until the next, and the last for ever."""
    extinction: Floats
    gas_rate: Floats
    heat_rate: Floats
    """These three are by frame and point. A rate is the dose in a second, averaged up to the next frame."""
    untenable_at: Floats
    """Each point first reaches a limit at this time, which is infinite if that is later than the data."""


def _reached_after(doses: Floats, rates: Floats, limits: Limits) -> Floats:
    """Return the seconds until either dose reaches its limit, for someone who stands at each point."""
    left = np.array([[limits.gas_dose], [limits.heat_dose]]) - doses
    return np.divide(left, rates, out=np.full(doses.shape, np.inf), where=(rates > 0) & (left > 0)).min(axis=0)


def history_of(times: Floats, air_at: Callable[[int], Air], points: int, limits: Limits, is_stepwise: bool) -> History:
    """Read each frame once. The air is clear before the first frame.

    Stepwise values hold until the next frame, and after the last one for ever. Others are samples: doses follow the
    trapezoidal rule, and no limit is found after the last frame. All frames count, even if only some are kept.
    """
    every = math.ceil(len(times) * points / KEPT_VALUES) or 1
    kept, first_row = np.unique([*range(0, len(times), every), len(times) - 1]), int(times[0] > 0)
    kept_times = np.concatenate([[0.0][:first_row], times[kept]])
    extinction, mean_rates = (
        np.zeros((len(kept_times), points), np.float32),
        np.zeros((2, len(kept_times), points), "f4"),
    )
    doses, doses_when_kept, last_rates = np.zeros((3, 2, points))
    untenable_at, row, since_ignition = np.full(points, np.inf), first_row, np.maximum(times, 0)
    for frame, time in enumerate(since_ignition):
        air, rates = air_at(frame), np.empty((2, points))
        rates[0], rates[1] = gas_dose_rate(air), heat_dose_rate(air)
        if frame:
            began, rates_between = since_ignition[frame - 1], last_rates if is_stepwise else (last_rates + rates) / 2
            reached_at = began + _reached_after(doses, rates_between, limits)
            np.minimum(untenable_at, reached_at, out=untenable_at, where=reached_at <= time)
            doses += rates_between * (time - began)
        is_in_force = frame + 1 == len(times) or times[frame + 1] > 0
        for values, limit in ((air.extinction, limits.extinction), (air.temperature, limits.temperature)):
            if values is not None and is_in_force:
                np.minimum(untenable_at, time, out=untenable_at, where=values >= limit)
        if frame == kept[row - first_row]:
            extinction[row], mean_rates[:, row] = 0 if air.extinction is None else np.maximum(air.extinction, 0), rates
            if frame and (elapsed := time - max(kept_times[row - 1], 0)) > 0:
                mean_rates[:, row - 1] = (doses - doses_when_kept) / elapsed
            doses_when_kept[:], row = doses, row + 1
        last_rates = rates
    if is_stepwise:
        np.minimum(untenable_at, since_ignition[-1] + _reached_after(doses, last_rates, limits), out=untenable_at)
    return History(kept_times, extinction, mean_rates[0], mean_rates[1], untenable_at)

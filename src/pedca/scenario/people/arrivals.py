"""The times at which people join a source's queue."""

import math

import numpy as np

from pedca.arrays import Floats
from pedca.scenario.rates import Profile, as_profile, people_in

GOLDEN_RATIO = (1 + math.sqrt(5)) / 2


def joining_times(rate: float | Profile, count: int, random: np.random.Generator | None, group: int = 0) -> Floats:
    """Return ascending times, which are evenly spaced at each rate, or those of a Poisson process if `random` is given.

    A profile that ends brings the same number in every run, so only their times are random. Its even arrivals are
    offset by a part of a gap that depends on the group, or else the first people of many small groups would all meet.
    """
    (starts, rates), total = np.array(as_profile(rate)).T, people_in(rate)
    if total < math.inf:
        everyone = max(round(total), count)
        turns = (np.arange(count) + group * GOLDEN_RATIO % 1) / everyone
        turns = turns if random is None else np.sort(random.random(everyone))[:count]
        turns = turns * total
    else:
        turns = np.arange(count, dtype=float) if random is None else np.cumsum(random.exponential(size=count))
    before = np.concatenate([[0], np.cumsum(np.diff(starts) * rates[:-1])])[rates > 0]
    period = np.searchsorted(before, turns + 1e-9, "right") - 1
    return starts[rates > 0][period] + np.maximum(turns - before[period], 0) / rates[rates > 0][period]

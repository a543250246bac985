"""The times at which people join a source's queue."""

import math

import numpy as np

from pedca.arrays import Floats
from pedca.scenario.rates import Profile, as_profile, people_in


def joining_times(rate: float | Profile, count: int, random: np.random.Generator | None) -> Floats:
    """Return ascending times, which are evenly spaced at each rate, or those of a Poisson process if `random` is given.

    A profile that ends brings the same number in every run, so only their times are random.
    """
    (starts, rates), total = np.array(as_profile(rate)).T, people_in(rate)
    if total < math.inf:
        everyone = max(round(total), count)
        turns = np.arange(count) / everyone if random is None else np.sort(random.random(everyone))[:count]
        turns = turns * total
    else:
        turns = np.arange(count, dtype=float) if random is None else np.cumsum(random.exponential(size=count))
    before = np.concatenate([[0], np.cumsum(np.diff(starts) * rates[:-1])])[rates > 0]
    period = np.searchsorted(before, turns, "right") - 1
    return starts[rates > 0][period] + (turns - before[period]) / rates[rates > 0][period]

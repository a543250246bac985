"""Random draws from a scenario's distributions."""

import numpy as np

from pedca.arrays import Floats
from pedca.scenario.schema import Distribution


def draw_values(distribution: Distribution, count: int, random: np.random.Generator) -> Floats:
    if distribution.min is not None and distribution.max is not None:
        return random.uniform(distribution.min, distribution.max, count)
    if distribution.median is not None:
        return random.lognormal(np.log(distribution.median), distribution.sigma or 0.0, count)
    if distribution.weibull is not None:
        return distribution.weibull[0] * random.weibull(distribution.weibull[1], count)
    return random.normal(distribution.mean or 0.0, distribution.sd or 0.0, count)


def draw_times(distribution: Distribution, count: int, random: np.random.Generator) -> Floats:
    return np.maximum(draw_values(distribution, count, random), 0.0)


def mean_time(distribution: Distribution) -> float:
    """Estimate the mean to about 1% from a fixed sample, since a normal distribution is truncated at 0."""
    return float(draw_times(distribution, 20_000, np.random.default_rng(0)).mean())

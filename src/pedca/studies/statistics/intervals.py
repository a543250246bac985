"""Estimate means, quantiles and shares over seeds, with their 95% intervals."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pedca.studies.statistics.ranks import rank_of_quantile

RISK = 0.05  # An interval misses the true value with this chance.


class Estimate(NamedTuple):
    value: float
    low: float
    high: float
    seeds: int

    def within(self, least: float, most: float = math.inf) -> "Estimate":
        """Clip the interval to the values that are possible."""
        return self._replace(low=max(self.low, least), high=min(self.high, most))

    @property
    def excludes_zero(self) -> bool:
        return self.low > 0 or self.high < 0

    @property
    def bound(self) -> float:
        """The bound is the largest absolute value in the interval."""
        return max(-self.low, self.high)

    @property
    def magnitude(self) -> "Estimate":
        """The magnitude estimates the absolute value. Its interval holds only when this one excludes zero."""
        low, high = sorted((abs(self.low), abs(self.high)))
        return Estimate(abs(self.value), low, high, self.seeds)

    @property
    def relative_margin(self) -> float:
        """The relative margin is half of the interval's width, as a share of the value."""
        return 0.0 if self.low == self.high else (self.high - self.low) / 2 / (abs(self.value) or math.nan)

    def value_and_interval(self, digits: int = 3) -> tuple[str, str]:
        """Format the estimate as `12.3` and `11.9 to 12.7`. The second text is empty when there is no interval."""
        if math.isnan(self.value):
            return "unknown", ""
        if math.isinf(self.value):
            return "infinite" if self.value > 0 else "minus infinity", ""
        size = max(abs(self.value), (self.high - self.low) / 2 if self.low < self.high else 0)
        places = max(0, digits - 1 - math.floor(math.log10(size or 1)))
        interval = f"{self.low:,.{places}f} to {self.high:,.{places}f}" if self.low < self.high else ""
        return f"{self.value:,.{places}f}", interval

    def text(self, digits: int = 3) -> str:
        value, interval = self.value_and_interval(digits)
        return f"{value} ({interval})" if interval else value


def mean_of(samples: ArrayLike, among: int = 1) -> Estimate:
    """Return the mean with Student's interval. One NaN makes it unknown, so a run that jammed is never averaged away.

    If the mean is one `among` several, its interval is widened so that all of them hold together (Bonferroni).
    """
    values = np.asarray(samples, np.float64).ravel()
    # Minus infinity is a margin that was lost for good, and no infinite margin makes up for it.
    mean = -math.inf if values.min(initial=0) == -math.inf else float(np.where(np.isneginf(values), 0, values).mean())
    if len(values) < 2 or not math.isfinite(mean):
        return Estimate(mean, math.nan, math.nan, len(values))
    from scipy import special  # Every job that simulates imports this module, and few need this.

    errors = special.stdtrit(len(values) - 1, 1 - RISK / 2 / among)
    margin = float(errors * values.std(ddof=1) / math.sqrt(len(values))) if np.ptp(values) else 0.0
    return Estimate(mean, mean - margin, mean + margin, len(values))


def seeds_for_quantile(share: float) -> int:
    """Return the fewest seeds for this quantile. With fewer, a new run exceeds even the highest of them too often."""
    return math.ceil(share / (1 - share) - 1e-9)


def quantile_of(samples: ArrayLike, share: float) -> Estimate:
    """Return a value that at least this share of new runs stay within, on average and whatever their distribution.

    A new run exceeds the k-th of n with a chance of 1 - k / (n + 1). The interval is from order statistics too. The
    value, or an end, is NaN if seeds are too few.
    """
    from scipy import stats  # The import takes half a second, which a simulation job can do without.

    values = np.sort(np.asarray(samples, np.float64).ravel())
    if np.isnan(values).any() or len(values) < seeds_for_quantile(share):
        return Estimate(math.nan, math.nan, math.nan, len(values))
    rank = rank_of_quantile(share, len(values))
    interval = stats.quantile_test(values, p=share).confidence_interval()
    return Estimate(float(values[rank - 1]), float(interval.low), float(interval.high), len(values))


def low_quantile_of(samples: ArrayLike, share: float) -> Estimate:
    """Return a value that at least this share of new runs reach, for a result such as a margin, which is bad if low."""
    value, low, high, seeds = quantile_of(-np.asarray(samples, np.float64), share)
    return Estimate(0 - value, 0 - high, 0 - low, seeds)


def share_of(passed: ArrayLike) -> Estimate:
    """Return the share that passed, with Wilson's interval."""
    from scipy import stats

    flags = np.asarray(passed, np.bool_).ravel()
    low, high = stats.binomtest(int(flags.sum()), len(flags)).proportion_ci(method="wilson")
    return Estimate(float(flags.mean()), float(low), float(high), len(flags))

"""Estimate paired differences between runs that share their seeds."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from pedca.arrays import Floats
from pedca.studies.design.cases import Case
from pedca.studies.statistics.intervals import Estimate, mean_of

MOST_COMPARISONS = 200


class Difference(NamedTuple):
    by_seed: Floats
    estimate: Estimate
    baseline_mean: float


class Comparison(NamedTuple):
    case: Case
    baseline: Case
    difference: Difference
    """The difference is the case's egress time minus the baseline's."""


def paired_difference(
    values: Sequence[float] | Floats, baseline: Sequence[float] | Floats, among: int = 1
) -> Difference:
    """Subtract the baseline from the values, over the first seeds that both have. `among` is as in `mean_of`."""
    shared = min(len(values), len(baseline))
    by_seed = np.subtract(values[:shared], baseline[:shared])
    return Difference(by_seed, mean_of(by_seed, among), float(np.mean(baseline[:shared])))


def compare_cases(cases: list[Case], models: list[str], runs_of: Callable[[Case], xr.Dataset]) -> list[Comparison]:
    """Compare each case with the first one that has its scenario, its point of the sweep and, if possible, its model.

    The intervals hold together, so that chance alone seldom shows a difference in any of them.
    """
    pairs: list[tuple[Case, Case, Floats]] = []
    baselines: dict[Any, Case] = {}
    for case in cases:
        first = baselines.setdefault((case.scenario, *case.point.values()), case)
        same_model = baselines.setdefault((models[case.index], case.scenario, *case.point.values()), case)
        baseline = first if same_model is case else same_model
        seeds = sorted(set(case.seeds) & set(baseline.seeds))
        if baseline is not case and seeds and len(pairs) < MOST_COMPARISONS:
            both = runs_of(case), runs_of(baseline)
            by_seed = np.subtract(*(runs["egress_time"].sel(seed=seeds).values for runs in both))
            # One unfinished run makes the difference unknown, even if the shared seeds finish.
            if any((runs["status"] != "complete").any() for runs in both):
                by_seed[:] = np.nan
            pairs.append((case, baseline, by_seed))
    among = max(sum(bool(np.isfinite(by_seed).all()) for *_, by_seed in pairs), 1)
    return [
        Comparison(case, base, Difference(by_seed, mean_of(by_seed, among), float(runs_of(base)["egress_time"].mean())))
        for case, base, by_seed in pairs
    ]

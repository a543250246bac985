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
    with np.errstate(invalid="ignore"):  # Two infinite margins have no known difference.
        by_seed = np.subtract(values[:shared], baseline[:shared])
    return Difference(by_seed, mean_of(by_seed, among), mean_of(baseline[:shared]).value)


def variant_pairs(cases: list[Case], models: list[str]) -> list[tuple[Case, Case]]:
    """Pair each case with the first that has its scenario, its point of the sweep and, if possible, its model."""
    pairs = []
    baselines: dict[Any, Case] = {}
    for case in cases:
        first = baselines.setdefault((case.scenario, *case.point.values()), case)
        same_model = baselines.setdefault((models[case.index], case.scenario, *case.point.values()), case)
        baseline = first if same_model is case else same_model
        pairs += [(case, baseline)] * (baseline is not case)
    return pairs


def sweep_pairs(cases: list[Case]) -> list[tuple[Case, Case]]:
    """Pair the last value of each swept key with its first, in each variant. Other keys are at their first value."""
    firsts: dict[str, Case] = {}
    lasts: dict[tuple[str, str], Case] = {}
    for case in cases:
        first = firsts.setdefault(case.variant, case)
        if len(changed := [key for key, value in case.point.items() if value != first.point[key]]) == 1:
            lasts[case.variant, changed[0]] = case
    return [(case, firsts[case.variant]) for case in lasts.values()]


def compare_cases(pairs: list[tuple[Case, Case]], runs_of: Callable[[Case], xr.Dataset]) -> list[Comparison]:
    """Compare each pair. The intervals hold together, so that chance alone seldom shows a difference in any of them."""
    differences: list[tuple[Case, Case, Floats]] = []
    for case, baseline in pairs:
        if seeds := sorted(set(case.seeds) & set(baseline.seeds)):
            both = runs_of(case), runs_of(baseline)
            by_seed = np.subtract(*(runs["egress_time"].sel(seed=seeds).values for runs in both))
            # One unfinished run makes the difference unknown, even if the shared seeds finish.
            if any((runs["status"] != "complete").any() for runs in both):
                by_seed[:] = np.nan
            differences.append((case, baseline, by_seed))
        if len(differences) == MOST_COMPARISONS:
            break
    among = max(sum(bool(np.isfinite(by_seed).all()) for *_, by_seed in differences), 1)
    return [
        Comparison(case, base, Difference(by_seed, mean_of(by_seed, among), float(runs_of(base)["egress_time"].mean())))
        for case, base, by_seed in differences
    ]

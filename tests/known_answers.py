"""Synthetic problems whose answers are known, for the searches. Each function is one repeat, with its own seed."""

import math

import numpy as np
from scipy import stats

from pedca.studies.questions.finding import Finder
from pedca.studies.questions.optimising import Optimiser
from pedca.studies.questions.outcomes import UNBUILT, RunOutcome
from pedca.studies.questions.question import Limit
from pedca.studies.questions.sensitivity import indices_of, sample

WIDTHS = np.arange(80, 301) / 100
NOISES = {"normal": stats.norm(), "skewed": stats.gumbel_r(-0.45, 0.78)}  # each with a mean of 0 and an sd of 1


def simulator(value_of, random):
    """As in the real model, the same design and seed give the same run, and any change draws its chance anew."""
    known = {}

    def simulate(runs):
        new = [run for run in dict.fromkeys(runs) if run not in known]
        values = value_of(np.array([design for design, _ in new]), random) if new else []
        known.update(
            (run, RunOutcome((value,), UNBUILT * math.isnan(value))) for run, value in zip(new, values, strict=True)
        )
        return [known[run] for run in runs]

    simulate.known = known
    return simulate


def width_beyond_the_least(seed, noise="normal", spread=0.04):
    """In metres. The egress time is inverse to the width, and varies by as much as in a room of 200 people."""
    random = np.random.default_rng(seed)
    crowd = random.uniform(140, 190)

    def egress(designs, random):
        return crowd / WIDTHS[designs[:, 0]] * (1 + spread * NOISES[noise].rvs(len(designs), random))

    found = Finder(len(WIDTHS), [Limit(-math.inf, 150, 0.95)], simulator(egress, random)).search()
    return WIDTHS[found] - crowd * (1 + spread * NOISES[noise].ppf(0.95)) / 150


def _bowl(points, best):
    return 100 + 160 * np.square(points - best).sum(axis=1)


def _two_valleys(points, best):
    """The wider one is not the deeper."""

    def valley(middle, width):
        return np.exp(-np.square(points - middle).sum(axis=1) / (2 * width**2))

    return 130 - np.maximum(30 * valley(best, 0.12), 22 * valley((best + 0.5) % 1, 0.3))


def _slope_with_a_hole(points, best):
    """The best is in a corner, and the middle cannot be built."""
    return np.where((np.abs(points - 0.5) < 0.2).all(axis=1), np.nan, 100 + 40 * np.abs(points - best).sum(axis=1))


LANDSCAPES = {
    "bowl": (_bowl, 1),
    "bowl in 3": (_bowl, 3),
    "two valleys": (_two_valleys, 2),
    "corner": (_slope_with_a_hole, 2),
}


def miss_of_the_best(seed, landscape, runs=2000):
    """How far the design is from the best, as a share of a range; and how much worse its mean is, in percent."""
    random, (mean_at, keys) = np.random.default_rng(seed), LANDSCAPES[landscape]
    best = random.integers(2, size=keys) if landscape == "corner" else random.uniform(0.15, 0.85, keys)
    simulate = simulator(
        lambda designs, random: mean_at(designs / 200, best) + random.normal(0, 4, len(designs)), random
    )
    found = np.array(Optimiser([201] * keys, 1, runs, simulate, random).search()) / 200
    assert len(simulate.known) <= runs
    return np.abs(found - best).max(), mean_at(found[None], best)[0] - 100


def sobol_indices(seed, runs=4000):
    """Ours beside the true ones, for Ishigami's function with noise, and a fourth key that does nothing."""
    random, noise = np.random.default_rng(seed), 2.0
    first, second, together = (1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * math.pi**8 * 8 / 225
    variance = first + second + together + noise
    by_seed = random.normal(0, noise**0.5, 2 * runs)

    def simulate(asked):
        x = ((np.array([design for design, _ in asked]) + 0.5) / 1000 * 2 - 1).T * math.pi
        values = np.sin(x[0]) + 7 * np.sin(x[1]) ** 2 + 0.1 * x[2] ** 4 * np.sin(x[0])
        return [RunOutcome((value + by_seed[number],)) for value, (_, number) in zip(values, asked, strict=True)]

    found = indices_of(sample([1000] * 4, runs, simulate, random), 1, random)
    true = np.array([first, second, 0, 0, first + together, second, together, 0, noise]) / variance
    return [*found.first, *found.total, found.chance], true

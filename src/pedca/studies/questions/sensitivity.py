"""Estimate Sobol indices with scipy. The seed counts as one more input."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy  # It loads `stats` at first use, which saves most jobs half a second.

from pedca.arrays import Floats
from pedca.studies.questions.outcomes import Run, Simulate
from pedca.studies.questions.question import FEWEST_SAMPLES
from pedca.studies.statistics.intervals import RISK, Estimate

RESAMPLES, RESAMPLES_AT_ONCE = 1000, 50


@dataclass(frozen=True)
class Indices:
    first: list[Estimate]
    total: list[Estimate]
    """`first` and `total` have an index for each variable."""
    chance: Estimate
    """The seed's total index is the share of the variance that is left when all variables are fixed."""


@dataclass(frozen=True)
class SobolSamples:
    values: Floats
    """Each sample has the run A, the run B, and A with each variable in turn, and then the seed, taken from B."""
    dropped: int
    """This many samples had a run that gave no value."""


def _runs_of(number: int, one: list[int], other: list[int]) -> Iterator[Run]:
    yield tuple(one), 2 * number
    yield tuple(other), 2 * number + 1
    yield from (((*one[:at], other[at], *one[at + 1 :]), 2 * number) for at in range(len(one)))
    yield tuple(one), 2 * number + 1


def sample(counts: list[int], runs: int, simulate: Simulate, random: np.random.Generator) -> SobolSamples:
    """Draw a power of two of samples, as scipy needs. Dropped samples are replaced, up to twice as many in all."""
    wanted = 2 ** int(math.log2(runs / (len(counts) + 3)))
    points = scipy.stats.qmc.Sobol(2 * len(counts), seed=random).random(2 * wanted).reshape(2 * wanted, 2, len(counts))
    positions, whole, tried = (points * counts).astype(int).tolist(), np.empty((0, len(counts) + 3)), 0
    while more := min(wanted - len(whole), len(positions) - tried):
        asked = [run for number in range(tried, tried + more) for run in _runs_of(number, *positions[number])]
        values = np.reshape([outcome.values[0] for outcome in simulate(asked)], (more, -1))
        whole, tried = np.vstack([whole, values[~np.isnan(values).any(axis=1)]]), tried + more
    return SobolSamples(whole[: 2 ** int(math.log2(len(whole) or 1))], tried - len(whole))


def _indices(values: Floats) -> Floats:
    """Return the first-order indices and then the total ones, for each set of samples."""
    runs = {"f_A": values[..., 0], "f_B": values[..., 1], "f_AB": np.moveaxis(values[..., 2:], -1, 0)}
    indices = scipy.stats.sobol_indices(func=runs, n=values.shape[1])
    return np.hstack([np.reshape(each, (len(values), -1)) for each in (indices.first_order, indices.total_order)])


def indices_of(samples: SobolSamples, answers: int, random: np.random.Generator) -> Indices | None:
    """Return the indices, or None without enough samples or variance. The intervals of all `answers` hold together."""
    values, inputs = samples.values, samples.values.shape[1] - 2
    if np.isinf(values).any():  # Infinite margins have no variance, but they do have ranks.
        values = scipy.stats.rankdata(values).reshape(values.shape)
    if len(values) < FEWEST_SAMPLES or not np.ptp(values[:, :2]):
        return None
    draws = random.integers(len(values), size=(RESAMPLES // RESAMPLES_AT_ONCE, RESAMPLES_AT_ONCE, len(values)))
    errors = np.vstack([_indices(values[drawn]) for drawn in draws]).std(axis=0, ddof=1)
    margins = scipy.stats.t.isf(RISK / 2 / (answers * (2 * inputs - 1)), len(values) - 1) * errors
    estimates = [
        Estimate._make([*np.clip([value, value - margin, value + margin], 0, 1).tolist(), len(values)])
        for value, margin in zip(_indices(np.stack([values, values]))[0], margins, strict=True)
    ]
    return Indices(estimates[: inputs - 1], estimates[inputs:-1], estimates[-1])

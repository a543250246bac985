"""A few repeats of each. `benchmarks/questions.py` makes a hundred."""

import math

import numpy as np
import pytest
from known_answers import LANDSCAPES, NOISES, miss_of_the_best, simulator, sobol_indices, width_beyond_the_least

from pedca.studies.questions.finding import Finder
from pedca.studies.questions.optimising import Optimiser
from pedca.studies.questions.outcomes import CRUSH, RunOutcome
from pedca.studies.questions.question import Limit
from pedca.studies.questions.sensitivity import indices_of, sample

UNDER_100 = [Limit(-math.inf, 100, 0.95)]


@pytest.mark.parametrize("noise", NOISES)
def test_the_width_meets_its_target_and_is_within_5_cm_of_the_least(noise):
    beyond = np.array([width_beyond_the_least(seed, noise) for seed in range(20)])
    assert np.mean(beyond >= 0) >= 0.95 and np.abs(beyond).max() <= 0.05


def test_a_range_that_just_misses_everywhere_is_seldom_passed():
    def found(seed):
        simulate = simulator(
            lambda designs, random: random.uniform(0, 100 / 0.945, len(designs)), np.random.default_rng(seed)
        )
        return Finder(200, UNDER_100, simulate).search()

    assert [found(seed) for seed in range(40)].count(None) >= 38


@pytest.mark.parametrize(
    ("meets", "unbuilt", "least"),
    [
        (range(60, 201), range(55, 90), 90),
        (range(52, 201), range(55, 70), 52),
        (range(140, 201), range(146, 201), 140),
        (range(201), range(33), 33),
        (range(70, 110), (), 70),
        ((), range(100, 201), None),
    ],
)
def test_it_goes_round_values_that_cannot_be_built_or_miss_again(meets, unbuilt, least):
    def values(designs, random):
        return [math.nan if at in unbuilt else 50 if at in meets else 150 for (at,) in designs]

    assert Finder(201, UNDER_100, simulator(values, None)).search() == least


def test_a_crush_misses_however_good_its_value():
    def simulate(runs):
        return [RunOutcome((design[0] / 10,), CRUSH * (design[0] < 80)) for design, _ in runs]

    assert Finder(201, UNDER_100, simulate).search() == 80
    assert 80 <= Optimiser([201], 1, 500, simulate, np.random.default_rng(0)).search()[0] <= 85


@pytest.mark.parametrize("landscape", LANDSCAPES)
def test_the_best_design_is_found(landscape):
    for seed in range(3):
        apart, worse = miss_of_the_best(seed, landscape)
        assert apart < 0.04 and worse < 0.5


def test_a_maximum_is_found_too():
    simulate = simulator(lambda designs, _: -np.square(designs[:, 0] - 130.0), None)
    assert Optimiser([201], -1, 400, simulate, np.random.default_rng(0)).search() == (130,)


def test_the_sobol_intervals_cover_the_true_indices():
    for seed in range(3):
        for ours, true in zip(*sobol_indices(seed), strict=True):
            assert ours.low <= true <= ours.high < ours.low + 0.4


def test_samples_without_a_value_are_replaced_and_counted():
    random = np.random.default_rng(0)
    simulate = simulator(lambda designs, _: np.where(designs[:, 0] < 10, np.nan, designs[:, 1]), None)
    samples = sample([100, 100], 1000, simulate, random)
    assert len(samples.values) == 128 and 20 < samples.dropped < 40
    assert [round(index.value) for index in indices_of(samples, 1, random).first] == [0, 1]

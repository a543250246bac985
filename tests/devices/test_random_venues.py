"""`benchmarks/venues.py` runs 10,000 of these."""

import os
import subprocess
import sys

import numpy as np
import pytest
from random_venues import FIRST_WITH_EVENTS, FIRST_WITH_FIRE, FIRST_WITH_IMO, Venue, trial
from sites import ROOT

from pedca.models.crowd.kernel import threads
from pedca.simulation.running import run_scenario

ONCE_FAILED = [3, 35, 54, 81, 106, 112, 113, 124, 132, 161, 165, 187, 322, 374, 442, 679, 818, 851, 1163]
ONCE_FAILED += [10283, 10395, 10402, 10578, 10697, 10711, 12620, 12659, 14604]


@pytest.mark.parametrize("number", [*ONCE_FAILED, *range(1170, 1174)])
def test_a_random_venue_empties_and_keeps_its_limits(number):
    assert not trial(number, also_sliced=True)


def test_venues_with_imos_people_do():
    numbers = [number for number in range(FIRST_WITH_IMO, FIRST_WITH_IMO + 12) if "imo_" in str(Venue(number).data)]
    assert numbers and not {number: broken for number in numbers if (broken := trial(number, also_sliced=True))}


@pytest.mark.parametrize(
    "number", [*range(FIRST_WITH_FIRE, FIRST_WITH_FIRE + 6), 30_059, 30_118, 30_278, 30_466, 40_430, 40_460]
)
def test_venues_with_a_fire_do(number):
    assert not trial(number, also_sliced=True)


@pytest.mark.parametrize("number", range(FIRST_WITH_EVENTS, FIRST_WITH_EVENTS + 4))
def test_venues_with_seats_do(number):
    assert not trial(number)


@pytest.mark.slow
@pytest.mark.parametrize("first", range(1000, 1200, 20))
def test_many_more_do(first):
    assert not {number: broken for number in range(first, first + 20) if (broken := trial(number, number % 5 == 0))}


@pytest.mark.slow
def test_threads_change_nothing(monkeypatch):
    monkeypatch.setattr(threads, "PEOPLE_A_THREAD", 2)
    for number in (*range(3000, 3008), *range(FIRST_WITH_FIRE, FIRST_WITH_FIRE + 4)):
        scenario = Venue(number).scenario()
        np.testing.assert_equal(*(run_scenario(scenario, number, threads=count).arrays for count in (1, 2)))


@pytest.mark.slow
def test_some_do_with_bounds_checks_on():
    script = "from random_venues import trial; assert not any(map(trial, [*range(2000, 2020), *range(30_000, 30_010)]))"
    environment = os.environ | {
        "NUMBA_BOUNDSCHECK": "1",
        "PYTHONPATH": os.pathsep.join([str(ROOT / "tests"), *sys.path]),
    }
    subprocess.run([sys.executable, "-c", script], env=environment, check=True)

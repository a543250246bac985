"""Test how people walk in smoke, and when gases incapacitate them.

The expected values are written out, so that a mistake in pedca's formulas cannot move them too.
"""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from pedca.measures.registry import Record
from pedca.research.validation.rimea.outcomes import Outcome, Trial, listed, means, points
from pedca.research.validation.sites import across
from pedca.studies.execution.trials import box

# By extinction coefficient K, these are the seconds of 100 m / (1.25 m/s x (1 - 0.057 K / 0.706)).
WALKING_TIMES = {0.5: 83.4, 1.0: 87.0, 3.0: 105.6, 7.5: 202.8, 10.0: 415.3}
# By ppm of HCN, these are the seconds to a dose of 1. CO adds 0.03545 a minute and 100 ppm of HCN 0.04197, both times
# 1.5234 for the faster breathing. The lack of oxygen adds 0.00713.
INCAPACITATION_TIMES = {0.0: 981.64, 100.0: 479.8}
GASES = {"co": 1000, "co2": 2, "o2": 15}
TOLERANCE = 0.5  # seconds
LONGEST_RUN = 1500  # seconds


def _runs_in(trial: Trial, air: dict[str, float], data: dict[str, Any]) -> list[Record]:
    """Run a scenario whose whole site has this air from the start."""
    with TemporaryDirectory() as folder:
        pd.DataFrame([{"area": "everywhere", "time": 0} | air]).to_csv(table := Path(folder) / "air.csv", index=False)
        return trial.runs(data | {"fire": {"file": str(table)}, "duration": LONGEST_RUN})


def _outcome(title: str, set_up: str, cause: str, times: dict[float, Any], expected: dict[float, float]) -> Outcome:
    misses = np.abs([np.subtract(times[x], time) for x, time in expected.items()])
    return Outcome(
        title,
        f"{set_up} By hand, that takes {listed(expected.values(), 'g')} s. Every seed is within {TOLERANCE:g} s.",
        f"{listed(means(times))} s",
        bool((misses <= TOLERANCE).all()),
        points(cause, "time (s)", {"simulated": times, "reference": expected}),
    )


def walking_in_smoke(trial: Trial) -> Outcome:
    corridor = {
        "site": {"walkable": box(-2, 0, 103, 2), "areas": {"out": box(102, 0, 103, 2)}},
        "groups": [{"positions": [[-1, 1]], "goal": "out", "speed": 1.25}],
        "measure": {"lines": {"near": across(0, 0, 2), "far": across(100, 0, 2)}},
    }
    times = {}
    for extinction in WALKING_TIMES:
        crossings = [run.arrays["crossing_time"] for run in _runs_in(trial, {"extinction": extinction}, corridor)]
        times[extinction] = [np.ptp(each) if len(each) == 2 else np.nan for each in crossings]
    set_up = (
        "One person at 1.25 m/s walks 100 m of a corridor 2 m wide, by Frantzich and Nilsson's law, in smoke with an "
        f"extinction coefficient of {listed(WALKING_TIMES, 'g')} /m."
    )
    return _outcome("Walking in smoke", set_up, "extinction coefficient (1/m)", times, WALKING_TIMES)


def incapacitation(trial: Trial) -> Outcome:
    room = {
        "site": {"walkable": box(0, 0, 10, 10), "doors": {"out": {"at": [10, 5], "width": 1}}},
        "groups": [{"positions": [[5, 5]], "goal": "out", "delay": LONGEST_RUN - 100}],
    }
    times = {
        hcn: [run.arrays["incapacitated_time"][0] for run in _runs_in(trial, GASES | {"hcn": hcn}, room)]
        for hcn in INCAPACITATION_TIMES
    }
    set_up = (
        "One person stands in 1,000 ppm of CO, 2% of CO₂ and 15% of O₂ until they are incapacitated, first without "
        "HCN and then with 100 ppm."
    )
    return _outcome("Incapacitation by gases", set_up, "HCN (ppm)", times, INCAPACITATION_TIMES)

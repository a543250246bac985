"""Replay the measured runs that have a scenario each: entrances, crossings, rings and a circle.

They lie in the folder `further` beside the table of measured crowds. Its `observed.csv` has a row for each quantity.
"""

from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from pedca.arrays import Array, Floats
from pedca.files.documents import read_document
from pedca.scenario.preparing import Scenario, prepare, retuned
from pedca.scenario.reading import check_spec
from pedca.simulation.running import run_scenario

Arrays = dict[str, Array]
SETTLING = 10.0  # This many seconds are left out at each end of a run round a ring.


def _busy_window(arrays: Arrays) -> Floats:
    """Return the 10th and the 90th percentile of the times at which people cross the line."""
    return np.asarray(np.percentile(arrays["crossing_time"][0], [10, 90]))


def _in_area(arrays: Arrays, quantity: str, area: str, window: Iterable[float]) -> Floats:
    begins, ends = window
    return arrays[quantity][(arrays["time"] >= begins) & (arrays["time"] <= ends), list(arrays["area"]).index(area)]


def _ring_speed(_: Scenario, arrays: Arrays) -> float:
    speed, density = (
        _in_area(arrays, name, "box", (SETTLING, arrays["time"][-1] - SETTLING)) for name in ("speed_y", "density")
    )
    return float(np.average(speed[np.isfinite(speed)], weights=density[np.isfinite(speed)]))


def _travel_time(scenario: Scenario, arrays: Arrays) -> float:
    """Return the person-seconds spent in the zone, divided by the number of people."""
    area = shapely.from_wkt(str(scenario.spec.document.data["measure"]["areas"]["zone"])).area
    return float(arrays["density"].sum() * area * arrays["time"][1] / len(arrays["group"]))


QUANTITIES: dict[str, Callable[[Scenario, Arrays], float]] = {
    "flow": lambda _, arrays: 0.8 * (len(arrays["group"]) - 1) / float(np.ptp(_busy_window(arrays))),
    "density": lambda _, arrays: _in_area(arrays, "density", "box", _busy_window(arrays)).mean(),
    "front_density": lambda _, arrays: _in_area(arrays, "density", "front", _busy_window(arrays)).mean(),
    "speed": _ring_speed,
    "travel_time": _travel_time,
    "median_arrival": lambda _, arrays: float(np.median(arrays["exit_time"])),
}


class FurtherRuns:
    """This replays the further runs that have one of these roles. There are none if their folder is missing."""

    def __init__(self, measured: Path, roles: Iterable[str]) -> None:
        folder = measured.parent / "further"
        table = pd.DataFrame(columns=["run", "series", "role", "quantity", "measured"])
        if (folder / "observed.csv").exists():
            table = pd.read_csv(folder / "observed.csv")
        self.table = table[table["role"].isin(roles)]
        documents = {run: read_document(folder / f"{run}.yaml") for run in self.table["run"].unique()}
        self.scenarios = {run: prepare(check_spec(document)) for run, document in documents.items()}

    def compared(self, values: dict[str, float], seeds: Iterable[int]) -> pd.DataFrame:
        """Return the table, with the mean of the seeds as `ours`."""
        trials = {run: retuned(scenario, values) for run, scenario in self.scenarios.items()}
        results = {run: [run_scenario(trial, seed).arrays for seed in seeds] for run, trial in trials.items()}
        ours = [
            np.mean([QUANTITIES[quantity](trials[run], arrays) for arrays in results[run]])
            for run, quantity in zip(self.table["run"], self.table["quantity"], strict=True)
        ]
        return self.table.assign(ours=ours)

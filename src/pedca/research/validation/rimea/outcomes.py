"""Define the outcome of one test, and how a test is run."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pedca.measures.registry import Record
from pedca.scenario.preparing import Scenario
from pedca.simulation.provenance import site_description
from pedca.simulation.running import run_scenario
from pedca.studies.execution.results import StudyResults
from pedca.studies.execution.trials import scenario_from


@dataclass(frozen=True)
class Outcome:
    title: str
    criterion: str
    found: str
    passes: bool
    data: pd.DataFrame | list[dict[str, Any]]
    """A row has a seed's `panel` (the label of x), `quantity` (that of y), `series`, `x` and `y`. The series `limit`
    has a row for each end of a range. With a `site`, `x` and `y` are paths, which `person` tells apart."""
    site: str = ""


@dataclass(frozen=True)
class Trial:
    results: StudyResults

    @property
    def seeds(self) -> list[int]:
        return self.results.study.settings.seed_list

    @property
    def reduced(self) -> bool:
        return self.results.study.settings.reduced

    def scenario(self, data: dict[str, Any]) -> Scenario:
        """Prepare a scenario with the model and the parameters of the study's first case."""
        parameters = self.results.study.spec(self.results.study.cases[0]).parameters
        return scenario_from(data | {"model": parameters.model_dump()})

    def runs(self, data: dict[str, Any], most: int | None = None) -> list[Record]:
        scenario = self.scenario(data)
        return [run_scenario(scenario, seed) for seed in self.seeds[:most]]

    def times(self, data: dict[str, Any]) -> list[float]:
        return [record.summary["egress_time"] for record in self.runs(data)]


def points(panel: str, quantity: str, series: dict[str, dict[Any, Any]]) -> list[dict[str, Any]]:
    """Return the rows of one panel, from the values of each series at each x."""
    rows = [(name, x, y) for name, by_x in series.items() for x, values in by_x.items() for y in np.ravel(values)]
    return [{"series": name, "x": x, "y": y, "panel": panel, "quantity": quantity} for name, x, y in rows]


def means(by_x: dict[Any, Any]) -> np.ndarray:
    """Return the mean at each x. It is NaN where a run gave no value, which fails every comparison."""
    return np.array([np.mean(values) for values in by_x.values()])


def listed(values: Any, form: str = ".1f") -> str:
    return ", ".join(format(value, form) for value in values)


def five_percent(expected: dict[float, float]) -> dict[float, tuple[float, float]]:
    return {x: (0.95 * value, 1.05 * value) for x, value in expected.items()}


def within(by_x: dict[Any, Any], limits: dict[Any, tuple[float, float]]) -> bool:
    return all(limits[x][0] <= np.mean(values) <= limits[x][1] for x, values in by_x.items())


def site_text(scenario: Scenario) -> str:
    return json.dumps(site_description(scenario))

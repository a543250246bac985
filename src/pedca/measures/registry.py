"""This module lists all measures, and holds a run's results as plain arrays."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pedca.arrays import Array
from pedca.measures import (
    areas,
    assistance,
    bottlenecks,
    clearance,
    crushes,
    distances,
    egress,
    end_state,
    fire,
    gates,
    journeys,
    lines,
    loads,
    maps,
    people,
    queuing,
    service,
)
from pedca.measures.measure import BY_TILE, Results

# The measures derive their variables, and are printed, in this order.
_MODULES = (
    egress,
    end_state,
    people,
    assistance,
    lines,
    areas,
    maps,
    fire,
    service,
    bottlenecks,
    crushes,
    queuing,
    loads,
    gates,
    distances,
    clearance,
    journeys,
)
MEASURES = [module.MEASURE for module in _MODULES]
VARIABLES = {name: variable for measure in MEASURES for name, variable in measure.variables.items()}
TOTALS = {name: total for measure in MEASURES for name, total in measure.totals.items()}
SERIES = [name for measure in MEASURES for name in measure.series]
MAPS = [name for name, variable in VARIABLES.items() if variable.dimensions == BY_TILE]


@dataclass(frozen=True)
class Record:
    summary: dict[str, Any]
    arrays: dict[str, Array]
    """`group`, `goal` and `origin` are codes into `group_names`, `goal_names` and `origin_names`."""


def dimensions_of(name: str, values: Array) -> tuple[str, ...]:
    """Return a variable's dimensions. In a building, each floor has its own maps."""
    dimensions = VARIABLES[name].dimensions
    has_floors = dimensions[-2:] == BY_TILE and values.ndim > len(dimensions)
    return (*dimensions[:-2], "floor", *BY_TILE) if has_floors else dimensions


def attributes_of(name: str) -> dict[str, str]:
    return {"units": VARIABLES[name].units, "long_name": VARIABLES[name].meaning}


def totals_of(record: Record) -> dict[str, Any]:
    """Return a run's totals. One with a dimension follows the record's own labels, and is absent without them."""
    results = record.summary | record.arrays
    return {
        name: total.value(results) if total.value else results.get(name, np.nan)
        for name, total in TOTALS.items()
        if all(dimension in results for dimension in total.variable.dimensions) and (total.needs or "people") in results
    }


def warnings_in(results: Results) -> list[str]:
    """Return the reasons why this run's numbers may mislead."""
    return [warning for measure in MEASURES for warning in measure.warnings(results)]


def warnings_of_runs(totals: Results) -> list[str]:
    """Return what any run of a study warns of, from their totals. The report treats crushes and gates separately."""
    limits = {
        bottlenecks.NO_OPENING: ("queued_at_goal", bottlenecks.FEWEST_AT_A_GOAL),
        queuing.LONG_QUEUE: ("queued_too_long", 1),
    }
    return [warning for warning, (name, least) in limits.items() if name in totals and (totals[name] >= least).any()]

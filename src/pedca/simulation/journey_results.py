"""This module finds where each person came from, how long their journey took, and how much time they lost."""

import numpy as np

from pedca.arrays import Array
from pedca.engine.clock import Clock
from pedca.measures.journeys import pair_name
from pedca.scenario.people.groups import PlacedGroup
from pedca.scenario.preparing import Scenario

MOST_AREAS_NAMED = 3


def _origin(group: PlacedGroup) -> str:
    areas = group.settings.start or group.settings.source or []
    return ", ".join(areas) if 0 < len(areas) <= MOST_AREAS_NAMED else group.name


def pairs_of(scenario: Scenario) -> list[str]:
    """Return every origin with each goal that its people may choose."""
    return list(dict.fromkeys(pair_name(_origin(group), goal) for group in scenario.groups for goal in group.goals))


def journey_results(scenario: Scenario, clock: Clock, by_person: dict[str, Array]) -> dict[str, Array]:
    run, population, exits = clock.run, clock.population, by_person["exit_time"]
    origins, origin_of_group = np.unique([_origin(group) for group in scenario.groups], return_inverse=True)
    due = np.fmin(population.due, by_person["start_time"])  # Smoke can cut a delay short.
    starts = np.where(population.queue < 0, population.cell, run.sources.entered_at)
    lost = exits - clock.model.unhindered_exit_times(run, clock.state, population, starts, due)
    # A command can send people to a goal that is not their group's.
    made = np.unique(origin_of_group[population.group] * len(by_person["goal_names"]) + by_person["goal"])
    origin, goal = np.divmod(made, len(by_person["goal_names"]))
    taken = map(pair_name, origins[origin[goal > 0]], by_person["goal_names"][goal[goal > 0]])
    return {
        "origin": origin_of_group.astype(np.int32)[population.group],
        "origin_names": origins,
        "pair": np.array(list(dict.fromkeys([*pairs_of(scenario), *taken]))),
        "journey_time": exits - due,
        "time_lost": np.maximum(lost, 0),
    }

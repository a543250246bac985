"""This module finds where each person came from, how long their journey took, and how much time they lost."""

from bisect import bisect_left

import numpy as np

from pedca.arrays import Array
from pedca.engine.clock import Clock
from pedca.measures.journeys import journeys_made, pair_name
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
    origins = sorted(set(of_groups := [_origin(group) for group in scenario.groups]))
    origin = np.array([bisect_left(origins, name) for name in of_groups], np.int32)[population.group]
    due = np.fmin(population.due, by_person["start_time"])  # Smoke can cut a delay short.
    starts = np.where(population.queue < 0, population.cell, run.sources.entered_at)
    lost = exits - clock.model.unhindered_exit_times(run, clock.state, population, starts, due)
    # A command can send people to a goal that is not their group's.
    goals = by_person["goal_names"].tolist()
    made = (divmod(code, len(goals)) for code in journeys_made(origin, by_person["goal"], len(goals))[1])
    taken = (pair_name(origins[start], goals[goal]) for start, goal in made if goal)
    return {
        "origin": origin,
        "origin_names": np.array(origins),
        "pair": np.array(list(dict.fromkeys([*pairs_of(scenario), *taken]))),
        "journey_time": exits - due,
        "time_lost": np.maximum(lost, 0),
    }

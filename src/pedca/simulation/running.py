"""One run of a prepared scenario, and its results as plain arrays."""

import math
from typing import Any

import numpy as np

from pedca import limits
from pedca.arrays import Array, Floats
from pedca.engine.clock import Clock, Listener
from pedca.errors import InputError
from pedca.simulation.population import draw_population
from pedca.simulation.preparing import Scenario
from pedca.store.records import Record


def _goal_codes(scenario: Scenario, clock: Clock, names: list[str]) -> Array:
    """The goal that each reached; or was bound for, if that is known; or else 0, whose name is empty."""
    people, codes = clock.run.people, np.zeros(len(clock.population.group), np.int32)
    for group in scenario.groups:
        members = np.flatnonzero(clock.population.group == group.index)
        for name, cells in reversed(group.goals.items()):
            routes = [np.array_equal(cells, goal) for goal in clock.model.environment.goals]
            reached = (people.exit_step[members] >= 0) & np.isin(people.cell[members], cells)
            codes[members[reached | np.array(routes)[people.route[members]]]] = names.index(name)
    return codes


def _by_person(scenario: Scenario, clock: Clock) -> dict[str, Array]:
    people = clock.run.people
    began = np.maximum(people.entry_step, people.start_step)
    started = (people.entry_step >= 0) & (began < clock.step)
    steps = np.where(people.exit_step >= 0, people.exit_step, clock.step) - began
    goal_names = ["", *dict.fromkeys(name for group in scenario.groups for name in group.goals)]

    def where_known(known: Array, values: Array) -> Floats:
        return np.where(known, values, np.nan)

    return {
        "group": clock.population.group,
        "group_names": np.array(scenario.spec.group_names),
        "goal": _goal_codes(scenario, clock, goal_names),
        "goal_names": np.array(goal_names),
        "free_speed": clock.population.speed,
        "start_time": where_known(started, began * clock.seconds),
        "exit_time": where_known(people.exit_step >= 0, people.exit_step * clock.seconds),
        "waiting_fraction": where_known(started, 1 - people.walked / np.maximum(steps, 1)),
    } | clock.model.person_results(clock.run, clock.state)


def _summary(clock: Clock, status: str) -> dict[str, Any]:
    person_steps = int(clock.run.on_site[: clock.step].sum(dtype=np.int64))
    return {
        "status": status,
        "people": len(clock.population.group),
        "arrived": int((clock.run.people.exit_step >= 0).sum()),
        "egress_time": round(clock.step * clock.seconds, 9) if status == "complete" else math.nan,
        "steps": clock.step,
        "person_steps": person_steps,
        "person_seconds": person_steps * clock.seconds,
        "simulate_seconds": clock.stepping_seconds,
    }


def frame_steps(scenario: Scenario) -> int:
    """Steps from one frame of the trajectories to the next."""
    return max(1, round((scenario.spec.settings.measure.frame_interval or 0) / scenario.setup.model.traits.step))


def run_scenario(scenario: Scenario, seed: int, listener: Listener | None = None, threads: int = 1) -> Record:
    if isinstance(seed, bool) or not isinstance(seed, int | np.integer) or not 0 <= seed <= limits.SEED:
        raise InputError(f"the seed should be a whole number from 0 to {limits.SEED}, but is {seed!r}.")
    if not scenario.spec.people:
        raise scenario.spec.document.problem(("groups",), "there is nobody to simulate. Add a group with people in it.")
    setup = scenario.setup
    population = draw_population(scenario.groups, setup.model, scenario.room, int(seed))
    clock = Clock(setup, population, int(seed), listener or Listener(), threads)
    status = clock.run_to_end()
    frames = clock.step + 1
    exits = clock.run.people.exit_step
    arrays = _by_person(scenario, clock) | setup.measures.results(clock.run.recorders, clock.step, clock.seconds)
    arrays["time"] = np.arange(frames) * clock.seconds
    arrays["on_site"] = clock.run.on_site[:frames].copy()
    arrays["out"] = np.cumsum(np.bincount(exits[exits >= 0], minlength=frames)).astype(np.int32)
    arrays["queued"] = len(exits) - arrays["on_site"] - arrays["out"]
    if setup.snapshots:
        arrays["snapshot"] = clock.snapshot_steps * clock.seconds
        arrays["snapshot_x"], arrays["snapshot_y"], floors = clock.snapshots
        arrays |= {"snapshot_floor": floors} if "floor" in arrays else {}
    return Record(_summary(clock, status) | {"seed": int(seed), "step_seconds": clock.seconds}, arrays)

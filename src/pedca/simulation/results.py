"""This module collects the results of an ended run as plain arrays."""

import math
from typing import Any

import numpy as np

from pedca.arrays import Array
from pedca.engine.clock import Clock
from pedca.engine.model import Population
from pedca.engine.processes.recording import Snapshots
from pedca.engine.state import LAST_PROGRESS
from pedca.measures.clearance import clearance_results
from pedca.measures.crushes import crush_results
from pedca.measures.measure import EndedRun
from pedca.measures.registry import MAPS, MEASURES, Record
from pedca.scenario.preparing import Scenario
from pedca.simulation.fire_results import fire_results
from pedca.simulation.gridlock_report import describe_stuck
from pedca.simulation.journey_results import journey_results

GivenGoals = dict[int, tuple[int, str]]


def _goal_codes(scenario: Scenario, clock: Clock, given_goals: GivenGoals, names: list[str]) -> Array:
    """Return the goal that each person reached or was bound for. An unknown goal is 0, whose name is empty."""
    people, codes = clock.run.people, np.zeros(len(clock.population.group), np.int32)
    for group in scenario.groups:
        members = np.flatnonzero(clock.population.group == group.index)
        for name, cells in reversed(group.goals.items()):
            routes = [np.array_equal(cells, goal) for goal in clock.environment.goals]
            is_theirs = np.array(routes)[people.route[members]]
            if not is_theirs.all():
                is_theirs |= (people.exit_step[members] >= 0) & np.isin(people.cell[members], cells)
            codes[members[is_theirs]] = names.index(name)
    routes_taken = people.route
    for person, (route, name) in given_goals.items():
        if routes_taken[person] == route:
            codes[person] = names.index(name)
    return codes


def of_families_and_wheelchairs(population: Population) -> dict[str, Array]:
    arrays = {"family": population.first_of_family.astype(np.int32)} if "place_in_family" in population.extras else {}
    if "width" in population.extras:
        arrays["wheelchair"] = (population.extras["width"] > 0).astype(np.int8)
    return arrays


def _by_person(scenario: Scenario, clock: Clock, given_goals: GivenGoals) -> dict[str, Array]:
    people = clock.run.people
    began = np.maximum(people.entry_step, clock.model.start_steps(clock.run, clock.state))
    started = (people.entry_step >= 0) & (began < clock.step)
    steps = np.where(people.exit_step >= 0, people.exit_step, clock.step) - began
    named = [name for group in scenario.groups for name in group.goals] + [name for _, name in given_goals.values()]
    goal_names = ["", *dict.fromkeys(named)]
    return of_families_and_wheelchairs(clock.population) | {
        "group": clock.population.group,
        "group_names": np.array(scenario.spec.group_names),
        "goal": _goal_codes(scenario, clock, given_goals, goal_names),
        "goal_names": np.array(goal_names),
        "free_speed": clock.population.speed,
        "start_time": np.where(started, began * clock.seconds, np.nan),
        "exit_time": np.where(people.exit_step >= 0, people.exit_step * clock.seconds, np.nan),
        "distance_walked": clock.run.recorders.distances.metres.copy(),
        "waiting_fraction": np.where(started, 1 - people.walked / np.maximum(steps, 1), np.nan),
    }


def _summary(clock: Clock, on_site: Array) -> dict[str, Any]:
    person_steps = int(on_site[: clock.step].sum(dtype=np.int64))
    return {
        "status": clock.status,
        "people": len(clock.population.group),
        "arrived": int((clock.run.people.exit_step >= 0).sum()),
        "egress_time": round(clock.time, 9) if clock.status == "complete" else math.nan,
        "steps": clock.step,
        "person_steps": person_steps,
        "person_seconds": person_steps * clock.seconds,
        "simulate_seconds": clock.stepping_seconds,
        "seed": clock.run.seed,
        "step_seconds": clock.seconds,
    } | ({"stuck": describe_stuck(clock)} if clock.status == "gridlock" else {})


def _crushes(clock: Clock) -> dict[str, Array]:
    run, measures = clock.run, clock.setup.measures
    left = run.people.cell[run.on_site]
    locked = (left, run.counts[LAST_PROGRESS] * clock.seconds, clock.time) if clock.status == "gridlock" else None
    arrays = crush_results(run.recorders.crushes, measures.squares, clock.seconds, locked)
    return {name: values for name, values in arrays.items() if measures.tiling.floors or name != "crush_floor"}


def _with_derived(arrays: dict[str, Array], scenario: Scenario, clock: Clock) -> dict[str, Array]:
    model, settings = clock.model, scenario.spec.settings.measure
    checkpoints = model.environment.devices.checkpoints
    escalators = {each.name: (each.entrance, each.escalator.width, each.rate) for each in checkpoints if each.escalator}
    ended = EndedRun(scenario.plan, model.lattice, clock.setup.measures.tiling, settings, escalators)
    for measure in MEASURES:
        arrays |= measure.derive(arrays, ended)
    return arrays


def record_of(
    scenario: Scenario, clock: Clock, snapshots: Snapshots, given_goals: GivenGoals, of_devices: dict[str, Array]
) -> Record:
    frames, exits = clock.step + 1, clock.run.people.exit_step
    arrays = _by_person(scenario, clock, given_goals) | of_devices
    arrays |= journey_results(scenario, clock, arrays)
    arrays |= clock.setup.measures.results(clock.run.recorders, clock.step, clock.seconds)
    arrays |= _crushes(clock) | fire_results(clock)
    is_complete = clock.status == "complete"
    arrays |= clearance_results(clock.run.recorders.zones, clock.setup.measures.zones, clock.seconds, is_complete)
    for name, values in clock.model.model_results(clock.run, clock.state).items():
        arrays[name] = clock.setup.measures.tiling.spread(values) if name in MAPS else values
    arrays["time"] = np.arange(frames) * clock.seconds
    arrays["on_site"] = clock.run.head_counts[:frames].copy()
    if "lift_load" in arrays:
        arrays["on_site"] += arrays["lift_load"].sum(axis=1, dtype=np.int32)
    arrays["out"] = np.cumsum(np.bincount(exits[exits >= 0], minlength=frames)).astype(np.int32)
    arrays["queued"] = len(exits) - arrays["on_site"] - arrays["out"]
    if len(snapshots.steps):
        arrays["snapshot"] = snapshots.steps * clock.seconds
        arrays["snapshot_x"], arrays["snapshot_y"], floors = snapshots.places(len(exits))
        arrays |= {"snapshot_floor": floors} if "floor" in arrays else {}
    return Record(_summary(clock, arrays["on_site"]), _with_derived(arrays, scenario, clock))

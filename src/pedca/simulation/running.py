"""This module starts one run of a prepared scenario, with its processes."""

import weakref
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from pedca import limits
from pedca.arrays import Array
from pedca.devices.capacity import Capacities
from pedca.devices.landings import Landings
from pedca.devices.lifts import LiftCar, rider_frames
from pedca.devices.log import PassageLog
from pedca.devices.results import device_results
from pedca.engine.clock import Clock
from pedca.engine.processes.gridlock import GridlockWatch
from pedca.engine.processes.recording import MapIntervals, ProgressReports, Snapshots, TrajectoryOutput
from pedca.engine.processes.routing import GateSwitching, RouteUpdates
from pedca.engine.stepping import record
from pedca.errors import InputError
from pedca.measures.areas import close_tracks
from pedca.measures.registry import Record
from pedca.scenario.people.population import draw_population
from pedca.scenario.preparing import Scenario
from pedca.simulation.assistance import Assistance, with_routes_for_helpers
from pedca.simulation.end_watch import EndWatch
from pedca.simulation.goal_choice import GoalChoice
from pedca.simulation.results import record_of


@dataclass(frozen=True)
class Listener:
    """The caller receives these reports while a run goes on."""

    tracks: Callable[[dict[str, Array]], None] | None = None
    track_every: int = 1
    progress: Callable[[float, int], None] | None = None
    """This is told the time, and how many people have arrived."""


def frame_steps(scenario: Scenario) -> int:
    """Return the steps from one frame of the trajectories to the next."""
    return max(1, round((scenario.spec.settings.measure.frame_interval or 0) / scenario.setup.model.traits.step))


def whole_number(value: object, what: str, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or not least <= value <= most:
        raise InputError(f"{what} should be a whole number from {least} to {most}, but is {value!r}.")
    return int(value)


class ActiveRun:
    def __init__(self, scenario: Scenario, seed: int, listener: Listener, threads: int = 1) -> None:
        seed, threads = whole_number(seed, "the seed", 0, limits.SEED), whole_number(threads, "threads", 1, 1024)
        if not scenario.spec.people:
            cause = "there is nobody to simulate. Add a group with people in it."
            raise scenario.spec.document.problem(("groups",), cause)
        self.scenario, (setup, to_charges) = scenario, with_routes_for_helpers(scenario.setup, scenario.groups)
        population = draw_population(scenario.groups, setup.model, scenario.room, seed)
        self.clock = clock = Clock(setup, population, seed, listener.track_every if listener.tracks else 0, threads)
        self.given_goals: dict[int, tuple[int, str]] = {}
        """This holds the route and the name of each goal that a person was given during the run."""
        self.cars, self._log = self._start_devices()
        riders = partial(rider_frames, self.cars)
        self.snapshots, self.gridlock = Snapshots(setup.snapshots, clock.seconds, riders), GridlockWatch(clock)
        self.gates = GateSwitching(RouteUpdates())
        self.outputs = [TrajectoryOutput(listener.tracks, riders if self.cars else None)] if listener.tracks else []
        clock.processes += [self.snapshots, MapIntervals(setup.measures.interval_frames(clock.seconds)), *self.outputs]
        clock.processes += [self.gridlock, self.gates, self.gates.routes]
        has_capacities = any(device.capacity for device in setup.model.environment.devices.checkpoints)
        clock.processes += [Capacities(clock)] if has_capacities else []
        clock.processes += [GoalChoice(group, self.given_goals) for group in scenario.groups if group.choices]
        self.assistance = Assistance(clock, scenario.groups, to_charges, self.given_goals) if to_charges else None
        clock.processes += [self.assistance] if self.assistance else []
        clock.processes += [ProgressReports(listener.progress)] if listener.progress else []
        self._end_watch = EndWatch(clock)
        clock.processes.append(self._end_watch)
        # The model's first run compiles here, so that the stepping is timed alone.
        setup.model.cached("compiled", threads, lambda: setup.model.step_until(clock.run, clock.state, 0, threads))
        clock.let_processes_act()

    def _start_devices(self) -> tuple[list[LiftCar], PassageLog | None]:
        """Add the devices first, so that the processes that observe the run find everyone where they then are."""
        if not (devices := self.scenario.setup.model.environment.devices).checkpoints:
            return [], None
        clock = weakref.proxy(self.clock)  # A cycle of references would keep an ended run's arrays in memory.
        landings = Landings(log := PassageLog(), clock)
        cars = [LiftCar(lift, landings, clock) for lift in devices.lifts]
        self.clock.processes += [log, *cars]
        return cars, log

    def finish(self) -> Record:
        clock, self.gridlock.ends_run = self.clock, True
        clock.advance_to(clock.setup.last_step)
        clock.state = clock.model.without_scratch(clock.state)
        record(clock.run)
        close_tracks(clock.run.recorders.samples, clock.step, clock.run.on_site)
        for output in self.outputs:
            output.write_frames_before(clock, clock.step + 1)
        at_the_end = self._end_watch.results(clock)  # This comes first, since it needs much memory for a moment.
        of_devices = device_results(clock, self._log.passages(clock), self.cars) if self._log else {}
        of_helpers = self.assistance.results(clock) if self.assistance else {}
        ended = record_of(self.scenario, clock, self.snapshots, self.given_goals, of_devices | of_helpers)
        return Record(ended.summary | at_the_end, ended.arrays)


def run_scenario(scenario: Scenario, seed: int, listener: Listener | None = None, threads: int = 1) -> Record:
    return ActiveRun(scenario, seed, listener or Listener(), threads).finish()

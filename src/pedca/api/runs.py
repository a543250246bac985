"""Single runs, which are made at once, stepped by the user, or read from a file."""

import json
import numbers
import os
import warnings
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from pedca.arrays import Array, Ints
from pedca.engine.gates import first_step_from
from pedca.errors import InputError, excerpt
from pedca.measures.registry import warnings_in
from pedca.scenario.preparing import Scenario
from pedca.simulation.commands import Commands
from pedca.simulation.people_now import EarlierPlaces, people_now
from pedca.simulation.provenance import provenance
from pedca.simulation.running import ActiveRun, Listener, frame_steps
from pedca.store.runs import join_tracks, read_run, run_dataset


def _numbers_of(people: object) -> Ints:
    if isinstance(people, pd.Series) and people.dtype == bool:
        people = people.index[people]
    elif isinstance(people, pd.DataFrame):
        people = people.index
    elif isinstance(people, np.ndarray):
        people = people.tolist()
    listed = list(people) if isinstance(people, Iterable) and not isinstance(people, str) else [people]
    for person in listed:
        if isinstance(person, bool) or not isinstance(person, numbers.Integral) or abs(int(person)) > 2**62:
            raise InputError(f"set_goal: people are given by their numbers, and {excerpt(repr(person))} is not one.")
    return np.unique(np.array(listed, np.int64))


class Simulation:
    """A run that you step yourself, look into, and act on. Left alone, it gives exactly what `simulate` gives.

    A call that is refused raises `ValueError`, and changes nothing. Each command is listed, with its time, in the
    attribute `commands` of the finished run.

    Args:
        scenario: A scenario from `load_scenario`. It is never changed, so it can serve many simulations.
        seed: The random seed.
        trajectories: Whether to keep everyone's path.
        threads: More threads speed up a large run of `crowd`, and do not change the result.

    Example:
        >>> simulation = pedca.Simulation(scenario, seed=0)
        >>> simulation.advance(20)
        >>> simulation.set_gate("door", open=False)
        >>> run = simulation.finish()
    """

    def __init__(self, scenario: Scenario, seed: int = 0, trajectories: bool = False, *, threads: int = 1) -> None:
        if not isinstance(scenario, Scenario):
            raise TypeError("the scenario should be the result of load_scenario(...).")
        self._tracks: list[dict[str, Array]] = []
        listener = Listener(self._tracks.append if trajectories else None, frame_steps(scenario))
        self._active = ActiveRun(scenario, seed, listener, threads)
        self._clock, self._commands = self._active.clock, Commands(self._active)
        self._asked_for, self._earlier = 0.0, EarlierPlaces(self._active)
        self._finished: xr.Dataset | None = None

    def __repr__(self) -> str:
        return f"<pedca simulation at {self.time:g} s: {self.status}>"

    @property
    def time(self) -> float:
        """The time is in seconds since the start."""
        return round(self._clock.time, 9)

    @property
    def status(self) -> str:
        """The status is `running`, `complete`, `time_limit`, `gridlock` or `incapacitated`.

        While a gate that you closed stays closed, `gridlock` does not end the run: time goes on, and you can open it.
        """
        clock = self._clock
        is_stalled = clock.status == "running" and clock.step >= self._active.gridlock.gives_up_at(clock)
        return "gridlock" if is_stalled else clock.status

    @property
    def people(self) -> pd.DataFrame:
        """This table of the people on the site is indexed by `person`. It is a copy.

        `x`, `y` and `z` are in metres, and `speed` is in m/s over the last step. `floor` is empty outside a building.
        For someone who may take any of several goals, `goal` is the one that their route now leads to. On a site with
        gates that limit people, escalators or lifts, `waits_for` and `using` name them. `family` and `wheelchair` are
        there if any group has families or wheelchairs.
        """
        return people_now(self._active, self._earlier)

    def _check_unfinished(self, call: str) -> None:
        if self._finished is not None:
            raise InputError(f"{call}: this simulation is finished. Start another with pedca.Simulation(scenario).")

    def advance(self, seconds: float) -> None:
        """Continue the run for this long, or to its end if that comes first.

        Time moves in the model's steps, so it may be up to one step past the sum of all that you asked for.

        Args:
            seconds: The time to run for, from 0 up.
        """
        self._check_unfinished("advance")
        if isinstance(seconds, bool) or not isinstance(seconds, numbers.Real) or not float(seconds) >= 0:
            raise InputError(f"advance: seconds should be a number from 0 up, but is {excerpt(repr(seconds))}.")
        clock = self._clock
        asked_for = min(self._asked_for + float(seconds), clock.setup.last_step * clock.seconds)
        self._earlier.stop_asked_for = first_step_from(asked_for, clock.seconds)
        try:
            clock.advance_to(self._earlier.stop_asked_for)
        finally:
            self._asked_for = min(asked_for, clock.time)

    def finish(self) -> xr.Dataset:
        """Continue the run to its end.

        Returns:
            The run, as `simulate` gives it. A second call gives it again.
        """
        if self._finished is None:
            record, log = self._active.finish(), self._commands.log
            attributes = provenance(self._active.scenario) | ({"commands": json.dumps(log)} if log else {})
            self._finished = run_dataset(record, attributes, join_tracks(self._tracks))
            self._tracks.clear()
            for warning in warnings_in(record.arrays):
                warnings.warn(warning, stacklevel=2)
        return self._finished

    def set_gate(self, area: str, open: bool) -> None:
        """Open or close an area, from the next step until you say otherwise. This replaces any schedule.

        People go round a closed area if they can, and otherwise wait at it. Whoever is inside may walk out.

        Args:
            area: Any named area of the site, or a lift.
            open: True opens the area, and False closes it.
        """
        self._check_unfinished("set_gate")
        self._commands.set_gate(area, open)

    def set_goal(self, people: int | Iterable[int] | pd.DataFrame, area: str) -> None:
        """Send people straight to another area, where they leave. They drop any stops that they had yet to make.

        Args:
            people: The people's numbers, or rows of `people`. They may still be waiting to enter.
            area: Any named area that all of them can reach.
        """
        self._check_unfinished("set_goal")
        self._commands.set_goal(_numbers_of(people), area)

    def add_people(self, group: str | int, count: int) -> list[int]:
        """Add people to a group, with its speeds, delays and goals, counted from now.

        They enter its source, or its start area, as soon as their delay is over and there is room.

        Args:
            group: The group's name, or its number in the scenario. It may have begun with a count of 0.
            count: The number of people to add.

        Returns:
            The new people's numbers.
        """
        self._check_unfinished("add_people")
        return self._commands.add_people(group, count).tolist()


def simulate(scenario: Scenario, seed: int = 0, trajectories: bool = False, *, threads: int = 1) -> xr.Dataset:
    """Run a scenario once, to its end.

    Args:
        scenario: A scenario from `load_scenario`.
        seed: The random seed. A run depends on its scenario and its seed alone.
        trajectories: Whether to keep everyone's path.
        threads: More threads speed up a large run of `crowd`, and do not change the result.

    Returns:
        The run. Its `status` is `complete`, `time_limit`, `gridlock` or `incapacitated`. Its `egress_time` is NaN
        unless it is complete.

    Example:
        >>> float(pedca.simulate(scenario, seed=3).egress_time)
    """
    return Simulation(scenario, seed, trajectories, threads=threads).finish()


def open_run(path: str | os.PathLike[str]) -> xr.Dataset:
    """Read a saved run.

    Args:
        path: A file from `pedca run --out`, or from `to_netcdf` on a run.

    Returns:
        The run, in memory.

    Example:
        >>> pedca.open_run("run.nc").exit_time.median()
    """
    with read_run(Path(path)) as run:
        return run.load()

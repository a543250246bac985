"""These processes only observe a run."""

import math
from collections.abc import Callable

import numpy as np

from pedca.arrays import Array, Floats, Ints
from pedca.engine.clock import Clock, Process
from pedca.engine.state import ARRIVED, TRACK_ROWS
from pedca.measures.maps import close_interval

RiderFrames = Callable[[Ints], dict[str, Array]]
"""This gives the `person`, `step`, `z` and `cell` of the people in lifts, for some steps."""


class Snapshots(Process):
    def __init__(self, times: list[float], seconds: float, riders: RiderFrames) -> None:
        self.riders = riders
        self.steps = np.array([round(time / seconds) for time in times], np.int64)
        self.to_take = sorted(set(self.steps.tolist()), reverse=True)
        self.taken: dict[int, tuple[Ints, Floats]] = {}

    def next_step(self, clock: Clock) -> float:
        return self.to_take[-1] if self.to_take else math.inf

    def act(self, clock: Clock) -> None:
        people, present = clock.run.people, clock.run.on_site.copy()
        riders, floor_of = self.riders(np.array([clock.step])), clock.setup.measures.tiling.floor_of
        on_floors = np.stack([people.x[present], people.y[present], floor_of(people.cell[present])])
        in_lifts = np.vstack([clock.run.lattice.points[riders["cell"]].T, floor_of(riders["cell"])])
        self.taken[self.to_take.pop()] = np.append(present, riders["person"]), np.hstack([on_floors, in_lifts])

    def places(self, everyone: int) -> Floats:
        """Return x, y and the floor, by snapshot and person."""
        places = np.full((3, len(self.steps), everyone), np.nan)
        for snapshot, step in enumerate(self.steps.tolist()):
            if step in self.taken:
                present, taken = self.taken[step]
                places[:, snapshot, present] = taken
        return places


class MapIntervals(Process):
    """This process closes each interval over which the level of service is taken."""

    def __init__(self, steps: int) -> None:
        self.steps = self.due = steps

    def act(self, clock: Clock) -> None:
        close_interval(clock.run.recorders.tile_counts, clock.step)
        self.due += self.steps


class TrajectoryOutput(Process):
    """This process empties the buffer of trajectories when the kernel has stopped for lack of room in it."""

    def __init__(self, receive: Callable[[dict[str, Array]], None], riders: RiderFrames | None) -> None:
        self.receive, self.riders, self._written_to = receive, riders, 0

    def next_step(self, clock: Clock) -> float:
        run = clock.run
        return clock.step if run.counts[TRACK_ROWS] + len(run.people) > len(run.tracks) else math.inf

    def act(self, clock: Clock) -> None:
        self.write_frames_before(clock, clock.step)

    def write_frames_before(self, clock: Clock, step: int) -> None:
        tracks, rows, tiling = clock.run.tracks, int(clock.run.counts[TRACK_ROWS]), clock.setup.measures.tiling
        lattice, columns = clock.model.lattice, {name: tracks[name][:rows].copy() for name in tracks.dtype.names}
        columns["z"] = lattice.heights[columns["cell"]]
        if self.riders:
            steps = np.arange(self._written_to, step)
            riders = self.riders(steps[steps % clock.run.track_every == 0])
            riders["x"], riders["y"] = lattice.points[riders["cell"]].T
            order = np.argsort(np.append(columns["step"], riders["step"]), kind="stable")
            for name, column in columns.items():
                columns[name] = np.append(column, riders[name].astype(column.dtype))[order]
        if len(columns["person"]):
            columns["frame"], columns["z"] = columns["step"] // clock.run.track_every, columns["z"].astype(np.float32)
            floors = {"track_floor": tiling.floor_of(columns["cell"])} if tiling.floors else {}
            self.receive({f"track_{name}": columns[name] for name in ("person", "frame", "x", "y", "z")} | floors)
        clock.run.counts[TRACK_ROWS], self._written_to = 0, step


class ProgressReports(Process):
    """This process reports the time, and how many people have arrived."""

    PERSON_STEPS = 1_000_000

    def __init__(self, tell: Callable[[float, int], None]) -> None:
        self.tell = tell

    def act(self, clock: Clock) -> None:
        self.tell(clock.time, int(clock.run.counts[ARRIVED]))
        self.due = clock.step + max(1, self.PERSON_STEPS // len(clock.run.people))

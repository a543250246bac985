"""The processes that only look at a run."""

import math
from collections.abc import Callable

import numpy as np

from pedca.arrays import Array, Floats, Ints
from pedca.engine.clock import Clock
from pedca.engine.state import ARRIVED, ON_SITE, TRACK_ROWS
from pedca.measures.maps import close_interval

RiderFrames = Callable[[Ints], dict[str, Array]]
"""For some steps, those whom no model sees: `person`, `step`, `z` and `cell`."""


class Snapshots:
    def __init__(self, times: list[float], seconds: float, riders: RiderFrames) -> None:
        self.riders = riders
        self.steps = np.array([round(time / seconds) for time in times], np.int64)
        self.to_take = sorted(set(self.steps.tolist()), reverse=True)
        self.taken: dict[int, tuple[Ints, Floats]] = {}

    def next_step(self, clock: Clock) -> float:
        return self.to_take[-1] if self.to_take else math.inf

    def act(self, clock: Clock) -> None:
        people, present = clock.run.people, clock.run.present[: clock.run.counts[ON_SITE]].copy()
        riders, floor_of = self.riders(np.array([clock.step])), clock.setup.measures.tiling.floor_of
        on_floors = np.stack([people.x[present], people.y[present], floor_of(people.cell[present])])
        in_lifts = np.vstack([clock.run.lattice.points[riders["cell"]].T, floor_of(riders["cell"])])
        self.taken[self.to_take.pop()] = np.append(present, riders["person"]), np.hstack([on_floors, in_lifts])

    def places(self, everyone: int) -> Floats:
        """x, y and floor, by snapshot and person."""
        places = np.full((3, len(self.steps), everyone), np.nan)
        for snapshot, step in enumerate(self.steps.tolist()):
            if step in self.taken:
                present, found = self.taken[step]
                places[:, snapshot, present] = found
        return places


class MapIntervals:
    """Closes each interval over which the level of service is taken."""

    def __init__(self, steps: int) -> None:
        self.steps = self.due = steps

    def next_step(self, clock: Clock) -> float:
        return self.due

    def act(self, clock: Clock) -> None:
        close_interval(clock.run.recorders.tile_counts, clock.step)
        self.due += self.steps


class TrajectoryOutput:
    """Empties the buffer of trajectories when it has no room for another frame. The kernel stops for that."""

    def __init__(self, receive: Callable[[dict[str, Array]], None], riders: RiderFrames | None) -> None:
        self.receive, self.riders, self._written_to = receive, riders, 0

    def next_step(self, clock: Clock) -> float:
        run = clock.run
        return clock.step if run.counts[TRACK_ROWS] + len(run.people) > len(run.tracks.person) else math.inf

    def act(self, clock: Clock) -> None:
        self.write_frames_before(clock, clock.step)

    def write_frames_before(self, clock: Clock, step: int) -> None:
        tracks, rows, tiling = clock.run.tracks, int(clock.run.counts[TRACK_ROWS]), clock.setup.measures.tiling
        lattice, names = clock.setup.model.lattice, ("person", "step", "x", "y", "cell")
        found: dict[str, Array] = {name: getattr(tracks, name)[:rows].copy() for name in names} | {
            "z": lattice.heights[tracks.cell[:rows]]
        }
        if self.riders:
            steps = np.arange(self._written_to, step)
            riders = self.riders(steps[steps % tracks.every == 0])
            riders["x"], riders["y"] = lattice.points[riders["cell"]].T
            order = np.argsort(np.append(found["step"], riders["step"]), kind="stable")
            found = {name: np.append(own, riders[name].astype(own.dtype))[order] for name, own in found.items()}
        if len(found["person"]):
            self.receive(
                {
                    "track_person": found["person"],
                    "track_frame": found["step"] // tracks.every,
                    "track_x": found["x"],
                    "track_y": found["y"],
                    "track_z": found["z"].astype(np.float32),
                }
                | ({"track_floor": tiling.floor_of(found["cell"])} if tiling.floors else {})
            )
        clock.run.counts[TRACK_ROWS], self._written_to = 0, step


class ProgressReports:
    """Tells the time, and how many have arrived."""

    PERSON_STEPS = 1_000_000

    def __init__(self, tell: Callable[[float, int], None]) -> None:
        self.tell, self.due = tell, 0

    def next_step(self, clock: Clock) -> float:
        return self.due

    def act(self, clock: Clock) -> None:
        self.tell(clock.time, int(clock.run.counts[ARRIVED]))
        self.due = clock.step + max(1, self.PERSON_STEPS // len(clock.run.people))

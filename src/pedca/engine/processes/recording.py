"""The processes that only look at a run."""

import math
from collections.abc import Callable

import numpy as np

from pedca.arrays import Array, Floats, Ints
from pedca.engine.clock import Clock
from pedca.engine.state import ARRIVED, ON_SITE, TRACK_ROWS
from pedca.measures.maps import close_interval


class Snapshots:
    def __init__(self, times: list[float], seconds: float) -> None:
        self.steps = np.array([round(time / seconds) for time in times], np.int64)
        self.to_take = sorted(set(self.steps.tolist()), reverse=True)
        self.taken: dict[int, tuple[Ints, Floats]] = {}

    def next_step(self, clock: Clock) -> float:
        return self.to_take[-1] if self.to_take else math.inf

    def act(self, clock: Clock) -> None:
        people, present = clock.run.people, clock.run.present[: clock.run.counts[ON_SITE]].copy()
        floors = clock.setup.measures.tiling.floor_of(people.cell[present])
        self.taken[self.to_take.pop()] = present, np.stack([people.x[present], people.y[present], floors])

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

    def __init__(self, receive: Callable[[dict[str, Array]], None]) -> None:
        self.receive = receive

    def next_step(self, clock: Clock) -> float:
        run = clock.run
        return clock.step if run.counts[TRACK_ROWS] + len(run.people) > len(run.tracks.person) else math.inf

    def act(self, clock: Clock) -> None:
        tracks, rows, tiling = clock.run.tracks, int(clock.run.counts[TRACK_ROWS]), clock.setup.measures.tiling
        if rows:
            self.receive(
                {
                    "track_person": tracks.person[:rows].copy(),
                    "track_frame": tracks.step[:rows] // tracks.every,
                    "track_x": tracks.x[:rows].copy(),
                    "track_y": tracks.y[:rows].copy(),
                    "track_z": clock.setup.model.lattice.heights[tracks.cell[:rows]].astype(np.float32),
                }
                | ({"track_floor": tiling.floor_of(tracks.cell[:rows])} if tiling.floors else {})
            )
        clock.run.counts[TRACK_ROWS] = 0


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

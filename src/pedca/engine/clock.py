"""Running a stage from start to end, in compiled slices."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from time import perf_counter

import numpy as np

from pedca.arrays import Array
from pedca.engine.gates import Cycle, apply_gates, first_step_from
from pedca.engine.model import Population
from pedca.engine.setup import Setup
from pedca.engine.state import ARRIVED, CURRENT_STEP, LAST_PROGRESS, ON_SITE, TRACK_ROWS, Run
from pedca.engine.stepping import record
from pedca.measures.areas import close_tracks
from pedca.measures.maps import close_interval

PERSON_STEPS_A_SLICE = 2_000_000
PATIENCE_SECONDS, PATIENCE_STEPS = 120.0, 200


@dataclass(frozen=True)
class Listener:
    """What the caller wants while a run goes."""

    tracks: Callable[[dict[str, Array]], None] | None = None
    track_every: int = 1
    progress: Callable[[float, int], None] | None = None
    """Told the time, and how many have arrived."""


class Clock:
    """One run. The kernel stops for everything that is rare: gates, snapshots, full buffers and gridlock."""

    def __init__(self, setup: Setup, population: Population, seed: int, listener: Listener, threads: int = 1) -> None:
        self.setup, self.population, self.listener, self.threads = setup, population, listener, threads
        self.model, self.seconds = setup.model, setup.model.traits.step
        self.gates = self.model.environment.gates
        self.run: Run = setup.start(population, seed, listener.track_every if listener.tracks else 0)
        self.state = self.model.initial_state(self.run, population)
        self.snapshot_steps = np.array([round(time / self.seconds) for time in setup.snapshots], np.int64)
        self.snapshots = np.full((3, len(setup.snapshots), len(population.cell)), np.nan)
        self.interval = setup.measures.interval_frames(self.seconds)
        self.stepping_seconds = 0.0
        self.gates_change = 0
        schedules = [gate.schedule for gate in self.gates]
        openings = [each.first_opening if isinstance(each, Cycle) else each.last_opening for each in schedules]
        longest_cycle = max((each.period for each in schedules if isinstance(each, Cycle)), default=0.0)
        self.nothing_due_after = first_step_from(max([population.due.max(), *openings]), self.seconds)
        self.patience = max(PATIENCE_STEPS, math.ceil((PATIENCE_SECONDS + 2 * longest_cycle) / self.seconds))

    @property
    def step(self) -> int:
        return int(self.run.counts[CURRENT_STEP])

    def _gives_up_at(self) -> int:
        return max(int(self.run.counts[LAST_PROGRESS]), self.nothing_due_after) + self.patience

    def status(self) -> str | None:
        if self.run.counts[ARRIVED] == len(self.population.cell):
            return "complete"
        if self.step >= self._gives_up_at():
            return "gridlock"
        return "time_limit" if self.step >= self.setup.last_step else None

    def _switch_gates(self) -> None:
        time, lattice, people = self.step * self.seconds, self.run.lattice, self.run.people
        apply_gates(self.gates, time, lattice.links, lattice.closed)
        fields = self.setup.fields_at(time)
        if fields is not lattice.field:
            self.run = self.run._replace(lattice=lattice._replace(field=fields))
            people.closest[:] = np.inf
        if fields is not lattice.field or self.step == 0:
            entrance = np.array([source[0] for source in self.setup.sources] + [0])[self.population.queue]
            cut_off = np.isinf(fields[people.route, np.where(people.entry_step < 0, entrance, people.cell)])
            people.route[cut_off] = self.population.fallback[cut_off]
        self.model.reroute(self.run, self.state, time)
        change = min([gate.schedule.next_change(time) for gate in self.gates] + [self.setup.duration + self.seconds])
        self.gates_change = max(first_step_from(change, self.seconds), self.step + 1)

    def _hand_over_tracks(self) -> None:
        tracks, rows, tiling = self.run.tracks, int(self.run.counts[TRACK_ROWS]), self.setup.measures.tiling
        if self.listener.tracks and rows:
            self.listener.tracks(
                {
                    "track_person": tracks.person[:rows].copy(),
                    "track_frame": tracks.step[:rows] // tracks.every,
                    "track_x": tracks.x[:rows].copy(),
                    "track_y": tracks.y[:rows].copy(),
                    "track_z": self.model.lattice.heights[tracks.cell[:rows]].astype(np.float32),
                }
                | ({"track_floor": tiling.floor_of(tracks.cell[:rows])} if tiling.floors else {})
            )
        self.run.counts[TRACK_ROWS] = 0

    def _take_snapshots(self) -> None:
        people = self.run.people
        present = self.run.present[: self.run.counts[ON_SITE]]
        for snapshot in np.flatnonzero(self.snapshot_steps == self.step):
            floors = self.setup.measures.tiling.floor_of(people.cell[present])
            self.snapshots[:, snapshot, present] = people.x[present], people.y[present], floors

    def advance(self, at_most_to: int) -> None:
        """One slice."""
        if self.step >= self.gates_change:
            self._switch_gates()
        if self.run.counts[TRACK_ROWS] + len(self.population.cell) > len(self.run.tracks.person):
            self._hand_over_tracks()
        until = min(
            at_most_to,
            self.step + max(1, PERSON_STEPS_A_SLICE // len(self.population.cell)),
            self.gates_change,
            self._gives_up_at(),
            (self.step // self.interval + 1) * self.interval,
            *self.snapshot_steps[self.snapshot_steps > self.step],
        )
        began = perf_counter()
        self.model.step_until(self.run, self.state, int(until), self.threads)
        self.stepping_seconds += perf_counter() - began
        self._take_snapshots()
        if self.step % self.interval == 0:
            close_interval(self.run.recorders.tile_counts, self.step)
        if self.listener.progress:
            self.listener.progress(self.step * self.seconds, int(self.run.counts[ARRIVED]))

    def run_to_end(self) -> str:
        self.model.step_until(
            self.run, self.state, 0, self.threads
        )  # compiles, so that the timing is of stepping alone
        self._take_snapshots()
        while (status := self.status()) is None:
            self.advance(self.setup.last_step)
        self._hand_over_tracks()
        record(self.run)
        close_tracks(self.run.recorders.samples, self.step, self.run.present[: self.run.counts[ON_SITE]])
        self._hand_over_tracks()
        return status

"""Thin trajectories to a size that a page or a video can hold."""

import json
import math
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from pedca.arrays import Array, Ints
from pedca.measures.crushes import crushes_in
from pedca.measures.end_state import end_state_sentence
from pedca.measures.registry import warnings_in
from pedca.report.replay.neighbours import people_within
from pedca.report.replay.smoke import Smoke, smoke_note, smoke_of
from pedca.store.runs import require_tracks

MOST_SAMPLES, MOST_AT_ONCE = 5_000_000, 15_000
SHORTEST_FRAME, LONGEST_FRAME = 0.19, 2.0  # These are seconds. With longer frames, paths would cut through corners.
MOST_FRAMES = 100_000
NEIGHBOURHOOD = 1.0  # metres
ROWS_AT_ONCE = 500_000
SHARED_CELLS = "People share cells in this model, so one dot may stand for several."
ROWS_SEARCHED = 200_000
ENDINGS = {
    "complete": "",
    "gridlock": "This run jammed.",
    "time_limit": "This run ran out of time.",
    "incapacitated": "The fire incapacitated people in this run.",
}


@dataclass(frozen=True)
class Thinning:
    frames: int
    people: int
    """One frame in `frames` and one person in `people` are kept."""

    def shown(self, person: Ints) -> Array:
        """Choose people by the golden ratio, which spreads them evenly and follows no pattern in a list of people."""
        return (person * (5**0.5 - 1) / 2) % 1 < 1 / self.people


def thinning_for(on_site: Ints, step: float, frame_seconds: float, most_samples: int = MOST_SAMPLES) -> Thinning:
    """Choose a thinning. Frames are dropped before people, since positions are interpolated between frames."""
    samples, frames = on_site.sum(dtype=float) * step / frame_seconds, len(on_site) * step / frame_seconds
    every = min(math.ceil(samples / most_samples), int(LONGEST_FRAME / frame_seconds + 1e-6))
    every = max(every, math.ceil(SHORTEST_FRAME / frame_seconds), math.ceil(frames / MOST_FRAMES))
    return Thinning(every, max(1, math.ceil(samples / every / most_samples), math.ceil(on_site.max() / MOST_AT_ONCE)))


@dataclass
class Thinner:
    """A thinner takes trajectories in order of frame, a piece at a time."""

    thinning: Thinning
    kept: list[pd.DataFrame] = field(default_factory=list)
    open_frame: pd.DataFrame | None = None

    def add(self, tracks: dict[str, Array]) -> None:
        wanted = tracks["track_frame"] % self.thinning.frames == 0
        piece = pd.DataFrame({name.removeprefix("track_"): values[wanted] for name, values in tracks.items()})
        piece = pd.concat([self.open_frame, piece.assign(frame=piece["frame"] // self.thinning.frames)])
        is_open = piece["frame"] == piece["frame"].max()
        self.open_frame = piece[is_open]
        self._keep(piece[~is_open])

    def _keep(self, frames: pd.DataFrame) -> None:
        """Keep the people who are shown. Their density counts everyone, whether shown or not."""
        frames = frames.reindex(columns=["person", "frame", "x", "y", "z", "floor"], fill_value=0)
        x, y = (frames[name].to_numpy(np.float64) for name in ("x", "y"))
        frame, floor = (frames[name].to_numpy(np.int64) for name in ("frame", "floor"))
        shown = self.thinning.shown(frames["person"].to_numpy())
        counts = people_within(NEIGHBOURHOOD, x, y, frame * (floor.max(initial=0) + 1) + floor, shown)
        self.kept.append(frames[shown].assign(density=np.float32(counts / (np.pi * NEIGHBOURHOOD**2))))

    def samples(self) -> pd.DataFrame:
        """Return the kept samples, sorted by person and frame."""
        if self.open_frame is not None:
            self._keep(self.open_frame)
        return pd.concat(self.kept).sort_values(["person", "frame"], kind="stable", ignore_index=True)


@dataclass(frozen=True)
class Replay:
    title: str
    run: xr.Dataset
    """The run need not hold its trajectories."""
    thinning: Thinning
    samples: pd.DataFrame

    @property
    def seconds(self) -> float:
        """Frames are this many seconds apart."""
        return self.thinning.frames / float(self.run.attrs["frame_rate"])

    @property
    def frames(self) -> int:
        return int(float(self.run["time"][-1]) / self.seconds + 1e-6) + 1

    @cached_property
    def smoke(self) -> Smoke | None:
        return smoke_of(self.run)

    @cached_property
    def incapacitated_times(self) -> Array:
        """Return when each person is incapacitated, which is infinite for those who never are."""
        times = self.by_person("incapacitated_time", np.full(self.run.sizes["person"], np.nan))
        return np.where(np.isnan(times), np.inf, times)

    def series(self, name: str) -> Array:
        steps = np.rint(np.arange(self.frames) * self.seconds / self.run.attrs["step"]).astype(np.int64)
        return self.run[name].values[np.minimum(steps, self.run.sizes["time"] - 1)]

    def groups(self) -> tuple[Ints, list[str]]:
        """Return the index of each person's group, and the groups' names."""
        numbers, names = pd.factorize(self.run["group"].values)
        return numbers, list(map(str, names))

    def by_person(self, name: str, default: Array) -> Array:
        return self.run[name].values if name in self.run else default

    def note(self) -> str:
        cuts = [f"a frame every {self.seconds:.2g} s"] * (self.thinning.frames > 1)
        cuts += [f"one person in {self.thinning.people}"] * (self.thinning.people > 1)
        return f"Thinned to {' and '.join(cuts)}. Counts and densities are of everyone." if cuts else ""

    def shares_cells(self) -> bool:
        """Tell whether two people are ever drawn at one place, other than as bodies in a lift's car."""
        if self.run.attrs["model"] == "crowd" or "lift_load" in self.run:
            return False
        searched = self.samples[self.samples["frame"] % (len(self.samples) // ROWS_SEARCHED + 1) == 0]
        return bool(searched.duplicated(["frame", "floor", "x", "y"]).any())

    def warnings(self) -> list[str]:
        """Return the warnings of the scenario and of the run. An older file holds only the former."""
        return list(dict.fromkeys([*warnings_in(self.run), *json.loads(self.run.attrs.get("warnings", "[]"))]))

    def caption(self) -> str:
        """Say what went wrong in the run, and how the replay was thinned."""
        crush = "This run has a crush, so its egress time is unreliable." * bool(crushes_in(self.run))
        return " ".join(
            filter(
                None,
                [
                    ENDINGS[self.run.attrs["status"]],
                    end_state_sentence(self.run),
                    crush,
                    SHARED_CELLS * self.shares_cells(),
                    self.note(),
                    smoke_note(self.run),
                ],
            )
        )


def replay_of(run: xr.Dataset, path: Path) -> Replay:
    require_tracks(run, path)
    thinner = Thinner(thinning_for(run["on_site"].values, run.attrs["step"], 1 / run.attrs["frame_rate"]))
    names = [str(name) for name in run.data_vars if str(name).startswith("track_")]
    for begin in range(0, run.sizes["sample"], ROWS_AT_ONCE):
        thinner.add({name: run[name][begin : begin + ROWS_AT_ONCE].values for name in names})
    return Replay(path.stem, run, thinner.thinning, thinner.samples())

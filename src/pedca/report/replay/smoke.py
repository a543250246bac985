"""The smoke of a run, as a replay shows it."""

from dataclasses import dataclass

import numpy as np
import xarray as xr
import yaml

from pedca.arrays import Array, Floats
from pedca.report.smoke_scale import SmokeScale
from pedca.scenario.fire_schema import FireSettings
from pedca.scenario.fires import limits_of

MOMENT = 1e-6  # seconds


@dataclass(frozen=True)
class Smoke:
    scale: SmokeScale
    times: Floats
    shades: Array
    """The shades are by frame, floor, row and column."""
    x: Floats
    y: Floats
    """These are the middles of the tiles."""

    @property
    def side(self) -> float:
        return float(max(np.diff(along).max(initial=0) for along in (self.x, self.y))) or 1.0

    def frame_at(self, time: float) -> int:
        """Return the last frame that is not later than this time, so that no smoke shows before it has come."""
        return int(np.searchsorted(self.times, time + MOMENT)) - 1


def smoke_of(run: xr.Dataset) -> Smoke | None:
    if "smoke" not in run:
        return None
    written = yaml.load(run.attrs["scenario"], getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    scale = SmokeScale(limits_of(FireSettings.model_validate(written["fire"])))
    times, x, y = (run[name].values for name in ("smoke_time", "x", "y"))
    return Smoke(scale, times, scale.shades(run["smoke"].values).reshape(len(times), -1, len(y), len(x)), x, y)


def smoke_note(run: xr.Dataset) -> str:
    """Say so if the replay shows less smoke than people met."""
    if "smoke" not in run:
        return "This run has a fire, but no smoke is shown." * ("available_time" in run)
    apart = np.diff(run["smoke_time"].values[1:]).max(initial=0)
    return f"The smoke is shown up to {apart:.3g} s late." * bool(apart > 1.5 * float(run["fire_frame_gap"]) > 0)

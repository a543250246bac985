"""Measures of a crush, which the hall and the underpass share. Steps are the paper's, whatever the model."""

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from pedca.arrays import Floats
from pedca.store.records import Record

STEP_SECONDS = 1 / 3
SECTORS, PACKED_WITHIN, PACKED_NEIGHBOURS, FEWEST_IN_SECTOR = 5, 0.75, 7, 3  # 7 within 0.75 m is 4 per m²
ROUND_ENOUGH = 0.5
COUNTS = {"steps_above": "steps above the limit", "exposed": "people exposed", "rises": "rises past the limit"}
"""What the paper may mean by casualties."""


def positions(record: Record, step: int) -> Floats:
    """By person; NaN for those not on the site."""
    snapshot = np.abs(record.arrays["snapshot"] - step * STEP_SECONDS).argmin()
    return np.column_stack([record.arrays["snapshot_x"][snapshot], record.arrays["snapshot_y"][snapshot]])


def roundness(points: Floats, door: tuple[float, float], facing: tuple[float, float]) -> float:
    """The packed crowd's least depth over its greatest, in five sectors round a door: 1 for an arch, 0 for a file."""
    points = points[np.isfinite(points[:, 0])] - door
    packed = points[cKDTree(points).query_ball_point(points, PACKED_WITHIN, return_length=True) > PACKED_NEIGHBOURS]
    ahead, aside = packed @ facing, packed @ (-facing[1], facing[0])
    sector = np.floor((np.arctan2(aside, ahead) / np.pi + 0.5) * SECTORS)
    by_sector = [np.hypot(ahead, aside)[sector == each] for each in range(SECTORS)]
    depths = [np.quantile(radii, 0.9) if len(radii) >= FEWEST_IN_SECTOR else 0.0 for radii in by_sector]
    return float(min(depths) / max(depths)) if max(depths) else 0.0


def by_step(record: Record, name: str, last: int) -> Floats:
    """The first measured area's series, or `out`. A run that locked stays as it ended; one that is over is empty."""
    values = record.arrays[name] if name == "out" else record.arrays[name][:, 0]
    frames = np.rint(np.arange(last + 1) * STEP_SECONDS / record.summary["step_seconds"]).astype(int)
    series = values[np.minimum(frames, len(values) - 1)].astype(float)
    if name != "out" and record.summary["status"] != "gridlock":
        series[frames >= len(values)] = 0 if name == "density" else np.nan
    return series


def over_steps(record: Record, name: str, first: int, last: int) -> float:
    return float(pd.Series(by_step(record, name, last)[first:]).mean())


def exposure(record: Record, limit: float, steps: tuple[int, ...]) -> dict[str, float]:
    """Each of the COUNTS by each step; and whether people can fall."""
    above, first = by_step(record, "density", max(steps)) > limit + 1e-6, record.arrays["exposure_time"][0]
    counts = {"can_fall": float("falls" in record.arrays)}
    for step in steps:
        counts[f"steps_above_{step}"] = float(above[: step + 1].sum())
        counts[f"exposed_{step}"] = float((first <= (step + 0.5) * STEP_SECONDS).sum())
        counts[f"rises_{step}"] = float((above[1 : step + 1] & ~above[:step]).sum())
    return counts

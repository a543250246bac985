"""Test speed against density."""

from typing import Any

import numpy as np

from pedca.arrays import Floats
from pedca.measures.registry import Record
from pedca.research.validation.rimea.outcomes import Outcome, Trial, listed, means, points, within
from pedca.research.validation.sites import joined, straight_stair
from pedca.studies.execution.trials import box

SETTLING, MEASURING = 10, 60  # seconds
LARGE_SEEDS = 3
FILE_WIDTH = 0.36  # In a corridor wider than this, in metres, people would walk staggered and not in single file.
SINGLE_FILE = {0.5: (0.71, 1.39), 0.9: (0.45, 1.10), 1.3: (0.19, 0.61), 1.7: (0.07, 0.38)}
ON_STAIRS = {"down": (0.55, 0.89), "up": (0.46, 0.86)}


def weidmann(density: float) -> float:
    return max(1.34 * (1 - float(np.exp(-1.913 * (1 / density - 1 / 5.4)))), 0.0)


def _steady(record: Record) -> tuple[float, float]:
    """Return the mean density and the mean eastward speed, after the crowd has settled."""
    density, speed = (record.arrays[name][record.arrays["time"] >= SETTLING, 0] for name in ("density", "velocity_x"))
    return float(density.mean()), float(np.nansum(density * speed) / density.sum())


def _long_way(length: float, width: float, group: dict[str, Any]) -> dict[str, Any]:
    areas = {"all": box(0, 0, length, width), "out": box(length + 1, 0, length + 2, width)}
    return {
        "site": {"walkable": box(0, 0, length + 2, width), "areas": areas},
        "groups": [group | {"goal": "out"}],
        "measure": {"areas": {"middle": box(length / 2 - 10, 0, length / 2 + 10, width)}},
        "duration": SETTLING + MEASURING,
    }


def fundamental_diagram(trial: Trial) -> Outcome:
    length, speeds, flows = 300 if trial.reduced else 1000, {}, {}
    for density in (0.5, 1, 2, 3, 4, 5, 6):
        group = {"count": round(density * length * 10), "start": "all"}
        steady = np.array([_steady(record) for record in trial.runs(_long_way(length, 10, group), LARGE_SEEDS)])
        # Speeds are rounded to 1 mm/s, since a standing crowd drifts in either direction by far less.
        speeds[density], flows[density] = steady[:, 1].round(3) + 0.0, steady.prod(axis=1)
    reference = {density: weidmann(density) for density in speeds}
    limits = {density: (max(speed - 0.2, 0), speed + 0.2) for density, speed in reference.items()}
    axis, carried = "density (people/m²)", {density: density * speed for density, speed in reference.items()}
    return Outcome(
        "Speed and flow against density",
        f"In {length:,} x 10 m at 0.5 to 6 people/m², speed falls with density, within 0.2 m/s of Weidmann's curve.",
        f"{listed(means(speeds), '.2f')} m/s; at most {means(flows).max():.2f} people per m and s",
        within(speeds, limits) and bool((np.diff(means(speeds)) < 0).all()),
        points(axis, "speed (m/s)", {"simulated": speeds, "reference": reference, "limit": limits})
        + points(axis, "flow (people per m and s)", {"simulated": flows, "reference": carried}),
    )


def crowded_stair(trial: Trial) -> Outcome:
    series: dict[str, dict[float, Floats]] = {}
    at_one, times = {}, {}
    for direction, rise in (("down", -2.9), ("up", 2.9)):
        site = straight_stair(joined((-12, -4, -2, 6), (-3, 0, 0, 2)), box(-12, -4, -2, 6), 5, rise)
        # A full room keeps the stair far above 1 person/m² until only the slowest are left, so starts are also spread.
        group = {"count": 100, "start": "start", "goal": "out"}
        at_once, spread = (
            trial.runs({"site": site, "groups": [group | keys], "measure": {"areas": {"stair": "stair_1"}}})
            for keys in ({}, {"delay": {"min": 0, "max": 90}})
        )
        density, speed = (
            np.concatenate([each.arrays[name][:, 0] for each in at_once + spread]) for name in ("density", "speed_x")
        )
        series[direction] = {value: speed[density == value] for value in np.unique(density[density > 0])}
        at_one[direction] = speed[np.abs(density - 1) < 0.15]
        times[direction] = np.mean([record.summary["egress_time"] for record in at_once])
    return Outcome(
        "A crowd on a stair",
        "Down is faster than up. At 1 person/m², the speed is 0.55 to 0.89 m/s down, and 0.46 to 0.86 up (with "
        "further runs in which the starts are spread over 90 s).",
        f"{listed(means(at_one), '.2f')} m/s; 100 people take {listed(times.values(), '.0f')} s",
        within(at_one, ON_STAIRS) and bool(times["down"] < times["up"]),
        points("density on the stair (people/m²)", "horizontal speed (m/s)", series),
    )


def single_file(trial: Trial) -> Outcome:
    speeds = {}
    for density in SINGLE_FILE:
        group = {"positions": [[x, FILE_WIDTH / 2] for x in np.arange(0.5, 400, 1 / density).tolist()]}
        speeds[density] = [_steady(record)[1] for record in trial.runs(_long_way(400, FILE_WIDTH, group))]
    return Outcome(
        "Single file",
        "The speed is 0.71 to 1.39 m/s at 0.5 people a metre, 0.45 to 1.10 at 0.9, 0.19 to 0.61 at 1.3, and 0.07 to "
        "0.38 at 1.7. The calibration's bounds were set with these in mind, so this is no independent check.",
        f"{listed(means(speeds), '.2f')} m/s",
        within(speeds, SINGLE_FILE),
        points("density (people/m)", "speed (m/s)", {"simulated": speeds, "limit": SINGLE_FILE}),
    )

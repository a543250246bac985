"""Test how many people pass, and where they queue."""

from typing import Any

import numpy as np

from pedca.arrays import Floats
from pedca.measures.maps import SERVICE_LEVELS
from pedca.measures.registry import Record
from pedca.research.validation.rimea.outcomes import Outcome, Trial, listed, means, points
from pedca.research.validation.sites import across, flight, joined
from pedca.studies.execution.trials import box

GREATEST_DOOR_FLOW = 1.33
LEVEL_E, LEVEL_F = SERVICE_LEVELS[3:]
QUEUE_LASTS = 10.0  # seconds


def flow_at_a_door(trial: Trial) -> Outcome:
    site = {
        "walkable": box(0, 0, 8, 5),
        "areas": {"room": box(0, 0, 8, 5)},
        "doors": {"out": {"at": [8, 2.5], "width": 1}},
    }
    records = trial.runs({"site": site, "groups": [{"count": 100, "start": "room", "goal": "out"}]})
    times = np.sort([record.arrays["crossing_time"][0] for record in records])
    flows, simulated = 100 / times[:, -1], {count: times[:, count - 1] for count in range(10, 101, 10)}
    reference = {count: count / GREATEST_DOOR_FLOW for count in simulated}
    return Outcome(
        "Flow at a door",
        "100 people leave a room of 8 x 5 m by a door of 1 m, at no more than 1.33 a second over the whole period, "
        "with every seed (the standards' limit).",
        f"{flows.mean():.2f} a second; at most {flows.max():.2f}",
        bool((flows <= GREATEST_DOOR_FLOW).all()),
        points("people out", "time (s)", {"simulated": simulated, "reference": reference}),
    )


def counterflow(trial: Trial) -> Outcome:
    spans = {"west": (0, 5), "east": (25, 30), "west_end": (0, 1), "east_end": (29, 30)}
    areas = {name: box(west, 0, east, 10) for name, (west, east) in spans.items()}
    site = {"walkable": joined((0, 0, 10, 10), (9, 4, 21, 6), (20, 0, 30, 10)), "areas": areas}
    last = {}
    for against in (0, 10, 50, 100):
        groups = [
            {"count": 100, "start": "west", "goal": "east_end"},
            {"count": against, "start": "east", "goal": "west_end"},
        ]
        records = trial.runs({"site": site, "groups": groups, "measure": {"lines": {"into_east": across(20, 4, 6)}}})
        last[against] = [record.arrays["crossing_time"][0, :100].max() for record in records]
    return Outcome(
        "Counterflow",
        "100 people cross a corridor of 10 x 2 m against 0, 10, 50 and 100. The last enters the far room later each "
        "time.",
        f"{listed(means(last), '.0f')} s",
        bool((np.diff(means(last)) > 0).all()),
        points("people who come the other way", "the last has crossed (s)", {"simulated": last}),
    )


def _room_corridor_and_stair(people: int, rise: float, width: float = 2.0) -> dict[str, Any]:
    """Build a room of 8 x 5 m, a corridor of 12 x 2 m and a stair. Without a rise, the corridor continues instead."""
    near, far = joined((-17, -3, -12, 5), (-13, 0, 0 if rise else 9, 2)), box(5, 0, 9, 2)
    areas, out = {"room": box(-17, -3, -12, 5)}, {"out": box(8, 0, 9, 2)}
    site: dict[str, Any] = {"walkable": near, "areas": areas | out}
    if rise:
        floors = {
            "near": {"level": 0, "walkable": near, "areas": areas},
            "far": {"level": rise, "walkable": far, "areas": out},
        }
        ends = [(name, across(x, 1 - width / 2, 1 + width / 2)) for name, x in (("near", 0), ("far", 5))]
        site = {"floors": floors, "stairs": [flight(*ends[1], *ends[0]) if rise > 0 else flight(*ends[0], *ends[1])]}
    measure = {"areas": {"exit": box(-14, 0, -12, 2), "stair": box(-2, 0, 0, 2)}, "lines": {"past": across(6, 0, 2)}}
    return {"site": site, "groups": [{"count": people, "start": "room", "goal": "out"}], "measure": measure}


def _seconds_above(record: Record, area: int, density: float) -> float:
    return float((record.arrays["density"][:, area] > density).sum() * record.summary["step_seconds"])


def _mean_speed(record: Record, area: int, name: str = "speed", frames: Any = slice(None)) -> float:
    density, speed = (record.arrays[key][frames, area] for key in ("density", name))
    return float(np.nansum(density * speed) / density.sum())


def _densities(records: list[Record], area: int) -> dict[int, Floats]:
    """Return the densities at every fourth second, for as long as all the runs last."""
    end = min(record.arrays["time"][-1] for record in records)
    return {
        time: np.array([np.interp(time, each.arrays["time"], each.arrays["density"][:, area]) for each in records])
        for time in range(0, int(end), 4)
    }


def queue_at_a_stair(trial: Trial, upward: bool) -> Outcome:
    people, rise = (150, 2.9) if upward else (100, -2.9)
    with_stair, level = (trial.runs(_room_corridor_and_stair(people, each)) for each in (rise, 0))
    at_exit = np.mean([_seconds_above(record, 0, LEVEL_F) for record in with_stair])
    at_stair = np.mean([_seconds_above(record, 1, LEVEL_E) for record in with_stair])
    slowed, free = (np.mean([_mean_speed(record, 1) for record in records]) for records in (with_stair, level))
    series = {"the room's exit": _densities(with_stair, 0), "before the stair": _densities(with_stair, 1)}
    return Outcome(
        f"A queue at a stair, going {'up' if upward else 'down'}",
        f"{people} people leave a room of 40 m² by a corridor of 12 x 2 m and a stair. For 10 s or more, the density "
        "is at Fruin's level F before the room's exit, and at E or worse before the stair. There they are at least "
        "10% slower than if the corridor went on.",
        f"{at_exit:.0f} s and {at_stair:.0f} s; {slowed:.2f} m/s against {free:.2f}",
        bool(min(at_exit, at_stair) >= QUEUE_LASTS and slowed <= 0.9 * free),
        points("time (s)", "density (people/m²)", series | {"there, without a stair": _densities(level, 1)}),
    )


def width_of_a_stair(trial: Trial) -> Outcome:
    flows = {
        direction: {
            width: [record.arrays["flow"][0] for record in trial.runs(_room_corridor_and_stair(100, rise, width))]
            for width in (1.0, 1.2, 1.4, 1.6, 1.8)
        }
        for direction, rise in (("down", -2.9), ("up", 2.9))
    }
    return Outcome(
        "A stair's width",
        "100 people take a stair of 1.0, 1.2, 1.4, 1.6 and 1.8 m. The flow rises with the width, down and up.",
        "; ".join(f"{direction} {listed(means(by_width), '.2f')} /s" for direction, by_width in flows.items()),
        all(bool((np.diff(means(by_width)) > 0).all()) for by_width in flows.values()),
        points("width (m)", "flow (people/s)", flows),
    )


def speed_against_density(trial: Trial) -> Outcome:
    site = {"walkable": box(0, 0, 62, 2), "areas": {"all": box(0, 0, 60, 2), "out": box(61, 0, 62, 2)}}
    speeds, flows = {}, {}
    for density in (0.5, 1, 1.5, 2, 3, 4):
        group = {"count": round(120 * density), "start": "all", "goal": "out"}
        # Later, the crowd's tail or the thinning at its head would reach the measured part.
        data = {"site": site, "groups": [group], "measure": {"areas": {"middle": box(25, 0, 40, 2)}}, "duration": 15}
        records, settled = trial.runs(data), slice(12, None)
        speeds[density] = np.array([_mean_speed(record, 0, "velocity_x", settled) for record in records])
        flows[density] = speeds[density] * [record.arrays["density"][settled, 0].mean() for record in records]
    axis, peak = "density (people/m²)", int(means(flows).argmax())
    return Outcome(
        "Speed against density",
        "In a corridor of 60 x 2 m at 0.5 to 4 people/m², speed falls with density, and flow rises and then falls.",
        f"{listed(means(speeds), '.2f')} m/s; {listed(means(flows), '.2f')} per m and s",
        bool((np.diff(means(speeds)) < 0).all() and 0 < peak < len(flows) - 1),
        points(axis, "speed (m/s)", {"simulated": speeds})
        + points(axis, "flow (people per m and s)", {"simulated": flows}),
    )

"""Test how single people walk."""

import math

import numpy as np
import shapely
from scipy import stats

from pedca.research.validation.rimea.outcomes import (
    Outcome,
    Trial,
    five_percent,
    listed,
    means,
    points,
    site_text,
    within,
)
from pedca.research.validation.sites import across, joined, straight_stair, turned, turned_point
from pedca.scenario.people.free_speeds import AGES, SPEEDS_BY_AGE
from pedca.studies.execution.trials import box, run_with_tracks

INCLINE = math.radians(30)


def corridor(trial: Trial) -> Outcome:
    times = {}
    for degrees in (0, 30, 45):
        floor, out = (turned(shapely.box(west, 0, 41, 2), degrees) for west in (-1, 40))
        walker = {"positions": [turned_point(0, 1, degrees)], "goal": "out", "speed": 1.33}
        times[degrees] = trial.times({"site": {"walkable": floor, "areas": {"out": out}}, "groups": [walker]})
    limits = dict.fromkeys(times, (26.0, 34.0))
    return Outcome(
        "Walking a corridor",
        "40 m at 1.33 m/s take 26 to 34 s, also turned by 30 and 45 degrees (the guideline's limit).",
        f"{listed(means(times))} s",
        within(times, limits),
        points("angle of the corridor (degrees)", "time (s)", {"simulated": times, "limit": limits}),
    )


def stair(trial: Trial, upward: bool) -> Outcome:
    run, rise = 10 * math.cos(INCLINE), 10 * math.sin(INCLINE)
    site = straight_stair(box(-3, 0, 0, 2), box(-3, 0, -2, 2), run, rise if upward else -rise)
    ends = {"lines": {"near": across(0, 0, 2), "far": across(run, 0, 2)}}
    times = {}
    for speed in (1.0, 1.34, 1.6):
        walker = {"count": 1, "start": "start", "goal": "out", "speed": speed}
        records = trial.runs({"site": site, "groups": [walker], "measure": ends})
        times[speed] = [np.ptp(record.arrays["crossing_time"]) for record in records]
    limits = five_percent({speed: run / ((0.61 if upward else 0.69) * speed / 1.34) for speed in times})
    return Outcome(
        f"Walking {'up' if upward else 'down'} a stair",
        "10 m along a slope of 30 degrees take the length over the person's stair speed, within 5%.",
        f"{listed(means(times))} s, against {listed(means(limits))}",
        within(times, limits),
        points("free speed on the level (m/s)", "time on the stair (s)", {"simulated": times, "limit": limits}),
    )


def delays(trial: Trial) -> Outcome:
    site = {
        "walkable": joined((0, 0, 8, 5), (7, 2, 10, 3)),
        "areas": {"room": box(0, 0, 8, 5), "out": box(9, 2, 10, 3)},
    }
    planned = np.arange(10, 101, 10)
    groups = [{"count": 1, "start": "room", "goal": "out", "delay": int(delay)} for delay in planned]
    scenario, starts = trial.scenario({"site": site, "groups": groups}), []
    for seed in trial.seeds:
        record, tracks = run_with_tracks(scenario, seed)
        has_moved = tracks.groupby("person")[["x", "y"]].diff().abs().sum(axis=1) > 0
        starts.append((tracks[has_moved].groupby("person")["frame"].min() - 1) * record.summary["step_seconds"])
    late = np.array(starts) - planned
    return Outcome(
        "Starting on time",
        "Ten people with delays of 10 to 100 s each take their first step on time, or at most 0.4 s later.",
        f"{abs(late.min()):.1f} to {late.max():.1f} s late",
        bool(late.min() > -1e-6 and late.max() < 0.4 + 1e-6),
        points("delay (s)", "first step (s)", {"simulated": dict(zip(planned, np.array(starts).T, strict=True))}),
    )


def round_a_corner(trial: Trial) -> Outcome:
    site = {
        "walkable": joined((0, 0, 12, 2), (10, 0, 12, 12)),
        "areas": {"start": box(0, 0, 6, 2), "out": box(10, 11.5, 12, 12)},
    }
    scenario = trial.scenario({"site": site, "groups": [{"count": 20, "start": "start", "goal": "out"}]})
    walks = [run_with_tracks(scenario, seed) for seed in trial.seeds]
    paths = [shapely.LineString(track[["x", "y"]]) for _, tracks in walks for _, track in tracks.groupby("person")]
    through = (~shapely.covers(scenario.plan.free, paths)).sum()
    arrived = sum(record.summary["arrived"] for record, _ in walks)
    return Outcome(
        "Round a corner",
        "20 people turn left in a corridor of 2 m. All arrive, and no path touches the outside.",
        f"{arrived} of {len(paths)} arrive; {through} paths cross a wall",
        bool(through == 0 and arrived == len(paths)),
        walks[0][1].assign(series="path")[["series", "person", "x", "y"]],
        site_text(scenario),
    )


def speeds_by_age(trial: Trial) -> Outcome:
    group = {"positions": [[1, 1 + 2 * lane] for lane in range(50)], "goal": "out", "population": "adults"}
    data = {"site": {"walkable": box(0, 0, 30, 100), "areas": {"out": box(29, 0, 30, 100)}}, "groups": [group]}
    records = trial.runs(data | {"measure": {"lines": {"a": across(5, 0, 100), "b": across(25, 0, 100)}}})
    speeds = np.array([20 / np.ptp(record.arrays["crossing_time"], axis=0) for record in records])
    ages = 20 + (np.arange(50) + 0.5)
    curve = np.interp(np.linspace(20, 70, 5001), AGES, SPEEDS_BY_AGE)
    chance = stats.ks_2samp(speeds.ravel(), curve).pvalue
    ranked = dict(zip(ages, np.sort(speeds)[:, ::-1].T, strict=True))
    series = {"simulated": ranked, "reference": dict(zip(AGES, SPEEDS_BY_AGE, strict=True))}
    return Outcome(
        "Speeds by age",
        "The measured speeds of 50 adults cannot be told from the curve's, for ages spread evenly from 20 to 70 "
        "(Kolmogorov-Smirnov over all seeds, p > 0.01).",
        f"{speeds.min():.2f} to {speeds.max():.2f} m/s; p = {chance:.2f}",
        bool(chance > 0.01),
        points("age, from the rank in speed (years)", "speed (m/s)", series),
    )

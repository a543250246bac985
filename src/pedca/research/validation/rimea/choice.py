"""Test the routes that people take."""

from typing import Any

import numpy as np

from pedca.research.validation.rimea.outcomes import Outcome, Trial, listed, means, points, site_text
from pedca.research.validation.sites import across, flight, joined
from pedca.studies.execution.trials import box, run_with_tracks


def two_exits(one_goal: bool = False, **group: Any) -> dict[str, Any]:
    """Place 400 people beside a door of 1 m, with another at the far end. With `one_goal`, both lead to one yard."""
    doors: list[tuple[float, float, float, float]] = [(-1, 9.5, 1, 10.5), (29, 9.5, 31, 10.5)]
    areas = {"crowd": box(0, 0, 12, 20), "near": box(-1, 9.5, -0.5, 10.5), "far": box(30.5, 9.5, 31, 10.5)}
    if one_goal:
        doors += [(-3, 9, -0.5, 23), (30.5, 9, 33, 23), (-3, 20.5, 33, 23)]
        areas["yard"] = box(13, 20.5, 15, 23)
    return {
        "site": {"walkable": joined((0, 0, 30, 20), *doors), "areas": areas},
        "groups": [{"count": 400, "start": "crowd", "goal": "yard" if one_goal else ["near", "far"]} | group],
    }


def choice_of_exit(trial: Trial) -> Outcome:
    areas = {"crowd": box(0, 0, 12.5, 20), "near": box(21, 20.6, 22, 21), "far": box(26, 20.6, 27, 21)}
    site = {"walkable": joined((0, 0, 30, 20), (21, 19, 22, 21), (26, 19, 27, 21)), "areas": areas}
    group = {"count": 1000, "start": "crowd", "goal": ["near", "far"], "choose": "quickest"}
    data = {"site": site, "groups": [group]}
    near = np.mean([each.arrays["goal_names"][each.arrays["goal"]] == "near" for each in trial.runs(data)])
    record, tracks = run_with_tracks(scenario := trial.scenario(data), trial.seeds[0])
    tracks = tracks.query("person % 10 == 0 and frame % 5 == 0")
    exits = record.arrays["goal_names"][record.arrays["goal"][tracks["person"]]]
    return Outcome(
        "Choice of exit",
        "Of 1,000 people who choose the quickest way, over half take the near exit, and at least a tenth the far one.",
        f"{near:.0%} take the near one",
        bool(0.5 < near <= 0.9),
        tracks.assign(series=[f"{name} exit" for name in exits])[["series", "person", "x", "y"]],
        site_text(scenario),
    )


def _stairs_or_detour(depth: float) -> dict[str, Any]:
    """Join two halls 14 m apart by stairs that go down and up again, and by a level detour that is `depth` deep."""
    level = [(-4, 0, 0, 2), (14, 0, 18, 2), (-2, 0, 0, depth + 2), (14, 0, 16, depth + 2), (-2, depth, 16, depth + 2)]
    areas = {"start": box(-4, 0, -2, 2), "out": box(17, 0, 18, 2)}
    floors = {
        "upper": {"level": 3, "walkable": joined(*level), "areas": areas},
        "lower": {"level": 0, "walkable": box(5, 0, 9, 2)},
    }
    stairs = [flight("upper", across(top, 0, 2), "lower", across(bottom, 0, 2)) for top, bottom in ((0, 5), (14, 9))]
    return {
        "site": {"floors": floors, "stairs": stairs},
        "groups": [{"count": 5, "start": "start", "goal": "out"}],
        "measure": {"lines": {"below": across(7, 0, 2)}},
    }


def choice_of_route(trial: Trial) -> Outcome:
    lost_on_stairs = 5 * (1.34 / 0.69 - 1) + 5 * (1.34 / 0.61 - 1)
    shares = {}
    for depth in (3, 4.5, 6, 8.5, 10, 12):
        detour = 2 * (depth - 1)
        shares[detour] = [record.arrays["crossings"][-1, 0] / 5 for record in trial.runs(_stairs_or_detour(depth))]
    expected = {detour: float(detour > lost_on_stairs) for detour in shares}
    return Outcome(
        "Stairs or a detour",
        f"Time sets the way, not length. The two flights cost as much as {lost_on_stairs:.1f} m more of level way, so "
        "at least 90% take the detour if it adds less than that, and the stairs if it adds more.",
        f"{listed(means(shares), '.0%')} take the stairs, at detours of {listed(shares, '.0f')} m",
        bool((np.abs(means(shares) - means(expected)) <= 0.1).all()),
        points(
            "what the level way adds (m)", "share who take the stairs", {"simulated": shares, "reference": expected}
        ),
    )


def wide_corner(trial: Trial) -> Outcome:
    corridors = {
        "straight, 44 m": (box(0, 0, 20, 45), box(0, 44, 20, 45)),
        "corner": (joined((0, 0, 20, 44), (0, 24, 41, 44)), box(40, 24, 41, 44)),
        "straight, 75.4 m": (box(0, 0, 20, 76.4), box(0, 75.4, 20, 76.4)),
    }
    curves, times = {}, {}
    for name, (walkable, out) in corridors.items():
        site = {"walkable": walkable, "areas": {"start": box(0, 0, 20, 6), "out": out}}
        records = trial.runs({"site": site, "groups": [{"count": 500, "start": "start", "goal": "out"}]})
        exits = np.sort([record.arrays["exit_time"] for record in records])
        curves[name], times[name] = {count: exits[:, count - 1] for count in range(25, 501, 25)}, exits[:, -1]
    short, corner, long = means(times)
    return Outcome(
        "A crowd round a wide corner",
        "500 people take longer round the corner than on the short straight way, and less long than on the long one.",
        f"{listed(means(times), '.0f')} s",
        bool(short < corner < long),
        points("people out", "time (s)", curves),
    )

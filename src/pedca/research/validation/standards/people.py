"""Test what people choose, and people who differ from the rest."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from pedca.arrays import Flags
from pedca.research.validation.rimea.outcomes import Outcome, Trial, means, points, site_text
from pedca.research.validation.sites import across, flight
from pedca.simulation.running import run_scenario
from pedca.studies.execution.trials import box, run_with_tracks

RUNS_PER_SEED = 20  # One person's choice is run this many times for each of the study's seeds.
EXITS = ["exit_1", "exit_2"]
UNDECIDED = {"positions": [[5, 1]], "goal": EXITS, "speed": 1.0}


def _room_with_two_exits(*groups: dict[str, Any]) -> dict[str, Any]:
    doors = {name: {"at": [x, 12], "width": 1} for name, x in zip(EXITS, (0, 10), strict=True)}
    return {"site": {"walkable": box(0, 0, 10, 15), "doors": doors}, "groups": list(groups)}


def an_exit_closes(trial: Trial) -> Outcome:
    used, paths = [], []
    for shut in EXITS:
        scenario = trial.scenario(_room_with_two_exits(UNDECIDED) | {"gates": [{"area": shut, "open": [[0, 1]]}]})
        for seed in trial.seeds:
            record, tracks = run_with_tracks(scenario, seed)
            used.append(
                record.summary["status"] != "complete" or record.arrays["goal_names"][record.arrays["goal"][0]] == shut
            )
            paths += [tracks.assign(series=f"{shut} shuts")] * (seed == trial.seeds[0])
    return Outcome(
        "An exit closes",
        "One person is as far from two exits. Each in turn shuts at 1 s, and they leave by the other.",
        f"{used.count(False)} of {len(used)} do",
        not any(used),
        pd.concat(paths)[["series", "person", "x", "y"]],
        site_text(scenario),
    )


def _takes_exit_2(trial: Trial, *groups: dict[str, Any]) -> Flags:
    scenario = trial.scenario(_room_with_two_exits(*groups))
    records = (run_scenario(scenario, seed) for seed in range(RUNS_PER_SEED * len(trial.seeds)))
    return np.array([each.arrays["goal_names"][each.arrays["goal"][0]] == EXITS[1] for each in records])


def _share_rises(title: str, criterion: str, cause: str, without: Flags, swayed: Flags) -> Outcome:
    table = [[each.sum(), len(each) - each.sum()] for each in (swayed, without)]
    chance = stats.fisher_exact(table, alternative="greater").pvalue
    shares = {number: each.reshape(-1, RUNS_PER_SEED).mean(axis=1) for number, each in enumerate((without, swayed))}
    return Outcome(
        title,
        f"{criterion} The share who take exit 2 rises (Fisher's exact test, p < 0.01).",
        f"from {without.mean():.0%} to {swayed.mean():.0%}, in {len(swayed)} runs each",
        bool(chance < 0.01),
        points(cause, f"share who take exit 2, in {RUNS_PER_SEED} runs", {"simulated": shares}),
    )


def social_influence(trial: Trial) -> Outcome:
    follower = UNDECIDED | {"choose": "random", "follow": 0.5}
    leader = {"positions": [[5, 3]], "goal": EXITS[1], "speed": 1.0}
    return _share_rises(
        "Social influence",
        "An undecided person with follow: 0.5 is as far from two exits. Then someone ahead of them takes exit 2.",
        "people ahead who take exit 2",
        _takes_exit_2(trial, follower),
        _takes_exit_2(trial, follower, leader),
    )


def affiliation(trial: Trial) -> Outcome:
    stranger = UNDECIDED | {"choose": "random"}
    return _share_rises(
        "Affiliation",
        "An undecided person is as far from two exits. They know neither, and then they know exit 2.",
        "exits that they know",
        _takes_exit_2(trial, stranger),
        _takes_exit_2(trial, stranger | {"knows": EXITS[1]}),
    )


def an_impaired_person(trial: Trial) -> Outcome:
    upper = {"level": 1, "walkable": box(0, 0, 5, 4), "areas": {"room": box(0, 0, 3, 4)}}
    lower = {"level": 0, "walkable": box(7, 0, 12, 4), "doors": {"out": {"at": [12, 2], "width": 1}}}
    ramp = flight("upper", across(5, 1.25, 2.75), "lower", across(7, 1.25, 2.75)) | {"ramp": True}
    site = {"floors": {"upper": upper, "lower": lower}, "stairs": [ramp]}
    others, curves = {"count": 24, "start": "room", "speed": 1.25}, {}
    wheelchair = {"speed": 0.8, "population": "wheelchair"}
    for name, first in (("behind one like themselves", {"speed": 1.25}), ("behind a wheelchair", wheelchair)):
        groups = [keys | {"goal": "out"} for keys in (first | {"positions": [[3.8, 2]]}, others)]
        exits = np.sort([record.arrays["exit_time"][1:] for record in trial.runs({"site": site, "groups": groups})])
        curves[name] = {count: exits[:, count - 1] for count in (1, 6, 12, 18, 24)}
    alike, behind = (means(curve)[-1] for curve in curves.values())
    return Outcome(
        "An impaired person",
        "24 people at 1.25 m/s follow a wheelchair at 0.8 m/s (0.4 on the ramp) down a ramp of 1.5 m that drops 1 m. "
        "They are out later than behind one like themselves.",
        f"{behind:.1f} s against {alike:.1f} s",
        bool(behind > alike),
        points("people out", "time (s)", curves),
    )


def a_family(trial: Trial) -> Outcome:
    areas = {"back": box(5.5, 0, 9.5, 2), "middle": box(4, 9, 11, 12)}
    site = {"walkable": box(0, 0, 15, 20), "areas": areas, "doors": {"out": {"at": [7.5, 20], "width": 1}}}
    slow, spans = {"count": 10, "start": "middle", "goal": "out", "speed": 0.2}, {}
    with TemporaryDirectory() as folder:
        (table := Path(folder) / "family.csv").write_text("speed\n1.25\n1.25\n1.25\n1.25\n0.5\n", encoding="utf-8")
        for size in (1, 5):
            family = {"table": str(table), "start": "back", "goal": "out", "together": size}
            records = trial.runs({"site": site, "groups": [family, slow]})
            spans[size] = np.array([np.ptp(record.arrays["exit_time"][:5]) for record in records])
    return Outcome(
        "Groups",
        "A family of four at 1.25 m/s and one at 0.5 starts behind ten others at 0.2. With every seed the five leave "
        "within 10 s of each other (the standards' limit), and without together they do not.",
        f"{spans[5].min():.1f} to {spans[5].max():.1f} s; without, at least {spans[1].min():.1f} s",
        bool((spans[5] <= 10).all() and (spans[1] > 10).all()),
        points("size of the family", "from the first out to the last (s)", {"simulated": spans, "limit": {5: (0, 10)}}),
    )

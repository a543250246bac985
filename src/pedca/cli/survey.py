"""`pedca survey`, which makes surveys and trains the terrain model's network on them."""

import json
from pathlib import Path
from typing import Any

from pedca.cli.loading import protect_inputs
from pedca.survey.accuracy import train_and_score
from pedca.survey.baselines import BASELINES, TRAINED
from pedca.survey.network_file import write_network
from pedca.survey.table import write_survey
from pedca.survey.tracks import survey_from_tracks
from pedca.survey.training import HIDDEN_LAYERS


def _share(score: dict[str, Any]) -> str:
    interval = f"95%: {score['low']:.0%} to {score['high']:.0%}"
    return f"{score['accuracy']:.1%} ({score['correct']} of {score['rows']}; {interval})"


def _print_learning_curve(curve: list[dict[str, Any]]) -> None:
    labels = {"network": "network"} | {name: BASELINES[name] for name in TRAINED}
    print("\nlearning curve: test accuracy by the number of training answers")
    print(f"{'answers':>8}" + "".join(f"  {label}" for label in labels.values()))
    for point in curve:
        print(f"{point['rows']:>8,}" + "".join(f"{point[name]:>{len(label) + 2}.0%}" for name, label in labels.items()))
    print("Collect more answers while the network's accuracy still rises.")


def _print_report(report: dict[str, Any]) -> None:
    if report["synthetic"]:
        print("This survey is synthetic: its accuracy says nothing about real people.")
    validation, goal = report["cross_validation"], "" if report["reached_goal"] else ", short of the goal of 1%"
    print(f"training error         {report['training_error']:.3%} after {report['epochs']} epochs{goal}")
    print(f"training accuracy      {_share(report['train'])}")
    print(f"test accuracy          {_share(report['test'])}")
    for name, label in BASELINES.items():
        print(f"  {label:<21}{_share(report['baselines'][name])}")
    print(
        f"cross-validation       {validation['accuracy']:.1%} ({len(validation['repeats'])} x {validation['folds']} "
        f"folds, by {'respondent' if validation['by_respondent'] else 'row'})"
    )
    _print_learning_curve(report["learning_curve"])
    print("\ntest answers (down) against predictions (across)")
    for label, cells in zip(["", *report["choices"]], [report["choices"], *report["test"]["confusion"]], strict=True):
        print(f"{label:<8}" + "".join(f"{cell:>9}" for cell in cells))


def train_command(
    path: Path, test: Path | None, out: Path | None, seed: int, hidden: list[int] | None, mirror: bool, as_json: bool
) -> None:
    protect_inputs(out, [path, test or path])
    network, report = train_and_score(path, seed, tuple(hidden or HIDDEN_LAYERS), test, mirror)
    if out is not None:
        write_network(network, report, out)
    if as_json:
        headline = {f"{part}_accuracy": report[part]["accuracy"] for part in ("train", "test")}
        print(json.dumps(headline | report))
    else:
        _print_report(report)


def tracks_command(paths: Path, elevation: Path, out: Path, cell: float | None, crs: str | None) -> None:
    protect_inputs(out, [paths, elevation])
    survey = survey_from_tracks(paths, elevation, cell, crs)
    write_survey(survey, out)
    counts = f"{len(survey):,} steps along {len(set(survey.respondents)):,} paths"
    print(f"{out}: {counts}. None is a stop, and none meets anyone.")

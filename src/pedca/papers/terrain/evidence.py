import numpy as np
import pandas as pd

from pedca.models.terrain.network import CHOICES, Network
from pedca.papers.trials import run_with_tracks
from pedca.papers.verdicts import Evidence
from pedca.simulation.preparing import Scenario
from pedca.store.networks import read_network, read_training_report
from pedca.studies.results import StudyResults
from pedca.studies.simulate import prepare_case
from pedca.survey.accuracy import held_out
from pedca.survey.table import read_survey
from pedca.survey.training import train

EXAMPLE = np.array([[-0.25, 0, 0, 0.3, 0.65, 1, 0, 0, 0]])
STEPS = 100
CROWDS = ("basic_stay", "network_stay", "basic_leave", "network_leave")


def _walk(scenario: Scenario, seed: int = 0) -> tuple[dict[str, float], pd.DataFrame]:
    """What the lone walker's way was like, and its points."""
    record, path = run_with_tracks(scenario, seed)
    return {
        "arrived": record.summary["arrived"],
        "steps": record.summary["steps"],
        "climb": float(path["z"].diff().clip(lower=0).sum()),
        "aside": float((path["x"] - path["x"].iloc[0]).abs().max()),
        "overruled": int(record.arrays.get("overruled", np.zeros(1)).sum()),
    }, path


def _networks(results: StudyResults) -> list[Network]:
    """The study's network, and one more for each further seed, trained on the same rows from other weights."""
    survey = read_survey(results.layout.folder / "survey.csv")
    others = [train(survey[~held_out(survey, 0)], seed).network for seed in range(1, len(results.study.settings.seeds))]
    return [read_network(results.layout.network)[0], *others]


def _walkers(results: StudyResults) -> Evidence:
    walks, paths = [], []
    for ground in ("walker", "real"):
        basic, minding = (
            prepare_case(results.layout, results.case(f"{ground}_{rule}")) for rule in ("basic", "network")
        )
        for seed, network in enumerate(
            _networks(results) if ground == "walker" else [read_network(results.layout.network)[0]]
        ):
            minding.stage.model.network = network  # type: ignore[attr-defined]
            for rule, scenario in (("basic", basic), ("network", minding)):
                walk, path = _walk(scenario, seed)
                walks.append(
                    {"ground": ground, "rule": rule, "seed": seed, "example": CHOICES[network.choices(EXAMPLE)[0]]}
                    | walk
                )
                paths.append(path[["frame", "x", "y", "z"]].assign(ground=ground, rule=rule, seed=seed))
    return {"walks": pd.DataFrame(walks), "paths": pd.concat(paths)}


def _waiting(results: StudyResults) -> pd.DataFrame:
    """T-bar for each person, and the share of the steps that they spent standing for any reason."""
    tables = []
    for variant in CROWDS:
        for record in results.records(results.case(variant)):
            people, seconds = record.arrays, record.summary["step_seconds"]
            on_site = np.nan_to_num(people["exit_time"] / seconds, nan=record.summary["steps"])
            shares = {"t_bar": people["stops"] / STEPS, "standing": people["waiting_fraction"] * on_site / STEPS}
            tables.append(pd.DataFrame({"variant": variant, "seed": record.summary["seed"]} | shares))
    return pd.concat(tables)


def _accuracy(results: StudyResults) -> Evidence:
    report = read_training_report(results.layout.network)
    scores = {"training": report["train"], "test": report["test"]}
    scores |= {f"{name} baseline": score for name, score in report["baselines"].items()}
    repeats = report["cross_validation"]["repeats"]
    scores["cross-validation"] = {"accuracy": np.mean(repeats), "low": min(repeats), "high": max(repeats)}
    confusion = [
        (part, answer, predicted, report[key]["confusion"][row][column])
        for part, key in (("training", "train"), ("test", "test"))
        for row, answer in enumerate(CHOICES)
        for column, predicted in enumerate(CHOICES)
    ]
    table = pd.DataFrame(scores).T.drop(columns="confusion").rename_axis("score").reset_index()
    return {
        "accuracy": table.assign(synthetic=report["synthetic"]),
        "confusion": pd.DataFrame(confusion, columns=["part", "answer", "predicted", "rows"]),
        "epochs": pd.DataFrame({"epoch": np.arange(report["epochs"]) + 1, "error": report["error_by_epoch"]}),
    }


def gather(results: StudyResults) -> Evidence:
    if results.study.settings.survey is None:
        raise results.study.document.problem(("paper",), "this paper needs `survey`, to train its network on.")
    return _accuracy(results) | _walkers(results) | {"waiting": _waiting(results)}


def survey_name(evidence: Evidence) -> str:
    return "synthetic survey" if evidence["accuracy"]["synthetic"].any() else "study's own survey"

"""Score how well a network predicts a survey's answers, beside the baselines."""

from pathlib import Path
from typing import Any

import numpy as np

from pedca.arrays import Flags, Ints
from pedca.errors import problem_at
from pedca.files.digests import file_digest
from pedca.survey.baselines import baseline_choices
from pedca.survey.learning_curve import learning_curve
from pedca.survey.network import CHOICES, Network
from pedca.survey.table import Survey, read_survey
from pedca.survey.training import ERROR_GOAL, HIDDEN_LAYERS, train

FEWEST_ROWS = 10
TEST_SHARE = 23 / 101  # Shao's survey has this split.
FOLDS, REPEATS = 5, 3
REPEATED_UP_TO = 1000  # With more rows, repeats differ too little to be worth their time.


def accuracy(predicted: Ints, answers: Ints) -> dict[str, Any]:
    """Return the share that is right, with its 95% Wilson interval."""
    from scipy.stats import binomtest

    right, total = int((predicted == answers).sum()), len(answers)
    low, high = binomtest(right, total).proportion_ci(method="wilson")
    return {"accuracy": right / total, "low": float(low), "high": float(high), "correct": right, "rows": total}


def _units(survey: Survey) -> tuple[Ints, bool]:
    """Number the units that a split must keep whole: respondents if several are known, and otherwise rows."""
    names, respondent = np.unique(survey.respondents, return_inverse=True)
    by_respondent = len(names) > 1
    return (respondent if by_respondent else np.arange(len(survey))), by_respondent


def held_out(survey: Survey, seed: int) -> Flags:
    if "test" in survey.splits:
        return survey.splits == "test"
    units = _units(survey)[0]
    shuffled = np.random.default_rng(seed).permutation(units.max() + 1)
    return np.isin(units, shuffled[: max(1, round(TEST_SHARE * len(shuffled)))])


def _cross_validation(survey: Survey, seed: int, hidden: tuple[int, ...], mirror: bool) -> dict[str, Any]:
    units, by_respondent = _units(survey)
    folds, random, scores = min(FOLDS, int(units.max()) + 1), np.random.default_rng(seed), []
    for _ in range(REPEATS if len(survey) <= REPEATED_UP_TO else 1):
        fold_of_row = (random.permutation(units.max() + 1) % folds)[units]
        predicted = np.empty_like(survey.choices)
        for fold in range(folds):
            network = train(survey[fold_of_row != fold], int(random.integers(2**31)), hidden, mirror).network
            predicted[fold_of_row == fold] = network.choices(survey.situations[fold_of_row == fold])
        scores.append(float((predicted == survey.choices).mean()))
    return {"accuracy": float(np.mean(scores)), "repeats": scores, "folds": folds, "by_respondent": by_respondent}


def _scores(network: Network, survey: Survey) -> dict[str, Any]:
    predicted = network.choices(survey.situations)
    confusion = np.zeros((len(CHOICES), len(CHOICES)), int)
    np.add.at(confusion, (survey.choices, predicted), 1)
    return accuracy(predicted, survey.choices) | {"confusion": confusion.tolist()}


def train_and_score(
    path: Path,
    seed: int = 0,
    hidden: tuple[int, ...] = HIDDEN_LAYERS,
    test_path: Path | None = None,
    mirror: bool = False,
) -> tuple[Network, dict[str, Any]]:
    """Train on the survey's training rows. The report's confusion matrices have answers down, predictions across."""
    survey = read_survey(path)
    is_test = held_out(survey, seed) if len(survey) >= FEWEST_ROWS else np.ones(len(survey), np.bool_)
    if (~is_test).sum() < 2:
        raise problem_at(path, None, f"has too few rows. It needs {FEWEST_ROWS}, with at least 2 to train on.")
    train_rows, test = (survey, read_survey(test_path)) if test_path else (survey[~is_test], survey[is_test])
    training = train(train_rows, seed, hidden, mirror)
    baselines = baseline_choices(train_rows, test.situations, seed, mirror)
    return training.network, {
        "synthetic": train_rows.synthetic or test.synthetic,
        "survey_digest": file_digest(path),
        "seed": seed,
        "hidden": list(hidden),
        "mirror": mirror,
        "choices": list(CHOICES),
        "train": _scores(training.network, train_rows),
        "test": _scores(training.network, test),
        "epochs": len(training.errors),
        "training_error": training.errors[-1],
        "reached_goal": training.errors[-1] <= ERROR_GOAL,
        "error_by_epoch": training.errors,
        "cross_validation": _cross_validation(survey, seed, hidden, mirror),
        "baselines": {name: accuracy(choices, test.choices) for name, choices in baselines.items()},
        "learning_curve": learning_curve(
            train_rows, test, seed, hidden, mirror, {"network": training.network.choices(test.situations)} | baselines
        ),
    }

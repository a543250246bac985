"""Predict a survey's answers by simpler methods, which a network should beat to be worth having."""

import numpy as np

from pedca.arrays import Floats, Ints
from pedca.survey.network import QUARTER_TURNS, STOP
from pedca.survey.table import Survey

BASELINES = {
    "commonest": "commonest answer",
    "greedy": "greedy rule",
    "logistic_regression": "logistic regression",
    "random_forest": "random forest",
}
TRAINED = ("logistic_regression", "random_forest")
TREES = 50


def greedy_choices(situations: Floats) -> Ints:
    """Return the answers of the `greedy` rule, which takes the free cell nearest to the goal's bearing."""
    progress = np.cos((situations[:, :1] - np.array(QUARTER_TURNS) / 2) * np.pi)
    taken = situations[:, 5:] > 0
    return np.where(taken.all(axis=1), STOP, 1 + np.where(taken, -np.inf, progress).argmax(axis=1))


def baseline_choices(survey: Survey, situations: Floats, seed: int, mirror: bool = False) -> dict[str, Ints]:
    """Return each baseline's answers in these situations."""
    from sklearn.ensemble import RandomForestClassifier
    from sklearn.linear_model import LogisticRegression
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler

    commonest = np.full(len(situations), np.bincount(survey.choices).argmax())
    survey = survey.with_mirror_images() if mirror else survey
    classifiers = {
        "logistic_regression": make_pipeline(StandardScaler(), LogisticRegression(max_iter=1000)),
        "random_forest": RandomForestClassifier(TREES, random_state=seed % 2**32),
    }
    has_a_choice = len(set(survey.choices)) > 1  # Logistic regression refuses a single class.
    return {"commonest": commonest, "greedy": greedy_choices(situations)} | {
        name: classifier.fit(survey.situations, survey.choices).predict(situations) if has_a_choice else commonest
        for name, classifier in classifiers.items()
    }

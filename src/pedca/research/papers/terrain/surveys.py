"""Repeat the paper's training on many synthetic surveys of its size, since one so small says little."""

import numpy as np
import pandas as pd

from pedca.research.claims.verdicts import Evidence
from pedca.survey.baselines import BASELINES, baseline_choices
from pedca.survey.network import Network
from pedca.survey.synthetic import synthetic_survey
from pedca.survey.training import train

METHODS = {"training": "training answers", "test": "the paper's network", "mirrored": "the network with mirroring"}
METHODS |= BASELINES


def small_surveys(count: int) -> tuple[list[Network], Evidence]:
    """Return the network of each survey, from seed 0 up, and the share that each of the METHODS gets right."""
    networks, rows, epochs = [], [], []
    for seed in range(count):
        survey = synthetic_survey(seed)
        train_rows, test = (survey[survey.splits == part] for part in ("train", "test"))
        training = train(train_rows, seed)
        predictions = {
            "test": training.network.choices(test.situations),
            "mirrored": train(train_rows, seed, mirror=True).network.choices(test.situations),
        } | baseline_choices(train_rows, test.situations, seed)
        networks.append(training.network)
        rows.append(
            {"seed": seed, "epochs": len(training.errors), "error": training.errors[-1]}
            | {"training": np.mean(training.network.choices(train_rows.situations) == train_rows.choices)}
            | {name: np.mean(choices == test.choices) for name, choices in predictions.items()}
        )
        epochs += [(seed, epoch, error) for epoch, error in enumerate(training.errors, 1)]
    by_epoch = pd.DataFrame(epochs, columns=["seed", "epoch", "error"])
    return networks, {"surveys": pd.DataFrame(rows), "survey_epochs": by_epoch}

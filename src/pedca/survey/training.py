"""Train the network by back-propagation with scikit-learn, to Shao's goal of a mean squared error of 1%."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pedca.survey.network import CODES, Network, pack_network
from pedca.survey.table import Survey

ERROR_GOAL = 0.01
HIDDEN_LAYERS = (12,)
LEARNING_RATE, BATCHES_PER_EPOCH = 0.05, 8
MOST_EPOCHS = 1000
# Real answers contradict each other, so the goal can be out of reach: stop when this many epochs gain under 1%.
STALLED_EPOCHS = 30


@dataclass(frozen=True)
class Training:
    network: Network
    errors: list[float]
    """Each epoch ended with this mean squared error."""
    classifier: Any


def train(survey: Survey, seed: int = 0, hidden: tuple[int, ...] = HIDDEN_LAYERS, mirror: bool = False) -> Training:
    import sklearn
    from sklearn.neural_network import MLPClassifier

    survey = survey.with_mirror_images() if mirror else survey
    targets = CODES[survey.choices].astype(int)
    classifier = MLPClassifier(
        hidden,
        activation="logistic",
        learning_rate_init=LEARNING_RATE,
        batch_size=max(1, -(-len(survey) // BATCHES_PER_EPOCH)),
        random_state=np.random.RandomState(seed % 2**32),
    )
    errors: list[float] = []
    with sklearn.config_context(assume_finite=True, skip_parameter_validation=True):
        while not _is_finished(errors):
            classifier.partial_fit(survey.situations, targets, classes=None if errors else [0, 1, 2])
            network = pack_network(classifier.coefs_, classifier.intercepts_)
            errors.append(float(((network.outputs(survey.situations) - targets) ** 2).mean()))
    return Training(network, errors, classifier)


def _is_finished(errors: list[float]) -> bool:
    stalled = len(errors) > STALLED_EPOCHS and min(errors[-STALLED_EPOCHS:]) > 0.99 * min(errors[:-STALLED_EPOCHS])
    return bool(errors) and (errors[-1] <= ERROR_GOAL or stalled or len(errors) >= MOST_EPOCHS)

"""Measure the test accuracy against the number of training answers."""

import numpy as np

from pedca.arrays import Ints
from pedca.survey.baselines import baseline_choices
from pedca.survey.table import Survey
from pedca.survey.training import train

FEWEST_ROWS, MOST_POINTS = 15, 8
# A small part of the survey is drawn several times, since its result depends much on luck.
REPEATS, REPEATED_UP_TO = 3, 400


def learning_curve(
    train_rows: Survey, test: Survey, seed: int, hidden: tuple[int, ...], mirror: bool, on_all_rows: dict[str, Ints]
) -> list[dict[str, float]]:
    """Score the network and each baseline on random halves, quarters and so on of the training rows, then on all."""

    def scores(predictions: list[dict[str, Ints]]) -> dict[str, float]:
        return {name: float(np.mean([each[name] == test.choices for each in predictions])) for name in on_all_rows}

    def predicted(rows: int) -> dict[str, Ints]:
        part = train_rows[random.permutation(len(train_rows))[:rows]]
        network = train(part, int(random.integers(2**31)), hidden, mirror).network
        return {"network": network.choices(test.situations)} | baseline_choices(part, test.situations, seed, mirror)

    random = np.random.default_rng(seed)
    sizes = [len(train_rows) >> halvings for halvings in range(MOST_POINTS - 1, 0, -1)]
    points = [
        {"rows": rows} | scores([predicted(rows) for _ in range(REPEATS if rows <= REPEATED_UP_TO else 1)])
        for rows in sizes
        if rows >= FEWEST_ROWS
    ]
    return [*points, {"rows": len(train_rows)} | scores([on_all_rows])]

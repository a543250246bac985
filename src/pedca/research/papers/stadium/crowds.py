"""Rebuild the crowds of the author's four runs from his seeds.

`python -m pedca.research.papers.stadium.crowds data/raw` writes their tables again.
"""

import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints
from pedca.engine.parameters import LEAST_SPEED
from pedca.files.tables import write_table
from pedca.research.papers.stadium.generators import MODULUS, REPORTS_MASK, box_muller, inside_circle, park_miller

MEAN_SPEED, SPEED_SD, FULL_HOUSE = 1.34, 0.265, 55_000
FIRST_GOAL, GOALS = 100, 4


class AuthorsRun(NamedTuple):
    seed: int
    people: int
    egress_time: float
    """The time is in seconds, from `project_1/output/run_stats.txt` in his repository."""


AUTHORS_RUNS = {
    "28654": AuthorsRun(28654, FULL_HOUSE, 2821),
    "4": AuthorsRun(4, FULL_HOUSE, 3027),
    "7862": AuthorsRun(7862, FULL_HOUSE, 2992),
    "7862_small": AuthorsRun(7862, 20_000, 1629),
}


def authors_crowd(seed: int, people: int) -> tuple[Floats, Ints]:
    """Return the speeds and goals. The author discards one draw, then draws all the speeds, and then all the goals."""
    uniform = park_miller(np.array([seed]), 1 + 2 * (2 * people + 50), REPORTS_MASK)[0, 1:] / MODULUS
    for_speeds = 2 * (np.flatnonzero(inside_circle(uniform))[(people - 1) // 2] + 1)
    # He uses the second value of each pair first.
    normal = box_muller(uniform[:for_speeds]).reshape(-1, 2)[:, ::-1].ravel()[:people]
    goals = (GOALS * uniform[for_speeds : for_speeds + people]).astype(np.int64)
    return np.maximum(MEAN_SPEED + SPEED_SD * normal, LEAST_SPEED), goals


def write_crowds(folder: Path) -> None:
    for name, run in AUTHORS_RUNS.items():
        speeds, goals = authors_crowd(run.seed, run.people)
        rows = ((f"{speed:.5f}", f"goal_{FIRST_GOAL + goal}") for speed, goal in zip(speeds, goals, strict=True))
        write_table(folder / "crowds" / f"crocker_{name}.csv", ("speed", "goal"), rows)


if __name__ == "__main__":
    write_crowds(Path(sys.argv[1]))

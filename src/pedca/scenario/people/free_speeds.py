"""Named kinds of people, and their free speeds on the level. `docs/scenarios.md` gives the sources."""

import numpy as np

from pedca.arrays import Floats
from pedca.engine.conveyances import CONVEYANCES

AGES, SPEEDS_BY_AGE = (20, 30, 40, 50, 60, 70), (1.62, 1.54, 1.48, 1.41, 1.27, 1.07)  # These are from RiMEA's test 7.
AGE_RANGES = {"adults": (20, 70), "under_30": (20, 30), "30_to_50": (30, 50), "over_50": (50, 70)}
IMPAIRED = ((0.43, 0.71), (0.37, 0.61), (0.64, 1.06), (0.55, 0.91))  # IMO's MSC.1/Circ.1533 has these four classes.


def draw_speeds(population: str, count: int, random: np.random.Generator) -> Floats:
    if population in AGE_RANGES:
        youngest, oldest = AGE_RANGES[population]
        return np.interp(random.uniform(youngest, oldest, count), AGES, SPEEDS_BY_AGE)
    if population in CONVEYANCES:
        return random.uniform(*CONVEYANCES[population].speeds, count)
    low, high = np.array(IMPAIRED)[random.integers(len(IMPAIRED), size=count)].T
    return random.uniform(low, high, count)

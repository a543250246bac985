"""Say which of the sorted runs stands for a quantile."""

import math


def rank_of_quantile(share: float, runs: int) -> int:
    """Return the rank, counted from 1 at the lowest. It exceeds the number of runs if they are too few."""
    return math.ceil(share * (runs + 1) - 1e-9)

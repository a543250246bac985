"""Search by CMA-ES for the parameters with the least misfit."""

import os
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import repeat

import numpy as np

from pedca.arrays import Floats

CANDIDATES, FIRST_SPREAD = 14, 0.25
NO_RESULT = 100.0
Values = dict[str, float]
Bounds = dict[str, tuple[float, float]]
Residuals = Callable[[Values, int], list[float]]
"""This function takes values and a seed, and returns errors that are scaled so that 1 is notable."""


def best_values(residuals: Residuals, unknowns: Bounds, generations: int, first_seed: int) -> Values:
    """Return the fitted values. Each generation takes a new seed, so that no single crowd is overfitted."""
    with warnings.catch_warnings(action="ignore"):
        import cma

    low, high = np.array(list(unknowns.values())).T

    def values_at(shares: Floats) -> Values:
        return dict(
            zip(unknowns, (low + np.clip(shares[: len(low)], 0, 1) * (high - low)).round(3).tolist(), strict=True)
        )

    def misfit(shares: Floats, seed: int) -> float:
        return float(np.nan_to_num(np.square(residuals(values_at(shares), seed)), nan=NO_RESULT).sum())

    # CMA-ES needs two dimensions or more, so a lone unknown gets a second that nothing reads.
    options = {"bounds": [0, 1], "popsize": CANDIDATES, "seed": 1, "verbose": -9}
    search, means = cma.CMAEvolutionStrategy(np.full(max(len(low), 2), 0.5), FIRST_SPREAD, options), []
    misfit(search.mean, first_seed)  # This run builds the fields and compiles the kernel before the threads start.
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with ThreadPoolExecutor(cores) as pool:
        for generation in range(generations):
            candidates = search.ask()
            misfits = list(pool.map(misfit, candidates, repeat(first_seed + generation)))
            search.tell(candidates, misfits)
            print(generation, f"{np.median(misfits):.2f}", values_at(search.result.xfavorite), flush=True)
            means.append(search.result.xfavorite)
    # The search wanders with each generation's crowd, so its last quarter is averaged.
    return values_at(np.mean(means[-len(means) // 4 :], axis=0))

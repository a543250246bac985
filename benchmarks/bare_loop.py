"""Find the speed limit of a cellular automaton, with a loop that only reads eight neighbours and moves each person."""

import time

import numba
import numpy as np

ROWS, COLUMNS, PEOPLE, STEPS = 77, 152, 1200, 20_000


@numba.njit
def _step_all(grid: np.ndarray, cells: np.ndarray, steps: int) -> None:
    for step in range(steps):
        for person in range(len(cells)):
            cell, company = np.uint64(cells[person]), 0
            for offset in (1, COLUMNS - 1, COLUMNS, COLUMNS + 1):
                company += grid[cell + np.uint64(offset)] + grid[cell - np.uint64(offset)]
            cells[person] += (1 - 2 * (step & 1)) * (company < 9)
            grid[cell], grid[np.uint64(cells[person])] = 0, 1


def bare_rate() -> float:
    """Return the loop's updates per second."""
    grid = np.zeros(ROWS * COLUMNS, np.int8)
    cells = np.random.default_rng(0).choice(np.arange(2 * COLUMNS, (ROWS - 2) * COLUMNS), PEOPLE, replace=False)
    _step_all(grid, cells, 2)
    began = time.perf_counter()
    _step_all(grid, cells, STEPS)
    return PEOPLE * STEPS / (time.perf_counter() - began)

"""Teknomo and Millonig's navigation matrix Q is 1 on the goal, 0 in walls, and else the mean of four neighbours.

Q falls by a factor for every cell of a corridor, and soon underflows, so all values here are logarithms.
"""

from typing import Any

import numpy as np

from pedca.arrays import Flags, Floats, Ints
from pedca.site.lattice.cells import NO_CELL, regions

TRUSTED = 1e-200  # Whatever underflowed is over 100 orders of magnitude below this, and cannot have changed it.
DENSE_UP_TO = 50


def adjacency(links: Ints) -> Any:
    from scipy.sparse import csr_array

    cell, side = np.nonzero(links[:, :4] != NO_CELL)
    return csr_array((np.ones(len(cell)), (cell, links[cell, side])), shape=(len(links), len(links)))


def relaxation_system(neighbours: Any, cells: Ints) -> Any:
    """Return the matrix of equation 4 at rest for these cells: four times each value, less its neighbours' values."""
    from scipy.sparse import eye_array

    return (4 * eye_array(len(cells)) - neighbours[cells][:, cells]).tocsc()


def _factorised(system: Any) -> Any:
    from scipy.sparse.linalg import splu

    # Without pivoting this matrix's solution only adds positive terms, so even tiny values keep their digits.
    return splu(system, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})


def _open_regions(links: Ints, is_open: Flags) -> Ints:
    sides = links[:, :4]
    return regions(np.where(is_open[:, None] & is_open[sides], sides, NO_CELL))


def log_navigation(links: Ints, goal: Ints, is_open: Flags) -> Floats:
    """Return log Q, which is minus infinity without a goal in reach. What underflows is scaled up and solved again."""
    neighbours, region, goal = adjacency(links), _open_regions(links, is_open), goal[is_open[goal]]
    logs = np.full(len(links), -np.inf)
    logs[goal] = 0.0
    unsolved = np.flatnonzero(np.isin(region, region[goal]) & np.isinf(logs))
    while len(unsolved):
        around = neighbours[unsolved]
        scale = logs[around.indices].max()
        from_the_rim = around @ np.exp(np.minimum(logs - scale, 0))
        values = _factorised(relaxation_system(neighbours, unsolved)).solve(from_the_rim)
        logs[unsolved[values > TRUSTED]] = np.log(values[values > TRUSTED]) + scale
        unsolved = unsolved[values <= TRUSTED]
    return logs


def log_lowest_modes(links: Ints, sealed: Flags) -> Floats:
    """Return the log of the shape that Q keeps as it fades in each sealed room. The shape peaks at 1 in the middle."""
    from scipy.sparse.linalg import LinearOperator, eigsh

    neighbours, region = adjacency(links), _open_regions(links, sealed)
    logs = np.full(len(links), -np.inf)
    by_room = np.flatnonzero(sealed)[np.argsort(region[sealed], kind="stable")]
    for cells in np.split(by_room, np.flatnonzero(np.diff(region[by_room])) + 1) if len(by_room) else ():
        system = relaxation_system(neighbours, cells)
        if len(cells) <= DENSE_UP_TO:
            mode = np.linalg.eigh(system.toarray())[1][:, 0]
        else:
            inverse = LinearOperator(system.shape, _factorised(system).solve, dtype=float)
            mode = inverse @ np.abs(eigsh(inverse, 1, v0=np.ones(len(cells)))[1][:, 0])
        logs[cells] = np.log(np.maximum(np.abs(mode) / np.abs(mode).max(), TRUSTED))
    return logs

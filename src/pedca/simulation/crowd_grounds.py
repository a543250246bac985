"""This module tells crowds apart by the connected ground round their people."""

import numpy as np

from pedca.arrays import Ints
from pedca.jit import inlined, kernel
from pedca.site.lattice.cells import NO_CELL

OUTSIDE = -1


@inlined
def _root(parent: Ints, cell: int) -> int:
    while parent[cell] != cell:
        parent[cell] = parent[parent[cell]]
        cell = parent[cell]
    return cell


@kernel
def _spread(links: Ints, steps: Ints, reach: int) -> None:
    """Give each cell within reach its number of links from the cells that have 0."""
    for step in range(reach):
        for cell in range(len(links)):
            if steps[cell] == step:
                for direction in range(links.shape[1]):
                    beyond = links[cell, direction]
                    if beyond != NO_CELL and steps[beyond] == OUTSIDE:
                        steps[beyond] = step + 1


@kernel
def _number_parts(links: Ints, part: Ints) -> None:
    """Number the connected parts in place, by union-find. A cell's parent never comes after it."""
    for cell in range(len(links)):
        part[cell] = OUTSIDE if part[cell] == OUTSIDE else cell
    for cell in range(len(links)):
        for direction in range(links.shape[1] if part[cell] != OUTSIDE else 0):
            beyond = links[cell, direction]
            if beyond != NO_CELL and part[beyond] != OUTSIDE and part[beyond] != part[cell]:
                one, other = _root(part, cell), _root(part, beyond)
                part[max(one, other)] = min(one, other)
    count = 0
    for cell in range(len(links)):
        if part[cell] == cell:
            part[cell], count = count, count + 1
        elif part[cell] != OUTSIDE:
            part[cell] = part[part[cell]]


def grounds_round(links: Ints, cells: Ints, reach: int) -> Ints:
    """Return each cell's connected part of the ground within `reach` links of these cells, or else OUTSIDE."""
    part = np.full(len(links), OUTSIDE, np.int32)
    part[cells] = 0
    _spread(links, part, reach)
    _number_parts(links, part)
    return part

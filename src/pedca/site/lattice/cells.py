"""The walkable cells of a site, and the links between them that no wall cuts."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pedca.arrays import Floats, Ints, in_pieces
from pedca.jit import kernel
from pedca.site.lattice.grid import Grid
from pedca.site.walls import Walls, blocked, wall_between

NO_CELL = -1


def find(numbers: Ints, wanted: Ints) -> Ints:
    """The place of each wanted number among the sorted numbers, or NO_CELL."""
    place = np.minimum(np.searchsorted(numbers, wanted.astype(numbers.dtype)), len(numbers) - 1)
    return np.where(numbers[place] == wanted, place, NO_CELL)


@dataclass(frozen=True)
class Lattice:
    grid: Grid
    numbers: Ints
    """Each walkable cell's number on the grid, in rising order."""
    points: Floats
    """Where a person in each cell stands: its centre, unless it was moved to keep a slanted door open."""
    links: Ints
    """By cell and direction, the neighbour that can be walked to, or NO_CELL."""
    walls: Walls
    openings: Floats
    heights: Floats

    def __len__(self) -> int:
        return len(self.numbers)

    @property
    def cell(self) -> float:
        return self.grid.cell

    @property
    def sides(self) -> int:
        """How many of the directions lead straight to a neighbour."""
        return 6 if self.grid.triangular else 4

    @cached_property
    def tree(self) -> Any:
        from scipy.spatial import cKDTree

        return cKDTree(self.points, balanced_tree=False)

    def rises(self) -> Floats:
        """By cell and side of a square lattice, how much higher the neighbour is; 0 toward a wall."""
        sides = self.links[:, :4]
        return np.where(sides == NO_CELL, 0.0, self.heights[sides] - self.heights[:, None])

    def cells_in_box(self, bounds: tuple[float, ...]) -> Ints:
        west, south, east, north = bounds
        rows = (np.array([south, north]) - self.grid.south) // self.grid.row_height + [-1, 2]
        ends = np.clip(rows * self.grid.columns, 0, self.numbers[-1] + 1).astype(self.numbers.dtype)
        first, last = np.searchsorted(self.numbers, ends)
        is_inside = np.empty(max(last - first, 0), np.bool_)
        for piece in in_pieces(len(is_inside)):
            x, y = self.points[first:last][piece].T
            is_inside[piece] = (x >= west) & (x <= east) & (y >= south) & (y <= north)
        cells = np.flatnonzero(is_inside)
        cells += first
        return cells

    def nearest(self, points: Floats, among: int = 24) -> Ints:
        """For each free point, the nearest cell on its side of the walls; NO_CELL if none is in sight."""
        candidates = self.tree.query(points, k=range(1, min(among, len(self)) + 1))[1]
        chosen = np.full(len(points), NO_CELL)
        for cells in candidates.T:
            looking = np.flatnonzero(chosen == NO_CELL)
            seen = looking[~blocked(self.walls, points[looking], self.points[cells[looking]])]
            chosen[seen] = cells[seen]
        return chosen


@kernel
def _link(walls: Walls, numbers: Ints, points: Floats, first: int, wanted: Ints, way: int, links: Ints) -> None:
    """Join the cells from `first` on, both ways, to those with the `wanted` numbers, which rise."""
    neighbour, is_square = first, links.shape[1] == 8
    back = way ^ 2 if is_square else way + 3
    for cell in range(first, first + len(wanted)):
        while neighbour < len(numbers) - 1 and numbers[neighbour] < wanted[cell - first]:
            neighbour += 1
        is_open = numbers[neighbour] == wanted[cell - first]
        if way >= 4:  # no cutting corners: both ways round must be open
            for side in (way - 4, way - 3):
                is_open &= (links[cell, side] != NO_CELL) & (links[neighbour, side ^ 2] != NO_CELL)
        x, y = points[cell, 0], points[cell, 1]
        if is_open and not wall_between(walls, x, y, points[neighbour, 0], points[neighbour, 1]):
            links[cell, way], links[neighbour, back] = neighbour, cell


def link_cells(grid: Grid, numbers: Ints, points: Floats, walls: Walls) -> Ints:
    links = np.full((len(numbers), 6 if grid.triangular else 8), NO_CELL, np.int32)
    for way in (0, 1, 2) if grid.triangular else (0, 1, 4, 5):
        for piece in in_pieces(len(numbers)):
            _link(walls, numbers, points, piece.start, grid.step(numbers[piece], way), way, links)
    return links


def regions(links: Ints) -> Ints:
    """A label for each cell, shared by all cells that the links join."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    count, directions = links.shape
    targets = np.where(links == NO_CELL, np.arange(count, dtype=np.int32)[:, None], links).ravel()
    graph = csr_array((np.ones(len(targets)), targets, np.arange(count + 1) * directions), shape=(count, count))
    return connected_components(graph, directed=False)[1]

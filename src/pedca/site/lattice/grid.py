"""The points of a regular grid that lie in the free space, found row by row without visiting the rest."""

from dataclasses import dataclass, replace

import numpy as np

from pedca import limits
from pedca.arrays import Floats, Ints, in_chunks
from pedca.site.shapes import ShapeError
from pedca.site.walls import expand_counts

# These column and row steps run anticlockwise from east. The square lattice lists its four sides first.
SQUARE_STEPS = ((1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (-1, -1), (1, -1))
TRIANGLE_STEPS = ((1, 0), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1))  # These start from an even row.
ON_WALL = 3e-4  # metres. A grid point this near a wall is on neither side of it.
NUDGE = (1.7e-3, 0.9e-3)


@dataclass(frozen=True)
class Grid:
    """Cells are numbered `row * columns + column`, from the south-west. The first and last columns stay empty."""

    west: float
    south: float
    cell: float
    columns: int
    triangular: bool = False

    @property
    def row_height(self) -> float:
        return self.cell * (np.sqrt(3) / 2 if self.triangular else 1.0)

    def _shift(self, row: Ints) -> Floats:
        return 0.5 * (row % 2) * self.triangular

    def centres(self, numbers: Ints) -> Floats:
        points = np.empty((len(numbers), 2))
        for piece in in_chunks(len(numbers)):
            row = numbers[piece] // self.columns
            column = numbers[piece] - row * self.columns - 0.5
            points[piece, 0] = self.west + (column + self._shift(row) if self.triangular else column) * self.cell
            points[piece, 1] = self.south + (row + 0.5) * self.row_height
        return points

    def numbers_around(self, south_west: Floats, north_east: Floats) -> Ints:
        """Return the numbers of the cells that overlap each of these boxes in turn."""
        x, y = np.stack([south_west, north_east]).transpose(2, 0, 1)
        west, east = np.clip((x - self.west) // self.cell + 1, 0, self.columns - 1).astype(np.int64)
        south, north = ((y - self.south) // self.row_height).astype(np.int64)
        box, place = expand_counts((east - west + 1) * (north - south + 1))
        up, across = np.divmod(place, (east - west + 1)[box])
        return (south[box] + up) * self.columns + west[box] + across

    def step(self, numbers: Ints, direction: int) -> Ints:
        across, up = (TRIANGLE_STEPS if self.triangular else SQUARE_STEPS)[direction]
        shifted = (numbers // self.columns) % 2 if self.triangular and up else 0
        return numbers + up * self.columns + across + shifted

    def crossings(self, edges: Floats) -> tuple[Ints, Floats]:
        """Return the row and the fractional column of each point at which the outline crosses a row, sorted."""
        heights = (edges[:, 1::2] - self.south) / self.row_height - 0.5
        first, last = np.ceil(np.sort(heights, axis=1)).astype(np.int64).T
        if (last - first).sum() > limits.CELLS:
            raise ShapeError(f"its walls pass more than {limits.CELLS:,} cells of {self.cell:g} m, which is the limit")
        edge, offset = expand_counts(last - first)
        row = first[edge] + offset
        share = (row - heights[edge, 0]) / (heights[edge, 1] - heights[edge, 0])
        x = edges[edge, 0] + share * (edges[edge, 2] - edges[edge, 0])
        column = (x - self.west) / self.cell + 0.5 - self._shift(row)
        order = np.lexsort((column, row))
        return row[order], column[order]

    def numbers_inside(self, edges: Floats) -> Ints:
        row, column = self.crossings(edges)
        enters, leaves = np.ceil(column[::2]).astype(np.int64), np.ceil(column[1::2]).astype(np.int64)
        counts, firsts = leaves - enters, row[::2] * self.columns + enters
        kind = np.int32 if (row.max(initial=0) + 2) * self.columns < 2**30 else np.int64
        numbers = np.repeat((firsts - (np.cumsum(counts) - counts)).astype(kind), counts)
        numbers += np.arange(len(numbers), dtype=kind)
        return numbers


def lay_grid(edges: Floats, cell: float, triangular: bool) -> Grid:
    """Lay a grid from the site's south-west corner, and shift it by 2 mm if a wall would run through its points."""
    corners = edges.reshape(-1, 2)
    west, south = corners.min(axis=0)
    grid = Grid(float(west), float(south), cell, int(np.ptp(corners[:, 0]) / cell) + 4, triangular)
    in_cells = (corners - [west, south]) / [cell, grid.row_height] - 0.5
    places = np.concatenate([in_cells.ravel(), grid.crossings(edges)[1]])
    if (np.abs(places - np.round(places)) * cell < ON_WALL).any():
        return replace(grid, west=grid.west + NUDGE[0], south=grid.south + NUDGE[1])
    return grid

"""The walkable cells of a site, and the links between them that no wall cuts."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from pedca.arrays import Flags, Floats, Ints, in_chunks
from pedca.jit import kernel
from pedca.site.lattice.grid import Grid
from pedca.site.shapes import Shape
from pedca.site.walls import SAME_LEVEL, Walls, blocked, clearances, wall_between

NO_CELL = -1
NEAREST_TRIED = 24  # cells
HALF_A_BODY = 0.9  # metres


def find(numbers: Ints, wanted: Ints) -> Ints:
    """Return the index of each wanted number among the sorted numbers, or NO_CELL if it is absent."""
    place = np.minimum(np.searchsorted(numbers, wanted.astype(numbers.dtype)), len(numbers) - 1)
    return np.where(numbers[place] == wanted, place, NO_CELL)


class Seating(NamedTuple):
    """The cells among seats. All the arrays are empty on a site without any."""

    seatways: Ints = np.empty(0, np.int64)
    floor: Floats = np.empty(0)
    """In a density, each cell of a seatway also counts this many m² of the floor under the seats."""
    seats: Ints = np.empty(0, np.int64)
    """Each seat of a block has its own cell in the seatway. They are listed row by row."""
    places: Floats = np.empty((0, 2))
    rows: Ints = np.empty(0, np.int64)
    """Each seat has its exact place, and the number of its row."""
    steps: Ints = np.empty(0, np.int64)
    slope: Floats = np.empty(0)
    """Each cell of a stepped aisle has this rise over run. The cells' heights and levels leave it out."""


@dataclass(frozen=True)
class Lattice:
    """The cells of a whole site, or of one surface. On a site with floors, locate points on a surface's lattice."""

    grid: Grid
    numbers: Ints
    """These are the grid numbers of the walkable cells, in ascending order."""
    points: Floats
    """A person stands at the cell's centre, unless that point was moved to keep a slanted door open."""
    links: Ints
    """For each cell and direction, this is the neighbour that can be walked to, or NO_CELL."""
    walls: Walls
    openings: Floats
    heights: Floats
    exit_openings: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    """These of a surface's `openings` lie across the doorways of its exits."""
    parts: tuple["Lattice", ...] = ()
    """The floors' and flights' lattices are numbered in turn. This and the levels are empty without floors."""
    levels: Floats = field(default_factory=lambda: np.empty(0, np.float32))
    """A cell's level is its height without the elevation. Nothing far above or below a person is in their way."""
    uphill: Floats = field(default_factory=lambda: np.empty((0, 2)))
    """Each cell's vector points up the stair and is as long as its steepness. It is zero on floors and ramps,
    and the array is empty on a site without floors or stepped aisles."""
    flights: Floats = field(default_factory=lambda: np.empty((0, 6)))
    """Each flight has x0, y0, x1 and y1 of the line across its middle, the level there, and its least width.
    A stepped aisle has such a line at every row."""
    seating: Seating = field(default_factory=Seating)
    under_seats: Shape | None = None
    """The seats of one surface take up this floor."""

    def __len__(self) -> int:
        return len(self.numbers)

    @property
    def cell(self) -> float:
        return self.grid.cell

    @property
    def sides(self) -> int:
        """This many of the directions lead through a side of the cell, and not through a corner."""
        return 6 if self.grid.triangular else 4

    @property
    def surfaces(self) -> tuple["Lattice", ...]:
        return self.parts or (self,)

    @cached_property
    def first_cell(self) -> Ints:
        """This holds the first cell of each surface, followed by the total number of cells."""
        return np.cumsum([0, *map(len, self.surfaces)])

    @cached_property
    def tree(self) -> Any:
        from scipy.spatial import cKDTree

        return cKDTree(self.points, balanced_tree=False)

    def level_of(self, cells: Ints) -> Floats:
        return self.levels[cells] if self.parts else np.zeros(np.shape(cells), np.float32)

    def places_in(self, cells: Ints) -> Floats:
        """Return where people start in these cells: at the seat, if a cell has one, and otherwise at its point."""
        points, seats = self.points[cells], self.seating.seats
        if len(seats):
            order = np.argsort(seats)
            seat = find(seats[order], cells)
            points[seat != NO_CELL] = self.seating.places[order[seat[seat != NO_CELL]]]
        return points

    def is_near_a_seatway(self, points: Floats, levels: Floats, within: float) -> Flags:
        from scipy.spatial import cKDTree

        if not len(cells := self.seating.seatways):
            return np.zeros(len(points), np.bool_)
        tree = cKDTree(np.column_stack([self.points[cells], self.level_of(cells)]))
        return tree.query(np.column_stack([points, levels]), distance_upper_bound=within)[0] < within

    def clearance_of(self, cells: Ints, most: float) -> Floats:
        """Return the distance from each cell to the nearest wall, up to `most`."""
        return clearances(self.walls, self.points[cells], most, self.levels[cells] if self.parts else None)

    def surface_of(self, cells: Ints) -> Ints:
        return np.searchsorted(self.first_cell, cells, side="right") - 1

    def cells_under(self, points: Floats) -> Ints:
        """Return the nearest cell to each x, y and z, where z may be the height of the feet or of the head."""
        from scipy.spatial import cKDTree

        # Height has a low weight, so that a stair's slope does not pull a point along it.
        middles = np.column_stack([self.points, (self.heights + HALF_A_BODY) / 4])
        return cKDTree(middles).query(points / [1, 1, 4])[1]

    def cell_at(self, x: float, y: float, level: float) -> int:
        """Return the cell that is nearest to a free point."""
        reach, starts = 2 * self.cell + 1, self.first_cell[:-1]
        lowest, highest = np.minimum.reduceat(self.levels, starts), np.maximum.reduceat(self.levels, starts)
        near = np.flatnonzero((lowest < level + SAME_LEVEL) & (highest > level - SAME_LEVEL))
        bounds = (x - reach, y - reach, x + reach, y + reach)
        cells = np.concatenate([starts[index] + self.surfaces[index].cells_in_box(bounds) for index in near])
        return int(cells[(np.hypot(*(self.points[cells] - (x, y)).T) + np.abs(self.levels[cells] - level)).argmin()])

    def cells_of_surface(self, surface: int) -> Ints:
        return np.arange(*self.first_cell[surface : surface + 2])

    def portal_cells(self) -> Ints:
        """Return the cells that have a link to another surface."""
        cell, side = np.nonzero(self.links[: len(self.levels), :4] != NO_CELL)
        return cell[self.surface_of(cell) != self.surface_of(self.links[cell, side])]

    def rises(self) -> Floats:
        """Return how much higher each side's neighbour is than the cell, on a square lattice. It is 0 toward a wall."""
        sides = self.links[:, :4]
        return np.where(sides == NO_CELL, 0.0, self.heights[sides] - self.heights[:, None])

    def cells_in_box(self, bounds: tuple[float, ...]) -> Ints:
        west, south, east, north = bounds
        rows = (np.array([south, north]) - self.grid.south) // self.grid.row_height + [-1, 2]
        ends = np.clip(rows * self.grid.columns, 0, self.numbers[-1] + 1).astype(self.numbers.dtype)
        first, last = np.searchsorted(self.numbers, ends)
        is_inside = np.empty(max(last - first, 0), np.bool_)
        for piece in in_chunks(len(is_inside)):
            x, y = self.points[first:last][piece].T
            is_inside[piece] = (x >= west) & (x <= east) & (y >= south) & (y <= north)
        cells = np.flatnonzero(is_inside)
        cells += first
        return cells

    def nearest(self, points: Floats) -> Ints:
        """Return the nearest cell in sight of each free point, or NO_CELL if walls hide all the near ones."""
        candidates = self.tree.query(points, k=range(1, min(NEAREST_TRIED, len(self)) + 1))[1]
        chosen = np.full(len(points), NO_CELL)
        for cells in candidates.T:
            looking = np.flatnonzero(chosen == NO_CELL)
            seen = looking[~blocked(self.walls, points[looking], self.points[cells[looking]])]
            chosen[seen] = cells[seen]
        return chosen


@kernel
def _link(walls: Walls, numbers: Ints, points: Floats, first: int, wanted: Ints, direction: int, links: Ints) -> None:
    """Link the cells from `first` on, in both directions, to the cells with the ascending `wanted` numbers."""
    neighbour, is_square = first, links.shape[1] == 8
    back = direction ^ 2 if is_square else direction + 3
    for cell in range(first, first + len(wanted)):
        while neighbour < len(numbers) - 1 and numbers[neighbour] < wanted[cell - first]:
            neighbour += 1
        is_open = numbers[neighbour] == wanted[cell - first]
        if direction >= 4:  # A diagonal must not cut a corner, so both paths round it must be open.
            for side in (direction - 4, direction - 3):
                is_open &= (links[cell, side] != NO_CELL) & (links[neighbour, side ^ 2] != NO_CELL)
        x, y = points[cell, 0], points[cell, 1]
        if is_open and not wall_between(walls, x, y, points[neighbour, 0], points[neighbour, 1]):
            links[cell, direction], links[neighbour, back] = neighbour, cell


def link_cells(grid: Grid, numbers: Ints, points: Floats, walls: Walls) -> Ints:
    links = np.full((len(numbers), 6 if grid.triangular else 8), NO_CELL, np.int32)
    for direction in (0, 1, 2) if grid.triangular else (0, 1, 4, 5):
        for piece in in_chunks(len(numbers)):
            _link(walls, numbers, points, piece.start, grid.step(numbers[piece], direction), direction, links)
    return links


def regions(links: Ints) -> Ints:
    """Label the connected components of the lattice."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    count, directions = links.shape
    targets = np.where(links == NO_CELL, np.arange(count, dtype=np.int32)[:, None], links).ravel()
    graph = csr_array((np.ones(len(targets)), targets, np.arange(count + 1) * directions), shape=(count, count))
    return connected_components(graph, directed=False)[1]

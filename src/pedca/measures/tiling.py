"""Maps are made on tiles of about a square metre."""

from dataclasses import dataclass

import numpy as np

from pedca.arrays import Array, Floats, Ints, in_chunks
from pedca.site.building import Building
from pedca.site.lattice.cells import NO_CELL, Lattice, find
from pedca.site.lattice.stacking import sheet_of_cell

MOST_TILES = 4_000_000


@dataclass(frozen=True)
class Tiling:
    """Tiles are squares of whole cells, about a metre wide. Only those that hold a cell are kept."""

    x: Floats
    y: Floats
    side: float
    numbers: Ints
    size: Floats
    of_cell: Ints
    cells: Ints
    """Each tile holds this many cells."""
    floor_area: Floats
    """Each tile has this many m² of floor, counting that under the seats of its seatways."""
    floors: list[str]
    """Each of these sheets of a building has its own map."""

    def at(self, x: Floats, y: Floats) -> Ints:
        column, row = ((along - centres[0]) / self.side + 0.5 for along, centres in ((x, self.x), (y, self.y)))
        tile = find(self.numbers, (np.floor(row) * len(self.x) + np.floor(column)).astype(np.int64))
        return np.where((column >= 0) & (column < len(self.x)), tile, NO_CELL).astype(np.int32)

    def spread(self, values: Array) -> Floats:
        """Spread one value for each tile over a map, with NaN where nobody can walk."""
        grid = np.full((max(len(self.floors), 1), len(self.y), len(self.x)), np.nan, np.float32)
        grid.ravel()[self.numbers] = values
        return grid if self.floors else grid[0]

    def floor_of(self, cells: Ints) -> Ints:
        return (self.numbers[self.of_cell[cells]] // (len(self.x) * len(self.y))).astype(np.int16)


def tile_lattice(building: Building, lattice: Lattice, side: float) -> Tiling:
    grid, floors = lattice.grid, list(building.sheets) if building.has_floors else []
    floor_of_cell = sheet_of_cell(building, lattice) if floors else 0
    corner, sheets = np.array([grid.west, grid.south]), max(len(floors), 1)
    extent = np.array([along.max() for along in lattice.points.T]) - corner
    side = max(side, np.sqrt(extent.prod() * sheets / MOST_TILES))
    side = grid.cell * max(1, round(side / grid.cell))

    def tiles_to(offsets: Floats) -> Ints:
        return np.maximum((offsets + 1e-6) / side, 0).astype(np.int32)

    (columns, rows), of_cell = tiles_to(extent) + 1, np.empty(len(lattice), np.int32)
    for piece in in_chunks(len(lattice)):
        column, row = (tiles_to(along - start) for along, start in zip(lattice.points[piece].T, corner, strict=True))
        of_cell[piece] = (np.broadcast_to(floor_of_cell, len(lattice))[piece] * rows + row) * columns + column
    cells = np.zeros(sheets * int(rows) * int(columns), np.int32)
    np.add.at(cells, of_cell, np.int32(1))
    numbers, cells, renumbered = np.flatnonzero(cells), cells[cells > 0], np.cumsum(cells > 0, dtype=np.int32) - 1
    for piece in in_chunks(len(lattice)):
        of_cell[piece] = renumbered.take(of_cell[piece])
    area, seating = cells * grid.cell * grid.row_height, lattice.seating
    np.add.at(area, of_cell[seating.seatways], seating.floor)
    # One person in a sliver beside a wall is no crowd, so a tile counts as at least half walkable.
    size = np.maximum(area, side**2 / 2)
    x, y = (start + (np.arange(count) + 0.5) * side for start, count in zip(corner, (columns, rows), strict=True))
    return Tiling(x, y, side, numbers, size, of_cell, cells, area, floors)

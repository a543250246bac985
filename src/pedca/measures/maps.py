"""Maps of density and congestion. A tile is touched only when someone enters or leaves it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pedca.arrays import Array, Floats, Ints, in_pieces
from pedca.jit import inlined
from pedca.jit.lanes import prefetch
from pedca.site.lattice.cells import NO_CELL, Lattice, find

NOW, SINCE, TOTAL, PEAK, CROWDED, CROWDED_ABOVE = range(6)
MOST_TILES = 4_000_000
# Fruin's walkway levels A to F part at 35, 25, 15, 10 and 5 square feet a person. In people per square metre:
SERVICE_LEVELS = tuple(1 / (square_feet * 0.3048**2) for square_feet in (35, 25, 15, 10, 5))


@dataclass(frozen=True)
class Tiling:
    """Squares of whole cells, near a metre wide. Only those that hold a cell are kept."""

    x: Floats
    y: Floats
    side: float
    numbers: Ints
    size: Floats
    of_cell: Ints
    cells: Ints
    """How many each holds."""
    floors: list[str]
    """The sheets of a building, each of which has its own map."""

    def at(self, x: Floats, y: Floats) -> Ints:
        column, row = ((along - centres[0]) / self.side + 0.5 for along, centres in ((x, self.x), (y, self.y)))
        tile = find(self.numbers, (np.floor(row) * len(self.x) + np.floor(column)).astype(np.int64))
        return np.where((column >= 0) & (column < len(self.x)), tile, NO_CELL).astype(np.int32)

    def spread(self, values: Array) -> Floats:
        """One value a tile as a map, with NaN where nobody can walk."""
        grid = np.full((max(len(self.floors), 1), len(self.y), len(self.x)), np.nan, np.float32)
        grid.ravel()[self.numbers] = values
        return grid if self.floors else grid[0]

    def floor_of(self, cells: Ints) -> Ints:
        return (self.numbers[self.of_cell[cells]] // (len(self.x) * len(self.y))).astype(np.int16)


def tile_lattice(lattice: Lattice, side: float, floors: list[str], floor_of_cell: Ints | int) -> Tiling:
    grid = lattice.grid
    corner, sheets = np.array([grid.west, grid.south]), max(len(floors), 1)
    extent = np.array([along.max() for along in lattice.points.T]) - corner
    side = max(side, np.sqrt(extent.prod() * sheets / MOST_TILES))
    side = grid.cell * max(1, round(side / grid.cell))

    def tiles_to(offsets: Floats) -> Ints:
        return np.maximum((offsets + 1e-6) / side, 0).astype(np.int32)

    (columns, rows), of_cell = tiles_to(extent) + 1, np.empty(len(lattice), np.int32)
    for piece in in_pieces(len(lattice)):
        column, row = (tiles_to(along - start) for along, start in zip(lattice.points[piece].T, corner, strict=True))
        of_cell[piece] = (np.broadcast_to(floor_of_cell, len(lattice))[piece] * rows + row) * columns + column
    cells = np.zeros(sheets * int(rows) * int(columns), np.int32)
    np.add.at(cells, of_cell, np.int32(1))
    numbers, cells, renumbered = np.flatnonzero(cells), cells[cells > 0], np.cumsum(cells > 0, dtype=np.int32) - 1
    for piece in in_pieces(len(lattice)):
        of_cell[piece] = renumbered.take(of_cell[piece])
    # One person in a sliver beside a wall is no crowd, so a tile counts as at least half walkable.
    size = np.maximum(cells * grid.cell * grid.row_height, side**2 / 2)
    x, y = (start + (np.arange(count) + 0.5) * side for start, count in zip(corner, (columns, rows), strict=True))
    return Tiling(x, y, side, numbers, size, of_cell, cells, floors)


class TileCounts(NamedTuple):
    tiles: Ints
    """By tile: heads NOW, the frame SINCE which, TOTAL person-frames, PEAK heads, CROWDED frames, and their LIMIT."""
    tile_of: Ints
    crowded_frames: Ints
    busiest: Ints
    """By tile, the most person-frames in one interval."""
    total_before: Ints


def start_tile_counts(tiling: Tiling, people: int, crowded_above: float) -> TileCounts:
    tiles = np.zeros((len(tiling.size), 6), np.int64)
    tiles[:, CROWDED_ABOVE] = np.maximum(crowded_above * tiling.size + 1e-6, 1)
    per_tile = (np.zeros(len(tiles), np.int64) for _ in range(2))
    return TileCounts(tiles, np.full(people, NO_CELL, np.int32), np.zeros(people, np.int64), *per_tile)


@inlined
def _change(tile_counts: TileCounts, tile: int, person: int, frame: int, heads: int) -> None:
    tiles = tile_counts.tiles
    elapsed, now = frame - tiles[tile, SINCE], tiles[tile, NOW]
    tiles[tile, TOTAL] += elapsed * now
    tiles[tile, PEAK] = max(tiles[tile, PEAK], now * (elapsed > 0))
    tiles[tile, CROWDED] += elapsed * (now > tiles[tile, CROWDED_ABOVE])
    tiles[tile, SINCE], tiles[tile, NOW] = frame, now + heads
    tile_counts.crowded_frames[person] -= heads * tiles[tile, CROWDED]


@inlined
def expect_tile(tile_counts: TileCounts, tile: int) -> None:
    """Begin to fetch its counts."""
    prefetch(tile_counts.tiles, tile * tile_counts.tiles.shape[1])


@inlined
def note_tile(tile_counts: TileCounts, person: int, tile: int, frame: int) -> None:
    """From this frame on the person is in this tile, or in none."""
    before = tile_counts.tile_of[person]
    if tile != before:
        if before != NO_CELL:
            _change(tile_counts, before, person, frame, -1)
        if tile != NO_CELL:
            _change(tile_counts, tile, person, frame, 1)
        tile_counts.tile_of[person] = tile


def close_interval(tile_counts: TileCounts, frame: int) -> None:
    total = tile_counts.tiles[:, TOTAL] + tile_counts.tiles[:, NOW] * (frame - tile_counts.tiles[:, SINCE])
    np.maximum(tile_counts.busiest, total - tile_counts.total_before, out=tile_counts.busiest)
    tile_counts.total_before[:] = total


def map_results(tile_counts: TileCounts, tiling: Tiling, end: int, interval: int, seconds: float) -> dict[str, Array]:
    """The maps over the frames before `end`."""
    close_interval(tile_counts, end)
    now, since, total, peak, crowded, limit = tile_counts.tiles.T
    still_crowded = (end - since) * (now > limit)
    busiest = tile_counts.busiest / max(min(interval, end), 1) / tiling.size
    # Bodies reach over the edges of a part of a tile, so a few in it for a moment are no dense crowd.
    at_once = np.maximum(peak, now) / np.maximum(tiling.size, tiling.side**2)
    on_map = tile_counts.tile_of != NO_CELL
    crowded_frames = tile_counts.crowded_frames + on_map * (crowded + still_crowded)[tile_counts.tile_of]
    return ({"floor": np.array(tiling.floors)} if tiling.floors else {}) | {
        "x": tiling.x,
        "y": tiling.y,
        "mean_density": tiling.spread((total + now * (end - since)) / max(end, 1) / tiling.size),
        "peak_density": tiling.spread(np.maximum(at_once, busiest)),
        "busiest_density": tiling.spread(busiest),
        "level_of_service": tiling.spread(np.searchsorted(SERVICE_LEVELS, busiest) + 1),
        "congested_time": tiling.spread((crowded + still_crowded) * seconds),
        "clear_time": tiling.spread(np.where(now > 0, np.inf, since * seconds)),
        "time_in_congestion": crowded_frames * seconds,
    }

"""A recorded crowd is fed frame by frame to the same measures that simulations use."""

import numpy as np
import pandas as pd

from pedca.arrays import Array, Flags, Floats, Ints
from pedca.jit import kernel
from pedca.measures.areas import close_tracks, note_frame
from pedca.measures.lines import note_move
from pedca.measures.maps import close_interval, note_tile
from pedca.measures.recorders import Measures, Recorders
from pedca.site.lattice.cells import NO_CELL, Lattice
from pedca.site.walls import expand_counts

LONGEST_GAP = 1.0  # seconds. A person who is missing for longer has left, and come back.


@kernel
def _note_frames(
    recorders: Recorders,
    frames: Ints,
    first_row: Ints,
    persons: Ints,
    points: Floats,
    tile: Ints,
    ends: Flags,
    now: Floats,
) -> None:
    """Measure these frames. `now` has everyone's latest x, y and level, or NaN while they are out of sight."""
    x, y, level = now[0], now[1], now[2]
    for frame in frames:
        for row in range(first_row[frame], first_row[frame + 1]):
            person, new_x, new_y, new_level = persons[row], points[row, 0], points[row, 1], points[row, 2]
            if np.isnan(x[person]):
                if len(recorders.samples.size):
                    recorders.samples.first_frame[person] = frame
            else:
                note_move(recorders.crossings, person, frame - 1, x[person], y[person], new_x, new_y, new_level)
            x[person], y[person], level[person] = new_x, new_y, new_level
            note_tile(recorders.tile_counts, person, tile[row], frame)
        note_frame(recorders.samples, frame, persons[first_row[frame] : first_row[frame + 1]], x, y, level)
        for row in range(first_row[frame], first_row[frame + 1]):
            if ends[row]:
                close_tracks(recorders.samples, frame, persons[row : row + 1])
                note_tile(recorders.tile_counts, persons[row], NO_CELL, frame)
                x[persons[row]] = np.nan


def _without_gaps(rows: pd.DataFrame, seconds: float) -> pd.DataFrame:
    """Fill short gaps along a straight line, and mark in `ends` each last frame before a long gap."""
    step = rows.groupby("person")[["frame", "x", "y", "z"]].diff(-1).to_numpy() * -1
    goes_on = step[:, 0] <= max(1, LONGEST_GAP / seconds)
    step[~goes_on] = (1, 0, 0, 0)
    row, offset = expand_counts(step[:, 0].astype(np.int64))
    filled = rows.iloc[row].assign(ends=~goes_on[row])
    filled[["frame", "x", "y", "z"]] += (offset / step[row, 0])[:, None] * step[row]
    return filled.assign(frame=filled["frame"].round().astype(int)).sort_values(["frame", "person"])


def measure_recording(measures: Measures, lattice: Lattice, rows: pd.DataFrame, seconds: float) -> dict[str, Array]:
    """Measure `rows`, which are sorted by person and frame, both counted from 0, and have x, y and z in metres."""
    people, last_frame = int(rows["person"].max()) + 1, int(rows["frame"].max())
    rows, recorders = _without_gaps(rows.fillna({"z": 0.0}), seconds), measures.start(people, last_frame + 1, seconds)
    points = np.ascontiguousarray(rows[["x", "y", "z"]].to_numpy(copy=True))
    if lattice.parts:
        cells = lattice.cells_under(points)
        tiles, points[:, 2] = measures.tiling.of_cell[cells], lattice.levels[cells]
    else:
        tiles = measures.tiling.at(*points.T[:2])
    first_row = np.searchsorted(rows["frame"], np.arange(last_frame + 2))
    persons, ends = rows["person"].to_numpy(np.int32, copy=True), rows["ends"].to_numpy(copy=True)
    columns = (first_row, persons, points, tiles, ends)
    now, interval = np.full((3, people), np.nan), measures.interval_frames(seconds)
    for begin in range(0, last_frame + 1, interval):
        close_interval(recorders.tile_counts, begin)
        _note_frames(recorders, np.arange(begin, min(begin + interval, last_frame + 1)), *columns, now)
    seen = rows.groupby("person")["frame"]
    return measures.results(recorders, last_frame, seconds) | {
        "time": np.arange(last_frame + 1) * seconds,
        "on_site": np.diff(first_row),
        "start_time": seen.min().to_numpy() * seconds,
        "exit_time": seen.max().to_numpy() * seconds,
    }

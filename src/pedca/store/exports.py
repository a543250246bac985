"""A run in the formats of other tools."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import xarray as xr

from pedca.errors import problem_at
from pedca.files.atomic import whole_file
from pedca.store.runs import read_run, require_tracks

ROWS_AT_ONCE = 500_000
TRACK_COLUMNS = ("person", "frame", "x", "y", "z")


def track_tables(run: xr.Dataset) -> Iterator[pd.DataFrame]:
    """The trajectories in order of frame, a piece at a time."""
    for begin in range(0, run.sizes["sample"], ROWS_AT_ONCE):
        yield pd.DataFrame({name: run[f"track_{name}"][begin : begin + ROWS_AT_ONCE].values for name in TRACK_COLUMNS})


def _write_text(run: xr.Dataset, out: Path) -> None:
    with whole_file(out) as draft, draft.open("w", encoding="ascii", newline="\n") as stream:
        # PedPy reads the unit from any words in the header, so it holds none of the user's.
        stream.write(f"# framerate: {float(run.attrs['frame_rate']):.12g}\n# id frame x/m y/m z/m\n")
        for table in track_tables(run):
            table.to_csv(stream, sep=" ", header=False, index=False, float_format="%.4f", lineterminator="\n")


def export_run(path: Path, out: Path) -> None:
    if out.suffix.lower() != ".txt":
        raise problem_at(out, None, "the suffix chooses the format, and should be .txt.")
    with read_run(path) as run:
        require_tracks(run, path)
        _write_text(run, out)

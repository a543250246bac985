"""Export a run in the formats of other tools."""

import json
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
import xarray as xr

from pedca.errors import problem_at, suggestion
from pedca.files.atomic import whole_file
from pedca.files.names import file_name_for
from pedca.files.tables import write_table
from pedca.site.shapes import polygons
from pedca.store.runs import read_run, require_tracks

ROWS_AT_ONCE = 500_000
TRACK_COLUMNS = ("person", "frame", "x", "y", "z")
# This is version 2 of JuPedSim's format, the newest that PedPy 1.5 reads.
SQLITE_TABLES = """
PRAGMA journal_mode = OFF;
CREATE TABLE trajectory_data (
    frame INTEGER NOT NULL, id INTEGER NOT NULL, pos_x REAL NOT NULL, pos_y REAL NOT NULL,
    ori_x REAL NOT NULL, ori_y REAL NOT NULL);
CREATE INDEX frame_id_idx ON trajectory_data (frame, id);
CREATE TABLE metadata (key TEXT NOT NULL UNIQUE PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE geometry (hash INTEGER NOT NULL, wkt TEXT NOT NULL);
CREATE TABLE frame_data (frame INTEGER NOT NULL, geometry_hash INTEGER NOT NULL);
"""


def track_tables(run: xr.Dataset, floor: str | None = None) -> Iterator[pd.DataFrame]:
    """Yield the trajectories of all floors or of one, a piece at a time and in order of frame."""
    for begin in range(0, run.sizes["sample"], ROWS_AT_ONCE):
        piece = slice(begin, begin + ROWS_AT_ONCE)
        table = pd.DataFrame({name: run[f"track_{name}"][piece].values for name in TRACK_COLUMNS})
        if floor is not None:
            table = table[run["track_floor"][piece].values == run["floor"].values.tolist().index(floor)]
        if len(table):
            yield table


def _write_text(run: xr.Dataset, out: Path, floor: str | None) -> None:
    with whole_file(out) as draft, draft.open("w", encoding="ascii", newline="\n") as stream:
        # PedPy reads the unit from any words in the header, so it holds none of the user's.
        stream.write(f"# framerate: {float(run.attrs['frame_rate']):.12g}\n# id frame x/m y/m z/m\n")
        for table in track_tables(run, floor):
            table.to_csv(stream, sep=" ", header=False, index=False, float_format="%.6f", lineterminator="\n")


def _oriented(run: xr.Dataset, floor: str | None) -> Iterator[pd.DataFrame]:
    """Yield the trajectories with the direction of each person's latest move, which is east until they have moved."""
    latest = pd.DataFrame()
    for table in track_tables(run, floor):
        both = pd.concat([latest, table.assign(east=np.nan, north=np.nan)], ignore_index=True)
        moves = both.groupby("person")[["x", "y"]].diff()
        lengths = np.hypot(moves["x"], moves["y"]).replace(0, np.nan)
        headings = moves.div(lengths, axis=0).set_axis(["east", "north"], axis=1)
        both[["east", "north"]] = both[["east", "north"]].fillna(headings).groupby(both["person"]).ffill()
        yield both.iloc[len(latest) :].fillna({"east": 1.0, "north": 0.0})
        latest = both.groupby("person").tail(1)


def _write_sqlite(run: xr.Dataset, out: Path, floor: str | None) -> None:
    site = json.loads(run.attrs["site"])
    floors = polygons(shapely.from_wkt((site if floor is None else site["floors"][floor])["walkable"]))
    # A floor includes its stairs and a little of those that lead away, since a step may end just on one.
    if floor is not None:
        edges = [edge for stair in site["floors"][floor]["stairs"].values() for edge in stair["edges"]]
        steps = [shapely.LineString(edge).buffer(0.2) for edge in edges]
        touching = [step for step in steps if shapely.dwithin(step, floors, 0).any()]
        floors = polygons(shapely.union_all([*floors, *touching]).buffer(1e-5, join_style="mitre"))
    used, frames = np.zeros(len(floors), np.bool_), 0
    with whole_file(out) as draft, closing(sqlite3.connect(draft)) as database:
        try:
            database.executescript(SQLITE_TABLES)
            for table in _oriented(run, floor):
                rows = table[["frame", "person", "x", "y", "east", "north"]].itertuples(index=False)
                database.executemany("INSERT INTO trajectory_data VALUES (?, ?, ?, ?, ?, ?)", rows)
                firsts, frames = table.drop_duplicates("person"), int(table["frame"].max()) + 1
                used[shapely.STRtree(floors).query(shapely.points(firsts[["x", "y"]]), "intersects")[1]] = True
            # PedPy takes one connected floor, so sealed parts that nobody uses are left out.
            walkable = shapely.union_all(np.array(floors)[used] if used.any() else floors)
            key, extent = zlib.crc32(walkable.wkb), zip(("xmin", "ymin", "xmax", "ymax"), walkable.bounds, strict=True)
            metadata = [("version", 2), ("fps", float(run.attrs["frame_rate"])), *extent]
            database.executemany("INSERT INTO metadata VALUES (?, ?)", metadata)
            database.execute("INSERT INTO geometry VALUES (?, ?)", (key, walkable.wkt))
            database.executemany("INSERT INTO frame_data VALUES (?, ?)", ((frame, key) for frame in range(frames)))
            database.commit()
        except sqlite3.Error as error:
            raise problem_at(out, None, f"cannot be written: {error}.") from error


def _write_people(run: xr.Dataset, out: Path) -> None:
    columns = {"person": run["person"].values}
    for name, variable in run.data_vars.items():
        if variable.dims == ("person",):
            columns[str(name)] = variable.values
        elif name in ("crossing_time", "exposure_time", "gate_time", "gate_wait"):
            columns |= {
                f"{name}_{label}": row for label, row in zip(run[variable.dims[0]].values, variable.values, strict=True)
            }
    write_table(out, list(columns), zip(*(values.tolist() for values in columns.values()), strict=True))


def check_floor(run: xr.Dataset, path: Path, floor: str | None) -> list[str]:
    """Return the run's floors, and raise InputError if this floor is not among them."""
    floors = run["floor"].values.tolist() if "floor" in run else []
    if floor is not None and floor not in floors:
        raise problem_at(
            path, None, f'has no floor "{floor}". {suggestion(floor, floors)}' if floors else "has no floors."
        )
    return floors


def export_run(path: Path, out: Path, floor: str | None = None) -> list[Path]:
    """Export the run, and return the files that were written."""
    suffix = out.suffix.lower()
    if suffix not in (".txt", ".sqlite", ".csv"):
        raise problem_at(
            out, None, "the suffix chooses the format: .txt (PedPy), .sqlite (JuPedSim) or .csv (a row a person)."
        )
    with read_run(path) as run:
        floors = check_floor(run, path, floor)
        if suffix == ".csv":
            if floor is not None:
                raise problem_at(out, None, "has a row a person, whatever their floors. Leave out --floor.")
            _write_people(run, out)
            return [out]
        require_tracks(run, path)
        files = {out: floor}
        if suffix == ".sqlite" and floors and floor is None:  # The format has no height.
            files = {out.with_suffix(f".{file_name_for(name)}{out.suffix}"): name for name in floors}
        for file, name in files.items():
            (_write_text if suffix == ".txt" else _write_sqlite)(run, file, name)
    return list(files)

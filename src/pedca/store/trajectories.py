"""Read recorded crowds from text with `id frame x y [z]`, JuPedSim's SQLite, or the Jülich archive's HDF5."""

import io
import re
import sqlite3
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from pedca import limits
from pedca.errors import excerpt, problem_at
from pedca.files.packed import unpacked
from pedca.files.text import decode, require_file

COLUMNS = ["id", "frame", "x", "y"]
SQLITE, HDF5 = b"SQLite format 3", b"\x89HDF"
HEADER_LINES = 200
FRAME_RATE = re.compile(r"(?:frame[ _]?rate|fps)\D{0,5}(\d+(?:[.,]\d+)?)|(\d+(?:[.,]\d+)?) ?fps", re.IGNORECASE)
UNIT_PATTERN = re.compile(r"(?:\bx ?[/\[(]|\bin )(mm|cm|m|met(?:re|er)s|centimet(?:re|er)s)\b", re.IGNORECASE)
STARTS_WITH_NUMBER = re.compile(r'\s*"?[-+]?\d[\d.]*"?[\s,;]+"?[-+.\d]')


@dataclass(frozen=True)
class Recording:
    rows: pd.DataFrame
    """The rows hold id, frame, x, y and z in the file's unit, sorted by id and frame. z is NaN unless requested."""
    frame_rate: float | None
    unit: str | None


def _first_bad_line(body: str, first_line: int, order: list[int], path: Path) -> None:
    expected, form = 0, "id frame x y z" if len(order) > len(COLUMNS) else "id frame x y"
    for line, text in enumerate(body.split("\n"), first_line):
        if words := text.partition("#")[0].split():
            try:
                values = np.array([words[column] for column in order], float)
            except (ValueError, IndexError):
                values = np.full(4, np.nan)
            if not (np.abs(values) < 1e12).all() or (values[:2] % 1).any():
                raise problem_at(path, line, f'should be `{form}`, with whole id and frame, but is "{excerpt(text)}".')
            # An empty cell would shift the others, and a height would pass for y.
            if len(words) != (expected := expected or len(words)):
                raise problem_at(path, line, f"has {len(words)} values, but the first row has {expected}.")


def _column_order(header: list[str], columns: list[str]) -> list[int]:
    names = [
        re.split(r"[/\[(]", word)[0]
        for word in re.split(r"[\s,;]+", " ".join(header[-1:]).lower().replace('"', "").strip("# "))
    ]
    names = [{"fr": "frame", "person": "id", "persid": "id"}.get(name, name) for name in names]
    return [names.index(name) for name in columns] if set(columns) <= set(names) else list(range(len(columns)))


def _read_text(path: Path, columns: list[str]) -> Recording:
    lines = decode(unpacked(path, limits.FILE_BYTES), path).split("\n", HEADER_LINES)
    first = next((index for index, line in enumerate(lines) if STARTS_WITH_NUMBER.match(line)), None)
    if first is None:
        raise problem_at(path, None, "has no line of the form `id frame x y`.")
    header, body = [line for line in lines[:first] if line.strip(" \t,;")], "\n".join(lines[first:]).replace('"', "")
    commas_separate = ";" not in lines[first] and len(re.split(r"(?<!,)\s+", lines[first].strip())) < len(COLUMNS)
    body = body.replace(",", " " if commas_separate else ".").replace(";", " ")
    try:
        if len({len(line.partition("#")[0].split()) for line in io.StringIO(body)} - {0}) > 1:
            raise ValueError("the rows differ in length")
        values = np.loadtxt(io.StringIO(body), usecols=_column_order(header, columns), ndmin=2)
        if not (np.abs(values) < 1e12).all() or (values[:, :2] % 1).any():
            raise ValueError("ids and frames should be whole numbers, and positions finite")
    except ValueError as error:
        _first_bad_line(body, first + 1, _column_order(header, columns), path)
        raise problem_at(path, None, f"{excerpt(error, 100)}.") from error
    rate, unit = FRAME_RATE.search("\n".join(header)), UNIT_PATTERN.search("\n".join(header))
    units = {"me": "m", "ce": "cm"}
    return Recording(
        pd.DataFrame(values, columns=columns),
        (float((rate[1] or rate[2]).replace(",", ".")) or None) if rate else None,
        units.get(unit[1].lower()[:2], unit[1].lower()) if unit else None,
    )


def _read_sqlite(path: Path, columns: list[str]) -> Recording:
    if "z" in columns:
        raise problem_at(path, None, "has no heights, which a site with floors needs. Export the run as .txt.")
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as database:
            tables = {name for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")}
            if not tables >= {"trajectory_data", "metadata"}:
                raise ValueError("it lacks the table trajectory_data or metadata")
            values = np.array(database.execute("SELECT id, frame, pos_x, pos_y FROM trajectory_data").fetchall(), float)
            rate = dict(database.execute("SELECT key, value FROM metadata")).get("fps")
        return Recording(pd.DataFrame(values.reshape(-1, 4), columns=columns), float(rate or 0) or None, "m")
    except (sqlite3.Error, ValueError) as error:
        raise problem_at(path, None, f"is SQLite, but not in JuPedSim's format: {excerpt(error, 100)}.") from error


def _read_hdf5(path: Path, columns: list[str]) -> Recording:
    import h5py

    try:
        with h5py.File(path, "r") as file:
            if "pedca_kind" in file.attrs:
                raise ValueError("it is one of pedca's results. Export a run's trajectories with `pedca export`")
            if not isinstance(file.get("trajectory", getlink=True), h5py.HardLink):
                raise ValueError('it has no dataset "trajectory"')
            table = file["trajectory"]
            if missing := [name for name in columns if name not in (table.dtype.names or ())]:
                raise ValueError(f'its trajectory has no column "{missing[0]}"')
            if table.external or table.is_virtual or table.nbytes > 10 * limits.FILE_BYTES:
                raise ValueError("its trajectory lies in other files, or is too large")
            rows = pd.DataFrame({name: table[name].astype(float) for name in columns})
            return Recording(rows, float(np.ravel(table.attrs.get("fps", 0))[0]) or None, "m")
    except (OSError, ValueError, TypeError, AttributeError) as error:
        raise problem_at(path, None, f"cannot be read as HDF5 of the Jülich archive: {excerpt(error, 120)}.") from error


def read_trajectories(path: Path, with_heights: bool = False) -> Recording:
    require_file(path)
    with path.open("rb") as stream:
        head = stream.read(len(SQLITE))
    read = _read_sqlite if head == SQLITE else _read_hdf5 if head.startswith(HDF5) else _read_text
    recording = read(path, [*COLUMNS, "z"] if with_heights else COLUMNS)
    if recording.rows.empty or not (recording.rows.abs() < 1e12).all(axis=None):
        raise problem_at(path, None, "has no positions, or one that is not a number.")
    rows = recording.rows.reindex(columns=[*COLUMNS, "z"]).astype({"id": int, "frame": int})
    rows = rows.drop_duplicates().sort_values(["id", "frame"])
    if len(twice := rows[rows.duplicated(["id", "frame"])]):
        raise problem_at(
            path, None, f"person {twice['id'].iloc[0]} is in two places in frame {twice['frame'].iloc[0]}."
        )
    return replace(recording, rows=rows)

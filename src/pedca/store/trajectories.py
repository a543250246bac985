"""Recorded crowds as text: `id frame x y [z]`, with or without a header."""

import gzip
import io
import re
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from pedca import limits
from pedca.errors import excerpt, problem_at
from pedca.files.text import decode, require_file

COLUMNS = ["id", "frame", "x", "y"]
HEADER_LINES = 200
FRAME_RATE = re.compile(r"(?:frame[ _]?rate|fps)\D{0,5}(\d+(?:[.,]\d+)?)|(\d+(?:[.,]\d+)?) ?fps", re.IGNORECASE)
UNIT_PATTERN = re.compile(r"(?:\bx ?[/\[(]|\bin )(mm|cm|m|met(?:re|er)s|centimet(?:re|er)s)\b", re.IGNORECASE)
STARTS_WITH_NUMBER = re.compile(r'\s*"?[-+]?\d[\d.]*"?[\s,;]+"?[-+.\d]')


@dataclass(frozen=True)
class Recording:
    rows: pd.DataFrame
    """id, frame, x, y and z, in the file's unit, sorted by id and frame. z is NaN unless it was asked for."""
    frame_rate: float | None
    unit: str | None


def _text(path: Path) -> str:
    require_file(path)
    data = path.read_bytes()
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.FILE_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise problem_at(path, None, f"cannot be unpacked: {error}.") from error
        if len(data) > limits.FILE_BYTES:
            raise problem_at(path, None, f"unpacks to more than {limits.FILE_BYTES // 10**6} MB, which is the limit.")
    return decode(data, path)


def _first_bad_line(body: str, first_line: int, order: list[int], path: Path) -> None:
    expected, form = 0, "id frame x y z" if len(order) > len(COLUMNS) else "id frame x y"
    for line, text in enumerate(body.split("\n"), first_line):
        if words := text.partition("#")[0].split():
            try:
                values = np.array([words[column] for column in order], float)
            except (ValueError, IndexError):
                values = np.full(4, np.nan)
            if not (np.abs(values) < 1e12).all() or (values[:2] % 1).any():
                raise problem_at(
                    path,
                    line,
                    f'should be `{form}`, with whole id and frame, but is "{excerpt(text)}".',
                )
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


def read_trajectories(path: Path, with_heights: bool = False) -> Recording:
    columns = [*COLUMNS, "z"] if with_heights else COLUMNS
    lines = _text(path).split("\n", HEADER_LINES)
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
    rows = (
        pd.DataFrame(values, columns=columns)
        .reindex(columns=[*COLUMNS, "z"])
        .astype({"id": int, "frame": int})
        .drop_duplicates()
        .sort_values(["id", "frame"])
    )
    if len(twice := rows[rows.duplicated(["id", "frame"])]):
        raise problem_at(
            path, None, f"person {twice['id'].iloc[0]} is in two places in frame {twice['frame'].iloc[0]}."
        )
    rate, unit = FRAME_RATE.search("\n".join(header)), UNIT_PATTERN.search("\n".join(header))
    units = {"me": "m", "ce": "cm"}
    return Recording(
        rows,
        (float((rate[1] or rate[2]).replace(",", ".")) or None) if rate else None,
        units.get(unit[1].lower()[:2], unit[1].lower()) if unit else None,
    )

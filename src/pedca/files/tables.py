"""Tables as spreadsheets save them, and as spreadsheets can safely open them."""

import csv
import io
import math
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, islice
from pathlib import Path
from typing import Any

from pedca import limits
from pedca.errors import InputError, excerpt, problem_at, suggestion
from pedca.files.atomic import write_text
from pedca.files.text import read_text, require_file

DELIMITERS = ("\t", ";", "|", ",")  # the comma is last, since in a table of one column it is a decimal comma
LINES_ABOVE_HEADER = 50
NUMBER = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?")
Lines = Iterator[tuple[int, list[str]]]
OptionalColumns = tuple[Sequence[str], Callable[[str], str | None]]
"""Their names, and a function that says which of them a heading stands for."""


@dataclass(frozen=True, slots=True)
class Row:
    path: Path
    line: int
    cells: dict[str, str]
    header_line: int

    def problem(self, column: str, cause: str) -> InputError:
        value = self.cells.get(column, "")
        shown = f'"{excerpt(value)}"' if value else "empty"
        return problem_at(self.path, self.line, f"{column} is {shown}, but {cause}")

    def number(self, column: str) -> float:
        """The cell as a number, with a decimal point or a decimal comma."""
        text = self.cells[column].lstrip("'")
        if len(text) > 100 or not NUMBER.fullmatch(text) or not math.isfinite(value := float(text.replace(",", "."))):
            raise self.problem(column, "should be a number.")
        return value


@lru_cache(maxsize=4096)
def _column_name(text: str) -> str:
    return re.sub(r"[\s_-]+", "_", text.strip().strip("#\"'").strip().lower())


def _text_lines(text: str, delimiter: str, path: Path) -> Lines:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, [cell.strip() for cell in cells]
    except csv.Error as error:
        raise problem_at(path, reader.line_num, f"cannot be read as a table: {error}.") from error


def _sheets(path: Path) -> list[Lines]:
    import openpyxl

    require_file(path)
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.FILE_BYTES:
                raise ValueError(f"it unpacks to more than {limits.FILE_BYTES // 10**6} MB")
        book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), read_only=True, data_only=True)
        sheets = [list(sheet.iter_rows(values_only=True, max_col=100)) for sheet in book.worksheets]
    except Exception as error:  # openpyxl passes on whatever its XML and zip readers raise
        raise problem_at(path, None, f"cannot be read as an .xlsx workbook: {error}.") from error
    return [
        ((line, ["" if cell is None else str(cell).strip() for cell in row]) for line, row in enumerate(sheet, 1))
        for sheet in sheets
    ]


def _find_header(readings: list[Lines], required: Sequence[str], path: Path) -> tuple[int, list[str], Lines]:
    """The first line, under any delimiter or on any sheet, that names all the required columns."""
    closest: tuple[int, int, list[str]] = (0, 1, [])
    for lines in readings:
        for line, cells in islice(lines, LINES_ABOVE_HEADER):
            names = [_column_name(cell) for cell in cells]
            found = len(set(required) & set(names))
            if found == len(required):
                return line, names, lines
            if found > closest[0]:
                closest = (found, line, names)
    found, line, names = closest
    if not found:
        raise problem_at(path, 1, f"no header found. One line should name the columns {', '.join(required)}.")
    others = [name for name in names if name and name not in required]
    problems = []
    for column in required:
        if column not in names:
            hint = suggestion(column, others)
            similar = f" The header has {hint[13:-1]}." if hint.startswith("Did") else ""
            problems.append(f'{path}:{line}: the column "{column}" is missing.{similar}')
    raise InputError(*problems)


def _find_likeliest_header(readings: list[Lines], any_of: OptionalColumns, path: Path) -> tuple[int, list[str], Lines]:
    """The first line that names the most of these columns, under any delimiter or on any sheet."""
    columns, column_of = any_of
    best: tuple[int, int, list[str], Lines] | None = None
    for lines in readings:
        top = list(islice(lines, LINES_ABOVE_HEADER))
        for index, (line, cells) in enumerate(top):
            names = [_column_name(cell) for cell in cells]
            if (found := len(set(map(column_of, names)) - {None})) > (best[0] if best else 0):
                best = (found, line, names, chain(top[index + 1 :], lines))
    if best is None:
        raise problem_at(path, 1, f"no header found. One line should name some of the columns {', '.join(columns)}.")
    return best[1:]


def _is_comment(cells: list[str], required: Sequence[str]) -> bool:
    """Where every cell may be empty, a row that begins with `#1` or `#N/A` must not pass for a comment."""
    if required:
        return cells[0].startswith("#") and not any(cells[len(required) - 1 :])
    return cells[0].startswith("# ") and not any(map(NUMBER.fullmatch, cells[1:]))


def read_table(path: Path, required: Sequence[str], most_rows: int, any_of: OptionalColumns | None = None) -> list[Row]:
    """The rows under the header of a CSV file or a workbook. Column names come in lower case.

    A table in which no one column is `required` is known by `any_of` its columns.
    """
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        readings = _sheets(path)
    else:
        text = read_text(path)
        readings = [_text_lines(text, delimiter, path) for delimiter in DELIMITERS]
    header_line, names, lines = (
        _find_likeliest_header(readings, any_of, path) if any_of else _find_header(readings, required, path)
    )
    for name in filter(any_of[1], names) if any_of else required:
        if names.count(name) > 1:
            raise problem_at(path, header_line, f'the column "{name}" is given twice.')
    rows = []
    for line, cells in lines:
        if not any(cells) or _is_comment(cells, required):
            continue
        if _column_name(cells[0]) == names[0] and list(map(_column_name, cells)) == names:
            continue  # files pasted end to end repeat their header
        if any(cells[len(names) :]):
            cause = f"has {len(cells)} values under {len(names)} columns. With decimal commas, separate by semicolons."
            raise problem_at(path, line, cause)
        rows.append(Row(path, line, dict(zip(names, cells + [""] * len(names), strict=False)), header_line))
        if len(rows) > most_rows:
            raise problem_at(path, line, f"has more than {most_rows:,} rows, which is the limit.")
    if not rows:
        raise problem_at(path, header_line, "has a header, but no rows under it.")
    return rows


def _as_cell(value: Any) -> Any:
    if isinstance(value, str):
        # A spreadsheet would run these as formulas.
        return (
            f"'{value}" if value.startswith(("=", "+", "-", "@", "\t", "\r")) and not NUMBER.fullmatch(value) else value
        )
    return "" if value is None or value != value else value


def write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_as_cell, header))
    writer.writerows(map(_as_cell, row) for row in rows)
    write_text(path, text.getvalue())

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
from pedca.errors import InputError, excerpt, nearest_name, problem_at
from pedca.files.atomic import write_text
from pedca.files.text import read_text, require_file
from pedca.quantities import in_base_units

DELIMITERS = ("\t", ";", "|", ",")  # The comma is last, since in a table of one column it is a decimal comma.
LINES_ABOVE_HEADER = 50
SHEET_COLUMNS = 100
NUMBER = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?")
Lines = Iterator[tuple[int, list[str]]]
ColumnOf = Callable[[str], str | None]
"""Such a function returns the column that a heading stands for, or None."""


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

    def number(self, column: str, kind: str | None = None) -> float:
        """Return the cell as a number. It may have a decimal point or a decimal comma, and a unit of this kind."""
        text = self.cells[column].lstrip("'")
        if kind and not NUMBER.fullmatch(text):
            try:
                text = str(in_base_units(re.sub(r",(?!\d{3})", ".", text), kind))
            except ValueError as error:
                raise self.problem(column, f"{error}.") from None
        if len(text) > 100 or not NUMBER.fullmatch(text) or not math.isfinite(value := float(text.replace(",", "."))):
            raise self.problem(column, "should be a number.")
        return value


@lru_cache(maxsize=4096)
def column_name(text: str) -> str:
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
        sheets = [list(sheet.iter_rows(values_only=True, max_col=SHEET_COLUMNS)) for sheet in book.worksheets]
    except Exception as error:  # openpyxl passes on whatever its XML and zip readers raise.
        raise problem_at(path, None, f"cannot be read as an .xlsx workbook: {error}.") from error
    return [
        ((line, ["" if cell is None else str(cell).strip() for cell in row]) for line, row in enumerate(sheet, 1))
        for sheet in sheets
    ]


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() in (".xlsx", ".xlsm")


def readings_of(path: Path) -> list[Lines]:
    """Return the numbered lines of each sheet of a workbook, or those of a text file as split by each delimiter."""
    if is_workbook(path):
        return _sheets(path)
    text = read_text(path)
    return [_text_lines(text, delimiter, path) for delimiter in DELIMITERS]


def _find_header(candidates: list[Lines], columns: Sequence[str], column_of: ColumnOf) -> tuple[int, list[str], Lines]:
    """Find the first line that names the most columns, with any delimiter or on any sheet, and the lines after it."""
    most = 0
    header: tuple[int, list[str], Lines] = (1, [], iter(()))
    for lines in candidates:
        top = list(islice(lines, LINES_ABOVE_HEADER))
        for index, (line, cells) in enumerate(top):
            names = [column_name(cell) for cell in cells]
            if (count := len(set(map(column_of, names)).intersection(columns))) > most:
                most, header = count, (line, names, chain(top[index + 1 :], lines))
        if most == len(columns):
            break
    return header


def _missing_columns(names: list[str], required: Sequence[str]) -> Iterator[str]:
    for column in required:
        if column not in names:
            similar = nearest_name(column, (name for name in names if name and name not in required))
            yield f'the column "{column}" is missing.' + (f' The header has "{similar}".' if similar else "")


def _is_comment(cells: list[str], required: Sequence[str]) -> bool:
    """Tell a comment from a row. If no column is required, a row that begins with `#1` or `#N/A` is not a comment."""
    if required:
        return cells[0].startswith("#") and not any(cells[len(required) - 1 :])
    return cells[0].startswith("# ") and not any(map(NUMBER.fullmatch, cells[1:]))


def read_table(path: Path, columns: Sequence[str], most_rows: int, column_of: ColumnOf | None = None) -> list[Row]:
    """Read the rows under the header of a CSV file or a workbook, with column names in lower case.

    All the columns are required, unless `column_of` is given. Then the header need only name one of them.
    """
    required = () if column_of else columns
    header_line, names, lines = _find_header(readings_of(path), columns, column_of or str)
    if not names:
        wanted = f"{'the' if required else 'some of the'} columns {', '.join(columns)}"
        raise problem_at(path, 1, f"no header found. One line should name {wanted}.")
    if missing := [f"{path}:{header_line}: {cause}" for cause in _missing_columns(names, required)]:
        raise InputError(*missing)
    for name in required or filter(column_of, names):
        if names.count(name) > 1:
            raise problem_at(path, header_line, f'the column "{name}" is given twice.')
    rows = []
    for line, cells in lines:
        if not any(cells) or _is_comment(cells, required):
            continue
        if column_name(cells[0]) == names[0] and list(map(column_name, cells)) == names:
            continue  # Files that were pasted end to end repeat their header.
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
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")) and not NUMBER.fullmatch(value):
        return f"'{value}"  # A spreadsheet would otherwise run it as a formula.
    return "" if value is None or value != value else value


def write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_as_cell, header))
    writer.writerows(map(_as_cell, row) for row in rows)
    write_text(path, text.getvalue())

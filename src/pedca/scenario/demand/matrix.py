"""A matrix of trips, with origins down the side and destinations along the top, read as one row for each cell."""

from collections.abc import Iterator
from pathlib import Path

from pedca.errors import problem_at
from pedca.files.tables import LINES_ABOVE_HEADER, NUMBER, SHEET_COLUMNS, Row, is_workbook

NO_TRIPS = ("", "-", "\N{EN DASH}", "\N{EM DASH}", "x", "X")
Sheet = list[tuple[int, list[str]]]


def _names_in(cells: list[str]) -> int:
    return sum(map(bool, cells[1:]))


def header_of(sheet: Sheet) -> tuple[int, int]:
    """Return how many destinations a sheet names, and the index of their line, which is the widest above the counts."""
    most, header = 0, 0
    for index, (_, cells) in enumerate(sheet[:LINES_ABOVE_HEADER]):
        has_numbers = any(map(NUMBER.fullmatch, cells[1:]))
        if has_numbers and most > 1:
            break
        if _names_in(cells) > most:  # Areas may be named by numbers.
            most, header = _names_in(cells), index
    return most, header


def matrix_rows(path: Path, sheet: Sheet) -> Iterator[Row]:
    (header_line, names), *lines = sheet[header_of(sheet)[1] :]
    if is_workbook(path) and any(names[SHEET_COLUMNS - 1 :]):
        raise problem_at(path, header_line, f"only {SHEET_COLUMNS - 1} columns of a sheet are read. Save it as CSV.")
    lines = [(line, cells) for line, cells in lines if any(cells) and not cells[0].startswith("# ")]
    side = min((next(column for column, cell in enumerate(cells) if cell) for _, cells in lines), default=0)
    for line, cells in lines:
        if len(cells) < len(names) and any(names[len(cells) :]):
            cause = f"has fewer cells than line {header_line}, which is taken for the top of a matrix. Fill it with 0."
            raise problem_at(path, line, cause)
        for column, count in enumerate(cells[side + 1 :], side + 1):
            if count not in NO_TRIPS:
                to = names[column] if column < len(names) else ""
                yield Row(path, line, {"from": cells[side], "to": to, "count": count}, header_line)

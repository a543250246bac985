"""The reading of a table of trips, which is a list or a matrix."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from pedca import limits
from pedca.errors import InputError, nearest_name, problem_at
from pedca.files.tables import LINES_ABOVE_HEADER, NUMBER, Row, column_name, is_workbook, read_table, readings_of
from pedca.files.text import require_file
from pedca.scenario.demand.matrix import header_of, matrix_rows
from pedca.scenario.demand.times import MINUTES_AND_SECONDS, TIMES_OF_DAY, UNITS, seconds_into_run
from pedca.scenario.people_table import GROUPED_THOUSANDS, MOST_PROBLEMS, SUMMARY

COLUMNS = ("from", "to", "count", "start", "end")
REQUIRED, TIMES = COLUMNS[:3], COLUMNS[3:]
OTHER_NAMES = {"origin": "from", "destination": "to", "trips": "count", "people": "count"}
TIME_HEADING = re.compile(
    rf"(start|end)(?:_time)?(?:[_(\[/]+(?:in_)?({'|'.join([*UNITS, *MINUTES_AND_SECONDS, *TIMES_OF_DAY])})[)\]]?)?"
)
ABOUT_TIME = re.compile(r"start|begin|(?<![a-z])end|until|finish|time|hour|period|interval|duration|depart|arriv")


class TripRow(NamedTuple):
    origin: str
    destination: str
    people: float
    start: float | None
    end: float | None
    line: int


def _column_of(heading: str) -> str | None:
    if match := TIME_HEADING.fullmatch(heading):
        return match[1]
    return heading if heading in REQUIRED else OTHER_NAMES.get(heading)


def _is_list_header(cells: list[str]) -> bool:
    return len({_column_of(column_name(cell)) for cell in cells}.intersection(REQUIRED)) > 1


def _headings(row: Row) -> dict[str, str]:
    """Return the heading of each column that is read. Times under another heading would be lost, so it is refused."""
    headings: dict[str, str] = {}
    for heading in row.cells:
        if (column := _column_of(heading)) in headings:
            raise problem_at(row.path, row.header_line, f'the column "{column}" is given twice.')
        if column:
            headings[column] = heading
    for column in (column for column in REQUIRED if column not in headings):
        raise problem_at(row.path, row.header_line, f'the column "{column}" is missing.')
    for heading in row.cells if len(headings) < len(COLUMNS) else ():
        if not _column_of(heading) and (ABOUT_TIME.search(heading) or nearest_name(heading, TIMES)):
            cause = f'the column "{heading}" is not read. Name it "start" or "end" if it is that, or else remove it.'
            raise problem_at(row.path, row.header_line, cause)
    return headings


def _without_totals(rows: list[Row], side: str) -> list[Row]:
    """Leave out a matrix's row or column of totals. It must add up, since an area could have such a name."""
    totals = {name for name in {row.cells[side] for row in rows} if SUMMARY.fullmatch(name[:100])}
    kept = [row for row in rows if row.cells[side] not in totals]
    across = "to" if side == "from" else "from"
    for total in (row for row in rows if row.cells[side] in totals and not SUMMARY.fullmatch(row.cells[across][:100])):
        parts = [row.number("count") for row in kept if row.cells[across] == total.cells[across]]
        if not math.isclose(total.number("count"), sum(parts), rel_tol=0.01, abs_tol=0.5):
            raise total.problem("count", f'the trips {across} "{total.cells[across]}" add up to {sum(parts):g}.')
    return kept


def _rows(path: Path) -> list[Row]:
    sheets = [list(lines) for lines in readings_of(path)]
    lists = [sheet for sheet in sheets if any(_is_list_header(cells) for _, cells in sheet[:LINES_ABOVE_HEADER])]
    matrices = [sheet for sheet in sheets if header_of(sheet)[0] > 1]
    if is_workbook(path) and len(lists or matrices) > 1:
        raise problem_at(path, None, "several of its sheets could hold the trips. Keep only one of them.")
    if lists:
        return read_table(path, COLUMNS, limits.TRIP_ROWS, _column_of)
    if not matrices:
        cause = "no header found. One line should name the columns from, to and count, or a matrix's destinations."
        raise problem_at(path, 1, cause)
    rows = list(matrix_rows(path, max(matrices, key=lambda sheet: header_of(sheet)[0])))
    _check_marks(rows, ["count"])
    return _without_totals(_without_totals(rows, "from"), "to")


def _check_marks(rows: list[Row], headings: Iterable[str]) -> None:
    """Refuse a number such as 1,200, unless another in its column shows that the mark is a decimal one."""
    for heading in headings:
        cells = [(row, row.cells[heading].lstrip("'")) for row in rows]
        plain = [text for _, text in cells if NUMBER.fullmatch(text) and not GROUPED_THOUSANDS.fullmatch(text)]
        decimal_marks = set("".join(plain)) & {".", ","}
        for row, text in cells:
            if GROUPED_THOUSANDS.fullmatch(text) and {text[-4]} != decimal_marks:
                cause = "that could be thousands. Write no mark for thousands, or add a 0 to a fraction."
                raise row.problem(heading, cause)


def _time(row: Row, heading: str | None, clock: float | None) -> float | None:
    if heading is None or not row.cells[heading]:
        return None
    match = TIME_HEADING.fullmatch(heading)
    try:
        return seconds_into_run(row.cells[heading].lstrip("'"), clock, match[2] if match else None)
    except ValueError as error:
        raise row.problem(heading, f"{error}.") from None


def _trip(row: Row, headings: dict[str, str], clock: float | None) -> TripRow:
    origin, destination = (row.cells[headings[column]] for column in ("from", "to"))
    for column, name in (("from", origin), ("to", destination)):
        if not name:
            raise row.problem(headings[column], "should name an area. If this is a total, remove it.")
    if not 0 <= (people := row.number(headings["count"])) <= limits.PEOPLE:
        raise row.problem(headings["count"], f"should be from 0 to {limits.PEOPLE:,}.")
    if people and origin == destination:
        raise row.problem(headings["count"], f'a trip from "{origin}" to itself is no walk. Write 0, or add an area.')
    start, end = (_time(row, headings.get(column), clock) for column in TIMES)
    if end and 0 < end - (start or 0) < 1:  # Without its format, a spreadsheet's time is a share of a day.
        raise row.problem(headings["end"], "that is under a second after the start. Write the times with their unit.")
    return TripRow(origin, destination, people, start, end, row.line)


@lru_cache(maxsize=16)
def _read(path: Path, clock: float | None, _version: tuple[int, ...]) -> tuple[TripRow, ...]:
    rows, trips = _rows(path), []
    problems: list[str] = []
    headings = _headings(rows[0]) if rows else {}
    _check_marks(rows, (heading for column, heading in headings.items() if column not in ("from", "to")))
    for row in rows:
        try:
            trips.append(_trip(row, headings, clock))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*list(dict.fromkeys(problems))[:MOST_PROBLEMS])
    if not any(trip.people for trip in trips):
        raise problem_at(path, None, "has no trips. It needs the columns from, to and count, or a matrix of counts.")
    return tuple(trip for trip in trips if trip.people)


def read_trips(path: Path, clock: float | None) -> tuple[TripRow, ...]:
    """Read the trips that anyone makes. `clock` is the time of day at which the run begins, in seconds."""
    require_file(path)
    state = path.stat()
    return _read(path, clock, (state.st_ino, state.st_size, state.st_mtime_ns, state.st_ctime_ns))

"""A fire as a table, with a row for an area from a time on."""

import difflib
import math
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pedca import limits
from pedca.errors import listed, problem_at
from pedca.files.tables import NUMBER, Row, read_table
from pedca.hazards.fire import QUANTITIES, Fire, Sampling
from pedca.hazards.formulas import Air
from pedca.hazards.history import KEPT_VALUES, history_of
from pedca.hazards.readers.units import CLEAR_AIR, FACTORS, plain_unit
from pedca.quantities import CLOCK, METRES_PER_UNIT, SECONDS_PER_UNIT


class NumericColumn(NamedTuple):
    factors: dict[str, float]
    unit: str
    least: float
    most: float
    doubtful_below: float = 0.0
    """A column that states no unit, and stays below this, is likely in a larger unit."""


NUMERIC = {
    "time": NumericColumn(SECONDS_PER_UNIT | {"seconds": 1.0, "minutes": 60.0}, "s", 0, 1e7),
    "extinction": NumericColumn(FACTORS["extinction"], "1/m", 0, 1000),
    "visibility": NumericColumn(METRES_PER_UNIT, "m", 0.01, 1e6),
    "temperature": NumericColumn(FACTORS["temperature"], "°C", -60, 2000),
    "co": NumericColumn(FACTORS["co"], "ppm", 0, 1e6, 5),
    "co2": NumericColumn(FACTORS["co2"], "%", 0, 100, 0.2),
    "o2": NumericColumn(FACTORS["o2"], "%", 1, 25),
    "hcn": NumericColumn(FACTORS["hcn"], "ppm", 0, 1e6, 0.1),
}
COLUMNS = ("area", *NUMERIC)
SYNONYMS = {
    "extinction_coefficient": "extinction",
    "temp": "temperature",
    "carbon_monoxide": "co",
    "carbon_dioxide": "co2",
    "oxygen": "o2",
    "hydrogen_cyanide": "hcn",
}
# A heading may be written as `co`, `CO (ppm)`, `CO [ppm]`, `co/ppm` or `co_ppm`.
NAMES = "|".join(sorted([*COLUMNS, *SYNONYMS], key=len, reverse=True))
HEADING = re.compile(rf"({NAMES})(?:_?[(\[/]_?(?:in_)?([^,;|\t)\]]+?)_?[)\]]?|_(?:in_)?([^,;|\t]+))?")
CELL = re.compile(rf"(?P<number>{NUMBER.pattern})\s*(?P<unit>[^\d\s.,].*|(?<=\s)1/m)?")
GROUPED_THOUSANDS = re.compile(r"\+?[1-9][0-9]{0,2}[.,][0-9]{3}")
Headings = dict[str, tuple[str, str]]
"""Each column has this heading in the file, and this unit, which may be empty."""


def _column_and_unit(heading: str) -> tuple[str | None, str]:
    if not (match := HEADING.fullmatch(unicodedata.normalize("NFKC", heading.replace("º", "°")).lower())):
        return None, ""
    column, unit = SYNONYMS.get(match[1], match[1]), plain_unit(match[2] or match[3] or "")
    return (None, "") if match[3] and (column == "area" or unit not in NUMERIC[column].factors) else (column, unit)


def _headings(first: Row) -> tuple[Headings, list[str]]:
    """Return the columns that are read, and the other headings."""
    headings: Headings = {}
    unread, at = [], (first.path, first.header_line)
    for heading in filter(None, first.cells):
        column, unit = _column_and_unit(heading)
        if column is None:
            unread.append(heading)
        elif column in headings:
            raise problem_at(*at, f'the column "{column}" is given twice.')
        elif unit and column in NUMERIC and unit not in NUMERIC[column].factors:
            raise problem_at(*at, f'{column} is in "{unit}", but should be in {NUMERIC[column].unit}. Convert it.')
        else:
            headings[column] = heading, unit
    absent = [column for column in COLUMNS if column not in headings]
    for heading in unread:
        contained = [column for column in absent if column in re.findall("[a-z0-9]+", heading)]
        if meant := contained or difflib.get_close_matches(heading.partition("_")[0], absent, 1, 0.65):
            cause = f'the column "{heading}" is not read. Name it "{meant[0]}" if it is that; else rename or remove it.'
            raise problem_at(*at, cause)
    for column in filter(absent.__contains__, ("area", "time")):
        raise problem_at(*at, f'the column "{column}" is missing. For a fire from FDS, give its .smv file.')
    if len(headings) == 2:
        raise problem_at(*at, f"the table should have one or more of the columns {', '.join(COLUMNS[2:])}.")
    return headings, unread


def _value(row: Row, column: str, heading: str, unit: str) -> float:
    text, (factors, usual, least, most, _) = row.cells[heading].lstrip("'"), NUMERIC[column]
    if column == "time" and CLOCK.fullmatch(text):
        value = row.number(heading, "time")
    elif len(text) <= 100 and (match := CELL.fullmatch(text)):
        if (unit := plain_unit(match["unit"] or unit or usual)) not in factors:
            raise row.problem(heading, f"should be a number in {usual}.")
        value = float(match["number"].replace(",", ".")) * factors[unit]
    else:
        raise row.problem(heading, "should be a number.")
    if not least <= value <= most:
        raise row.problem(heading, f"should be from {least:g} to {most:,.0f} {usual}.")
    return value


def _check_decimal_marks(rows: list[Row], headings: Headings) -> None:
    """Refuse a mark that may group thousands, unless the other numbers show that it is the decimal mark."""
    doubtful, marks = [], set()
    for column in filter(headings.__contains__, NUMERIC):
        heading = headings[column][0]
        for row in rows:
            number = match[0] if (match := NUMBER.match(row.cells[heading].lstrip("'"))) else ""
            if GROUPED_THOUSANDS.fullmatch(number) and int(re.sub("[.,]", "", number)) <= NUMERIC[column].most:
                doubtful.append((row, heading, number[-4]))
            else:
                marks |= {".", ","} & set(number)
    for row, heading, mark in doubtful:
        if marks != {mark}:
            raise row.problem(
                heading, "that could be thousands. Write no mark for thousands, or add a 0 to a fraction."
            )


def _unit_warnings(rows: list[Row], headings: Headings) -> list[str]:
    warnings = []
    for column in filter(headings.__contains__, NUMERIC):
        (heading, unit), usual = headings[column], NUMERIC[column].unit
        peak = max((row.number(heading) for row in rows if NUMBER.fullmatch(row.cells[heading])), default=0)
        if not unit and 0 < peak < NUMERIC[column].doubtful_below:
            warnings.append(
                f"{column} is read in {usual}, and reaches only {peak:g}. If it is in another unit, the dose is far "
                f'too low. Put the unit in the heading, as in "{column} ({usual})".'
            )
    return warnings


def _check_spellings(rows: list[Row], heading: str) -> None:
    """Refuse two spellings of one area, each of which would have only some of its values."""
    first: dict[str, str] = {}
    for row in rows:
        area = row.cells[heading]
        if (other := first.setdefault(unicodedata.normalize("NFKC", area).casefold().rstrip("."), area)) != area:
            raise row.problem(heading, f'an earlier row has "{other}". Spell them alike.')


def _entries(rows: list[Row], headings: Headings, factor: float) -> dict[tuple[float, str], dict[str, float]]:
    """Return the values that the table gives, by time and area."""
    entries = {}
    lines: dict[tuple[float, str], int] = {}
    for row in rows:
        if not (area := row.cells[headings["area"][0]]):
            raise row.problem(headings["area"][0], "should name an area.")
        filled = [column for column in NUMERIC if column in headings and row.cells[headings[column][0]]]
        time = _value(row, "time", *headings["time"])
        values = {column: _value(row, column, *headings[column]) for column in filled if column != "time"}
        if "visibility" in values:
            values["extinction"] = max(factor / values.pop("visibility"), values.get("extinction", 0))
        if (key := (time, area)) in lines:
            raise problem_at(row.path, row.line, f'"{area}" at {time:g} s is on line {lines[key]} too. Keep one row.')
        entries[key], lines[key] = values, row.line
    return entries


def read_fire_table(path: Path, sampling: Sampling) -> Fire:
    rows = read_table(path, COLUMNS, limits.FIRE_TABLE_ROWS, column_of=lambda heading: _column_and_unit(heading)[0])
    headings, unread = _headings(rows[0])
    entries = _entries(rows, headings, sampling.limits.visibility_factor)
    _check_decimal_marks(rows, headings)
    _check_spellings(rows, headings["area"][0])
    zones = {area: point for point, area in enumerate(dict.fromkeys(area for _, area in entries))}
    changes: dict[float, list[tuple[str, int, float]]] = {}
    for (time, area), values in entries.items():
        changes.setdefault(time, []).extend((quantity, zones[area], value) for quantity, value in values.items())
    given = {quantity for values in entries.values() for quantity in values}
    if not given:
        raise problem_at(path, None, "has areas and times, but no values.")
    if len(changes) * len(zones) > KEPT_VALUES:
        cause = f"has {len(changes):,} times and {len(zones):,} areas. The limit on their product is {KEPT_VALUES:,}."
        raise problem_at(path, None, cause)
    times = np.array(sorted(changes))
    air = {quantity: np.full(len(zones), CLEAR_AIR[quantity]) for quantity in QUANTITIES if quantity in given}

    def air_at(frame: int) -> Air:
        for quantity, point, value in changes[times[frame]]:  # An empty cell leaves the earlier value in force.
            air[quantity][point] = value
        return Air(**air)

    history = history_of(times, air_at, len(zones), sampling.limits, is_stepwise=True)
    warnings = _unit_warnings(rows, headings) + [f"these columns are not read: {listed(unread)}."] * bool(unread)
    return Fire("table", history, (0.0, math.inf), 0.0, tuple(air), zones=zones, warnings=warnings)

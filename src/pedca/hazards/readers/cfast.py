"""The table of compartments that the zone model CFAST writes."""

import csv
import io
import math
import re
from pathlib import Path

import numpy as np

from pedca import limits
from pedca.arrays import Floats
from pedca.errors import excerpt, problem_at
from pedca.files.text import read_text
from pedca.hazards.fire import Fire, Sampling
from pedca.hazards.formulas import Air
from pedca.hazards.history import history_of
from pedca.hazards.readers.units import FACTORS, is_impossible, plain_unit
from pedca.quantities import METRES_PER_UNIT, SECONDS_PER_UNIT

HEADER = re.compile(r'"?Time"?([,;\t]).*\n"?Simulation Time')
HEADER_ROWS = 4  # They give the short names, the long names, the rooms and the units.
SHORT_NAMES = {"extinction": "OD", "temperature": "T", "co": "CO", "co2": "CO2", "o2": "O2", "hcn": "HCN"}
BARE_EXPONENT = re.compile(r"(?<=\d)(?=[-+]\d{3}$)")  # Fortran drops the E before an exponent of three digits.


def is_from_cfast(path: Path) -> bool:
    return bool(HEADER.match(read_text(path)))


class _Columns:
    def __init__(self, path: Path) -> None:
        text = read_text(path)
        delimiter = match[1] if (match := HEADER.match(text)) else ","
        reader = csv.reader(io.StringIO(text), delimiter=delimiter)
        try:
            rows = {line: [cell.strip() for cell in row] for line, row in enumerate(reader, 1) if "".join(row).strip()}
        except csv.Error as error:
            raise problem_at(path, reader.line_num, f"cannot be read as a table: {error}.") from error
        self.path, self.lines, self.rows = path, list(rows), list(rows.values())
        self.places = {name: place for place, name in enumerate(self.rows[0])}
        if "ULT_1" not in self.places:
            wanted = f"{path.stem.rpartition('_')[0] or path.stem}_compartments.csv"
            raise problem_at(path, None, f'is from CFAST, but does not describe its rooms. Give "{wanted}".')
        for line, row in rows.items():
            if len(row) != len(self.rows[0]):
                cause = f"has {len(row)} values under {len(self.rows[0])} columns. It is cut, or still being written."
                raise problem_at(path, line, cause)
        if not 1 <= (count := len(rows) - HEADER_ROWS) <= limits.FIRE_FRAMES:
            raise problem_at(path, None, f"has {max(count, 0):,} times, and should have 1 to {limits.FIRE_FRAMES:,}.")

    def values(self, name: str, factors: dict[str, float], quantity: str | None = None) -> Floats:
        if name not in self.places:
            raise problem_at(self.path, 1, f'the column "{name}" is missing.')
        *_, unit = (row[self.places[name]] for row in self.rows[:HEADER_ROWS])
        if plain_unit(unit) not in factors:
            raise problem_at(self.path, self.lines[3], f'{name} is in "{excerpt(unit)}", which is no known unit of it.')
        cells = [row[self.places[name]] for row in self.rows[HEADER_ROWS:]]
        values = np.array([_number(cell) * factors[plain_unit(unit)] for cell in cells])
        for row in np.flatnonzero(is_impossible(quantity, values) if quantity else ~(abs(values) < 1e9)):
            cause = f'{name} is "{excerpt(cells[row])}", which is no possible value.'
            raise problem_at(self.path, self.lines[HEADER_ROWS + row], cause)
        return values


def _number(cell: str) -> float:
    try:
        return float(BARE_EXPONENT.sub("E", cell.replace(",", ".")))
    except ValueError:
        return math.nan


def _at_height(columns: _Columns, quantity: str, room: str, height: float) -> Floats:
    upper = columns.values(f"UL{SHORT_NAMES[quantity]}_{room}", FACTORS[quantity], quantity)
    if f"LLT_{room}" not in columns.places:  # A shaft has one layer.
        return upper
    lower = columns.values(f"LL{SHORT_NAMES[quantity]}_{room}", FACTORS[quantity], quantity)
    return np.where(columns.values(f"HGT_{room}", METRES_PER_UNIT) < height, upper, lower)


def read_cfast(path: Path, sampling: Sampling) -> Fire:
    columns = _Columns(path)
    times = columns.values("Time", SECONDS_PER_UNIT)
    for row in np.flatnonzero(np.diff(times) <= 0):
        raise problem_at(path, columns.lines[HEADER_ROWS + row + 1], "the time should be later than in the row above.")
    rooms: dict[str, str] = {}
    for name, place in columns.places.items():
        if name.startswith("ULT_"):
            if (room := columns.rows[2][place]) in rooms:
                raise problem_at(path, columns.lines[2], f'two rooms are called "{excerpt(room)}". Rename one.')
            rooms[room] = name.removeprefix("ULT_")
    air = {
        quantity: np.column_stack([_at_height(columns, quantity, room, sampling.height) for room in rooms.values()])
        for quantity, name in SHORT_NAMES.items()
        if any(f"UL{name}_{room}" in columns.places for room in rooms.values())
    }
    if "extinction" in air:
        air["extinction"] *= math.log(10)  # CFAST gives the optical density.

    def air_at(frame: int) -> Air:
        return Air(**{quantity: values[frame] for quantity, values in air.items()})

    history = history_of(times, air_at, len(rooms), sampling.limits, is_stepwise=False)
    span, gap = (float(times[0]), float(times[-1])), float(np.diff(times).max(initial=0))
    return Fire("cfast", history, span, gap, tuple(air), zones={room: point for point, room in enumerate(rooms)})

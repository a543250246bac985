"""The times of trips. `8:15` may be a time of day or minutes and seconds, so the user must say which."""

import re

from pedca.files.tables import NUMBER
from pedca.quantities import CLOCK, SECONDS_PER_UNIT, in_base_units

UNITS = SECONDS_PER_UNIT | {"seconds": 1.0, "minutes": 60.0, "hours": 3600.0}
MINUTES_AND_SECONDS, TIMES_OF_DAY = ("m:ss", "mm:ss"), ("h:mm", "hh:mm", "h:mm:ss", "hh:mm:ss")
TIME_OF_DAY = re.compile(r"(\d{1,2}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?\s*(?:([ap])\.?m\.?)?", re.IGNORECASE)
LATEST = 1e9
AMBIGUOUS = (
    "a time with a colon is ambiguous here. For times of day, set demand.clock to the time at which the run begins. "
    'Otherwise write a unit, as in "90 s", or head a column of a CSV file "start (m:ss)"'
)


def time_of_day(text: str) -> float:
    """Return the seconds since midnight. Hours from 24 on are those of the next day."""
    if not (match := TIME_OF_DAY.fullmatch(text)) or (match[4] and not 1 <= int(match[1]) <= 12):
        raise ValueError("with demand.clock it should be a time of day without a date, such as 08:15")
    hours = int(match[1]) % 12 + 12 * (match[4].lower() == "p") if match[4] else int(match[1])
    return hours * 3600 + int(match[2]) * 60 + float(match[3] or 0)


def _duration(text: str, unit: str | None) -> float:
    if unit in MINUTES_AND_SECONDS:
        # A spreadsheet takes a typed 1:30 for hours and minutes, and saves it as 01:30:00.
        if not CLOCK.fullmatch(text) or text.count(":") > 1:
            raise ValueError('should be minutes and seconds, such as 1:30. In a spreadsheet, write "90 s"')
        return float(in_base_units(text, "time"))
    if ":" in text or unit in TIMES_OF_DAY:
        raise ValueError(AMBIGUOUS)
    if NUMBER.fullmatch(text):
        return float(text.replace(",", ".")) * UNITS[unit or "s"]
    if isinstance(seconds := in_base_units(re.sub(r",(?!\d{3})", ".", text), "time"), str):
        raise ValueError('should be a time, such as "90 s" or "15 min"')
    return float(seconds)


def seconds_into_run(text: str, clock: float | None, unit: str | None = None) -> float:
    """Read a time under a heading with this unit. A ValueError says what is wrong with it."""
    if clock is None:
        if not 0 <= (seconds := _duration(text, unit)) <= LATEST:
            raise ValueError(f"should be from 0 to {LATEST:,.0f} seconds")
        return seconds
    if unit not in (None, *TIMES_OF_DAY):
        raise ValueError(f"with demand.clock it should be a time of day, and not in {unit}")
    if (seconds := round(time_of_day(text) - clock, 2)) < 0:
        raise ValueError("that is before demand.clock. Past midnight, count on from 24:00")
    return seconds

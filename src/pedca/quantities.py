"""Quantities that are written with their unit, such as `90 cm`, `2 min` or `25/min`."""

import re
from typing import Any

METRES_PER_UNIT = {"m": 1.0, "cm": 0.01, "mm": 0.001, "km": 1000.0, "ft": 0.3048, "in": 0.0254}
SECONDS_PER_UNIT = {"s": 1.0, "sec": 1.0, "ms": 0.001, "min": 60.0, "h": 3600.0}
UNITS = {
    "length": METRES_PER_UNIT,
    "time": SECONDS_PER_UNIT,
    "rate": {"/s": 1.0, "/min": 1 / 60, "/h": 1 / 3600},
    "speed": {"m/s": 1.0, "km/h": 1 / 3.6, "m/min": 1 / 60, "ft/s": 0.3048, "ft/min": 0.3048 / 60, "mph": 0.44704},
    "density": {"/m2": 1.0, "/ft2": 0.3048**-2},
    "acceleration": {"m/s2": 1.0, "ft/s2": 0.3048},
    "temperature": {"c": 1.0},
}
# Each kind has its base unit in three spellings: as users write it, as netCDF names it, and as a page shows it.
BASE_UNITS = {
    "length": ("m", "m", "m"),
    "time": ("s", "s", "s"),
    "rate": ("/s", "s-1", "people/s"),
    "speed": ("m/s", "m s-1", "m/s"),
    "density": ("/m2", "m-2", "people/m²"),
    "acceleration": ("m/s2", "m s-2", "m/s²"),
    "temperature": ("C", "degC", "°C"),
}
QUANTITY = re.compile(r"\s*([-+]?(?:\d[\d,]*\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*°?((?!e[-+]?\d)[a-z/][a-z/ ^²2]*)", re.I)
CLOCK = re.compile(r"\d{1,6}(:[0-5]\d){1,2}(\.\d+)?")  # 1:20 is 80 s.
PEOPLE = re.compile(r"^(people|persons?|p)(?=/)")


def _parsed(text: str) -> tuple[str, str] | None:
    if len(text) > 100 or not (match := QUANTITY.fullmatch(text)):
        return None
    return match[1], PEOPLE.sub("", re.sub(r"[ ^]", "", match[2].lower()).replace("²", "2"))


def kind_of(value: Any) -> str | None:
    """Return the kind of a quantity that is written with a unit, such as "length"."""
    parsed = _parsed(value) if isinstance(value, str) else None
    return next((kind for kind, units in UNITS.items() if parsed and parsed[1] in units), None)


def kind_in(units: str) -> str | None:
    """Return the kind of quantity that has these netCDF units."""
    return next((kind for kind, (_, named, _) in BASE_UNITS.items() if named == units), None)


def netcdf_units(kind: str | None) -> str:
    return BASE_UNITS[kind][1] if kind else "1"


def written_with_unit(number: float, kind: str) -> str:
    return f"{number!r} {BASE_UNITS[kind][0]}"


def shown_unit(units: str) -> str:
    """Return the unit as it follows a number in a sentence, such as " people/s". It is empty for a pure number."""
    return f" {BASE_UNITS[kind][2]}" if (kind := kind_in(units)) else ""


def with_unit(name: str, units: str) -> str:
    """Return an axis label, which is the name followed by its unit."""
    return f"{name} ({shown.strip()})" if (shown := shown_unit(units)) else name


def unit_called(metres: float) -> str:
    return next((name for name, size in METRES_PER_UNIT.items() if abs(size / metres - 1) < 1e-4), f"{metres:g} m")


def in_base_units(value: Any, kind: str) -> Any:
    """Convert to metres and seconds. A value without a unit is returned unchanged, and a wrong unit is a ValueError."""
    if kind == "time" and isinstance(value, str) and CLOCK.fullmatch(value):
        return sum(float(part) * 60**place for place, part in enumerate(reversed(value.split(":"))))
    if not isinstance(value, str) or not (parsed := _parsed(value)):
        return value
    number, unit = parsed
    if unit not in UNITS[kind]:
        raise ValueError(f"should be {'an' if kind[0] == 'a' else 'a'} {kind}, in one of {', '.join(UNITS[kind])}")
    if "," in number:
        raise ValueError("should have a decimal point, and no comma")
    return float(f"{float(number) * UNITS[kind][unit]:.12g}")  # Rounding makes 180 cm exactly 1.8.

"""The unit in which a form's field takes a plain number."""

from collections.abc import Iterator
from typing import Any, get_args

from pydantic.fields import FieldInfo

from pedca import settings

BY_VALIDATOR = (
    (settings.LENGTH, "m"),
    (settings.TIME, "s"),
    (settings.RATE, "/s"),
    (settings.SPEED, "m/s"),
    (settings.DENSITY, "/m²"),
    (settings.ACCELERATION, "m/s²"),
    (settings.TEMPERATURE, "°C"),
)
# These keys hold a distribution, a profile or a count, whose type does not carry its unit.
BY_NAME = dict.fromkeys(("delay", "alarm", "wait", "until", "prepare", "service"), "s")
BY_NAME |= {"speed": "m/s", "rate": "/s", "density": "/m²", "count": "people", "capacity": "people"}


def _annotations_in(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _annotations_in(argument)


def unit_of(name: str, info: FieldInfo) -> str:
    parts = [*info.metadata, *_annotations_in(info.annotation)]
    units = [unit for validator, unit in BY_VALIDATOR if any(part is validator for part in parts)]
    return units[0] if len(units) == 1 else BY_NAME.get(name, "")

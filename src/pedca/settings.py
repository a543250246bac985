"""The base class of all that users write in YAML, and its common value types."""

import re
from functools import partial
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from pedca.quantities import in_base_units

GROUPED_DIGITS = re.compile(r"[1-9]\d{0,2}(\.\d{3})+")


class AmbiguousNumberError(ValueError):
    """A whole number such as 1.000, whose point may be a thousands separator."""


class Settings(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,
        defer_build=True,
    )


def _refuse_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("should be a number")
    return value


def _refuse_grouped_digits(value: Any) -> Any:
    if GROUPED_DIGITS.fullmatch(text := str(value)):
        raise AmbiguousNumberError(f"is ambiguous: write {text.replace('.', '')} if the point groups thousands")
    return value


def as_list(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


Number = Annotated[float, BeforeValidator(_refuse_truth_value)]
Whole = Annotated[int, BeforeValidator(_refuse_truth_value), BeforeValidator(_refuse_grouped_digits)]
Positive = Annotated[float, Field(gt=0, le=1e9), BeforeValidator(_refuse_truth_value)]
NonNegative = Annotated[float, Field(ge=0, le=1e9), BeforeValidator(_refuse_truth_value)]
Share = Annotated[float, Field(ge=0, le=1), BeforeValidator(_refuse_truth_value)]
Name = Annotated[str, Field(min_length=1, max_length=200)]
Names = Annotated[list[Name], Field(min_length=1), BeforeValidator(as_list)]
# Each of these validators lets a number be written with a unit of its kind.
LENGTH, TIME, RATE, SPEED, DENSITY, ACCELERATION, TEMPERATURE = (
    BeforeValidator(partial(in_base_units, kind=kind))
    for kind in ("length", "time", "rate", "speed", "density", "acceleration", "temperature")
)
Seconds = Annotated[NonNegative, TIME]

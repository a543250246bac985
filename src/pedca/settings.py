"""The base of everything that users write in YAML, and its common value types."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field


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


Number = Annotated[float, BeforeValidator(_refuse_truth_value)]
Whole = Annotated[int, BeforeValidator(_refuse_truth_value)]
Positive = Annotated[float, Field(gt=0, le=1e9), BeforeValidator(_refuse_truth_value)]
NonNegative = Annotated[float, Field(ge=0, le=1e9), BeforeValidator(_refuse_truth_value)]
Share = Annotated[float, Field(ge=0, le=1), BeforeValidator(_refuse_truth_value)]
Name = Annotated[str, Field(min_length=1, max_length=200)]

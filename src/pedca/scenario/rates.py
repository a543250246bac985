"""A group's rate of arrival is a number, or a profile of rates that each hold until the next time."""

import math
from itertools import pairwise
from typing import Annotated, Any

from pydantic import Field, PlainSerializer, PlainValidator, TypeAdapter

from pedca import limits
from pedca.settings import RATE, NonNegative, Number, Seconds

Profile = tuple[tuple[float, float], ...]
SteadyRate = Annotated[Number, Field(ge=1e-6), RATE]


def _rate_or_profile(value: Any) -> float | Profile:
    if not isinstance(value, list | tuple):
        return TypeAdapter(SteadyRate).validate_python(value)
    if not 0 < len(value) <= limits.RATES or not all(
        isinstance(pair, list | tuple) and len(pair) == 2 for pair in value
    ):
        raise ValueError(
            f"should be a rate, or up to {limits.RATES:,} pairs of a time and a rate, as in [[0, 5/s], [10 min, 0]]"
        )
    profile: Profile = TypeAdapter(tuple[tuple[Seconds, Annotated[NonNegative, RATE]], ...]).validate_python(value)
    for (earlier, _), (later, _) in pairwise(profile):
        if later <= earlier:
            raise ValueError(f"its times should ascend, but {later:g} s follows {earlier:g} s")
    if not any(rate for _, rate in profile):
        raise ValueError("all its rates are 0, so nobody would come")
    return profile


# Pydantic's own serializer would check the value twice, and warn that the list it made of a profile is no tuple.
RateOrProfile = Annotated[float | Profile, PlainValidator(_rate_or_profile), PlainSerializer(lambda rate: rate)]


def as_profile(rate: float | Profile) -> Profile:
    return rate if isinstance(rate, tuple) else ((0.0, rate),)


def people_in(rate: float | Profile | None) -> float:
    """Return how many people a rate brings in all. That is infinite unless it ends at 0."""
    if not isinstance(rate, tuple) or rate[-1][1]:
        return math.inf
    return sum((end - start) * per_second for (start, per_second), (end, _) in pairwise(rate))

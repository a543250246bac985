"""Trips become ordinary groups, so that nothing after reading a scenario needs to know of them."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from pedca import limits
from pedca.errors import InputError, problem_at
from pedca.files.documents import Document
from pedca.measures.journeys import pair_name
from pedca.scenario.demand.rounding import whole_people
from pedca.scenario.demand.table import TripRow, read_trips
from pedca.scenario.demand.times import seconds_into_run, time_of_day
from pedca.scenario.schema import DemandSettings, GroupSettings

SHARED_KEYS = {"choose", "population", "speed", "avoid", "together"}
Stream = tuple[str, str, float | None]
"""These are an origin, a destination, and the time at which all come, or None if they come over a period."""


def _setting(document: Document, key: str, text: str | None, read: Callable[[str], float]) -> float | None:
    try:
        return None if text is None else read(text)
    except ValueError as error:
        raise document.problem(("demand", key), f'demand.{key} is "{text}", but {error}.') from None


def _streams(demand: DemandSettings, path: Path, document: Document) -> dict[Stream, list[TripRow]]:
    """Gather the trips that make each group, with their times filled in."""
    clock = _setting(document, "clock", demand.clock, time_of_day)
    read = partial(seconds_into_run, clock=clock)
    usual_start, usual_end = (_setting(document, key, getattr(demand, key), read) for key in ("start", "end"))
    try:
        trips = read_trips(path, clock)
    except InputError as error:
        raise InputError(*(problem.named_at(document.place("demand")) for problem in error.problems)) from None
    streams: dict[Stream, list[TripRow]] = {}
    for trip in trips:
        start = next(time for time in (trip.start, usual_start, 0.0) if time is not None)
        end = next(time for time in (trip.end, usual_end, start) if time is not None)
        if end < start:
            raise problem_at(path, trip.line, f"it ends {end:g} s into the run, but starts later, at {start:g} s.")
        timed = trip._replace(start=start, end=end, people=trip.people * (demand.scale or 1))
        streams.setdefault((trip.origin, trip.destination, None if end > start else start), []).append(timed)
    if len(streams) > limits.TRIP_GROUPS:
        raise problem_at(path, None, f"makes {len(streams):,} groups, and the limit is {limits.TRIP_GROUPS:,}.")
    return streams


def _profile(trips: list[TripRow], count: int) -> list[tuple[float, float]]:
    """Return the rates that bring `count` people in the trips' proportions. Periods that overlap add up."""
    people, starts, ends = np.array([(trip.people, trip.start, trip.end) for trip in trips]).T
    times = np.union1d(starts, ends)
    rates = np.zeros(len(times))
    for rate, first, last in zip(people / (ends - starts), *np.searchsorted(times, [starts, ends]), strict=True):
        rates[first:last] += rate * (count / people.sum())
    return list(zip(times.tolist(), rates.tolist(), strict=True))


def groups_of_trips(demand: DemandSettings, path: Path, document: Document) -> Iterator[tuple[GroupSettings, str]]:
    """Yield each group with the place of its first trip. A pair has one group, and one for each arrival at once."""
    streams = _streams(demand, path, document)
    exact = np.array([sum(trip.people for trip in trips) for trips in streams.values()])
    if exact.sum() > limits.PEOPLE:
        raise problem_at(path, None, f"has {exact.sum():,.0f} trips, and the limit is {limits.PEOPLE:,}.")
    counts = whole_people(exact, [stream[0] for stream in streams], [stream[1] for stream in streams])
    shared = {key: value for key, value in demand if key in SHARED_KEYS and value is not None}
    for ((origin, destination, moment), trips), count in zip(streams.items(), counts.tolist(), strict=True):
        keys: dict[str, Any] = {"name": pair_name(origin, destination), "source": origin, "goal": destination}
        if moment is None and count:
            keys |= {"rate": _profile(trips, count), "arrivals": demand.arrivals}
        elif moment is not None and (moment or (origin, destination, None) in streams):
            keys |= {"name": f"{keys['name']} at {moment:.12g} s", "delay": moment}
        try:
            yield GroupSettings.model_validate(keys | shared | {"count": count}), f"{path}:{trips[0].line}"
        except ValidationError as error:
            first = error.errors()[0]
            cause = ": ".join(["these trips make no group", *map(str, first["loc"][:1]), first["msg"]])
            raise problem_at(path, trips[0].line, f"{cause.replace('Value error, ', '')}.") from None

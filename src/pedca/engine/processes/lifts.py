"""A lift's car: where it goes next, and who gets in and out."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np

from pedca.arrays import Floats
from pedca.engine.clock import Clock
from pedca.engine.devices import Lift
from pedca.engine.gates import first_step_from
from pedca.engine.state import LAST_PROGRESS

SIGN_OF_LIFE = 60.0  # seconds; a long trip is no gridlock


class Call(NamedTuple):
    person: int
    floor: int
    destination: int
    places: int
    """That they take in the car."""


class Landings(Protocol):
    """What a lift asks of a model."""

    def calls_made(self, clock: Clock) -> int:
        """A count that rises with each call of any lift."""

    def calls(self, clock: Clock, lift: Lift) -> list[Call]:
        """In the order in which those on one floor would get in."""

    def board(self, clock: Clock, lift: Lift, call: Call, time: float) -> None: ...

    def alight(self, clock: Clock, lift: Lift, call: Call) -> bool:
        """False if there is no room to step out."""


@dataclass
class Ride:
    call: Call
    first_step: int
    end_step: float = math.inf


@dataclass
class Trip:
    leaves_at: float
    start: float
    end: float
    """Levels."""


@dataclass
class LiftCar:
    """It starts at the floor that is nearest to level 0, and stays where it last stopped."""

    lift: Lift
    landings: Landings
    clock: Clock
    time: float = 0.0
    """When what it is doing ends. It keeps exact time, and acts in the first step from then."""
    rides: list[Ride] = field(default_factory=list)
    aboard: list[Ride] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.floor, self.direction = int(np.abs(self.lift.levels).argmin()), 0
        self.trips = [Trip(0.0, *self.lift.levels[[self.floor] * 2])]
        self._calls_seen, self._is_idle, self._durations = 0, True, self._operate()

    def next_step(self, clock: Clock) -> float:
        if self._is_idle:
            return clock.step if self.landings.calls_made(clock) > self._calls_seen else math.inf
        return first_step_from(self.time, clock.seconds)

    def act(self, clock: Clock) -> None:
        self.time = clock.time if self._is_idle else self.time
        self._is_idle = False
        while not self._is_idle and self.next_step(clock) <= clock.step:
            self.time += next(self._durations)

    def level_at(self, times: Floats) -> Floats:
        latest = np.searchsorted([trip.leaves_at for trip in self.trips], times, side="right") - 1
        levels = np.empty(len(times))
        for number in np.unique(latest):
            trip, is_on_it = self.trips[number], latest == number
            levels[is_on_it] = trip.start + self.lift.travelled(trip.end - trip.start, times[is_on_it] - trip.leaves_at)
        return levels

    def _fitting(self, calls: list[Call]) -> list[Call]:
        room = self.lift.capacity - sum(ride.call.places for ride in self.aboard)
        return [call for call in calls if call.places <= room]

    def _next_stop(self, calls: list[Call]) -> int | None:
        """Collective control: on in its direction, taking those who go the same way, and then to the farthest call."""
        if self.aboard:
            stops = [ride.call.destination for ride in self.aboard]
            if not self.lift.evacuation:
                stops += [call.floor for call in self._fitting(calls) if self._goes_our_way(call)]
            return min((stop for stop in stops if (stop - self.floor) * self.direction > 0), key=self._distance)
        if not calls or self.lift.evacuation:
            return max((call.floor for call in calls), default=None)
        if not any((call.floor - self.floor) * self.direction > 0 for call in calls):
            nearest = min((call.floor for call in calls), key=self._distance)
            if nearest == self.floor:
                return nearest
            self.direction = 1 if nearest > self.floor else -1
        ahead = [call for call in calls if (call.floor - self.floor) * self.direction > 0]
        if on_the_way := [call.floor for call in ahead if self._goes_our_way(call)]:
            return min(on_the_way, key=self._distance)
        return max((call.floor for call in ahead), key=self._distance)

    def _distance(self, floor: int) -> int:
        return abs(floor - self.floor)

    def _goes_our_way(self, call: Call) -> bool:
        return (call.destination - call.floor) * self.direction > 0

    def _next_to_board(self, came_for_them: bool) -> Call | None:
        """A car that has only brought people here turns round for others if no call lies beyond."""
        calls = self.landings.calls(self.clock, self.lift)
        here = [call for call in self._fitting(calls) if call.floor == self.floor]
        same_way = [call for call in here if self._goes_our_way(call)]
        onward = 1 if self.lift.evacuation else self.direction
        may_turn = came_for_them or not any((call.floor - self.floor) * onward > 0 for call in calls)
        return next(iter(same_way or (here if may_turn and not self.aboard else [])), None)

    def _busy_for(self, seconds: float) -> Iterator[float]:
        for _ in range(parts := max(1, math.ceil(seconds / SIGN_OF_LIFE))):
            self.clock.run.counts[LAST_PROGRESS] = self.clock.step
            yield seconds / parts

    def _stop(self) -> Iterator[float]:
        lift, clock = self.lift, self.clock
        yield from self._busy_for(lift.door_time / 2)
        leaving = [ride for ride in reversed(self.aboard) if ride.call.destination == self.floor]
        for ride in leaving:
            yield from self._busy_for(lift.transfer_time)
            while not self.landings.alight(clock, lift, ride.call):
                yield clock.seconds
            ride.end_step = clock.step
            self.aboard.remove(ride)
        while call := self._next_to_board(came_for_them=not leaving):
            self.landings.board(clock, lift, call, self.time)
            self.direction = 1 if call.destination > self.floor else -1
            self.rides.append(Ride(call, clock.step))
            self.aboard.append(self.rides[-1])
            yield from self._busy_for(lift.transfer_time)
        yield from self._busy_for(lift.door_time / 2)

    def _operate(self) -> Iterator[float]:
        """Gives the seconds that each thing takes."""
        while True:
            self._calls_seen = self.landings.calls_made(self.clock)
            if (stop := self._next_stop(self.landings.calls(self.clock, self.lift))) is None:
                self._is_idle, self.direction = True, 0
                yield 0.0
                continue
            if stop != self.floor:
                self.trips.append(trip := Trip(self.time, *self.lift.levels[[self.floor, stop]]))
                yield from self._busy_for(self.lift.travel_time(trip.end - trip.start))
                self.floor = stop
            yield from self._stop()

"""A lift's car decides where it goes next, and lets people in and out."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from pedca.arrays import Array, Floats, Ints
from pedca.devices.landings import Call, Landings
from pedca.engine.clock import Clock, Process
from pedca.engine.devices import Lift, no_cells
from pedca.engine.gates import first_step_from
from pedca.engine.state import LAST_PROGRESS

SIGN_OF_LIFE = 60.0  # seconds. A car reports progress this often, so that a long trip is no gridlock.
LOOKS_AGAIN = 4.0  # seconds. A gate or a command can give an idle car work without a new call.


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
    """The trip runs between these two levels."""


@dataclass
class LiftCar(Process):
    """A car starts at the floor that is nearest to level 0, and stays where it last stopped."""

    lift: Lift
    landings: Landings
    clock: Clock
    time: float = 0.0
    """The car's present action ends at this exact time. It acts again in the first step after that."""
    rides: list[Ride] = field(default_factory=list)
    aboard: list[Ride] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.floor, self.direction = int(np.abs(self.lift.levels).argmin()), 0
        self.trips = [Trip(0.0, *self.lift.levels[[self.floor] * 2])]
        self._changes_seen, self._is_idle, self._durations = (0, 0), True, self._operate()

    def next_step(self, clock: Clock) -> float:
        if self._is_idle and self.landings.changes() != self._changes_seen:
            return clock.step
        return first_step_from(self.time + LOOKS_AGAIN * self._is_idle, clock.seconds)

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
        return [call for call in calls if call.family_places <= room]

    def _next_stop(self, calls: list[Call]) -> int | None:
        """Use collective control: go on, stop for calls in the same direction, and then go to the farthest call."""
        if self.aboard:
            stops = [ride.call.destination for ride in self.aboard]
            if not self.lift.evacuation:
                stops += [call.floor for call in self._fitting(calls) if self._shares_direction(call)]
            return min((stop for stop in stops if (stop - self.floor) * self.direction > 0), key=self._distance)
        if not calls or self.lift.evacuation:
            return max((call.floor for call in calls), default=None)
        if not any((call.floor - self.floor) * self.direction > 0 for call in calls):
            nearest = min((call.floor for call in calls), key=self._distance)
            if nearest == self.floor:
                return nearest
            self.direction = 1 if nearest > self.floor else -1
        ahead = [call for call in calls if (call.floor - self.floor) * self.direction > 0]
        if en_route := [call.floor for call in ahead if self._shares_direction(call)]:
            return min(en_route, key=self._distance)
        return max((call.floor for call in ahead), key=self._distance)

    def _distance(self, floor: int) -> int:
        return abs(floor - self.floor)

    def _shares_direction(self, call: Call) -> bool:
        return (call.destination - call.floor) * self.direction > 0

    def _next_to_board(self, came_for_them: bool) -> Call | None:
        """Return who boards next. A car that only brought people here turns round for others if no call lies beyond."""
        calls = self.landings.calls(self.lift)
        here = [call for call in self._fitting(calls) if call.floor == self.floor]
        same_direction = [call for call in here if self._shares_direction(call)]
        onward = 1 if self.lift.evacuation else self.direction
        may_turn = came_for_them or not any((call.floor - self.floor) * onward > 0 for call in calls)
        return next(iter(same_direction or (here if may_turn and not self.aboard else [])), None)

    def _busy_for(self, seconds: float) -> Iterator[float]:
        for _ in range(parts := max(1, math.ceil(seconds / SIGN_OF_LIFE))):
            self.clock.run.counts[LAST_PROGRESS] = self.clock.step
            yield seconds / parts

    def _stop(self) -> Iterator[float]:
        lift, clock = self.lift, self.clock
        yield from self._busy_for(lift.door_time / 2)
        leaving = [ride for ride in reversed(self.aboard) if ride.call.destination == self.floor]
        for ride in leaving:
            yield from self._busy_for(lift.transfer_time * ride.call.transfers)
            while not self.landings.alight(lift, ride.call):
                yield clock.seconds
            ride.end_step = clock.step
            self.aboard.remove(ride)
        while call := self._next_to_board(came_for_them=not leaving):
            self.landings.board(lift, call, self.time)
            self.direction = 1 if call.destination > self.floor else -1
            self.rides.append(Ride(call, clock.step))
            self.aboard.append(self.rides[-1])
            yield from self._busy_for(lift.transfer_time * call.transfers)
        yield from self._busy_for(lift.door_time / 2)

    def _operate(self) -> Iterator[float]:
        """Run the car, and yield the duration of each action in seconds."""
        while True:
            self.landings.expect(self.lift, [])
            self._changes_seen = self.landings.changes()
            calls = self.landings.unanswered(self.lift)
            if (stop := self._next_stop(calls)) is None:
                self._is_idle, self.direction = True, 0
                yield 0.0
                continue
            self.landings.expect(self.lift, self._expected(stop, calls))
            if stop != self.floor:
                self.trips.append(trip := Trip(self.time, *self.lift.levels[[self.floor, stop]]))
                yield from self._busy_for(self.lift.travel_time(trip.end - trip.start))
                self.floor = stop
            yield from self._stop()

    def _expected(self, stop: int, calls: list[Call]) -> list[int]:
        """Return the people for whom the car has room at a stop. The bank's other cars do not set out for them."""
        room = self.lift.capacity - sum(ride.call.places for ride in self.aboard if ride.call.destination != stop)
        there = [call for call in calls if call.floor == stop]
        return [call.person for call in there[: np.count_nonzero(np.cumsum([call.places for call in there]) <= room)]]


def rider_frames(cars: list[LiftCar], steps: Ints) -> dict[str, Array]:
    """Return the riders' `person`, `step`, `z`, `car` and nearest landing `cell` in these steps, which must be sorted.

    People in lifts are on the site, but no model sees them, so their frames are made from the cars' records.
    """
    columns: list[tuple[Ints, Ints, Floats, Ints, Ints]] = []
    for number, car in enumerate(cars if len(steps) else ()):
        rides = [ride for ride in car.rides if ride.first_step <= steps[-1] and ride.end_step > steps[0]]
        if rides:
            spans = [steps[slice(*np.searchsorted(steps, [ride.first_step, ride.end_step]))] for ride in rides]
            step, lift = np.concatenate(spans), car.lift
            level = car.level_at(step * car.clock.seconds)
            floor = np.abs(level[:, None] - lift.levels).argmin(axis=1)
            z = level + (car.clock.model.lattice.heights[lift.landings] - lift.levels)[floor]
            person = np.repeat([ride.call.person for ride in rides], [len(span) for span in spans])
            columns.append((person, step, z, np.full(len(step), number), lift.landings[floor]))
    empty = (no_cells(), no_cells(), np.empty(0), no_cells(), no_cells())
    joined = map(np.concatenate, zip(empty, *columns, strict=True))
    return dict(zip(("person", "step", "z", "car", "cell"), joined, strict=True))

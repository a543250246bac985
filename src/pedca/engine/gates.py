"""Gates open and close doors, signals and goals by a schedule."""

import math
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pedca.arrays import Flags, Ints
from pedca.site.lattice.cells import NO_CELL

MOMENT = 1e-7  # seconds. This keeps a change that falls exactly on a step from slipping to the next.
# This is longer than any detour, so people wait at a closed gate only if there is no detour.
CLOSED_GATE_COST = float(2**24)


def first_step_from(time: float, seconds: float) -> int:
    return math.ceil((time - MOMENT) / seconds)


@dataclass(frozen=True)
class Timetable:
    changes: tuple[float, ...]
    """The gate opens and closes in turn at these times. If their number is odd, it stays open."""

    def is_open(self, time: float) -> bool:
        return bisect_right(self.changes, time + MOMENT) % 2 == 1

    def next_change(self, time: float) -> float:
        return (*self.changes, math.inf)[bisect_right(self.changes, time + MOMENT)]

    @property
    def last_opening(self) -> float:
        return max(self.changes[::2], default=0.0)

    def cost(self, time: float) -> float:
        """Return what entering the gate adds to a route."""
        if self.is_open(time):
            return 0.0
        return CLOSED_GATE_COST if self.next_change(time) < math.inf else math.inf


@dataclass(frozen=True)
class Commanded(Timetable):
    """This holds a gate's changes so far. A user may open it at any time, so it is never closed for good."""

    def cost(self, time: float) -> float:
        return 0.0 if self.is_open(time) else CLOSED_GATE_COST


@dataclass(frozen=True)
class Full(Timetable):
    """The gate stands open but admits nobody else. People wait at it only if there is no other route."""

    def cost(self, time: float) -> float:
        return CLOSED_GATE_COST


@dataclass(frozen=True)
class Cycle:
    open_for: float
    period: float
    first_opening: float

    def is_open(self, time: float) -> bool:
        since = time + MOMENT - self.first_opening
        return since >= 0 and since % self.period < self.open_for

    def next_change(self, time: float) -> float:
        since = time + MOMENT - self.first_opening
        if since < 0:
            return self.first_opening
        return time + MOMENT - since % self.period + (self.open_for if self.is_open(time) else self.period)

    def cost(self, time: float) -> float:
        """People wait for a signal, and do not go round."""
        return 0.0


def has_one_cost(schedule: Timetable | Cycle) -> bool:
    """Return whether a gate costs a route the same at all times."""
    return isinstance(schedule, Cycle) or (type(schedule) is Timetable and schedule.changes in ((), (0.0,)))


def history_of(schedules: list[Timetable | Cycle], until: float) -> Commanded:
    """Return the times at which an area under all these schedules has opened and closed."""
    changes: list[float] = []
    time = 0.0
    while time <= until + MOMENT:
        if all(schedule.is_open(time) for schedule in schedules) != len(changes) % 2:
            changes.append(min(time, until))
        time = min((schedule.next_change(time) for schedule in schedules), default=math.inf)
    return Commanded(tuple(changes))


def links_into(links: Ints, cells: Ints) -> tuple[Ints, Ints]:
    """Return the cell and the direction of each link that leads into these cells from outside."""
    around = np.setdiff1d(links[cells], np.append(cells, NO_CELL))
    outside, direction = np.nonzero(np.isin(links[around], cells))
    return around[outside], direction


@dataclass(frozen=True, eq=False)
class Gate:
    areas: tuple[str, ...]
    cells: Ints
    schedule: Timetable | Cycle
    links: Ints
    """These are the links of the whole lattice."""

    @cached_property
    def entry_links(self) -> tuple[Ints, ...]:
        return links_into(self.links, self.cells)


def apply_gates(gates: list[Gate], time: float, links: Ints, closed: Flags) -> None:
    """Take away the links into the gates that are closed, and restore the others."""
    for gate in gates:
        links[gate.entry_links], closed[gate.cells] = gate.links[gate.entry_links], False
    for gate in gates:
        if not gate.schedule.is_open(time):
            links[gate.entry_links], closed[gate.cells] = NO_CELL, True

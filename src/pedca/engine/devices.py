"""What people queue for: the areas of gates that limit or direct them, escalators and lifts."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pedca.arrays import Floats, Ints, union
from pedca.engine.gates import Cycle, Timetable
from pedca.site.escalators import Escalator

GATE, ESCALATOR, LIFT, STAIR = range(4)
KIND_NAMES = ("gate", "escalator", "lift", "stair")
WHEELCHAIR_WIDTH = 0.75  # metres
WHEELCHAIR_PLACES = 3  # in a lift


def no_cells() -> Ints:
    return np.empty(0, np.int64)


@dataclass(frozen=True, eq=False)
class Lift:
    name: str
    floors: list[str]
    levels: Floats
    landings: Ints
    """The cell at its door on each floor, from the lowest up."""
    lobbies: list[Ints]
    """By floor, the cells onto which people can step out, the nearest first."""
    capacity: int
    speed: float
    acceleration: float
    door_time: float
    transfer_time: float
    evacuation: bool

    def travel_time(self, height: float) -> float:
        """From rest to rest. On a short trip it never reaches its top speed."""
        if abs(height) < self.speed**2 / self.acceleration:
            return 2 * math.sqrt(abs(height) / self.acceleration)
        return abs(height) / self.speed + self.speed / self.acceleration

    def travelled(self, height: float, seconds: Floats) -> Floats:
        """The metres of such a trip that lie behind it after these times."""
        whole = self.travel_time(height)
        speeding_up = min(self.speed / self.acceleration, whole / 2)
        seconds = np.clip(seconds, 0, whole)
        starting, braking = np.minimum(seconds, speeding_up), np.maximum(seconds - (whole - speeding_up), 0)
        metres = self.acceleration * (starting**2 / 2 + speeding_up * (seconds - starting) - braking**2 / 2)
        return np.copysign(metres, height)

    @property
    def round_trip(self) -> float:
        """From end to end and back, full one way."""
        return 2 * (self.travel_time(float(np.ptp(self.levels))) + self.door_time + self.capacity * self.transfer_time)

    @cached_property
    def journey_times(self) -> Floats:
        """By floor and floor: what people expect, from the call until they are out again."""
        wait = self.travel_time(float(np.ptp(self.levels))) + self.door_time
        rides = np.array([[self.travel_time(end - start) for end in self.levels] for start in self.levels])
        return np.where(np.eye(len(rides)), np.inf, wait + rides + self.door_time + 2 * self.transfer_time)


@dataclass(frozen=True, eq=False)
class Checkpoint:
    """One place with a queue of its own: an area of a gate, an escalator, a stair beside one, or a lift's landing."""

    name: str
    kind: int
    cells: Ints
    """Of a stair, only its far end."""
    device: int
    """A number that the areas of one gate share, and so do the landings of one lift."""
    entrance: Floats
    """x, y and level."""
    flow: float
    """The people a second that those who choose a queue expect of it."""
    core: Ints = field(default_factory=no_cells)
    """Those of its cells that are clear of its jambs. A way to the very edge would lead people at the wall's end."""
    width: float = 0.0
    """Of a gate."""
    entering_cost: float = 0.25
    """Metres that it adds to a route, so that none only brushes it, or leaves it for the one beside it."""
    row: int = -1
    """A number that those side by side share."""
    rate: float = math.inf
    service: Callable[[int, np.random.Generator], Floats] | None = None
    """Draws that many service times."""
    mean_service: float = 0.0
    lines: tuple[Ints, ...] = ()
    """The cells on which people wait, the best first: a line on each side of a desk, or those beside a door."""
    capacity: int | None = None
    schedule: Timetable | Cycle | None = None
    """Whose openings the capacity is for."""
    inside: Ints = field(default_factory=no_cells)
    front: Ints = field(default_factory=no_cells)
    beside: Ints = field(default_factory=no_cells)
    """If those who leave go first: the cells that they come from, those kept clear, and those where others wait."""
    near_end: Ints = field(default_factory=no_cells)
    """Of a stair."""
    escalator: Escalator | None = None
    lift: Lift | None = None
    floor: int = 0
    """Among its lift's."""

    @property
    def slowness(self) -> float:
        """How many times as long it counts in a quickest way, so that none only brushes it."""
        return 3.0 if self.kind == GATE else 1.0


@dataclass(frozen=True, eq=False)
class Devices:
    checkpoints: list[Checkpoint] = field(default_factory=list)
    """Row by row."""
    lifts: list[Lift] = field(default_factory=list)
    one_way: dict[str, tuple[Ints, Ints]] = field(default_factory=dict)
    """By gate area or escalator, the cell and the direction of each link that it bars."""
    ways_in: tuple[Ints, Ints] = field(default_factory=lambda: (no_cells(), no_cells()))
    """The same, of the links into gates and escalators."""
    entering_costs: Floats = field(default_factory=lambda: np.empty(0))
    """What each of those adds to a route, in cells."""

    @cached_property
    def guarded(self) -> Ints:
        """The cells that nobody enters out of turn."""
        return union(checkpoint.cells for checkpoint in self.checkpoints if checkpoint.kind in (GATE, ESCALATOR))

    @cached_property
    def barred(self) -> tuple[Ints, Ints]:
        cells, directions = zip((no_cells(), no_cells()), *self.one_way.values(), strict=True)
        return np.concatenate(cells), np.concatenate(directions)

    @cached_property
    def landings(self) -> Ints:
        return union(lift.landings for lift in self.lifts)

    @cached_property
    def services(self) -> dict[int, Callable[[int, np.random.Generator], Floats]]:
        """By device."""
        return {checkpoint.device: checkpoint.service for checkpoint in self.checkpoints if checkpoint.service}

    def lifts_for(self, avoided: Ints) -> list[Lift]:
        """Those that a route may use."""
        return [lift for lift in self.lifts if not np.isin(lift.landings, avoided).all()]

"""People queue for these devices: the areas of gates that limit or direct them, escalators and lifts."""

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


def no_cells() -> Ints:
    return np.empty(0, np.int64)


@dataclass(frozen=True, eq=False)
class Lift:
    name: str
    floors: list[str]
    levels: Floats
    landings: Ints
    """These are the cells at the lift's doors, from the lowest floor up."""
    lobbies: list[Ints]
    """On each floor, people can step out onto these cells. The nearest comes first."""
    capacity: int
    speed: float
    acceleration: float
    door_time: float
    transfer_time: float
    evacuation: bool

    def travel_time(self, height: float) -> float:
        """Return the time of a trip from rest to rest. On a short trip, the car never reaches its top speed."""
        if abs(height) < self.speed**2 / self.acceleration:
            return 2 * math.sqrt(abs(height) / self.acceleration)
        return abs(height) / self.speed + self.speed / self.acceleration

    def travelled(self, height: float, seconds: Floats) -> Floats:
        """Return the metres that the car has covered at these times of such a trip."""
        whole = self.travel_time(height)
        speeding_up = min(self.speed / self.acceleration, whole / 2)
        seconds = np.clip(seconds, 0, whole)
        starting, braking = np.minimum(seconds, speeding_up), np.maximum(seconds - (whole - speeding_up), 0)
        metres = self.acceleration * (starting**2 / 2 + speeding_up * (seconds - starting) - braking**2 / 2)
        return np.copysign(metres, height)

    @property
    def round_trip(self) -> float:
        """Return the time from end to end and back, with a full car in one direction."""
        return 2 * (self.travel_time(float(np.ptp(self.levels))) + self.door_time + self.capacity * self.transfer_time)

    @cached_property
    def journey_times(self) -> Floats:
        """Return the time that people expect between each two floors, from the call until they are out again."""
        wait = self.travel_time(float(np.ptp(self.levels))) + self.door_time
        rides = np.array([[self.travel_time(end - start) for end in self.levels] for start in self.levels])
        return np.where(np.eye(len(rides)), np.inf, wait + rides + self.door_time + 2 * self.transfer_time)


@dataclass(frozen=True, eq=False)
class Checkpoint:
    """A checkpoint has a queue of its own. It is a gate's area, an escalator, a stair beside one or a landing."""

    name: str
    kind: int
    cells: Ints
    """A stair has only the cells at its far end."""
    device: int
    """The areas of one gate share this number, and so do the landings of one lift."""
    entrance: Floats
    """This holds x, y and the level."""
    flow: float
    """People who choose a queue expect this flow, in people per second."""
    core: Ints = field(default_factory=no_cells)
    """These cells are clear of the jambs. A field that led to the very edge would send people at the wall's end."""
    width: float = 0.0
    """Only a gate has a width."""
    entering_cost: float = 0.25
    """Entering adds these metres to a route, so that no route merely brushes the checkpoint or swerves to the next."""
    row: int = -1
    """Checkpoints that stand side by side share this number."""
    rate: float = math.inf
    service: Callable[[int, np.random.Generator], Floats] | None = None
    """This draws a given number of service times."""
    mean_service: float = 0.0
    lines: tuple[Ints, ...] = ()
    """People wait on these cells, which are sorted from the best. They line each side of a desk, or flank a door."""
    capacity: int | None = None
    schedule: Timetable | Cycle | None = None
    """The capacity applies to each opening of this schedule."""
    inside: Ints = field(default_factory=no_cells)
    front: Ints = field(default_factory=no_cells)
    beside: Ints = field(default_factory=no_cells)
    """Where people alight first, they come from `inside`, `front` is kept clear, and the others wait `beside` it."""
    near_end: Ints = field(default_factory=no_cells)
    """Only a stair has a near end."""
    escalator: Escalator | None = None
    lift: Lift | None = None
    floor: int = 0
    """This indexes the lift's floors."""

    @property
    def slowness(self) -> float:
        """Return how many times longer its ground counts in a quickest path, so that no path merely brushes it."""
        return 3.0 if self.kind == GATE else 1.0


@dataclass(frozen=True, eq=False)
class Devices:
    checkpoints: list[Checkpoint] = field(default_factory=list)
    """They are sorted by row."""
    lifts: list[Lift] = field(default_factory=list)
    one_way: dict[str, tuple[Ints, Ints]] = field(default_factory=dict)
    """For each gate area or escalator, this gives the cell and the direction of each link that it bars."""
    entry_links: tuple[Ints, Ints] = field(default_factory=lambda: (no_cells(), no_cells()))
    """This gives the cell and the direction of each link into a gate or an escalator."""
    entering_costs: Floats = field(default_factory=lambda: np.empty(0))
    """Each of those links adds this many cells to a route."""

    @cached_property
    def guarded(self) -> Ints:
        """Return the cells that nobody enters out of turn."""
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
        """Return the sampler of service times for each device that has one."""
        return {checkpoint.device: checkpoint.service for checkpoint in self.checkpoints if checkpoint.service}

    def lifts_for(self, avoided: Ints) -> list[Lift]:
        """Return the lifts that a route may use."""
        return [lift for lift in self.lifts if not np.isin(lift.landings, avoided).all()]

"""A dog-leg stair behind a wall: its flights, its landings, and the shaft that holds them."""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from pedca.arrays import Floats
from pedca.site.doors import HAIRLINE, Doorway
from pedca.site.plan import Plan, tidied
from pedca.site.shapes import Shape

WELL = 0.1  # metres between the two flights
LEAST_FLOOR_LANDING = 1.5  # At this depth in metres, the door is clear of people who turn on the landing.
MOST_RISERS = 16  # One flight has at most this many risers.


@dataclass(frozen=True, eq=False)
class Stairwell:
    front: Doorway
    """This doorway lies in the middle of the shaft's front, and points into the shaft."""
    width: float
    """This is the width of one flight."""
    riser: float
    tread: float

    @property
    def shaft_width(self) -> float:
        return max(2 * self.width + WELL, self.front.width)

    @property
    def landing_depth(self) -> float:
        return max(self.width, LEAST_FLOOR_LANDING)

    def flights_in(self, rise: float) -> int:
        """Return the number of flights, which is always even so that the stair comes back to the door."""
        return 2 * math.ceil(rise / (2 * MOST_RISERS * self.riser) - 1e-9)

    def run(self, rise: float) -> float:
        return self.tread * math.ceil(rise / self.flights_in(rise) / self.riser - 1e-9)

    def edge(self, depth: float, side: int) -> Floats:
        """Return the line across the flight on one side, which is -1 or 1."""
        middle = side * (self.shaft_width - self.width) / 2 * self.front.along
        return self.front.across(depth, self.width) + middle

    def floor_landing(self) -> Shape:
        return self.front.between(0, self.landing_depth, self.shaft_width)

    def half_landing(self, rise: float) -> Shape:
        near = self.landing_depth + self.run(rise)
        return self.front.between(near, near + self.width, self.shaft_width)

    def flight_edges(self, rise: float, number: int) -> Floats:
        """Return the bottom and top edges of a flight. The even flights, counted from 0, climb away from the door."""
        depths = [self.landing_depth, self.landing_depth + self.run(rise)]
        return np.array([self.edge(depth, (-1) ** number) for depth in (depths[::-1] if number % 2 else depths)])

    def shaft(self, rises: list[float]) -> Shape:
        """Return the outline of the shaft, including its walls."""
        depth = self.landing_depth + max(map(self.run, rises)) + self.width
        return self.front.between(-HAIRLINE, depth + HAIRLINE, self.shaft_width + 2 * HAIRLINE)


def with_landing(plan: Plan, well: Stairwell, shaft: Shape, door: Doorway | None, name: str) -> Plan:
    """Cut the shaft out of a floor, and add a landing behind the door if the floor has one."""
    free, footprint = plan.free.difference(shaft), shapely.union(plan.footprint, shaft)
    if door is None:
        return replace(plan, free=tidied(free), footprint=footprint)
    door = replace(door, thickness=float((well.front.middle - door.middle) @ door.normal))
    free = shapely.union_all([free, well.floor_landing(), door.passage]).simplify(1e-7)
    areas = plan.areas | {name: door.between(-0.1, door.thickness + 0.1)}
    return replace(plan, free=tidied(free), footprint=footprint, areas=areas)

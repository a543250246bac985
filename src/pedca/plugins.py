"""For adding a model: a package names its subclass of `Model` in the entry point group `pedca.models`."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pydantic

from pedca.arrays import Array, Floats, Ints

__all__ = ["Model", "Parameters", "Situation"]


class Parameters(pydantic.BaseModel):
    """Subclass it with a pydantic field, and its default, for each key that your model takes under `model`."""


@dataclass(frozen=True)
class Situation:
    """The site and the people as one step begins. Lengths are in metres, and the arrays are read-only."""

    time: float
    """Seconds since the start."""
    random: np.random.Generator
    """Seeded by the run and the step. Draw from it alone, so that a seed gives one result."""
    person: Ints
    """The numbers of those who may move. The next five arrays have a row for each of them."""
    cell: Ints
    """The cell that they are in."""
    position: Floats
    """Their x and y."""
    free_speed: Floats
    """In m/s."""
    route: Ints
    """Their row of `field`."""
    direction: Floats
    """A unit vector toward the neighbouring cells that are nearer to their goal; zero if there is none."""
    others: Floats
    """The x and y of those who stand on the site and wait for their delay to end."""
    field: Floats
    """By route and cell, the way left to the goal. It is 0 on the goal, infinite where there is no way, and larger by
    millions where the way leads through a closed gate."""
    neighbours: Ints
    """By cell, the cells to the E, N, W, S, NE, NW, SW and SE; -1 where a wall or a closed gate is between."""
    occupants: Ints
    """By cell, how many are in it."""
    centres: Floats
    """By cell, its x and y."""
    heights: Floats
    """By cell. The ground is flat unless the site has `elevation`."""
    walls: Floats
    """A row for each straight wall: x and y of both its ends."""


class Model:
    """A model of how people move. pedca makes one for each run, so it may keep what it likes on `self`.

    pedca lets people in and out, switches the gates, and measures. The class attributes below can be overridden.

    Args:
        parameters: The scenario's keys under `model`, checked. They are kept as `self.parameters`.
        cell: The side of a cell in metres, which a scenario may set. It is kept as `self.cell`.
    """

    Parameters: ClassVar[type[Parameters]] = Parameters
    """Your subclass of `Parameters`."""
    cell: float = 0.4
    """The side of a cell in metres."""
    step: ClassVar[float] = 0.3
    """Seconds."""
    capacity: ClassVar[int | None] = 1
    """How many people a cell can hold; None for any number."""
    speed: ClassVar[tuple[float, float]] = (1.34, 0.26)
    """The mean and standard deviation of free speed in m/s, for a group that states none."""
    uses_speed: ClassVar[bool] = False
    """Whether `move` follows each person's `free_speed`. If not, a scenario that sets speeds is refused."""
    uses_elevation: ClassVar[bool] = False
    """Whether `move` heeds `heights`. If not, a site with elevation gets a warning."""
    continuous: ClassVar[bool] = False
    """Whether `move` returns positions, and not cells. Then `capacity` only limits where people start and enter."""

    def __init__(self, parameters: Any, cell: float) -> None:
        self.parameters, self.cell = parameters, cell

    def move(self, now: Situation) -> Array:
        """One step.

        Args:
            now: The site and the people.

        Returns:
            For each of `now.person`, their next cell: their own, or one of its `neighbours`. A row of cells for each
            is a path of such moves. A move that skips a cell, or overfills one, ends the run with an error.

            A `continuous` model returns their next x and y. A move through a wall or into a closed gate is not made.
        """
        raise NotImplementedError(f"{type(self).__name__} has no method move(self, now).")

"""To add a model, a package names its subclass of `Model` in the entry point group `pedca.models`."""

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
    """This shows the site and the people as one step begins. Lengths are in metres, and the arrays are read-only."""

    time: float
    """This is the time since the start, in seconds."""
    random: np.random.Generator
    """The run and the step seed this generator. Draw from it alone, so that a seed gives one result."""
    person: Ints
    """These are the numbers of the people who may move. The next five arrays have a row for each of them."""
    cell: Ints
    """Each person is in this cell."""
    position: Floats
    """Each person is at this x and y."""
    free_speed: Floats
    """Each person has this free speed, in m/s."""
    route: Ints
    """Each person follows this row of `field`."""
    direction: Floats
    """This unit vector points to the neighbouring cells that are nearer to the goal. It is zero if there are none."""
    others: Floats
    """These are the x and y of the people who stand on the site and wait for their delay to end."""
    field: Floats
    """For each route and cell, this is the distance left to the goal. It is 0 on the goal, infinite where the goal is
    cut off, and larger by millions where the route leads through a closed gate."""
    neighbours: Ints
    """Each cell has its neighbours to the E, N, W, S, NE, NW, SW and SE, or -1 behind a wall or a closed gate."""
    occupants: Ints
    """Each cell holds this many people."""
    centres: Floats
    """Each cell has its centre at this x and y."""
    heights: Floats
    """Each cell has this height. The ground is flat unless the site has `elevation`."""
    walls: Floats
    """Each straight wall has a row with the x and y of both its ends."""


class Model:
    """A model says how people move. pedca makes one for each run, so it may keep what it likes on `self`.

    pedca lets people in and out, switches the gates, and measures. The class attributes below can be overridden.

    Args:
        parameters: The scenario's keys under `model`, checked. They are kept as `self.parameters`.
        cell: The side of a cell in metres, which a scenario may set. It is kept as `self.cell`.
    """

    Parameters: ClassVar[type[Parameters]] = Parameters
    """Set this to your subclass of `Parameters`."""
    cell: float = 0.4
    """A cell has this side, in metres."""
    step: ClassVar[float] = 0.3
    """A step lasts this many seconds."""
    capacity: ClassVar[int | None] = 1
    """A cell can hold this many people, or any number with None."""
    speed: ClassVar[tuple[float, float]] = (1.34, 0.26)
    """A group that states no free speed gets this mean and standard deviation, in m/s."""
    uses_speed: ClassVar[bool] = False
    """Set this if `move` follows each person's `free_speed`. Otherwise a scenario that sets speeds is refused."""
    uses_elevation: ClassVar[bool] = False
    """Set this if `move` heeds `heights`. Otherwise a site with elevation gets a warning."""
    continuous: ClassVar[bool] = False
    """Set this if `move` returns positions, and not cells. Then `capacity` only limits where people start and enter."""

    def __init__(self, parameters: Any, cell: float) -> None:
        self.parameters, self.cell = parameters, cell

    def move(self, now: Situation) -> Array:
        """Make one step.

        Args:
            now: The site and the people.

        Returns:
            For each of `now.person`, their next cell: their own, or one of its `neighbours`. A row of cells for each
            is a path of such moves. A move that skips a cell, or overfills one, ends the run with an error.

            A `continuous` model returns their next x and y. A move through a wall or into a closed gate is not made.
        """
        raise NotImplementedError(f"{type(self).__name__} has no method move(self, now).")

"""A model declares its parameters and traits here. Nothing here needs numba, so checking a scenario is quick."""

from dataclasses import dataclass
from typing import ClassVar

from pedca.settings import Settings

LEAST_SPEED = 0.153  # m/s. Anything slower is not walking (Young, as quoted by Crocker).
GREATEST_SPEED = 10.0


@dataclass(frozen=True)
class Traits:
    step: float
    """A step lasts this many seconds."""
    speed: tuple[float, float]
    """A group that states no free speed gets this mean and standard deviation."""
    capacity: int | None = 1
    """A cell holds this many people, or any number with None."""
    body: float = 0.0
    """Two people stay this many metres apart, if a body is larger than a cell."""
    margin: float = 0.0
    """The lattice keeps this far from the walls."""
    triangular: bool = False
    narrowest: float = 0.0
    """Gaps under this width are closed, however fine the lattice."""
    widest_opening: float = 0.0
    """Openings up to this width are found, however fine the lattice."""
    continuous: bool = False
    """People are anywhere in their cell, and keep off the exact walls."""
    fastest: float = GREATEST_SPEED


class ModelParameters(Settings):
    name: str
    default_cell: ClassVar[float]
    honours: ClassVar[frozenset[str]] = frozenset()
    """The model can follow these optional keys. With `map_cell`, it takes a block map's cell for its own."""

    def traits(self, cell: float) -> Traits:
        """Return the model's traits. Raise ValueError if the parameters do not suit the cell."""
        raise NotImplementedError

    def attributes(self) -> dict[str, str]:
        """Return what a run's file says of the model, besides its name."""
        return {}

    def cautions(self) -> list[str]:
        """Return the reasons why a run with these parameters cannot be trusted."""
        return []

"""What a model declares about itself. Nothing here needs numba, so a scenario can be checked quickly."""

from dataclasses import dataclass
from typing import ClassVar

from pedca.settings import Settings

LEAST_SPEED = 0.153  # m/s; slower is not walking (Young, as quoted by Crocker)
GREATEST_SPEED = 10.0


@dataclass(frozen=True)
class Traits:
    step: float
    """Seconds."""
    speed: tuple[float, float]
    """The mean and standard deviation of free speed, for a group that states none."""
    capacity: int | None = 1
    """People in a cell; None for any number."""
    body: float = 0.0
    """The least distance between two people in metres, where a body is larger than a cell."""
    margin: float = 0.0
    """How far the lattice keeps from the walls."""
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
    """The optional keys that the model can follow; and `map_cell` if it takes a block map's cell for its own."""

    def traits(self, cell: float) -> Traits:
        """Raises ValueError if the parameters do not suit the cell."""
        raise NotImplementedError

    def attributes(self) -> dict[str, str]:
        """What a run's file says of the model, besides its name."""
        return {}

    def cautions(self) -> list[str]:
        """Why a run with these parameters cannot be trusted."""
        return []

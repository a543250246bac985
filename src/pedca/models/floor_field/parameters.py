from typing import Annotated, ClassVar, Literal

from pydantic import Field

from pedca.engine.parameters import ModelParameters, Traits
from pedca.settings import Number


class Parameters(ModelParameters):
    default_cell: ClassVar[float] = 0.5
    honours: ClassVar[frozenset[str]] = frozenset({"speed", "map_cell"})

    step: Annotated[Number, Field(ge=0.01, le=5)] = 1.0
    """Seconds in a step."""
    fill: Annotated[Number, Field(gt=0, le=1)] = 0.5
    """The chance that a free source cell takes the next person in a step."""
    neighbours: Literal[4, 8] = 4
    """8 allows diagonal moves, at their true length and without cutting corners."""
    swap: bool = False
    """Two who block each other's way trade cells."""
    exclusion: bool = True
    """One person a cell. Without it people walk through each other."""
    straight_moves: bool | None = None
    """A step ends in sight of where it began. By default true, except on a block map."""

    def traits(self, cell: float) -> Traits:
        return Traits(step=self.step, speed=(1.34, 0.265), capacity=1 if self.exclusion else None)

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from pedca.engine.parameters import ModelParameters, Traits
from pedca.settings import TIME, Number


class Parameters(ModelParameters):
    default_cell: ClassVar[float] = 0.5
    honours: ClassVar[frozenset[str]] = frozenset({"speed", "map_cell"})

    step: Annotated[Number, Field(ge=0.01, le=5), TIME] = 1.0
    """A step lasts this many seconds."""
    fill: Annotated[Number, Field(gt=0, le=1)] = 0.5
    """A free source cell takes the next person in a step with this probability."""
    neighbours: Literal[4, 8] = 4
    """With 8, people also move diagonally, at the true length and without cutting corners."""
    swap: bool = False
    """If true, two people who block each other trade cells."""
    exclusion: bool = True
    """If true, a cell holds one person. Otherwise people walk through each other."""
    straight_moves: bool | None = None
    """If true, a step ends in sight of where it began. It is true by default, except on a block map."""
    as_coded: bool = False
    """Follow the author's program in place of his report. People then walk 25% too fast, and stack in a cell."""

    @model_validator(mode="after")
    def _one_set_of_rules(self) -> Self:
        if self.as_coded and (self.neighbours == 8 or self.swap or not self.exclusion):
            raise ValueError("as_coded has its own moves, so it cannot honour neighbours, swap or exclusion")
        return self

    def traits(self, cell: float) -> Traits:
        return Traits(step=self.step, speed=(1.34, 0.265), capacity=1 if self.exclusion else None)

    def cautions(self) -> list[str]:
        too_short = "as_coded lets people stack in a cell and walk 25% too fast, so its times are far too short."
        return [too_short] * self.as_coded

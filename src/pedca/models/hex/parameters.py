from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from pedca.engine.parameters import ModelParameters, Traits
from pedca.settings import Number

Percent = Annotated[Number, Field(ge=0, le=100)]
SECONDS_A_METRE = 0.56 / 0.25  # This is per metre of the hexagon's side. V = 3 is then 1.34 m/s.


class Parameters(ModelParameters):
    default_cell: ClassVar[float] = 0.25
    honours: ClassVar[frozenset[str]] = frozenset({"speed"})

    halt: Annotated[Number, Field(ge=0, lt=100)] = 10
    """A person halts in this percentage of steps."""
    follow: Percent = 5
    """In this percentage of steps, a person adds their leader's last speed to their own."""
    slow: Percent = 10
    """In this percentage of steps, a person slows down by one."""
    turns: bool = True
    """If true, a blocked person turns by 60 degrees, or failing that shuffles."""
    collisions: Literal["prevent", "count"] = "prevent"
    """`prevent` cuts a move short. With `count`, bodies can overlap, as in the paper."""

    @model_validator(mode="after")
    def _one_draw(self) -> Self:
        if self.halt + self.follow + self.slow > 100:
            raise ValueError("halt, follow and slow add up to more than 100")
        return self

    def traits(self, cell: float) -> Traits:
        body = 3**0.5 * cell
        return Traits(step=SECONDS_A_METRE * cell, speed=(1.34, 0.0), body=body, margin=body / 2, triangular=True)

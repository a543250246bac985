from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from pedca.engine.parameters import LEAST_SPEED, ModelParameters, Traits
from pedca.settings import SPEED, NonNegative, Positive, Share, Whole

FULL_DENSITY, FREE_SPEED = 5, 1.4  # These come from the paper's tables 1 and 2.
FASTEST = 5.0  # m/s. A step is one cell at this speed.


class Parameters(ModelParameters):
    default_cell: ClassVar[float] = 1.0
    honours: ClassVar[frozenset[str]] = frozenset({"speed", "gamma"})

    gamma: Share = 1.0
    """This says how well people are informed about the gates, in groups that state no `gamma`."""
    capacity: Annotated[Whole, Field(ge=1, le=10_000)] | None = None
    """A cell holds this many people. By default it holds 5 for each square metre."""
    alpha: Positive = 1.0
    """With `beta`, this shapes the fall in speed and in the chance to enter as a cell fills. 1 and 1 is linear."""
    beta: Positive = 1.0
    """This is the second shape parameter of the law that `alpha` describes."""
    entry_table: Annotated[list[Share], Field(min_length=2)] | None = None
    """In place of that law, this lists the chance to enter a cell with 0, 1, ... people. It ends with 0 at capacity."""
    speed_table: Annotated[list[Annotated[NonNegative, SPEED]], Field(min_length=2)] | None = None
    """In place of that law, this lists the speed in m/s with 0, 1, ... others in the cell, up to its capacity."""

    @model_validator(mode="after")
    def _tables_agree(self) -> Self:
        capacities = {len(table) - 1 for table in (self.entry_table, self.speed_table) if table} | {self.capacity}
        if len(capacities - {None}) > 1:
            raise ValueError("entry_table and speed_table need one entry for each count from 0 to the capacity")
        if self.entry_table and (self.entry_table[-1] != 0 or self.entry_table[0] == 0):
            raise ValueError("entry_table should begin above 0, and end with 0 for a full cell")
        if self.speed_table and (min(self.speed_table[:-1]) == 0 or not LEAST_SPEED <= self.speed_table[0] <= FASTEST):
            raise ValueError(
                f"speed_table should begin with {LEAST_SPEED} to {FASTEST:g} m/s, and be 0 only at its end"
            )
        return self

    def traits(self, cell: float) -> Traits:
        table = self.entry_table or self.speed_table
        capacity = len(table) - 1 if table else self.capacity or max(1, round(FULL_DENSITY * cell**2))
        speed = self.speed_table[0] if self.speed_table else FREE_SPEED
        return Traits(step=cell / FASTEST, speed=(speed, 0.0), capacity=capacity, fastest=FASTEST)

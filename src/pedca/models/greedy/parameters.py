from typing import Annotated, ClassVar, Literal

from pydantic import Field

from pedca.engine.parameters import GREATEST_SPEED, LEAST_SPEED, ModelParameters, Traits
from pedca.settings import SPEED, Number


class Parameters(ModelParameters):
    default_cell: ClassVar[float] = 0.5
    honours: ClassVar[frozenset[str]] = frozenset({"map_cell"})

    speed: Annotated[Number, Field(ge=LEAST_SPEED, le=GREATEST_SPEED), SPEED] = 1.34
    """Everyone walks at this speed, in m/s. A step is one cell at this speed."""
    update: Literal["synchronous", "sequential"] = "synchronous"
    """People decide in random order. If `synchronous`, a cell that someone leaves stays held until the step ends."""
    arrived: Literal["leave", "stay"] = "leave"
    """With `stay`, those who arrive keep their cell for good."""

    def traits(self, cell: float) -> Traits:
        return Traits(step=cell / self.speed, speed=(self.speed, 0.0))

import math
from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from pedca.engine.parameters import ModelParameters, Traits
from pedca.settings import DENSITY, LENGTH, TIME, Name, NonNegative, Number, Positive, Whole

RIGIDITY = {"person": 1.0, "barrier": 2.0}  # alpha
ROUGHNESS = {"person": 0.1, "barrier": 0.5}  # theta


class Parameters(ModelParameters):
    default_cell: ClassVar[float] = 1 / 3

    baseline: Annotated[Number, Field(ge=-0.9, le=1000)] = 0.0
    """This is the paper's E at a person's own cell. E rises by 1 for each cell nearer to the goal."""
    repulsion: NonNegative = 0.3
    """This is the paper's A, the strength of the repulsion."""
    range: Annotated[Number, Field(ge=0.01, le=10), LENGTH] = 0.2
    """This is the paper's B, the range of the repulsion in metres."""
    friction: NonNegative = 1.0
    """This is the paper's k, the friction for each metre of overlap."""
    following: NonNegative = 0.02
    """This is the paper's beta, the pull of neighbours who last moved in the same direction."""
    radius: Annotated[Number, Field(ge=0.05, le=0.5), LENGTH] = 0.2
    """A person has this radius, in metres."""
    patience: Annotated[Whole, Field(ge=1, le=10**6)] = 30
    """After this many steps without getting nearer, a person wants a free cell nearer to the goal, whatever its score.
    The paper has no such rule. From 360 up, a run can end in gridlock first."""
    fall_area: Name | None = None
    """Someone in this area falls in each step in which it is above `fall_density`. By default nobody falls."""
    fall_density: Annotated[Positive, DENSITY] = 6.0
    """People fall above this density, in people/m²."""
    fall_time: Annotated[Number, Field(gt=0, le=100), TIME] = 10.0
    """A fallen person blocks their cell for this many seconds, and then gets up and goes on."""

    @model_validator(mode="after")
    def _falls_have_a_place(self) -> Self:
        defaults = type(self).model_fields
        for key in ("fall_density", "fall_time"):
            if self.fall_area is None and getattr(self, key) != defaults[key].default:
                raise ValueError(f"{key} needs fall_area")
        return self

    def traits(self, cell: float) -> Traits:
        return Traits(step=cell, speed=(1.0, 0.0))

    def cautions(self) -> list[str]:
        return ["falls are one reading of a paper, and predict no injuries."] * (self.fall_area is not None)

    def hindrance(self, kind: str, distance: float) -> float:
        """Return R + F from one person or barrier at this distance."""
        overlap = 2 * self.radius - distance
        repulsion = self.repulsion * math.tanh(RIGIDITY[kind] / 2) * math.exp(overlap / self.range)
        return repulsion + self.friction * ROUGHNESS[kind] * max(overlap, 0.0)

from typing import Annotated, ClassVar

from pydantic import Field

from pedca.models.greedy.parameters import Parameters as GreedyParameters
from pedca.settings import Whole


class Parameters(GreedyParameters):
    honours: ClassVar[frozenset[str]] = frozenset({"elevation", "map_cell"})

    network: str | None = None
    """This names a network from `pedca survey train`. Without it, one trained on 5,000 synthetic answers is used."""
    patience: Annotated[Whole, Field(ge=1, le=150)] = 60
    """After this many steps without getting nearer to the goal, a person follows the `greedy` rule until they do."""

"""A conveyance carries a person who does not walk. Its figures are our own, and `docs/care.md` lists them."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats

SHOULDERS = 0.28  # metres. Two people on foot pass this far apart, at the usual `squeeze`.


class Conveyance(NamedTuple):
    noun: str
    width: float
    """It passes no narrower gap, and two of them keep this many metres apart."""
    places: int
    """It takes this many places in a lift."""
    speeds: tuple[float, float]
    """Its free speed on the level is uniform between these two, in m/s."""
    on_stairs: tuple[float, float] | None = None
    """It goes down and up a stair at these shares of its free speed, along the slope. With None it takes no stairs."""
    needs_help: bool = False


CONVEYANCES = {
    "wheelchair": Conveyance("a wheelchair", 0.75, 3, (0.5, 0.9)),
    "evacuation_chair": Conveyance("an evacuation chair", 0.6, 3, (0.6, 1.0), (0.4, 0.2), needs_help=True),
    "bed": Conveyance("a bed", 1.0, 10, (0.4, 0.7), needs_help=True),
}
WHEELCHAIR_WIDTH = CONVEYANCES["wheelchair"].width


def bulks(widths: Floats) -> Floats:
    """Return how much farther each body reaches than one on foot, whose width is given as 0."""
    return np.maximum(widths - SHOULDERS, 0) / 2

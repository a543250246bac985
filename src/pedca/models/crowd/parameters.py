from typing import Annotated, ClassVar

from pydantic import Field

from pedca.engine.parameters import ModelParameters, Traits
from pedca.settings import Number

TIME_STEP = 0.4  # seconds; the fitted values hold for this step
USUAL_SPEED = 1.34  # m/s
NARROWEST = 0.35  # metres; a gap under this is a wall


class Parameters(ModelParameters):
    """The defaults are the result of the calibration that ships with pedca."""

    default_cell: ClassVar[float] = 0.2
    honours: ClassVar[frozenset[str]] = frozenset({"speed", "elevation", "floors", "quickest", "via"})

    time_gap: Annotated[Number, Field(ge=0.45, le=1.5)] = 0.669
    """Seconds that people keep to whoever is in their way."""
    acceleration: Annotated[Number, Field(ge=0.3, le=5)] = 2.647
    """In m/s², at most."""
    spreading: Annotated[Number, Field(ge=0, le=10)] = 2.442
    """How strongly they turn from the side on which there are more people. This is what fills doors and corners."""
    tolerance: Annotated[Number, Field(ge=0, le=1.5)] = 0.77
    """How much less a neighbour counts in `spreading` who walks at one's own free speed, as a share."""
    jam: Annotated[Number, Field(ge=1.5, le=20)] = 2.094
    """The density of leaders in view, in people/m², at which the speed limit falls to its least (equation 17)."""
    easing: Annotated[Number, Field(ge=0.1, le=5)] = 1.493
    """How fast the speed limit rises as the density falls below `jam`, in m/s per person/m² (equation 17)."""
    depth: Annotated[Number, Field(ge=0.2, le=0.7)] = 0.424
    """Metres from centre to centre, behind someone who stands."""
    width: Annotated[Number, Field(ge=0.2, le=0.7)] = 0.308
    """Metres from centre to centre, when passing someone."""
    squeeze: Annotated[Number, Field(ge=0.15, le=0.45)] = 0.28
    """Metres kept from someone who has to give way."""
    wall_gap: Annotated[Number, Field(ge=0.03, le=0.17)] = 0.114
    """Metres from a person's centre to a wall, at least."""
    straightness: Annotated[Number, Field(ge=0, le=20)] = 0.38
    """How much people prefer slowing down to stepping aside."""
    oncoming_width: Annotated[Number, Field(ge=0.2, le=0.8)] = 0.451
    """`width`, for someone who comes the other way."""
    closing: Annotated[Number, Field(ge=1, le=3)] = 1.897
    """How many times sooner people react to someone who comes the other way."""
    keep_right: Annotated[Number, Field(ge=-2, le=2)] = 0.783
    """Metres by which they favour passing them on the right. Negative is the left."""
    veering: Annotated[Number, Field(ge=0, le=1)] = 0.358
    """How sharply they veer for each such person in view, as a tangent. This is what forms lanes."""
    stairs_up: Annotated[Number, Field(ge=0.2, le=1.34)] = 0.61
    """Horizontal m/s up a stair, for someone who walks 1.34 m/s on the level; others are in proportion. Not fitted."""
    stairs_down: Annotated[Number, Field(ge=0.2, le=1.34)] = 0.69
    """The same, down a stair."""

    def traits(self, cell: float) -> Traits:
        return Traits(
            step=TIME_STEP, speed=(USUAL_SPEED, 0.26), body=0.25, narrowest=NARROWEST, continuous=True, fastest=5.0
        )

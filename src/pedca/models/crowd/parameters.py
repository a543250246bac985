from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field, model_validator

from pedca.engine.parameters import ModelParameters, Traits
from pedca.models.crowd.paces import DRILL, PACES
from pedca.settings import ACCELERATION, DENSITY, LENGTH, SPEED, TIME, Number

TIME_STEP = 0.4  # seconds; the fitted values hold for this step
USUAL_SPEED = 1.34  # m/s
NARROWEST = 0.35  # metres; a gap under this is a wall
WIDEST_OPENING = 8.0  # metres
SHYEST = 1  # metres


class Parameters(ModelParameters):
    """`pace` gives a value to each fitted parameter that is not stated. The defaults shown are those of `drill`."""

    default_cell: ClassVar[float] = 0.2
    honours: ClassVar[frozenset[str]] = frozenset({"speed", "elevation", "floors", "quickest", "via", "venues"})

    pace: Literal["drill", "design", "laboratory"] = "drill"
    """The kind of crowd. It sets each fitted parameter below that you do not state; the defaults shown are `drill`'s.
    `design` also caps the flow at each opening and stair."""
    time_gap: Annotated[Number, Field(ge=0.45, le=1.5), TIME] = DRILL["time_gap"]
    """Seconds that people keep to whoever is in their way."""
    acceleration: Annotated[Number, Field(ge=0.3, le=5), ACCELERATION] = DRILL["acceleration"]
    """In m/s², at most."""
    spreading: Annotated[Number, Field(ge=0, le=10)] = DRILL["spreading"]
    """How strongly they turn from the side on which there are more people. This is what fills doors and corners."""
    tolerance: Annotated[Number, Field(ge=0, le=1.5)] = DRILL["tolerance"]
    """How much less a neighbour counts in `spreading` who walks at one's own free speed, as a share."""
    jam: Annotated[Number, Field(ge=1.5, le=20), DENSITY] = DRILL["jam"]
    """The density of leaders in view, in people/m², at which the speed limit is down to creeping (equation 17)."""
    easing: Annotated[Number, Field(ge=0.1, le=5)] = DRILL["easing"]
    """How fast the speed limit rises as the density falls below `jam`, in m/s per person/m² (equation 17)."""
    densest: Annotated[Number, Field(ge=2, le=20), DENSITY] = DRILL["densest"]
    """The density of leaders in view, in people/m², at which people stop closing up."""
    creeping: Annotated[Number, Field(ge=0.01, le=2)] = 0.15
    """As `easing`, for the last of the way to `densest`. Not fitted."""
    confinement: Annotated[Number, Field(ge=0, le=3)] = DRILL["confinement"]
    """How much denser a crowd seems between walls: 0 ignores them, and 1 counts only walkable ground."""
    hurry: Annotated[Number, Field(ge=-0.8, le=1)] = DRILL["hurry"]
    """How much faster people follow each other in an opening, as a share. Negative is slower."""
    wide_hurry: Annotated[Number, Field(ge=0, le=3)] = DRILL["wide_hurry"]
    """What is added to `hurry` in an opening of 5 m or more, and in proportion in a narrower one."""
    reach: Annotated[Number, Field(ge=0.5, le=4), LENGTH] = DRILL["reach"]
    """Metres from an opening at which `hurry` has faded to nothing."""
    packing: Annotated[Number, Field(ge=0, le=1.2)] = DRILL["packing"]
    """How much of their hurry people also put into accepting a denser crowd."""
    stairs_hurry: Annotated[Number, Field(ge=0.5, le=3)] = DRILL["stairs_hurry"]
    """How many times as fast people follow each other on a stair as its slope alone would give."""
    depth: Annotated[Number, Field(ge=0.2, le=0.7), LENGTH] = DRILL["depth"]
    """Metres from centre to centre, behind someone who stands."""
    width: Annotated[Number, Field(ge=0.2, le=0.7), LENGTH] = DRILL["width"]
    """Metres from centre to centre, when passing someone."""
    squeeze: Annotated[Number, Field(ge=0.15, le=0.45), LENGTH] = 0.28
    """Metres kept from someone who has to give way; but never under 0.23. Not fitted."""
    wall_gap: Annotated[Number, Field(ge=0.03, le=0.17), LENGTH] = DRILL["wall_gap"]
    """Metres from a person's centre to a wall, at least."""
    shy_distance: Annotated[Number, Field(ge=0.1, le=SHYEST), LENGTH] = DRILL["shy_distance"]
    """Metres from a wall within which ground counts as longer, so that people keep off it. Not fitted."""
    straightness: Annotated[Number, Field(ge=0, le=20)] = DRILL["straightness"]
    """How much people prefer slowing down to stepping aside."""
    oncoming_width: Annotated[Number, Field(ge=0.2, le=0.8), LENGTH] = DRILL["oncoming_width"]
    """`width`, for someone who comes the other way."""
    closing: Annotated[Number, Field(ge=1, le=3)] = DRILL["closing"]
    """How many times sooner people react to someone who comes the other way."""
    keep_right: Annotated[Number, Field(ge=-2, le=2), LENGTH] = DRILL["keep_right"]
    """Metres by which they favour passing them on the right. Negative is the left."""
    veering: Annotated[Number, Field(ge=0, le=1)] = DRILL["veering"]
    """How sharply they veer for each such person in view, as a tangent. This is what forms lanes."""
    stairs_up: Annotated[Number, Field(ge=0.2, le=1.34), SPEED] = 0.61
    """Horizontal m/s up a stair, for someone who walks 1.34 m/s on the level; others are in proportion. Not fitted."""
    stairs_down: Annotated[Number, Field(ge=0.2, le=1.34), SPEED] = 0.69
    """The same, down a stair."""

    @model_validator(mode="before")
    @classmethod
    def _with_the_paces_values(cls, given: Any) -> Any:
        pace = given.get("pace") if isinstance(given, dict) else None
        return PACES[pace] | given if isinstance(pace, str) and pace in PACES else given

    def cautions(self) -> list[str]:
        hopeful = "the laboratory pace is that of young, fit and ready people. It is too hopeful to size a door by."
        return [hopeful] if self.pace == "laboratory" else []

    def traits(self, cell: float) -> Traits:
        return Traits(
            step=TIME_STEP,
            speed=(USUAL_SPEED, 0.26),
            body=0.25,
            narrowest=NARROWEST,
            widest_opening=WIDEST_OPENING,
            continuous=True,
            fastest=5.0,
        )

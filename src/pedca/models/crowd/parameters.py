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
# Keys that have no rule, each with the one that does its job.
RETIRED = {
    "jam": "densest",
    "easing": "openness",
    "creeping": "openness",
    "packing": "hurry",
    "oncoming_width": "squeeze",
    "closing": "passing_speed",
}


def retirement_of(name: str) -> str:
    return (
        f'"{name}" has no effect, since the model no longer has its rule. Use "{RETIRED[name]}", and fit again any '
        "values that were fitted together with it."
    )


class Parameters(ModelParameters):
    """`pace` gives a value to each fitted parameter that is not stated. The defaults shown are those of `drill`."""

    default_cell: ClassVar[float] = 0.2
    honours: ClassVar[frozenset[str]] = frozenset({"speed", "elevation", "floors", "quickest", "via", "venues", "push"})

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
    densest: Annotated[Number, Field(ge=2, le=20), DENSITY] = DRILL["densest"]
    """The density ahead, in people/m², at which a calm crowd stops closing up. Its queue is somewhat denser."""
    openness: Annotated[Number, Field(ge=0.3, le=20)] = DRILL["openness"]
    """How fast the speed rises with the room, in m/s for each m² a person beyond that at `densest`."""
    confinement: Annotated[Number, Field(ge=0, le=3)] = DRILL["confinement"]
    """How much denser a crowd seems between walls: 0 ignores them, and 1 counts only ground to stand on."""
    passing_speed: Annotated[Number, Field(ge=0.05, le=0.8), SPEED] = DRILL["passing_speed"]
    """The m/s at which people still edge past someone who does not lead them."""
    swap_time: Annotated[Number, Field(ge=0.4, le=20), TIME] = DRILL["swap_time"]
    """Mean seconds for which two people stand face to face before they change places."""
    push_speed: Annotated[Number, Field(ge=0.02, le=0.8), SPEED] = DRILL["push_speed"]
    """The m/s at which someone with a `push` of 1 presses on into those ahead."""
    hurry: Annotated[Number, Field(ge=-0.8, le=2)] = DRILL["hurry"]
    """How much faster people follow each other in an opening, as a share. Negative is slower."""
    wide_hurry: Annotated[Number, Field(ge=0, le=3)] = DRILL["wide_hurry"]
    """What is added to `hurry` in an opening of 5 m or more, and in proportion in a narrower one."""
    reach: Annotated[Number, Field(ge=0.5, le=4), LENGTH] = DRILL["reach"]
    """Metres from an opening at which `hurry` has faded to nothing."""
    stairs_hurry: Annotated[Number, Field(ge=0.5, le=3)] = DRILL["stairs_hurry"]
    """How many times as fast people follow each other on a stair as its slope alone would give."""
    depth: Annotated[Number, Field(ge=0.2, le=0.7), LENGTH] = DRILL["depth"]
    """Metres from centre to centre, behind someone who stands."""
    width: Annotated[Number, Field(ge=0.2, le=0.7), LENGTH] = DRILL["width"]
    """Metres from centre to centre, when passing someone who leads."""
    squeeze: Annotated[Number, Field(ge=0.15, le=0.45), LENGTH] = 0.28
    """Metres from centre to centre, when squeezing past someone who does not lead. Not fitted."""
    wall_gap: Annotated[Number, Field(ge=0.03, le=0.17), LENGTH] = DRILL["wall_gap"]
    """Metres from a person's centre to a wall, at least."""
    shy_distance: Annotated[Number, Field(ge=0.1, le=SHYEST), LENGTH] = DRILL["shy_distance"]
    """Metres from a wall within which ground counts as longer, so that people keep off it. Not fitted."""
    straightness: Annotated[Number, Field(ge=0, le=20)] = DRILL["straightness"]
    """How much people prefer slowing down to stepping aside."""
    keep_right: Annotated[Number, Field(ge=-2, le=2), LENGTH] = DRILL["keep_right"]
    """Metres by which people favour passing those who come the other way on the right. Negative is the left."""
    veering: Annotated[Number, Field(ge=0, le=1)] = DRILL["veering"]
    """How sharply they veer for each such person in view, as a tangent. This is what forms lanes."""
    stairs_up: Annotated[Number, Field(ge=0.2, le=1.34), SPEED] = 0.61
    """Horizontal m/s up a stair, for someone who walks 1.34 m/s on the level; others are in proportion. Not fitted."""
    stairs_down: Annotated[Number, Field(ge=0.2, le=1.34), SPEED] = 0.69
    """The same, down a stair."""
    jam: Annotated[Number, DENSITY] | None = None
    """It has no effect. Use `densest`."""
    easing: Number | None = None
    """It has no effect. Use `openness`."""
    creeping: Number | None = None
    """It has no effect. Use `openness`."""
    packing: Number | None = None
    """It has no effect. Use `hurry`."""
    oncoming_width: Annotated[Number, LENGTH] | None = None
    """It has no effect. Use `squeeze`."""
    closing: Number | None = None
    """It has no effect. Use `passing_speed`."""

    @model_validator(mode="before")
    @classmethod
    def _with_the_paces_values(cls, stated: Any) -> Any:
        pace = stated.get("pace") if isinstance(stated, dict) else None
        return PACES[pace] | stated if isinstance(pace, str) and pace in PACES else stated

    def attributes(self) -> dict[str, str]:
        return {"pace": self.pace}

    def cautions(self) -> list[str]:
        hopeful = "the laboratory pace is that of young, fit and ready people. It is too hopeful to size a door by."
        retired = [retirement_of(name) for name in RETIRED if getattr(self, name) is not None]
        return retired + ([hopeful] if self.pace == "laboratory" else [])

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

from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field, model_validator

from pedca.engine.parameters import ModelParameters, Traits
from pedca.models.crowd.paces import DRILL, PACES
from pedca.settings import ACCELERATION, DENSITY, LENGTH, SPEED, TIME, Number

TIME_STEP = 0.4  # seconds. The fitted values hold only for this step.
USUAL_SPEED = 1.34  # m/s
NARROWEST = 0.35  # metres. A narrower gap is a wall.
WIDEST_OPENING = 8.0  # metres
SHYEST = 1  # metres
# These keys no longer have a rule. Each is listed with the key that does its job.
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
    honours: ClassVar[frozenset[str]] = frozenset(
        {"speed", "elevation", "floors", "quickest", "via", "venues", "push", "fire"}
    )

    pace: Literal["drill", "design", "laboratory"] = "drill"
    """The kind of crowd sets each fitted parameter below that you do not state. The defaults shown are those of
    `drill`. That pace also caps the flow on each stair, and `design` at each opening and stair."""
    time_gap: Annotated[Number, Field(ge=0.45, le=1.5), TIME] = DRILL["time_gap"]
    """People keep this time gap, in seconds, to whoever is ahead of them."""
    acceleration: Annotated[Number, Field(ge=0.3, le=5), ACCELERATION] = DRILL["acceleration"]
    """People speed up by at most this many m/s²."""
    spreading: Annotated[Number, Field(ge=0, le=10)] = DRILL["spreading"]
    """This sets how strongly people turn away from the more crowded side, which fills doors and corners."""
    tolerance: Annotated[Number, Field(ge=0, le=1.5)] = DRILL["tolerance"]
    """In `spreading`, a neighbour who walks at one's own free speed counts for less by this share."""
    densest: Annotated[Number, Field(ge=2, le=20), DENSITY] = DRILL["densest"]
    """A calm crowd stops closing up at this density ahead, in people/m². Its queues are somewhat denser."""
    openness: Annotated[Number, Field(ge=0.3, le=20)] = DRILL["openness"]
    """The speed rises by this many m/s for each m² per person beyond the space at `densest`."""
    confinement: Annotated[Number, Field(ge=0, le=3)] = DRILL["confinement"]
    """Walls make a crowd seem denser. With 0 they are ignored, and with 1 only the free ground counts."""
    passing_speed: Annotated[Number, Field(ge=0.05, le=0.8), SPEED] = DRILL["passing_speed"]
    """People still edge past someone who does not lead them at this speed, in m/s."""
    swap_time: Annotated[Number, Field(ge=0.4, le=20), TIME] = DRILL["swap_time"]
    """Two people stand face to face for this many seconds on average before they swap places."""
    push_speed: Annotated[Number, Field(ge=0.02, le=0.8), SPEED] = DRILL["push_speed"]
    """A person with a `push` of 1 presses on into those ahead at this speed, in m/s."""
    hurry: Annotated[Number, Field(ge=-0.8, le=2)] = DRILL["hurry"]
    """The headway factor, which divides the time gap, changes by this much in an opening. Below 0, the flow falls."""
    wide_hurry: Annotated[Number, Field(ge=0, le=3)] = DRILL["wide_hurry"]
    """This is added to `hurry` in an opening of 5 m or more, and in proportion in a narrower one."""
    reach: Annotated[Number, Field(ge=0.5, le=4), LENGTH] = DRILL["reach"]
    """The effect of `hurry` fades to nothing at this distance from an opening, in metres."""
    stairs_hurry: Annotated[Number, Field(ge=0.5, le=3)] = DRILL["stairs_hurry"]
    """This is the headway factor on a stair. People follow this many times as closely as its slope alone would give."""
    depth: Annotated[Number, Field(ge=0.2, le=0.7), LENGTH] = DRILL["depth"]
    """People stop this many metres behind someone who stands, from centre to centre."""
    width: Annotated[Number, Field(ge=0.2, le=0.7), LENGTH] = DRILL["width"]
    """People pass someone who leads them at this many metres, from centre to centre."""
    squeeze: Annotated[Number, Field(ge=0.15, le=0.45), LENGTH] = 0.28
    """People squeeze past someone who does not lead at this many metres, from centre to centre. It is not fitted."""
    wall_gap: Annotated[Number, Field(ge=0.03, le=0.17), LENGTH] = DRILL["wall_gap"]
    """A person's centre stays at least this many metres from a wall."""
    shy_distance: Annotated[Number, Field(ge=0.1, le=SHYEST), LENGTH] = DRILL["shy_distance"]
    """Ground within this many metres of a wall counts as longer, so that people keep off it. It is not fitted."""
    straightness: Annotated[Number, Field(ge=0, le=20)] = DRILL["straightness"]
    """The higher this is, the more people prefer slowing down to stepping aside."""
    keep_right: Annotated[Number, Field(ge=-2, le=2), LENGTH] = DRILL["keep_right"]
    """People favour passing oncoming people on the right by this many metres. A negative value favours the left."""
    veering: Annotated[Number, Field(ge=0, le=1)] = DRILL["veering"]
    """People veer by this tangent for each oncoming person in view, which forms lanes."""
    stairs_up: Annotated[Number, Field(ge=0.2, le=1.34), SPEED] = 0.61
    """A person who walks 1.34 m/s on the level climbs a stair at this horizontal speed, in m/s. Others are in
    proportion. It is not fitted."""
    stairs_down: Annotated[Number, Field(ge=0.2, le=1.34), SPEED] = 0.69
    """The same person descends a stair at this horizontal speed, in m/s."""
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

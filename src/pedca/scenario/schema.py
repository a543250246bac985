"""The keys of a scenario, but for its site. Their docstrings are the reference in `docs/keys.md`."""

from functools import partial
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, StrictBool, model_serializer, model_validator

from pedca import limits
from pedca.quantities import in_base_units
from pedca.scenario.site_schema import SiteSettings
from pedca.scenario.written_shapes import FORMS, Point, WrittenShape
from pedca.settings import (
    DENSITY,
    LENGTH,
    RATE,
    TIME,
    Name,
    Names,
    NonNegative,
    Number,
    Positive,
    Seconds,
    Settings,
    Share,
    Whole,
    as_list,
)

EVERYWHERE = "everywhere"
WHEELCHAIR = "wheelchair"
QUEUE_KEYS = ("rate", "service", "toward", "capacity", "out_first")  # of a gate
# Weibull scale in seconds, and shape: Lovreglio, Kuligowski, Gwynne and Boyce (2019).
NAMED_DELAYS = {
    "office": (139.3, 1.195),
    "hotel": (90.5, 1.79),
    "lecture_hall": (28.9, 1.127),
    "theatre": (61.0, 2.579),
    "home": (102.5, 0.767),
}


class Distribution(Settings):
    """A number, `{min, max}` (uniform), `{mean, sd}` (normal, cut off at the least valid value), `{median, sigma}`
    (log-normal; `sigma` is the sd of the natural logarithm) or `{weibull: [scale, shape]}`."""

    min: NonNegative | None = None
    max: NonNegative | None = None
    mean: NonNegative | None = None
    sd: NonNegative | None = None
    median: Positive | None = None
    sigma: Annotated[Number, Field(ge=0, le=3)] | None = None
    weibull: tuple[Positive, Annotated[Number, Field(ge=0.2, le=100)]] | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_number(cls, value: Any) -> Any:
        if isinstance(value, dict | cls):
            return value
        if isinstance(value, bool) or not isinstance(value, int | float) or not value >= 0:
            raise ValueError("should be a number from 0 up, {min, max}, {mean, sd}, {median, sigma} or {weibull: ...}")
        if value >= 1e9:
            raise ValueError("should be under 1,000,000,000")
        return {"mean": value, "sd": 0}

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        forms = ({"min", "max"}, {"mean", "sd"}, {"median", "sigma"}, {"weibull"})
        if set(self.model_dump(exclude_none=True)) not in forms:
            raise ValueError("give both min and max, both mean and sd, both median and sigma, or weibull alone")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError(f"min ({self.min:g}) is above max ({self.max:g})")
        return self

    @property
    def stated_values(self) -> list[float]:
        """Those of its numbers that are values of the quantity itself."""
        values = (self.min, self.max, self.mean, self.median, self.weibull[0] if self.weibull else None)
        return [value for value in values if value is not None]


def _with_units(value: Any, kind: str) -> Any:
    if not isinstance(value, dict):
        return in_base_units(value, kind)
    if isinstance(pair := value.get("weibull"), list | tuple) and pair:
        value = value | {"weibull": [in_base_units(pair[0], kind), *pair[1:]]}
    return {key: each if key == "sigma" else in_base_units(each, kind) for key, each in value.items()}


def _from_delay_name(value: Any) -> Any:
    if not isinstance(value, str) or not value[:1].isalpha():
        return value
    if value not in NAMED_DELAYS:
        raise ValueError(f"should be a time, a distribution, or one of {', '.join(NAMED_DELAYS)}")
    return {"weibull": NAMED_DELAYS[value]}


Times = Annotated[Distribution, BeforeValidator(partial(_with_units, kind="time"))]
Speeds = Annotated[Distribution, BeforeValidator(partial(_with_units, kind="speed"))]


class StopSettings(Settings):
    area: Names
    """An area to pass; or a list, of which they take one as `choose` says."""
    wait: Times | None = None
    """Seconds that they stay in it."""

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: Any) -> Any:
        return value if isinstance(value, dict | cls) else {"area": value}


class RepeatSettings(Settings):
    every: Annotated[Positive, TIME]
    """Seconds from one arrival to the next."""
    times: Annotated[Whole, Field(ge=1, le=limits.PEOPLE)]
    """How often it comes in all. `count` is for each time."""


class FamilySizes(Settings):
    min: Annotated[Whole, Field(ge=1, le=limits.FAMILY)]
    max: Annotated[Whole, Field(ge=1, le=limits.FAMILY)]

    @model_validator(mode="before")
    @classmethod
    def _from_number(cls, value: Any) -> Any:
        if isinstance(value, dict | cls):
            return value
        if isinstance(value, bool) or not isinstance(value, int) or not 1 <= value <= limits.FAMILY:
            raise ValueError(f"should be a whole number from 1 to {limits.FAMILY}, or {{min, max}}")
        return {"min": value, "max": value}

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.min > self.max:
            raise ValueError(f"min ({self.min}) is above max ({self.max})")
        return self


class GroupSettings(Settings):
    name: Name | None = None
    """By default `group_1`, `group_2`, ..."""
    count: Annotated[Whole, Field(ge=0, le=limits.PEOPLE)] | None = None
    """How many people. With `positions` or `table` it can be left out."""
    density: Annotated[Number, Field(ge=0, le=10), DENSITY] | None = None
    """People per m² of their `start`, in place of `count`."""
    table: str | None = None
    """A CSV or `.xlsx` file with a row for each person, and any of the columns `x`, `y`, `floor`, `speed`, `delay` and
    `goal`. The group's own keys hold where it has no value."""
    start: Names | None = None
    """An area, or several, in which they stand at time 0. `everywhere`, or a floor's name, is all of it that has a
    way to their goal."""
    positions: list[Point] | None = None
    """Where each stands at time 0, as `[[x, y], ...]`."""
    floor: Name | None = None
    """The floor or stair of the `positions`, if they could be on several."""
    source: Names | None = None
    """An area, or several, that they enter from a queue."""
    rate: Annotated[Number, Field(ge=1e-6), RATE] | None = None
    """People a second who join the source's queue. By default all are in it from the start."""
    goal: Names | None = None
    """The area in which they leave, or a list of them. It is required, unless `table` gives everyone's."""
    choose: Literal["nearest", "random", "quickest"] = "nearest"
    """How each picks among the goals. With `quickest` they weigh the queues too, even on the ways to one goal."""
    informed: Share | None = None
    """With `quickest`: the share of people who know the ways. The rest take the nearest. By default all do."""
    via: Annotated[list[StopSettings], Field(max_length=limits.STOPS), BeforeValidator(as_list)] | None = None
    """Areas to pass in order on the way to the goal: each a name, or `{area, wait}`."""
    population: Literal["adults", "under_30", "30_to_50", "over_50", "impaired", "wheelchair"] | None = None
    """A kind of people, in place of `speed`. `wheelchair` may have a `speed` too."""
    speed: Speeds | None = None
    """Free speed in m/s, from 0.153 to 10. Each model has a default."""
    delay: Annotated[Times, BeforeValidator(_from_delay_name)] | None = None
    """The pre-movement time: seconds before they start. It may be one of the names `office`, `hotel`, `lecture_hall`,
    `theatre` and `home`."""
    avoid: Names | None = None
    """Areas that this group keeps out of, such as the other lane of a one-way system; or lifts that it does not use."""
    repeat: RepeatSettings | None = None
    """The group comes again, as from each train."""
    together: FamilySizes | None = None
    """The size of its families: a number, or `{min, max}`. They start near each other, share a goal, and keep to their
    slowest."""
    knows: Names | None = None
    """Those of its goals that it is familiar with, and prefers."""
    follow: Share | None = None
    """How far the goals of the people in view sway their choice among their own."""
    push: Share | None = None
    """How hard they press on into those ahead: 0, the default, is a calm queue, 0.5 an eager crowd at an entrance, and
    1 a surge. It is your assumption, and no prediction of who will push."""
    gamma: Share | None = None
    """For `meso`: how well informed this group is about the gates."""

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if len(self.origins) > 1 or not (self.origins or self.table):
            raise ValueError("give exactly one of start, positions and source, or a table with x and y")
        if self.goal is None and self.table is None:
            raise ValueError("goal is missing")
        if self.rate is not None and self.source is None:
            raise ValueError("rate needs a source")
        if self.floor is not None and (self.start or self.source):
            raise ValueError("floor is for positions. An area is on its own floor")
        if self.informed is not None and self.choose != "quickest":
            raise ValueError("informed needs choose: quickest")
        if self.population not in (None, WHEELCHAIR) and self.speed is not None:
            raise ValueError("give population or speed, not both")
        if self.density is not None and (self.start is None or self.count is not None or self.table is not None):
            raise ValueError("density needs a start, and takes the place of count or table")
        if self.positions is None and self.table is None and self.count is None and self.density is None:
            raise ValueError("count is missing")
        if self.positions is not None and self.count not in (None, len(self.positions)):
            raise ValueError(f"count is {self.count}, but there are {len(self.positions)} positions")
        if self.repeat is not None and (self.has_positions or self.table is not None):
            raise ValueError("repeat needs a start or a source, and no table")
        if self.follow and len(self.goal or []) < 2:
            raise ValueError("follow needs two or more goals to choose from")
        for goal in (goal for goal in self.knows or [] if goal not in (self.goal or [])):
            raise ValueError(f'it knows "{goal}", which is not one of its goals')
        return self

    @property
    def origins(self) -> list[str]:
        return [key for key in ("start", "source", "positions") if getattr(self, key) is not None]

    @property
    def has_positions(self) -> bool:
        """Whether each person's place is listed, here or in the table."""
        return not (self.start or self.source)

    @property
    def people_at_once(self) -> int:
        return len(self.positions) if self.positions is not None else self.count or 0

    @property
    def people(self) -> int:
        return self.people_at_once * (self.repeat.times if self.repeat else 1)

    @property
    def decides_on_the_way(self) -> bool:
        """Whether its people weigh their goals one by one during the run, and do not just follow a field."""
        return len(self.goal or []) > 1 and bool(self.knows or self.follow or self.together)


class CycleSettings(Settings):
    open: Annotated[Positive, TIME]
    """Seconds open."""
    closed: Annotated[Positive, TIME]
    """Seconds closed."""
    offset: Annotated[NonNegative, TIME] = 0
    """When it first opens. Until then it is closed."""


class GateSettings(Settings):
    area: Names
    """The area, or several, that the gate lets people into."""
    open: list[tuple[Seconds, Seconds | None]] | None = None
    """When it is open, as `[[from, to], ...]` in seconds. `null` is for ever, and `[]` is never."""
    cycle: CycleSettings | None = None
    """A repeating signal, at which people wait."""
    rate: Annotated[Number, Field(ge=1e-6, le=1e6), RATE] | None = None
    """At most this many people a second enter each of its areas."""
    service: Times | None = None
    """Each area serves one person at a time, for this many seconds."""
    toward: Point | None = None
    """`[x, y]`: people cross only toward this point."""
    capacity: Annotated[Whole, Field(ge=1, le=limits.PEOPLE)] | None = None
    """At most this many enter in each opening of its schedule, by all its areas together."""
    out_first: StrictBool | Name = False
    """`true`: those who leave by it go first, and those who wait keep its front clear. In place of `true`, name an
    area of the inside, if that is not the smaller side."""

    @property
    def has_schedule(self) -> bool:
        return self.open is not None or self.cycle is not None

    @property
    def queue_keys(self) -> list[str]:
        """Those of its keys that need more than opening and closing."""
        return [key for key in QUEUE_KEYS if getattr(self, key)]

    @model_validator(mode="after")
    def _one_schedule(self) -> Self:
        if self.open is not None and self.cycle is not None:
            raise ValueError("give exactly one of open and cycle")
        if not self.has_schedule and not self.queue_keys:
            raise ValueError("give exactly one of open and cycle, or else rate, service, toward or out_first")
        if self.capacity is not None and not self.has_schedule:
            raise ValueError("capacity is for each opening, so it needs open or cycle")
        if self.service is not None and not max(*self.service.stated_values, self.service.sd or 0):
            raise ValueError("service should be above 0")
        for opens, closes in self.open or []:
            if closes is not None and closes <= opens:
                raise ValueError(f"it closes at {closes:g} s, which is not after it opens at {opens:g} s")
        return self


class MeasuredShape(Settings):
    shape: WrittenShape
    floor: Name | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, value: Any) -> Any:
        if not isinstance(value, str | int | float | list | dict | cls):
            raise ValueError("should be a shape, or {floor, shape}")
        if isinstance(value, dict) and (form := {key: value[key] for key in FORMS if key in value}):
            return {key: each for key, each in value.items() if key not in form} | {"shape": form}
        return value if isinstance(value, dict | cls) else {"shape": value}

    @model_serializer
    def _as_written(self) -> Any:
        return self.shape if self.floor is None else {"floor": self.floor, "shape": self.shape}


class MeasureSettings(Settings):
    lines: Annotated[dict[Name, MeasuredShape], Field(max_length=limits.MEASURES)] = {}
    """Named lines, for crossings and flow. One that could be on several floors is `{floor, shape}`."""
    areas: Annotated[dict[Name, MeasuredShape], Field(max_length=limits.MEASURES)] = {}
    """Named polygons, or the names of the site's areas, for density and speed. `{floor, shape}` as for lines."""
    speed_window: Annotated[Number, Field(ge=0, le=10), TIME] = 1.0
    """Seconds over which a speed is taken; at least one step."""
    congestion: Annotated[Positive, DENSITY] = 2.15
    """People per m² above which a place counts as congested. The default is where Fruin's level F begins."""
    crush: Annotated[Positive, DENSITY] = 6.0
    """People per m² above which 4 m² count as a crush, if that lasts for 10 s. The default is Ji et al.'s limit."""
    longest_queue: Annotated[Positive, TIME] = 480.0
    """Seconds of queuing beyond which a run warns. The default is the Green Guide's 8 minutes for leaving a stand."""
    tile: Annotated[Number, Field(ge=0.1, le=10_000), LENGTH] = 1.0
    """The side of a map's tiles in metres, rounded to whole cells."""
    interval: Annotated[Number, Field(ge=1, le=1e9), TIME] = 60.0
    """Seconds over which density is averaged for the level of service. Each tile shows its busiest interval."""
    snapshots: Annotated[list[Seconds], Field(max_length=limits.MEASURES)] = []
    """Times at which to keep everyone's position."""
    frame_interval: Annotated[Positive, TIME] | None = None
    """Seconds between the frames of trajectories, rounded to whole steps. By default every step is a frame."""


class ScenarioSettings(Settings):
    site: SiteSettings
    model: Annotated[
        dict[str, Any], BeforeValidator(lambda value: {"name": value} if isinstance(value, str) else value)
    ] = {}
    """`name`, and that model's parameters."""
    groups: list[GroupSettings] = []
    gates: Annotated[list[GateSettings], Field(max_length=limits.GATES)] = []
    measure: MeasureSettings = MeasureSettings()
    duration: Annotated[Positive, TIME] = 86_400.0
    """Seconds, at most."""
    folder: str | None = None
    """The folder that its paths are relative to. By default that of its file."""

"""The keys of a scenario, but for its site. Their docstrings are the reference in `docs/keys.md`."""

from functools import partial
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_serializer, model_validator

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


class Distribution(Settings):
    """A number, `{min, max}` (uniform), `{mean, sd}` (normal, cut off at the least valid value) or `{median, sigma}`
    (log-normal; `sigma` is the sd of the natural logarithm)."""

    min: NonNegative | None = None
    max: NonNegative | None = None
    mean: NonNegative | None = None
    sd: NonNegative | None = None
    median: Positive | None = None
    sigma: Annotated[Number, Field(ge=0, le=3)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_number(cls, value: Any) -> Any:
        if isinstance(value, dict | cls):
            return value
        if isinstance(value, bool) or not isinstance(value, int | float) or not value >= 0:
            raise ValueError("should be a number from 0 up, {min, max}, {mean, sd} or {median, sigma}")
        if value >= 1e9:
            raise ValueError("should be under 1,000,000,000")
        return {"mean": value, "sd": 0}

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if set(self.model_dump(exclude_none=True)) not in ({"min", "max"}, {"mean", "sd"}, {"median", "sigma"}):
            raise ValueError("give both min and max, both mean and sd, or both median and sigma")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError(f"min ({self.min:g}) is above max ({self.max:g})")
        return self


def _with_units(value: Any, kind: str) -> Any:
    if not isinstance(value, dict):
        return in_base_units(value, kind)
    return {key: each if key == "sigma" else in_base_units(each, kind) for key, each in value.items()}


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
    population: Literal["adults", "under_30", "30_to_50", "over_50", "impaired"] | None = None
    """A kind of people, in place of `speed`."""
    speed: Speeds | None = None
    """Free speed in m/s, from 0.153 to 10. Each model has a default."""
    delay: Times | None = None
    """The pre-movement time: seconds before they start."""
    avoid: Names | None = None
    """Areas that this group keeps out of, such as the other lane of a one-way system."""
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
        if self.population is not None and self.speed is not None:
            raise ValueError("give population or speed, not both")
        if self.density is not None and (self.start is None or self.count is not None or self.table is not None):
            raise ValueError("density needs a start, and takes the place of count or table")
        if self.positions is None and self.table is None and self.count is None and self.density is None:
            raise ValueError("count is missing")
        if self.positions is not None and self.count not in (None, len(self.positions)):
            raise ValueError(f"count is {self.count}, but there are {len(self.positions)} positions")
        return self

    @property
    def origins(self) -> list[str]:
        return [key for key in ("start", "source", "positions") if getattr(self, key) is not None]

    @property
    def has_positions(self) -> bool:
        """Whether each person's place is listed, here or in the table."""
        return not (self.start or self.source)

    @property
    def people(self) -> int:
        return len(self.positions) if self.positions is not None else self.count or 0


class CycleSettings(Settings):
    open: Annotated[Positive, TIME]
    """Seconds open."""
    closed: Annotated[Positive, TIME]
    """Seconds closed."""
    offset: Annotated[NonNegative, TIME] = 0
    """When it first opens. Until then it is closed."""


class GateSettings(Settings):
    area: Names
    """The area, or several, that nobody can enter while the gate is closed."""
    open: list[tuple[Seconds, Seconds | None]] | None = None
    """When it is open, as `[[from, to], ...]` in seconds. `null` is for ever, and `[]` is never."""
    cycle: CycleSettings | None = None
    """A repeating signal, at which people wait."""

    @model_validator(mode="after")
    def _one_schedule(self) -> Self:
        if (self.open is None) == (self.cycle is None):
            raise ValueError("give exactly one of open and cycle")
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

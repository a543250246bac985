"""The keys of a scenario, apart from its site. Their docstrings are the reference in `docs/keys.md`."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from statistics import NormalDist
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, StrictBool, TypeAdapter, model_serializer, model_validator

from pedca import limits
from pedca.engine.conveyances import CONVEYANCES, Conveyance
from pedca.quantities import in_base_units
from pedca.scenario.fire_schema import FireSettings
from pedca.scenario.load_factors import DensityOrLoadFactor, area_per_person
from pedca.scenario.rates import RateOrProfile, people_in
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
WILDCARD = "*"
PERCENTILE = re.compile(r"p\d{1,3}(\.\d{1,4})?")
WIDEST_SIGMA = 3
PopulationName = Literal[
    "adults",
    "under_30",
    "30_to_50",
    "over_50",
    "impaired",
    "wheelchair",
    "evacuation_chair",
    "bed",
    "imo_passengers",
    "imo_crew",
    "imo_women_under_30",
    "imo_women_30_to_50",
    "imo_women_over_50",
    "imo_women_impaired_1",
    "imo_women_impaired_2",
    "imo_men_under_30",
    "imo_men_30_to_50",
    "imo_men_over_50",
    "imo_men_impaired_1",
    "imo_men_impaired_2",
    "imo_crew_women",
    "imo_crew_men",
]
QUEUE_KEYS = ("rate", "service", "toward", "capacity", "out_first")  # These keys give a gate a queue.
# These are the Weibull scale in seconds and the shape, from Lovreglio, Kuligowski, Gwynne and Boyce (2019).
NAMED_DELAYS = {
    "office": (139.3, 1.195),
    "hotel": (90.5, 1.79),
    "lecture_hall": (28.9, 1.127),
    "theatre": (61.0, 2.579),
    "home": (102.5, 0.767),
}


def _log_normal_through(percentiles: tuple[tuple[float, float], ...]) -> tuple[float, float]:
    """Return the median and sigma for which `value = median * exp(sigma * z)` holds at both percentiles."""
    (low_z, low), (high_z, high) = ((NormalDist().inv_cdf(percent / 100), value) for percent, value in percentiles)
    sigma = math.log(high / low) / (high_z - low_z)
    return low * math.exp(-min(sigma, WIDEST_SIGMA) * low_z), sigma  # A wider one is refused, and could overflow here.


def _check_percentiles(percentiles: tuple[tuple[float, float], ...]) -> None:
    if len(percentiles) != 2 or not 0 < percentiles[0][0] < percentiles[1][0] < 100:
        raise ValueError("give exactly two percentiles, above p0 and below p100, such as {p1: 60, p99: 180}")
    (first, low), (second, high) = percentiles
    if low >= high:
        raise ValueError(
            f"the percentiles are in the wrong order: p{first:g} ({low:g}) should be below p{second:g} ({high:g})"
        )
    if low == 0:
        raise ValueError(f"p{first:g} should be above 0, since a log-normal has no values at 0")
    if (sigma := _log_normal_through(percentiles)[1]) > WIDEST_SIGMA:
        raise ValueError(
            f"the percentiles are too far apart: sigma would be {sigma:.3g}, and the limit is {WIDEST_SIGMA}"
        )


class Distribution(Settings):
    """Give a number, `{min, max}` (uniform), `{mean, sd}` (normal, truncated at the least valid value),
    `{median, sigma}` (log-normal; `sigma` is the sd of the natural logarithm), two percentiles such as `{p1, p99}`
    (log-normal) or `{weibull: [scale, shape]}`. With `at_most`, any larger draw is set to that value."""

    min: NonNegative | None = None
    max: NonNegative | None = None
    mean: NonNegative | None = None
    sd: NonNegative | None = None
    median: Positive | None = None
    sigma: Annotated[Number, Field(ge=0, le=WIDEST_SIGMA)] | None = None
    weibull: tuple[Positive, Annotated[Number, Field(ge=0.2, le=100)]] | None = None
    percentiles: tuple[tuple[Number, NonNegative], ...] | None = None
    """Keys such as `p99` are gathered here, as pairs of a percentage and a value."""
    at_most: Positive | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_number(cls, value: Any) -> Any:
        if isinstance(value, dict):
            keys = [key for key in value if PERCENTILE.fullmatch(str(key))]
            pairs = sorted(((float(key[1:]), value[key]) for key in keys), key=lambda pair: pair[0])
            return {key: value[key] for key in value if key not in keys} | ({"percentiles": pairs} if pairs else {})
        if isinstance(value, cls):
            return value
        with suppress(ValueError):
            value = float(value) if isinstance(value, str) else value
        if isinstance(value, bool) or not isinstance(value, int | float) or not value >= 0:
            raise ValueError("should be a number from 0 up, {min, max}, {mean, sd}, {median, sigma} or {weibull: ...}")
        if value >= 1e9:
            raise ValueError("should be under 1,000,000,000")
        return {"mean": value, "sd": 0}

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        forms = ({"min", "max"}, {"mean", "sd"}, {"median", "sigma"}, {"weibull"}, {"percentiles"})
        if {key for key, value in self if value is not None} - {"at_most"} not in forms:
            raise ValueError(
                "give both min and max, both mean and sd, both median and sigma, two percentiles, or weibull"
            )
        if self.percentiles is not None:
            _check_percentiles(self.percentiles)
        least = self.percentiles[0][1] if self.percentiles else self.min or 0
        if self.at_most is not None and self.at_most < least:
            raise ValueError(f"at_most ({self.at_most:g}) is below the distribution's lower value ({least:g})")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError(f"min ({self.min:g}) is above max ({self.max:g})")
        return self

    @model_serializer(mode="wrap")
    def _as_written(self, dump: Callable[[Self], dict[str, Any]]) -> dict[str, Any]:
        data = {key: value for key, value in dump(self).items() if key not in ("percentiles", "at_most")}
        data |= {f"p{percent:g}": value for percent, value in self.percentiles or ()}
        return data | ({} if self.at_most is None else {"at_most": self.at_most})

    @property
    def log_normal(self) -> tuple[float, float] | None:
        """Return the median and sigma of a log-normal, however it is written."""
        if self.percentiles:
            return _log_normal_through(self.percentiles)
        return None if self.median is None else (self.median, self.sigma or 0.0)

    def in_words(self, unit: str) -> str:
        """Describe the distribution, as in "log-normal, with 1% under 60 s and 99% under 180 s"."""

        def amount(value: float | None) -> str:
            return f"{value:g} {unit}".rstrip()

        if self.percentiles:
            shares = (f"{percent:g}% under {amount(value)}" for percent, value in self.percentiles)
            words = f"log-normal, with {' and '.join(shares)}"
        elif self.median is not None:
            words = f"log-normal, with a median of {amount(self.median)} and a sigma of {self.sigma:g}"
        elif self.weibull:
            words = f"Weibull, with a scale of {amount(self.weibull[0])} and a shape of {self.weibull[1]:g}"
        elif self.min is not None:
            words = f"uniform, from {amount(self.min)} to {amount(self.max)}"
        elif self.sd:
            words = f"normal, with a mean of {amount(self.mean)} and a standard deviation of {amount(self.sd)}"
        else:
            words = amount(self.mean)
        return words if self.at_most is None else f"{words}, capped at {amount(self.at_most)}"

    @property
    def stated_values(self) -> list[float]:
        """Return the numbers that are values of the quantity itself, and not spreads or shapes."""
        values = (self.min, self.max, self.mean, self.median, self.weibull[0] if self.weibull else None)
        stated = [*values, *(value for _, value in self.percentiles or ())]
        return [min(value, self.at_most or math.inf) for value in stated if value is not None]


def _with_units(value: Any, kind: str) -> Any:
    if not isinstance(value, dict):
        return in_base_units(value, kind)
    if isinstance(pair := value.get("weibull"), list | tuple) and pair:
        value = value | {"weibull": [in_base_units(pair[0], kind), *pair[1:]]}
    return {key: number if key == "sigma" else in_base_units(number, kind) for key, number in value.items()}


def _from_delay_name(value: Any) -> Any:
    if not isinstance(value, str) or not value[:1].isalpha():
        return value
    if value not in NAMED_DELAYS:
        raise ValueError(f"should be a time, a distribution, or one of {', '.join(NAMED_DELAYS)}")
    return {"weibull": NAMED_DELAYS[value]}


Times = Annotated[Distribution, BeforeValidator(partial(_with_units, kind="time"))]
Speeds = Annotated[Distribution, BeforeValidator(partial(_with_units, kind="speed"))]


def _time_or_times_by_floor(value: Any) -> Any:
    if not isinstance(value, dict):
        return TypeAdapter(Seconds).validate_python(value)
    if not value:
        raise ValueError("should be a time, or a time for each floor")
    return TypeAdapter(dict[Name, Seconds]).validate_python({str(floor): time for floor, time in value.items()})


def _name_or_point(value: Any) -> Any:
    if isinstance(value, list | tuple) and len(value) == 2:
        return TypeAdapter(Point).validate_python(value)
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise ValueError("should be the name of an area, or a point [x, y]")
    return str(value)


class StopSettings(Settings):
    area: Names
    """People pass through this area. With a list of areas, they pick one as `choose` says."""
    wait: Times | None = None
    """People stay in the area for this many seconds."""
    until: Times | None = None
    """People stay in the area until this time on the clock, as for a show. Those who are late leave it out."""
    face: Annotated[str | tuple[Any, Any], PlainValidator(_name_or_point)] | None = None
    """People want to be near this area or `[x, y]`, so the crowd is densest there. Otherwise it spreads evenly."""
    share: Share | None = None
    """Only this share of the people make the stop. By default all do."""

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: Any) -> Any:
        return value if isinstance(value, dict | cls) else {"area": value}

    @model_validator(mode="after")
    def _one_stay(self) -> Self:
        if self.wait and self.until:
            raise ValueError("give wait or until, not both")
        if self.face is not None and not self.is_waited_in:
            raise ValueError("face needs wait or until")
        return self

    @property
    def is_waited_in(self) -> bool:
        return bool(self.wait or self.until)


class RepeatSettings(Settings):
    every: Annotated[Positive, TIME]
    """This many seconds pass from one arrival to the next."""
    times: Annotated[Whole, Field(ge=1, le=limits.PEOPLE)]
    """The group arrives this many times in all, with `count` people each time."""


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


class AssistanceSettings(Settings):
    group: Name
    """The helpers are the people of this group."""
    prepare: Times
    """The helpers take this many seconds to make one person ready, from when all of them are there."""
    helpers: Annotated[Whole, Field(ge=1, le=limits.TEAM)] = 1
    """Each person needs this many helpers at once."""


class GroupSettings(Settings):
    name: Name | None = None
    """By default, groups are named `group_1`, `group_2` and so on."""
    count: Annotated[Whole, Field(ge=0, le=limits.PEOPLE)] | None = None
    """The group has this many people. It can be left out with `positions`, `table` or a `rate` that ends at 0, or to
    fill the `seating` in which the group starts."""
    density: DensityOrLoadFactor | None = None
    """The `start` is filled with this many people per m², from 0 to 10. It replaces `count`. With an occupant load
    factor, such as `6 m2/person` or `100 ft2/person`, each room gets its own head count, rounded up."""
    table: str | None = None
    """This CSV or `.xlsx` file has a row for each person, and any of the columns `x`, `y`, `floor`, `speed`, `delay`
    and `goal`. The group's keys apply where the table has no value."""
    start: Names | None = None
    """People stand in this area, or these areas, at time 0. `everywhere` or a floor's name means all of the site or
    the floor from which their goal can be reached. Here and in `source`, `goal`, `knows` and `avoid`, a `*` in a name
    stands for any text."""
    positions: list[Point] | None = None
    """People stand at these points at time 0, written as `[[x, y], ...]`."""
    floor: Name | None = None
    """The `positions` are on this floor or stair. It is needed only if they could be on several."""
    source: Names | None = None
    """People enter this area, or these areas, from a queue outside the site."""
    rate: RateOrProfile | None = None
    """This many people a second join the source's queue. By default all are in it from the start. In a profile, such as
    `[[0, 1/s], [10 min, 5/s], [20 min, 0]]`, each rate holds until the next time."""
    arrivals: Literal["even", "random"] | None = None
    """With `random`, people join at their `rate` as in a Poisson process. By default they are evenly spaced."""
    goal: Names | None = None
    """People leave in this area, or in one of a list. It is required unless `table` gives everyone a goal."""
    choose: Literal["nearest", "random", "quickest"] = "nearest"
    """This sets how each person picks a goal. With `quickest` they also weigh queues, even on routes to one goal."""
    informed: Share | None = None
    """With `quickest`, this share of the people know the routes, and the rest take the nearest. By default all do."""
    via: Annotated[list[StopSettings], Field(max_length=limits.STOPS), BeforeValidator(as_list)] | None = None
    """People pass these areas in order before they head for the goal. Each is a name, or a mapping such as
    `{area, wait}`."""
    population: PopulationName | None = None
    """A named population sets the free speeds in place of `speed`. `wheelchair`, `evacuation_chair` and `bed` may
    also have a `speed`, and the last two need `helped_by`. Those of IMO also have their own speeds on stairs."""
    helped_by: AssistanceSettings | None = None
    """These people cannot move alone. Helpers come to each in turn, prepare them, and take them to their goal."""
    speed: Speeds | None = None
    """The free speed is in m/s, from 0.153 to 10. Each model has a default."""
    alarm: Annotated[float | dict[str, float], PlainValidator(_time_or_times_by_floor)] | None = None
    """The group hears the alarm this many seconds after ignition, and its `delay` follows. A mapping by floor, such as
    `{third: 60, "*": 240}`, gives a phased evacuation."""
    delay: Annotated[Times, BeforeValidator(_from_delay_name)] | None = None
    """People wait this many seconds before they start, which is the pre-movement time. It may be one of the names
    `office`, `hotel`, `lecture_hall`, `theatre` and `home`."""
    avoid: Names | None = None
    """The group keeps out of these areas, such as the other lane of a one-way system, and does not use these lifts."""
    repeat: RepeatSettings | None = None
    """The group arrives repeatedly, as it would with each train."""
    together: FamilySizes | None = None
    """The group consists of families of this size, which is a number or `{min, max}`. A family starts close together,
    shares a goal, and keeps to the speed of its slowest member."""
    knows: Names | None = None
    """The group is familiar with these of its goals, and prefers them."""
    follow: Share | None = None
    """This sets how strongly the goals of the people in view sway each person's choice of goal."""
    push: Share | None = None
    """This sets how hard people press into those ahead: 0, the default, is a calm queue, 0.5 an eager crowd at an
    entrance, and 1 a surge. It is your assumption, and does not predict who will push."""
    gamma: Share | None = None
    """For `meso`, this sets how well informed the group is about the gates."""

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if len(self.origins) > 1 or not (self.origins or self.table):
            raise ValueError("give exactly one of start, positions and source, or a table with x and y")
        if self.goal is None and self.table is None:
            raise ValueError("goal is missing")
        if self.rate is not None and self.source is None:
            raise ValueError("rate needs a source")
        if self.arrivals is not None and self.rate is None:
            raise ValueError("arrivals needs a rate")
        if (self.count or 0) >= (brought := people_in(self.rate)) + 1:
            raise ValueError(
                f"count is {self.count:,}, but the rate brings only {brought:,.0f} people. Leave count out"
            )
        if self.floor is not None and (self.start or self.source):
            raise ValueError("floor is for positions. An area is on its own floor")
        if self.informed is not None and self.choose != "quickest":
            raise ValueError("informed needs choose: quickest")
        if self.population not in (None, *CONVEYANCES) and self.speed is not None:
            raise ValueError("give population or speed, not both")
        if self.density is not None and (self.start is None or self.count is not None or self.table is not None):
            raise ValueError("density needs a start, and takes the place of count or table")
        if self.source and self.table is None and self.count is None and math.isinf(brought):
            raise ValueError("count is missing")
        if self.positions is not None and self.count not in (None, len(self.positions)):
            raise ValueError(f"count is {self.count}, but there are {len(self.positions)} positions")
        if self.repeat is not None and (self.has_positions or self.table is not None):
            raise ValueError("repeat needs a start or a source, and no table")
        if self.repeat is not None and self.load_factor:
            raise ValueError("a load factor fills each room once, so it cannot repeat. Give a count")
        has_patterns = any(WILDCARD in name for name in [*(self.goal or []), *(self.knows or [])])
        if not has_patterns and (problem := self.goal_problem):
            raise ValueError(problem)
        return self

    @property
    def goal_problem(self) -> str | None:
        """Say what is wrong with the choice among the goals. With patterns, this is known once they are matched."""
        if self.follow and len(self.goal or []) < 2:
            return "follow needs two or more goals to choose from"
        unknown = [goal for goal in self.knows or [] if goal not in (self.goal or [])]
        return f'it knows "{unknown[0]}", which is not one of its goals' if unknown else None

    @property
    def conveyance(self) -> Conveyance | None:
        return CONVEYANCES.get(self.population or "")

    @property
    def team_size(self) -> int:
        """Return the number of helpers that each person needs."""
        return self.helped_by.helpers if self.helped_by else 0

    @property
    def load_factor(self) -> float | None:
        """Return the m² for each person, if the density is written as an occupant load factor."""
        return area_per_person(self.density)

    @property
    def origins(self) -> list[str]:
        return [key for key in ("start", "source", "positions") if getattr(self, key) is not None]

    @property
    def has_positions(self) -> bool:
        """Return whether each person's position is listed, here or in the table."""
        return not (self.start or self.source)

    @property
    def people_at_once(self) -> int:
        if self.count is None and (brought := people_in(self.rate)) < math.inf:
            return round(brought)
        return len(self.positions) if self.positions is not None else self.count or 0

    @property
    def people(self) -> int:
        return self.people_at_once * (self.repeat.times if self.repeat else 1)

    @property
    def decides_on_the_way(self) -> bool:
        """Return whether people weigh their goals one by one during the run, instead of following one field."""
        return len(self.goal or []) > 1 and bool(self.knows or self.follow or self.together)


class DemandSettings(Settings):
    file: str
    """This CSV or `.xlsx` file has the columns `from`, `to` and `count`, and optionally `start` and `end`. It may
    instead be a matrix, with origins down the side. `demand: trips.csv` is short for `demand: {file: trips.csv}`."""
    scale: Positive | None = None
    """Every count is multiplied by this, as for a forecast of growth."""
    start: Name | None = None
    """Trips that have no `start` of their own begin at this time. By default they begin with the run."""
    end: Name | None = None
    """Trips that have no `end` of their own are spread until this time. By default all come at once."""
    clock: Name | None = None
    """The run begins at this time of day, such as `07:45`. Every `start` and `end` is then a time of day."""
    arrivals: Literal["even", "random"] | None = None
    """This key and those below apply to all the trips, as they do to a group."""
    choose: Literal["nearest", "random", "quickest"] | None = None
    population: PopulationName | None = None
    speed: Speeds | None = None
    avoid: Names | None = None
    together: FamilySizes | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_file(cls, value: Any) -> Any:
        return {"file": value} if isinstance(value, str) else value


class CycleSettings(Settings):
    open: Annotated[Positive, TIME]
    """The gate stays open for this many seconds."""
    closed: Annotated[Positive, TIME]
    """The gate stays closed for this many seconds."""
    offset: Annotated[NonNegative, TIME] = 0
    """The gate first opens at this time, and is closed until then."""


class GateSettings(Settings):
    area: Names
    """The gate lets people into this area, or these areas."""
    open: list[tuple[Seconds, Seconds | None]] | None = None
    """The gate is open in these periods, as `[[from, to], ...]` in seconds. `null` means for ever, and `[]` never."""
    cycle: CycleSettings | None = None
    """The gate opens and closes repeatedly, like a signal at which people wait."""
    rate: Annotated[Number, Field(ge=1e-6, le=1e6), RATE] | None = None
    """At most this many people a second enter each of its areas."""
    service: Times | None = None
    """Each area serves one person at a time, for this many seconds."""
    toward: Point | None = None
    """People cross the gate only toward this point, written as `[x, y]`."""
    capacity: Annotated[Whole, Field(ge=1, le=limits.PEOPLE)] | None = None
    """At most this many people enter each time that the gate opens, counted over all its areas."""
    out_first: StrictBool | Name = False
    """With `true`, people who leave through the gate go first, and those who wait keep its front clear. If the inside
    is not the smaller side, name one of its areas in place of `true`."""

    @property
    def has_schedule(self) -> bool:
        return self.open is not None or self.cycle is not None

    @property
    def queue_keys(self) -> list[str]:
        """Return the keys in use that need more than opening and closing."""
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
            return {key: item for key, item in value.items() if key not in form} | {"shape": form}
        return value if isinstance(value, dict | cls) else {"shape": value}

    @model_serializer
    def _as_written(self) -> Any:
        return self.shape if self.floor is None else {"floor": self.floor, "shape": self.shape}


class MeasureSettings(Settings):
    lines: Annotated[dict[Name, MeasuredShape], Field(max_length=limits.MEASURES)] = {}
    """Crossings and flow are measured at these named lines. One that could be on two floors is `{floor, shape}`."""
    areas: Annotated[dict[Name, MeasuredShape], Field(max_length=limits.MEASURES)] = {}
    """Density and speed are measured in these named polygons, or areas of the site. They may be `{floor, shape}`."""
    speed_window: Annotated[Number, Field(ge=0, le=10), TIME] = 1.0
    """A speed is averaged over this many seconds, and over at least one step."""
    congestion: Annotated[Positive, DENSITY] = 2.15
    """A place is congested above this many people per m². The default is where Fruin's level F begins."""
    crush: Annotated[Positive, DENSITY] = 6.0
    """A crush is 4 m² that stay above this many people per m² for 10 s. The default is Ji et al.'s limit."""
    longest_queue: Annotated[Positive, TIME] = 480.0
    """A run warns if people queue for longer than this. The default is the Green Guide's 8 minutes to leave a stand."""
    tile: Annotated[Number, Field(ge=0.1, le=10_000), LENGTH] = 1.0
    """The tiles of maps have this side in metres, rounded to whole cells."""
    interval: Annotated[Number, Field(ge=1, le=1e9), TIME] = 60.0
    """For the level of service, density is averaged over this many seconds. Each tile shows its busiest interval."""
    snapshots: Annotated[list[Seconds], Field(max_length=limits.MEASURES)] = []
    """Everyone's position is kept at these times."""
    frame_interval: Annotated[Positive, TIME] | None = None
    """Trajectories have frames this many seconds apart, rounded to whole steps. By default each step is a frame."""


def model_as_mapping(value: Any) -> Any:
    return {"name": value} if isinstance(value, str) else value


class ScenarioSettings(Settings):
    site: SiteSettings
    model: Annotated[dict[str, Any], BeforeValidator(model_as_mapping)] = {}
    """This holds the model's `name` and its parameters."""
    groups: list[GroupSettings] = []
    demand: DemandSettings | None = None
    """This [table of trips](venues.md#tables-of-trips) adds a group for each pair of `from` and `to`."""
    gates: Annotated[list[GateSettings], Field(max_length=limits.GATES)] = []
    fire: FireSettings | None = None
    measure: MeasureSettings = MeasureSettings()
    duration: Annotated[Positive, TIME] = 86_400.0
    """The run ends after at most this many seconds."""
    folder: str | None = None
    """The scenario's paths are relative to this folder, which by default is that of its file."""

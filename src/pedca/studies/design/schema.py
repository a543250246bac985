"""Define the keys of a study. Their docstrings are the reference in `docs/keys.md`."""

import math
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, TypeAdapter

from pedca import limits
from pedca.files.documents import WrittenWhole
from pedca.scenario.schema import Speeds
from pedca.settings import TIME, Name, Names, Number, Positive, Settings, Whole
from pedca.studies.design.question_schema import FindSettings, OptimiseSettings, QuestionSettings, SensitivitySettings

ASSESSED_SEEDS, PERCENTILE = 40, 95
FIRST_ROUND = 20  # With fewer seeds, their spread may be small by luck.


def _as_whole(value: Any) -> Any:
    is_quoted = isinstance(value, str) and value.strip().isdecimal() and len(value) < 30
    return int(value) if is_quoted or type(value) is WrittenWhole else value


def _seed_list(value: Any) -> list[int]:
    value = list(map(_as_whole, value)) if isinstance(value, list) else _as_whole(value)
    if isinstance(value, int) and not isinstance(value, bool) and 1 <= value <= limits.RUNS:
        return list(range(value))
    if not isinstance(value, list) or not value:
        raise ValueError(f"should be a number of seeds from 1 to {limits.RUNS:,}, or a list of seeds")
    if not all(type(seed) is int and 0 <= seed <= limits.SEED for seed in value):
        raise ValueError("each seed should be a whole number from 0 up")
    if len(set(value)) < len(value):
        raise ValueError("a seed is listed twice, which would count one run as two")
    return value


def _empty_if_none(value: Any) -> Any:
    return {} if value is None else value


Seeds = Annotated[list[int], BeforeValidator(_seed_list)]
Changes = Annotated[dict[Name, Any], BeforeValidator(_empty_if_none)]


class Precision(Settings):
    within: Annotated[Number, Field(ge=1e-4, lt=1)]
    """Add seeds until the 95% interval of each case's mean reaches no farther from it than this share."""
    of: Name = "egress_time"
    """The interval is that of the mean of this [target](questions.md#targets)."""
    most: Annotated[Whole, Field(ge=FIRST_ROUND, le=limits.RUNS)] = 2000
    """Each case gets at most this many seeds."""


def _seeds_or_precision(value: Any) -> list[int] | Precision:
    return Precision.model_validate(value) if isinstance(value, dict) else _seed_list(value)


StudySeeds = Annotated[list[int] | Precision, BeforeValidator(_seeds_or_precision)]


class VariantSettings(Settings):
    """A variant may set these keys in place of the study's."""

    scenario: str | None = None
    seeds: StudySeeds | None = None


class Tolerance(Settings):
    share: Positive
    reason: str


class Family(Settings):
    variants: list[Name] | None = None
    choices: Annotated[dict[Name, Changes], Field(min_length=1)]


class AssessSettings(Settings):
    available: Annotated[Positive, TIME] | None = None
    """This is the available safe egress time, in seconds from ignition. A scenario with a `fire` needs none."""
    percentile: Annotated[Number, Field(ge=50, lt=100)] = PERCENTILE
    """The required safe egress time is this percentile of the runs' egress times. A fire's margin and doses are
    those that this percentage of runs keep to."""
    margin: Annotated[Number, Field(ge=1, le=100)] = 1
    """A case passes if its required time, multiplied by this factor, is within the available time."""

    @property
    def fewest_seeds(self) -> int:
        return math.ceil(self.percentile / (100 - self.percentile) - 1e-9)


def _as_discount(value: Any) -> Any:
    return (
        value if isinstance(value, str) and value in ("exits", "stairs") else TypeAdapter(Names).validate_python(value)
    )


class StudySettings(Settings):
    scenario: str = ""
    """The study runs this scenario file, whose path is relative to the study. Only a `replay` needs none."""
    title: str | None = None
    """The study's page has this title. The default is the file's name."""
    description: str | None = None
    """The study's page begins with this paragraph."""
    set: Changes = {}
    """These changes apply to the scenario in every run, as `key: value`, with keys such as `groups.0.count`."""
    variants: Annotated[dict[Name, Changes], Field(min_length=1)] = {"base": {}}
    """Each variant is a named set of changes, and may have its own `scenario` and `seeds`. The others are compared with
    the first."""
    sweep: dict[Name, Any] = {}
    """Each key has a list of values, or a name of your choice has labelled sets of changes. All combinations run."""
    seeds: Annotated[StudySeeds, Field(validate_default=True)] = 10  # type: ignore[assignment]
    """Give a number of seeds, which count from 0, a list of seeds, or `{within}`. All variants share them. With a
    question, its answer is checked on them: the default is then 200 for `find`, 100 for `optimise` and 30 for
    `sensitivity`."""
    find: FindSettings | None = None
    """This [question](questions.md) asks for the least or greatest value that meets a limit, such as a door's width."""
    optimise: OptimiseSettings | None = None
    """This question asks which design is best, such as where a door should be."""
    sensitivity: SensitivitySettings | None = None
    """This question asks which keys matter most to a result."""
    discount: Annotated[str | list[str], BeforeValidator(_as_discount)] | None = None
    """This is `exits`, `stairs` or a list of names. Each variant runs with nothing lost, and with each lost."""
    assess: AssessSettings | None = None
    """This makes the study an [assessment](assessment.md), in which each case passes or fails. `seeds` is then 40 by
    default, or as many as the percentile needs."""
    batch: Annotated[Whole, Field(ge=1)] | None = None
    """One job makes this many runs. The default depends on the size of the crowd. It does not change the results."""
    threads: Annotated[Whole, Field(ge=1, le=1024)] = 1
    """Each job uses this many threads. They speed up `crowd` from 10,000 people, and do not change the results."""
    survey: str | None = None
    """The network of the `terrain` model is trained on this survey."""
    mirror: bool = False
    """Train on each answer of `survey`, and on its mirror image with left and right exchanged."""
    synthetic_surveys: Annotated[Whole, Field(ge=2, le=10_000)] | None = None
    """The paper `terrain` scores its accuracies on this many synthetic surveys of its size, instead of on `survey`."""
    fit: str | None = None
    """This file fits the unknowns of the `force` model, and the cases of that model use the result."""
    measured: str | None = None
    """This table of measured crowds serves a paper's figures, or `replay`."""
    replay: Speeds | None = None
    """Replay each run of `measured`, as the swept dimension `run`, with this free speed."""
    extends: str | None = None
    """This study adds to the keys of the named study, or replaces them."""
    paper: str | None = None
    """The claims of this paper are judged."""
    readings: dict[Name, Family] = {}
    """Each family of readings covers something that the paper leaves open. It has `choices`, which are labelled sets of
    changes, and may name the `variants` that it applies to. A choice may have its own `fit`. Every combination is run
    and judged."""
    reading_seeds: Seeds | None = None
    """The readings after the first use these seeds. The default is each variant's own seeds."""
    tolerance: Positive = 0.1
    """A result may differ from a published number by this share of it."""
    tolerances: dict[Name, Tolerance] = {}
    """A single claim may have another tolerance here, as a `share` with its `reason`."""
    reduced: bool = False
    """This marks a small version of a study, whose verdicts are only a check on the code."""

    @property
    def questions(self) -> list[QuestionSettings]:
        return [question for question in (self.find, self.optimise, self.sensitivity) if question]

    @property
    def seed_list(self) -> list[int]:
        """A study with a `paper` always has a fixed list of seeds."""
        assert isinstance(self.seeds, list)
        return self.seeds


class FitSettings(Settings):
    scenario: str
    """The fit runs this scenario, whose path is relative to this file."""
    set: Changes = {}
    """These changes apply to that scenario."""
    targets: Annotated[dict[Literal["density", "speed", "casualties"], Positive], Field(min_length=1)] = {
        "density": 1,
        "speed": 1,
    }
    """The fit aims at the paper's `density`, `speed` or `casualties`. Each has a weight for its squared error."""
    extends: str | None = None
    """This fit adds to the keys of the named fit, or replaces them."""
    unknowns: dict[Name, tuple[Number, Number]]
    """These parameters of the model are fitted, each between its least and greatest value."""
    seeds: Seeds
    """The fit runs on these seeds. No study should be scored on them."""
    generations: Annotated[Whole, Field(ge=1)]
    """The search runs for this many generations."""
    method: Literal["differential_evolution", "cma"] = "differential_evolution"
    """This chooses the search. `cma` (CMA-ES) takes new seeds in each generation, so it suits runs that vary much."""


class PaceSearch(Settings):
    unknowns: Annotated[dict[Name, tuple[Number, Number]], Field(min_length=2)]
    """These parameters are fitted again, within their bounds. The others keep their values from the previous pace."""
    generations: Annotated[Whole, Field(ge=1)] = 20
    """CMA-ES runs for this many generations."""


class CalibrationSettings(Settings):
    measured: str
    """The `fit` rows of this table of measured crowds are used. Its path is relative to this file."""
    speed: Speeds
    """The people who were measured had this free speed."""
    unknowns: Annotated[dict[Name, tuple[Number, Number]], Field(min_length=2)]
    """These parameters of `crowd` are fitted, within their bounds. The others keep their `laboratory` values."""
    generations: Annotated[Whole, Field(ge=1)] = 40
    """CMA-ES runs for this many generations, with 14 candidates in each."""
    first_seed: Annotated[Whole, Field(ge=0)] = 1000
    """The first generation takes this seed, and each later one the next. Keep them apart from your studies' seeds."""
    behaviour: bool = False
    """Also keep calm queues, pushing crowds, corners and opposite streams within their limits, and fit the entrances in
    the folder `further` beside the table."""
    drill: PaceSearch | None = None
    """After the `laboratory` pace, fit the `drill` pace to published figures for doors and stairs."""
    design: PaceSearch | None = None
    """After that, fit the `design` pace to the SFPE flows."""

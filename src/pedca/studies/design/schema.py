"""The keys of a study. Their docstrings are the reference in `docs/keys.md`."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from pedca import limits
from pedca.files.documents import WrittenWhole
from pedca.scenario.schema import Speeds
from pedca.settings import Name, Number, Positive, Settings, Whole
from pedca.studies.design.question_schema import FindSettings, OptimiseSettings, QuestionSettings, SensitivitySettings

FIRST_ROUND = 20  # seeds; with fewer, their spread may be small by luck


def _seed_list(value: Any) -> list[int]:
    value = [int(seed) if type(seed) is WrittenWhole else seed for seed in value] if isinstance(value, list) else value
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
    """The [target](questions.md#targets) whose mean that is."""
    most: Annotated[Whole, Field(ge=FIRST_ROUND, le=limits.RUNS)] = 2000
    """Seeds, for each case."""


def _seeds_or_precision(value: Any) -> list[int] | Precision:
    return Precision.model_validate(value) if isinstance(value, dict) else _seed_list(value)


StudySeeds = Annotated[list[int] | Precision, BeforeValidator(_seeds_or_precision)]


class OwnSettings(Settings):
    """What a variant may have in place of the study's."""

    scenario: str | None = None
    seeds: StudySeeds | None = None


class Tolerance(Settings):
    share: Positive
    reason: str


class Family(Settings):
    variants: list[Name] | None = None
    choices: Annotated[dict[Name, Changes], Field(min_length=1)]


class StudySettings(Settings):
    scenario: str = ""
    """The scenario's file, relative to the study. Only a `replay` does without."""
    title: str | None = None
    """For its page. By default the file's name."""
    description: str | None = None
    """A paragraph for its page."""
    set: Changes = {}
    """Changes to the scenario for every run, as `key: value`, with keys such as `groups.0.count`."""
    variants: Annotated[dict[Name, Changes], Field(min_length=1)] = {"base": {}}
    """Named sets of changes. The first is the one that the others are compared with. A variant may also have its
    own `scenario` and `seeds`."""
    sweep: dict[Name, Any] = {}
    """For each key, a list of values; or, under any name, labelled sets of changes. Every combination is run."""
    seeds: Annotated[StudySeeds, Field(validate_default=True)] = 10  # type: ignore[assignment]
    """How many, counted from 0; a list; or `{within}`. All variants share them. With a question they are the fresh
    seeds on which its answer is checked: by default 200 for `find`, 100 for `optimise` and 30 for `sensitivity`."""
    find: FindSettings | None = None
    """The [question](questions.md) of how wide, or how many."""
    optimise: OptimiseSettings | None = None
    """The question of where, or which design is best."""
    sensitivity: SensitivitySettings | None = None
    """The question of what matters."""
    batch: Annotated[Whole, Field(ge=1)] | None = None
    """Runs in one job. By default it follows from the size of the crowd. It does not change the results."""
    threads: Annotated[Whole, Field(ge=1, le=1024)] = 1
    """For each job. They speed up `crowd` runs of 10,000 people and more, and do not change the results."""
    survey: str | None = None
    """A survey on which to train the network for the `terrain` model."""
    mirror: bool = False
    """Train on each answer of `survey`, and on its mirror image with left and right exchanged."""
    synthetic_surveys: Annotated[Whole, Field(ge=2, le=10_000)] | None = None
    """For the paper `terrain`: score its accuracies on this many synthetic surveys of its size, not on `survey`."""
    fit: str | None = None
    """A fit of the `force` model's unknowns, whose result the cases of that model use."""
    measured: str | None = None
    """A table of measured crowds, for a paper's figures or for `replay`."""
    replay: Speeds | None = None
    """Replay each run of `measured`, as the swept dimension `run`, with this free speed."""
    extends: str | None = None
    """Another study, whose keys this one adds to or replaces."""
    paper: str | None = None
    """Which paper's claims to judge."""
    readings: dict[Name, Family] = {}
    """What the paper leaves open. Each family has `choices`, which are labelled sets of changes, and may name the
    `variants` that it bears on. A choice may have its own `fit`. Every combination is run and judged."""
    reading_seeds: Seeds | None = None
    """For the readings other than the first. By default each variant's own."""
    tolerance: Positive = 0.1
    """How far a result may be from a published number, as a share of it."""
    tolerances: dict[Name, Tolerance] = {}
    """For single claims, another `share`, with its `reason`."""
    reduced: bool = False
    """Marks a small version of a study, whose verdicts are only a check on the code."""

    @property
    def questions(self) -> list[QuestionSettings]:
        return [question for question in (self.find, self.optimise, self.sensitivity) if question]

    @property
    def seed_list(self) -> list[int]:
        """For a `paper`, whose study cannot leave them open."""
        assert isinstance(self.seeds, list)
        return self.seeds


class FitSettings(Settings):
    scenario: str
    """The scenario to fit on, relative to this file."""
    set: Changes = {}
    """Changes to that scenario."""
    targets: Annotated[dict[Literal["density", "speed", "casualties"], Positive], Field(min_length=1)] = {
        "density": 1,
        "speed": 1,
    }
    """Which of the paper's `density`, `speed` and `casualties` to fit to, each with the weight of its squared miss."""
    extends: str | None = None
    """Another fit, whose keys this one adds to or replaces."""
    unknowns: dict[Name, tuple[Number, Number]]
    """The model's parameters to fit, each with its least and greatest value."""
    seeds: Seeds
    """Seeds that no study is scored on."""
    generations: Annotated[Whole, Field(ge=1)]
    """Of the search."""
    method: Literal["differential_evolution", "cma"] = "differential_evolution"
    """The search. `cma` (CMA-ES) moves on to new seeds in each generation, so it suits runs that vary much."""


class PaceSearch(Settings):
    unknowns: Annotated[dict[Name, tuple[Number, Number]], Field(min_length=2)]
    """The parameters to fit again for this pace, with their bounds. The others keep the values of the pace before."""
    generations: Annotated[Whole, Field(ge=1)] = 20
    """Of CMA-ES."""


class CalibrationSettings(Settings):
    measured: str
    """A table of measured crowds, relative to this file. Only its `fit` rows are used."""
    speed: Speeds
    """The free speed of the people who were measured."""
    unknowns: Annotated[dict[Name, tuple[Number, Number]], Field(min_length=2)]
    """The parameters of `crowd` to fit, each with its least and greatest value. The others keep the values of the
    `laboratory` pace."""
    generations: Annotated[Whole, Field(ge=1)] = 40
    """Of CMA-ES, with 14 candidates each."""
    first_seed: Annotated[Whole, Field(ge=0)] = 1000
    """Each generation takes the next seed. Keep them apart from those of your studies."""
    behaviour: bool = False
    """Also keep calm queues, pushing crowds, corners and opposite streams within their limits, and fit the entrances in
    the folder `further` beside the table."""
    drill: PaceSearch | None = None
    """Then fit the `drill` pace, to published figures for doors and stairs."""
    design: PaceSearch | None = None
    """Then fit the `design` pace, to the SFPE flows."""

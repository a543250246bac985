"""Define the keys of a study's design question. Their docstrings are the reference in `docs/keys.md`."""

from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, model_validator

from pedca import limits
from pedca.settings import Name, Names, Number, Settings, Whole

Ranges = Annotated[dict[Name, Any], Field(min_length=1, max_length=limits.SEARCHED_KEYS)]


class QuestionSettings(Settings):
    key: ClassVar[str]
    directions: ClassVar[tuple[str, ...]] = ()
    fresh_seeds: ClassVar[int]
    """A study that states no `seeds` gets this many."""

    seed: Annotated[Whole, Field(ge=0, le=limits.SEARCH_SEED)] = 0
    """Another number makes an independent search."""

    @model_validator(mode="after")
    def _one_direction(self) -> Self:
        if self.directions and sum(getattr(self, key) is not None for key in self.directions) != 1:
            raise ValueError(f"give exactly one of {' and '.join(self.directions)}")
        return self


class LimitSettings(Settings):
    under: Any = None
    """A run meets the target if its value is below this."""
    over: Any = None
    """A run meets the target if its value is above this. With `under` as well, it must lie between the two."""
    chance: Annotated[Number, Field(ge=0.5, le=0.999)] = 0.95
    """At least this share of runs must meet the target."""

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if self.under is None and self.over is None:
            raise ValueError("give under or over")
        return self


class FindSettings(QuestionSettings):
    key, directions, fresh_seeds = "find", ("least", "most"), 200

    least: Names | None = None
    """The search finds the least value of this key. Several keys all take the same value."""
    most: Names | None = None
    """The search finds the greatest value of this key. Give it in place of `least`."""
    between: Any
    """The search covers this range, written as `[low, high]`."""
    step: Any = None
    """Tried values are this far apart. The default is 1 cm for a length, or else about 1/200 of the range."""
    so_that: Annotated[dict[Name, LimitSettings], Field(min_length=1, max_length=limits.TARGETS)]
    """Each [target](questions.md#targets) has a limit here, and all the limits must hold."""


class OptimiseSettings(QuestionSettings):
    key, directions, fresh_seeds = "optimise", ("minimise", "maximise"), 100

    minimise: Name | None = None
    """The search minimises the mean of this [target](questions.md#targets)."""
    maximise: Name | None = None
    """The search maximises the mean of this target. Give it in place of `minimise`."""
    over: Ranges
    """Each key has a range, `[low, high]`. Keys that are grouped under a name of your choice move together."""
    set: dict[Name, Any] = {}
    """These changes apply to every design but not to the scenario as written, such as an obstacle to be placed."""
    runs: Annotated[Whole, Field(ge=100, le=limits.RUNS)] = 2000
    """Each search makes at most this many runs."""
    also: Annotated[Names, Field(max_length=limits.TARGETS)] | None = None
    """The answer also reports the change in these targets. It always reports the change in egress time."""


class SensitivitySettings(QuestionSettings):
    key, fresh_seeds = "sensitivity", 30

    of: Name
    """The variance of this [target](questions.md#targets) is divided among the keys."""
    to: Ranges
    """Each key has a range, as in `optimise.over`. All values in a range are taken as equally likely."""
    runs: Annotated[Whole, Field(ge=100, le=limits.RUNS)] = 4000
    """Each case gets at most this many runs, and further ones to replace those that give no value."""

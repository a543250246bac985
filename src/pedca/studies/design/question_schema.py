"""The keys of a study's design question. Their docstrings are the reference in `docs/keys.md`."""

from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, model_validator

from pedca import limits
from pedca.settings import Name, Names, Number, Settings, Whole

Ranges = Annotated[dict[Name, Any], Field(min_length=1, max_length=limits.SEARCHED_KEYS)]


class QuestionSettings(Settings):
    key: ClassVar[str]
    directions: ClassVar[tuple[str, ...]] = ()
    fresh_seeds: ClassVar[int]
    """For a study that states no `seeds`."""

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
    """Or above this. With both, it must be between them."""
    chance: Annotated[Number, Field(ge=0.5, le=0.999)] = 0.95
    """The share of runs that must meet it."""

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if self.under is None and self.over is None:
            raise ValueError("give under or over")
        return self


class FindSettings(QuestionSettings):
    key, directions, fresh_seeds = "find", ("least", "most"), 200

    least: Names | None = None
    """The key whose least value is wanted; or several, which all take that value."""
    most: Names | None = None
    """In place of `least`."""
    between: Any
    """`[low, high]`."""
    step: Any = None
    """From one value that may be tried to the next. By default 1 cm for a length, and else about a 200th of the
    range."""
    so_that: Annotated[dict[Name, LimitSettings], Field(min_length=1, max_length=limits.TARGETS)]
    """By [target](questions.md#targets), its limit. All must hold."""


class OptimiseSettings(QuestionSettings):
    key, directions, fresh_seeds = "optimise", ("minimise", "maximise"), 100

    minimise: Name | None = None
    """The [target](questions.md#targets) whose mean should be least."""
    maximise: Name | None = None
    """In place of `minimise`."""
    over: Ranges
    """For each key, `[low, high]`; or, under any name, several such keys that move together."""
    set: dict[Name, Any] = {}
    """Changes that every design has, and the scenario as written does not: such as an obstacle to be placed."""
    runs: Annotated[Whole, Field(ge=100, le=limits.RUNS)] = 2000
    """At most, for each search."""
    also: Annotated[Names, Field(max_length=limits.TARGETS)] | None = None
    """Other targets, whose change is reported. The egress time always is."""


class SensitivitySettings(QuestionSettings):
    key, fresh_seeds = "sensitivity", 30

    of: Name
    """The [target](questions.md#targets) whose variance is shared out."""
    to: Ranges
    """As `optimise.over`. Every value in a range is taken as equally likely."""
    runs: Annotated[Whole, Field(ge=100, le=limits.RUNS)] = 4000
    """At most, for each case; but a run that gives no value is replaced."""

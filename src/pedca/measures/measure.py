"""What a measure declares. Files, studies, questions and the command line take all that they know of it from here."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from pedca.arrays import Array, Floats
from pedca.measures.tiling import Tiling
from pedca.site.building import Building
from pedca.site.lattice.cells import Lattice

Results: TypeAlias = Mapping[Any, Any]
"""A run's values by name: those of a record, or a dataset."""
Rows: TypeAlias = list[tuple[str, str]]
"""Labels and texts, for the terminal."""
BY_PERSON, BY_TIME, BY_TILE = ("person",), ("time",), ("y", "x")


class Variable(NamedTuple):
    dimensions: tuple[str, ...]
    units: str
    meaning: str


@dataclass(frozen=True)
class Total:
    """One number of a run, or one for each line, area or gate. A study keeps it, and a question can ask about it."""

    words: str
    """What a sentence calls it."""
    variable: Variable
    value: Callable[[Results], Any] | None = None
    """Without this, the total is the run's own variable of the same name."""
    is_known_at_time_limit: bool = False
    """Most totals of a run that stops at its duration would be cut short, and so be too hopeful."""
    has_known_error: bool = False
    """Whether the models were checked against measured crowds on this kind of quantity."""


@dataclass(frozen=True)
class EndedRun:
    """What a measure may need besides the results of the measures before it."""

    building: Building
    lattice: Lattice
    tiling: Tiling
    settings: Any
    """The scenario's section `measure`."""
    escalators: dict[str, tuple[Floats, float, float]]
    """By name: the x, y and level of its entrance, its width and its capacity."""


@dataclass(frozen=True)
class Measure:
    variables: dict[str, Variable]
    """Those of a run's file."""
    totals: dict[str, Total] = field(default_factory=dict)
    series: tuple[str, ...] = ()
    """The variables over time that a study keeps."""
    derive: Callable[[dict[str, Array], EndedRun], dict[str, Array]] = lambda arrays, run: {}
    """Makes its variables from those that were recorded."""
    warnings: Callable[[Results], list[str]] = lambda results: []
    """Says why this run's numbers may mislead."""
    rows: Callable[[Results], Rows] = lambda results: []
    """What `pedca run` prints."""
    summary: Callable[[Results], dict[str, Any]] = lambda results: {}
    """What `pedca run --json` prints."""


def known(value: Any) -> float | None:
    """JSON has no NaN."""
    return None if value != value else value

"""A measure declares itself with these classes. Files, studies, questions and commands learn of it only from here."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from pedca.arrays import Array, Floats
from pedca.measures.tiling import Tiling
from pedca.site.building import Building
from pedca.site.lattice.cells import Lattice

Results: TypeAlias = Mapping[Any, Any]
"""A record or a dataset gives a run's values by name."""
Rows: TypeAlias = list[tuple[str, str]]
"""Each row is a label and a text for the terminal."""
BY_PERSON, BY_TIME, BY_TILE = ("person",), ("time",), ("y", "x")


class Variable(NamedTuple):
    dimensions: tuple[str, ...]
    units: str
    meaning: str


@dataclass(frozen=True)
class Total:
    """A total is one number per run, or per line, area or gate. A study keeps it, and a question can ask about it."""

    words: str
    """A sentence calls the total by these words."""
    variable: Variable
    value: Callable[[Results], Any] | None = None
    """Without this, the total is the run's own variable of the same name."""
    is_known_at_time_limit: bool = False
    """Most totals of a run that stops at its duration would be cut short, and so be too hopeful."""
    has_known_error: bool = False
    """If true, the models were checked against measured crowds on this kind of quantity."""
    needs: str | None = None
    """Only a run with this variable has the total."""


@dataclass(frozen=True)
class EndedRun:
    """A measure may need these things, besides the results of the measures before it."""

    building: Building
    lattice: Lattice
    tiling: Tiling
    settings: Any
    """This is the scenario's section `measure`."""
    escalators: dict[str, tuple[Floats, float, float]]
    """Each escalator has the x, y and level of its entrance, its width and its capacity."""


@dataclass(frozen=True)
class Measure:
    variables: dict[str, Variable]
    """These variables go into a run's file."""
    totals: dict[str, Total] = field(default_factory=dict)
    series: tuple[str, ...] = ()
    """A study keeps these variables over time."""
    derive: Callable[[dict[str, Array], EndedRun], dict[str, Array]] = lambda arrays, run: {}
    """This derives the measure's variables from those that were recorded."""
    warnings: Callable[[Results], list[str]] = lambda results: []
    """This says why a run's numbers may mislead."""
    rows: Callable[[Results], Rows] = lambda results: []
    """`pedca run` prints these rows."""
    summary: Callable[[Results], dict[str, Any]] = lambda results: {}
    """`pedca run --json` prints this summary."""


def known(value: Any) -> float | None:
    """Replace NaN with None, since JSON has no NaN."""
    return None if value != value else value

"""Define the runs that a search asks for, and their outcomes. The searches know nothing else of the simulation."""

from collections.abc import Callable
from typing import NamedTuple

from pedca.studies.questions.question import Design

CRUSH, UNBUILT = "crush", "unbuilt"


class RunOutcome(NamedTuple):
    values: tuple[float, ...]
    """Each target has a value, which is NaN when the run gives none."""
    fault: str = ""
    """A fault is `gridlock`, `time_limit`, `incapacitated`, `crush` or `unbuilt`. It misses every target."""


Run = tuple[Design, int]
"""A run is a design and the number of a seed. Runs with the same number share their seed."""
Simulate = Callable[[list[Run]], list[RunOutcome]]

"""What a search asks for, and what it is told. The searches know nothing else of the simulation."""

from collections.abc import Callable
from typing import NamedTuple

from pedca.studies.questions.question import Design

CRUSH, UNBUILT = "crush", "unbuilt"


class RunOutcome(NamedTuple):
    values: tuple[float, ...]
    """Of each target; NaN where the run gives none."""
    fault: str = ""
    """`gridlock`, `time_limit`, `crush` or `unbuilt`. A run with one misses every target."""


Run = tuple[Design, int]
"""With a number for its seed. Runs with the same number share their seed."""
Simulate = Callable[[list[Run]], list[RunOutcome]]

"""Define the runs that a search asks for, and their outcomes. The searches know nothing else of the simulation."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from pedca.studies.questions.question import Design, Question

CRUSH, UNBUILT, OUTLASTS = "crush", "unbuilt", "outlasts"


class RunOutcome(NamedTuple):
    values: tuple[float, ...]
    """Each target has a value, which is NaN when the run gives none."""
    fault: str = ""
    """A fault is an unfinished run's status, CRUSH, OUTLASTS or UNBUILT. A run with one misses every target."""


Run = tuple[Design, int]
"""A run is a design and the number of a seed. Runs with the same number share their seed."""
Simulate = Callable[[list[Run]], list[RunOutcome]]


def fault_of(question: Question, status: str, totals: Mapping[str, float]) -> str:
    """Return a run's fault, or nothing. A limit on a later target that has no value is missed through its NaN."""
    if status == "incapacitated" or not question.targets[0].is_given_by(status):
        return status
    # What the fire does after its data end is unknown, so such a run shows nothing to be safe.
    if any(target.needs_fire for target in question.targets) and totals["time_after_fire_data"] > 0:
        return OUTLASTS
    return CRUSH if totals["crushes"] else ""

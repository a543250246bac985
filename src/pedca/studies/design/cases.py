from dataclasses import dataclass, replace
from typing import Any

from pedca.errors import KeyPath
from pedca.studies.design.schema import Precision

PlacedChanges = list[tuple[str, Any, KeyPath]]
"""Each change has a key of the scenario, its value, and the place in the study where it was written."""


@dataclass(frozen=True)
class Case:
    """One variant at one point of the sweep, in one reading."""

    index: int
    position: int
    """Among its variant's cases of the first reading, or of the others. Another variant does not change it."""
    variant: str
    point: dict[str, Any]
    """The label on each swept dimension."""
    seeds: list[int]
    precision: Precision | None
    """If it has one, `seeds` are only the first, until its runs are done."""
    scenario: str
    changes: PlacedChanges
    reading: dict[str, str]
    """The choice from each family that bears on the variant."""
    is_first_reading: bool
    fit: str | None

    def with_changes(self, changes: PlacedChanges) -> "Case":
        return replace(self, changes=self.changes + changes)

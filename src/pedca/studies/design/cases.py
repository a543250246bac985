from dataclasses import dataclass, replace
from typing import Any

from pedca.errors import KeyPath
from pedca.studies.design.schema import Precision

PlacedChanges = list[tuple[str, Any, KeyPath]]
"""Each change has a key of the scenario, its value, and the place in the study where it was written."""


@dataclass(frozen=True)
class Case:
    """A case is one variant at one point of the sweep, in one reading."""

    index: int
    position: int
    """The position is among its variant's cases of the first reading, or of the others. It ignores other variants."""
    variant: str
    point: dict[str, Any]
    """The point has a label for each swept dimension."""
    seeds: list[int]
    precision: Precision | None
    """With a precision, `seeds` holds only the first round, until `finished_study` gives the rest."""
    scenario: str
    changes: PlacedChanges
    reading: dict[str, str]
    """The reading has a choice from each family that applies to the variant."""
    is_first_reading: bool
    fit: str | None

    def with_changes(self, changes: PlacedChanges) -> "Case":
        return replace(self, changes=self.changes + changes)

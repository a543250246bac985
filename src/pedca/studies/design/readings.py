"""List the readings of a paper. Each is one choice from every family that applies to a variant."""

import itertools
from dataclasses import dataclass
from typing import Any

from pedca.errors import suggestion
from pedca.files.documents import Document
from pedca.studies.design.cases import PlacedChanges
from pedca.studies.design.schema import StudySettings

FIT = "fit"


@dataclass(frozen=True)
class Reading:
    choices: dict[str, str]
    changes: PlacedChanges
    fit: str | None


def check_readings(settings: StudySettings, document: Document) -> None:
    if settings.readings and settings.paper is None:
        raise document.problem(("readings",), "readings are for a `paper`'s claims. Use `sweep` for your own study.")
    for name, family in settings.readings.items():
        for variant in family.variants or []:
            if variant not in settings.variants:
                cause = f'there is no variant "{variant}". {suggestion(variant, settings.variants)}'
                raise document.problem(("readings", name, "variants"), cause)
        for label, changes in family.choices.items():
            if not isinstance(changes.get(FIT, ""), str):
                raise document.problem(("readings", name, "choices", label, FIT), "fit should name a file.")


def families_of(settings: StudySettings, variant: str) -> dict[str, dict[str, dict[str, Any]]]:
    """Return the choices of each family that applies to the variant."""
    return {name: each.choices for name, each in settings.readings.items() if variant in (each.variants or [variant])}


def readings_of(settings: StudySettings, variant: str) -> list[Reading]:
    """Return every combination of choices. The first reading takes the first choice of each family."""
    families = families_of(settings, variant)
    readings = []
    for labels in itertools.product(*families.values()):
        choices = dict(zip(families, labels, strict=True))
        changes = [
            (key, value, ("readings", name, "choices", label, key))
            for name, label in choices.items()
            for key, value in families[name][label].items()
        ]
        fits = [settings.fit, *(value for key, value, _ in changes if key == FIT)]
        readings.append(Reading(choices, [change for change in changes if change[0] != FIT], fits[-1]))
    return readings

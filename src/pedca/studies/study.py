"""A study's file, expanded into cases and batches of runs."""

import itertools
import json
import math
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from pedca import limits
from pedca.errors import InputError, excerpt
from pedca.files.documents import Document, KeyPath, is_written, read_document
from pedca.files.names import file_name_for
from pedca.files.validation import validate
from pedca.quantities import in_base_units, kind_of
from pedca.scenario.reading import ScenarioSpec, check_spec
from pedca.store.records import VARIABLES
from pedca.studies.extending import read_with_parents
from pedca.studies.readings import PlacedChanges, check_readings, readings_of
from pedca.studies.schema import OwnSettings, StudySettings

PEOPLE_A_JOB, RUNS_A_JOB = 200_000, 2_500
SHARED_FROM, JOBS_AT_ONCE = 20_000, 4  # from this many people in all runs, jobs come in fours, so that no core idles


@dataclass(frozen=True)
class Case:
    """One variant at one point of the sweep, in one reading."""

    index: int
    variant: str
    point: dict[str, Any]
    """The label on each swept dimension."""
    seeds: list[int]
    scenario: str
    changes: PlacedChanges
    reading: dict[str, str]
    """The choice from each family that bears on the variant."""
    fit: str | None


@dataclass(frozen=True)
class Batch:
    name: str
    runs: list[tuple[Case, int]]

    @property
    def cases(self) -> list[Case]:
        return list({case.index: case for case, _ in self.runs}.values())


def _labels(values: list[Any]) -> list[Any]:
    """Numbers where all are numbers, with or without a unit. `1.1` beside `1.10` must be two names."""
    kinds = {kind_of(value) for value in values} - {None}
    numbers = values
    with suppress(ValueError):  # the scenario's own check names the cause
        numbers = [in_base_units(value, str(*kinds)) for value in values] if len(kinds) == 1 else values
    are_numbers = all(isinstance(each, int | float) and not isinstance(each, bool) for each in numbers)
    if are_numbers and (kinds or len(set(values)) == len(set(map(str, values))) or not any(map(is_written, values))):
        return [each.real for each in numbers]
    return [
        str(value) if isinstance(value, str) or is_written(value) else json.dumps(value, ensure_ascii=False)
        for value in values
    ]


class Study:
    def __init__(self, path: Path, job_size: int = 1) -> None:
        self.path, self.name, self.job_size = path, path.stem, job_size
        self.document = read_with_parents(path)
        self.settings = validate(StudySettings, self.document.data, self.document)
        self.sweep = {key: self._swept(key, values) for key, values in self.settings.sweep.items()}
        self._scenarios: dict[str, Document] = {}
        if self.settings.replay:
            self._add_replays()
        elif not self.settings.scenario:
            raise self.document.problem((), '"scenario" is missing.')
        check_readings(self.settings, self.document)
        self.cases, other_readings = self._expand()
        """In the first reading. They make up the dataset and the general figures."""
        self.all_cases = self.cases + other_readings

    def _add_replays(self) -> None:
        from pedca.studies.replays import replay_changes

        if self.settings.measured is None:
            raise self.document.problem(("replay",), "replay needs `measured`, the table of measured crowds.")
        self._scenarios[""] = Document(Path(self.settings.measured), {})
        self.sweep["run"] = {
            label: [(key, value, ("measured",)) for key, value in changes.items()]
            for label, changes in replay_changes(Path(self.settings.measured)).items()
        }

    def _swept(self, key: str, values: Any) -> dict[Any, PlacedChanges]:
        place: KeyPath = ("sweep", key)
        if key in VARIABLES or key in ("variant", "seed") or not re.fullmatch(r"\w[^/\x00-\x1f]*(?<! )", key):
            raise self.document.problem(place, f'"{key}" cannot name a dimension of the results. Sweep labelled sets.')
        if isinstance(values, dict) and values and all(isinstance(each or {}, dict) for each in values.values()):
            return {
                label: [(name, value, (*place, label, name)) for name, value in (changes or {}).items()]
                for label, changes in values.items()
            }
        if not isinstance(values, list) or not values:
            raise self.document.problem(place, f'the sweep of "{key}" should be a list of values, such as [1, 2].')
        swept = {label: [(key, value, place)] for label, value in zip(_labels(values), values, strict=True)}
        if len(swept) < len(values):
            raise self.document.problem(place, f'the sweep of "{key}" has the same value twice.')
        return swept

    def _check_size(self) -> None:
        def readings(variant: str) -> int:
            families = self.settings.readings.values()
            return math.prod(len(each.choices) for each in families if variant in (each.variants or [variant]))

        cases = math.prod(map(len, self.sweep.values())) * sum(map(readings, self.settings.variants))
        if cases > limits.CASES:
            makers = "variants, readings" if self.settings.readings else "variants"
            cause = f"{makers} and sweep make {cases:,} cases, and the limit is {limits.CASES:,}."
            raise self.document.problem(("sweep",), cause)

    def _expand(self) -> tuple[list[Case], list[Case]]:
        """The cases of the first reading, and those of the others."""
        self._check_size()
        settings, points = self.settings, math.prod(map(len, self.sweep.values()))
        common: PlacedChanges = [(key, value, ("set", key)) for key, value in settings.set.items()]
        first: list[Case] = []
        others: list[Case] = []
        runs = 0
        for variant, given in settings.variants.items():
            special = {key: value for key, value in given.items() if key in OwnSettings.model_fields}
            own = validate(OwnSettings, special, self.document, ("variants", variant))
            changes = common + [
                (key, value, ("variants", variant, key)) for key, value in given.items() if key not in special
            ]
            scenario, own_seeds = own.scenario or settings.scenario, own.seeds or settings.seeds
            for number, reading in enumerate(readings_of(settings, variant)):
                seeds = (settings.reading_seeds or own_seeds) if number else own_seeds
                cases, offset = (others, points * len(settings.variants)) if number else (first, 0)
                if (runs := runs + points * len(seeds)) > limits.RUNS:
                    cause = f"the study has over {limits.RUNS:,} runs, which is the limit."
                    raise self.document.problem(("seeds",), cause)
                for labels in itertools.product(*self.sweep.values()):
                    point = dict(zip(self.sweep, labels, strict=True))
                    swept = [change for key, label in point.items() for change in self.sweep[key][label]]
                    index, all_changes = offset + len(cases), changes + reading.changes + swept
                    cases.append(
                        Case(index, variant, point, seeds, scenario, all_changes, reading.choices, reading.fit)
                    )
        return first, others

    def is_first_reading(self, case: Case) -> bool:
        return case.index < len(self.cases)

    def label(self, case: Case) -> str:
        parts = [case.variant] if len(self.settings.variants) > 1 or not case.point else []
        labelled = [key for key in self.sweep if not isinstance(self.settings.sweep.get(key), list)]
        parts += [
            str(label) if key in labelled else f"{key} = {excerpt(label, 30)}" for key, label in case.point.items()
        ]
        return ", ".join(parts if self.is_first_reading(case) else [*parts, *case.reading.values()])

    def spec(self, case: Case, supplied: dict[str, Any] | None = None) -> ScenarioSpec:
        """The case's scenario. `supplied` are values from other jobs, which the study's own changes override."""
        if case.scenario not in self._scenarios:
            try:
                self._scenarios[case.scenario] = read_document(Path(case.scenario))
            except InputError as error:
                raise InputError(f"{error} (named at {self.document.place('scenario')})") from None
        document = self._scenarios[case.scenario].copy()
        for key, value, place in case.changes:
            document.set(key, value, self.document.place(*place))
        changed = {key for key, _, _ in case.changes}
        for key, value in (supplied or {}).items():
            if key not in changed:
                document.set(key, value, str(self.path))
        if self.settings.replay:
            from pedca.studies.replays import give_speed

            give_speed(document, self.settings.replay, self.document.place("replay"))
        return check_spec(document)

    @cached_property
    def batches(self) -> dict[str, Batch]:
        batches = {}
        kinds = itertools.groupby(self.all_cases, lambda case: (case.variant, self.is_first_reading(case)))
        for (variant, is_first), grouped in kinds:
            cases = list(grouped)
            runs = [(case, seed) for case in cases for seed in case.seeds]
            people = max(1, *(self.spec(case).likely_people for case in (cases[0], cases[-1])))
            jobs = math.ceil(len(runs) / min(max(PEOPLE_A_JOB // people, 1), RUNS_A_JOB) / self.job_size)
            if people * len(runs) >= SHARED_FROM * self.job_size**2:
                at_once = math.ceil(JOBS_AT_ONCE / len(self.settings.variants))
                jobs = at_once * max(1, round(jobs / at_once))
            size = self.settings.batch or math.ceil(len(runs) / jobs)
            for number, first in enumerate(range(0, len(runs), size)):
                name = f"{file_name_for(variant)}{'' if is_first else '.readings'}.{number}"
                batches[name] = Batch(name, runs[first : first + size])
        return batches

"""Expand a study's file into cases and batches of runs."""

import copy
import itertools
import json
import math
import re
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from pedca import limits
from pedca.errors import InputError, KeyPath, excerpt
from pedca.files.documents import Document, is_written, read_document
from pedca.files.validation import validate
from pedca.measures.registry import VARIABLES
from pedca.quantities import in_base_units, kind_of
from pedca.scenario.reading import ScenarioSpec, check_spec
from pedca.studies.design.batching import Batch, JobSizes, batch_named, plan_batches, series_of
from pedca.studies.design.cases import Case, PlacedChanges
from pedca.studies.design.discounting import NOTHING_LOST, Discount, stranded_by_loss
from pedca.studies.design.extending import read_with_parents
from pedca.studies.design.question_schema import QuestionSettings
from pedca.studies.design.readings import check_readings, families_of, readings_of
from pedca.studies.design.schema import (
    ASSESSED_SEEDS,
    FIRST_ROUND,
    PERCENTILE,
    Precision,
    StudySettings,
    VariantSettings,
)

RUNS = "runs"  # The batches are stored in this folder.
DESIGN, AS_WRITTEN, BEST = "design", "as written", "best"  # `optimise` adds this dimension, with two labels.


def _labels(values: list[Any]) -> list[Any]:
    """Label swept values by number if all are numbers, and otherwise by text. `1.1` beside `1.10` must be two names."""
    kinds = {kind_of(value) for value in values} - {None}
    numbers = values
    with suppress(ValueError):  # The scenario's own check names the cause.
        numbers = [in_base_units(value, str(*kinds)) for value in values] if len(kinds) == 1 else values
    are_numbers = all(isinstance(each, int | float) and not isinstance(each, bool) for each in numbers)
    if are_numbers and (kinds or len(set(values)) == len(set(map(str, values))) or not any(map(is_written, values))):
        return [each.real for each in numbers]
    return [
        str(value) if isinstance(value, str) or is_written(value) else json.dumps(value, ensure_ascii=False)
        for value in values
    ]


class Study:
    def __init__(self, path: Path, job_size: int = 1, results: Path | None = None) -> None:
        """Read and expand the study. Batches that are already in the folder `results` are kept."""
        self.path, self.name, self.job_size, self._results = path, path.stem, job_size, results
        self.document = read_with_parents(path)
        self.settings = validate(StudySettings, self.document.data, self.document)
        self.sweep = {key: self._swept(key, values) for key, values in self.settings.sweep.items()}
        self._scenarios: dict[str, Document] = {}
        self.question = self._only_question()
        if optimise := self.settings.optimise:
            added: PlacedChanges = [(key, value, ("optimise", "set", key)) for key, value in optimise.set.items()]
            self.sweep[DESIGN] = {AS_WRITTEN: [], BEST: added}
        if self.settings.replay:
            self._add_replays()
        elif not self.settings.scenario:
            raise self.document.problem((), '"scenario" is missing.')
        check_readings(self.settings, self.document)
        self.cases, other_readings = self._expand()
        """These are the cases of the first reading. They make up the dataset and the general figures."""
        self.written_variants = self.settings.variants
        self.discounts = dict.fromkeys(self.written_variants, Discount(None, []))
        """This says what each variant loses. It also holds the variants that cannot be simulated."""
        if self.settings.discount:
            self._add_discounts(self.settings.discount)
            self.cases, other_readings = self._expand()
        self.all_cases = self.cases + other_readings
        if self.question and (searches := len(self.searched_cases)) > limits.SEARCHES:
            cause = f"variants and sweep make {searches:,} searches, and the limit is {limits.SEARCHES}."
            raise self.document.problem((self.question.key,), cause)

    def _only_question(self) -> QuestionSettings | None:
        asked = [question.key for question in self.settings.questions]
        # `sensitivity` leaves the scenario as written, so its runs can be assessed.
        clashing = ("paper", "replay") if self.settings.sensitivity else ("paper", "replay", "assess")
        others = asked[1:] + [key for key in clashing if getattr(self.settings, key)]
        if asked and others:
            cause = f"{others[0]} cannot stand beside {asked[0]}. Give each a study of its own."
            raise self.document.problem((others[0],), cause)
        for key in (key for key in ("discount", "assess") if getattr(self.settings, key)):
            if self.settings.paper or self.settings.replay or self.settings.readings:
                raise self.document.problem((key,), f"{key} cannot stand beside paper, replay or readings.")
        if self.settings.optimise and DESIGN in self.sweep:
            raise self.document.problem(("sweep", DESIGN), f'optimise makes the dimension "{DESIGN}". Rename this one.')
        return next(iter(self.settings.questions), None)

    def _add_discounts(self, discount: str | list[str]) -> None:
        """Replace each variant by one with nothing lost, and one for each loss that leaves everyone a way out."""
        variants, self.discounts, place = {}, {}, self.document.place("discount")
        for variant, written in self.written_variants.items():
            specs = [self.spec(case) for case in self.cases if case.variant == variant]
            prefix = f"{variant}, " * (len(self.written_variants) > 1)
            by_case = [stranded_by_loss(spec, discount, place) for spec in specs]
            variants[prefix + NOTHING_LOST], self.discounts[prefix + NOTHING_LOST] = written, Discount(None, [])
            for lost in by_case[0]:
                rooms = list(dict.fromkeys(room for stranded in by_case for room in stranded.get(lost, [])))
                self.discounts[name := f"{prefix}{lost} lost"] = Discount(lost, rooms)
                if not rooms:
                    gates = [*(specs[0].document.data.get("gates") or []), {"area": lost, "open": []}]
                    variants[name] = written | {"gates": gates}
        self.settings = self.settings.model_copy(update={"variants": variants})

    @property
    def share(self) -> float:
        """The study's results are to hold in this share of runs."""
        return (self.settings.assess.percentile if self.settings.assess else PERCENTILE) / 100

    @property
    def first_round(self) -> int:
        """A case that gets seeds until its mean is precise enough starts with this many."""
        return max(FIRST_ROUND, self._default_seeds)

    @property
    def _default_seeds(self) -> int:
        if assess := self.settings.assess:
            return max(ASSESSED_SEEDS, assess.fewest_seeds)
        return self.question.fresh_seeds if self.question else 0

    def _seeds_of(self, variant: VariantSettings) -> tuple[list[int], Precision | None]:
        seeds, default_count = variant.seeds or self.settings.seeds, self._default_seeds
        if isinstance(seeds, list):
            is_stated = variant.seeds or "seeds" in self.settings.model_fields_set
            if is_stated and (assess := self.settings.assess) and len(seeds) < assess.fewest_seeds:
                cause = f"the percentile {assess.percentile:g} needs at least {assess.fewest_seeds} seeds"
                raise self.document.problem(("seeds",), f"{cause}, but there are {len(seeds)}.")
            return (seeds if is_stated or not default_count else list(range(default_count))), None
        if self.settings.paper:
            raise self.document.problem(("seeds",), "a paper's claims need a fixed number of seeds.")
        return list(range(self.first_round)), seeds

    def _add_replays(self) -> None:
        from pedca.studies.design.measured_crowds import replay_changes

        if self.settings.measured is None:
            raise self.document.problem(("replay",), "replay needs `measured`, the table of measured crowds.")
        self._scenarios[""] = Document(Path(self.settings.measured), {})
        self.sweep["run"] = {
            label: [(key, value, ("measured",)) for key, value in changes.items()]
            for label, changes in replay_changes(Path(self.settings.measured)).items()
        }

    def axis_of(self, dimension: str) -> str:
        """Return the name of a run's dimension in the study's results, where a sweep may be called `stair` too."""
        return self.axis_of(f"{dimension}_name") if dimension in self.sweep else dimension

    def _swept(self, key: str, values: Any) -> dict[Any, PlacedChanges]:
        place: KeyPath = ("sweep", key)
        # Studies could sweep these last names before the results had them.
        is_taken = key in (*VARIABLES, "variant", "seed") and key not in ("stair", "group_name", "pair", "origin")
        if is_taken or not re.fullmatch(r"\w[^/\x00-\x1f]*(?<! )", key):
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
        families = (families_of(self.settings, variant).values() for variant in self.settings.variants)
        cases = math.prod(map(len, self.sweep.values())) * sum(math.prod(map(len, choices)) for choices in families)
        if cases > limits.CASES:
            makers = "variants, readings" if self.settings.readings else "variants"
            cause = f"{makers} and sweep make {cases:,} cases, and the limit is {limits.CASES:,}."
            raise self.document.problem(("sweep",), cause)

    def _expand(self) -> tuple[list[Case], list[Case]]:
        """Return the cases of the first reading, and those of the other readings."""
        self._check_size()
        settings, points = self.settings, math.prod(map(len, self.sweep.values()))
        common: PlacedChanges = [(key, value, ("set", key)) for key, value in settings.set.items()]
        first: list[Case] = []
        others: list[Case] = []
        runs = 0
        for variant, written in settings.variants.items():
            special = {key: value for key, value in written.items() if key in VariantSettings.model_fields}
            overrides = validate(VariantSettings, special, self.document, ("variants", variant))
            changes = common + [
                (key, value, ("variants", variant, key)) for key, value in written.items() if key not in special
            ]
            scenario, (variant_seeds, precision) = overrides.scenario or settings.scenario, self._seeds_of(overrides)
            starts = (len(first), len(others))
            for number, reading in enumerate(readings_of(settings, variant)):
                seeds = (settings.reading_seeds or variant_seeds) if number else variant_seeds
                cases, offset = (others, points * len(settings.variants)) if number else (first, 0)
                if (runs := runs + points * (precision.most if precision else len(seeds))) > limits.RUNS:
                    cause = f"the study has over {limits.RUNS:,} runs, which is the limit."
                    raise self.document.problem(("seeds",), cause)
                for labels in itertools.product(*self.sweep.values()):
                    point = dict(zip(self.sweep, labels, strict=True))
                    swept = [change for key, label in point.items() for change in self.sweep[key][label]]
                    case = Case(
                        index=offset + len(cases),
                        position=len(cases) - starts[bool(number)],
                        variant=variant,
                        point=point,
                        seeds=seeds,
                        precision=precision,
                        scenario=scenario,
                        changes=changes + reading.changes + swept,
                        reading=reading.choices,
                        is_first_reading=not number,
                        fit=reading.fit,
                    )
                    cases.append(case)
        return first, others

    def with_seeds(self, seeds: dict[int, list[int]]) -> "Study":
        """Return a copy of the study in which the cases with these indices have other seeds."""
        study = copy.copy(self)
        study.all_cases = [replace(case, seeds=seeds.get(case.index, case.seeds)) for case in self.all_cases]
        study.cases = study.all_cases[: len(self.cases)]
        return study

    def takes_design(self, case: Case) -> bool:
        """Return whether the case runs the design that a search chose."""
        return self.question is not None and not (self.settings.optimise and case.point[DESIGN] == AS_WRITTEN)

    @property
    def chooses_designs(self) -> bool:
        """When each case has its own design, the variant or the sweep does not explain how their results differ."""
        return bool(self.settings.find or self.settings.optimise)

    @property
    def searched_cases(self) -> list[Case]:
        """Each of these cases has its own search and its own answer."""
        return list(filter(self.takes_design, self.cases))

    def label(self, case: Case) -> str:
        parts = [case.variant] if len(self.settings.variants) > 1 or not case.point else []
        labelled = [key for key in self.sweep if not isinstance(self.settings.sweep.get(key), list)]
        parts += [
            str(label) if key in labelled else f"{key} = {excerpt(label, 30)}" for key, label in case.point.items()
        ]
        return ", ".join(parts if case.is_first_reading else [*parts, *case.reading.values()])

    def spec(self, case: Case, supplied: dict[str, Any] | None = None) -> ScenarioSpec:
        """Return the case's scenario. `supplied` holds values from other jobs, which the study's changes override."""
        if case.scenario not in self._scenarios:
            try:
                self._scenarios[case.scenario] = read_document(Path(case.scenario))
            except InputError as error:
                raise InputError(*(each.named_at(self.document.place("scenario")) for each in error.problems)) from None
        document = self._scenarios[case.scenario].copy()
        for key, value, place in case.changes:
            document.set(key, value, self.document.place(*place))
        changed = {key for key, _, _ in case.changes}
        for key, value in (supplied or {}).items():
            if key not in changed:
                document.set(key, value, str(self.path))
        if self.settings.replay:
            from pedca.studies.design.measured_crowds import apply_free_speed

            apply_free_speed(document, self.settings.replay, self.document.place("replay"))
        return check_spec(document)

    @cached_property
    def _series(self) -> dict[str, list[Case]]:
        return {name: list(cases) for name, cases in itertools.groupby(self.all_cases, series_of)}

    def batch(self, name: str) -> Batch:
        return batch_named(name, self._series)

    @cached_property
    def batches(self) -> dict[str, Batch]:
        """These batches hold the study's runs. Searches are not among them."""
        done = [path.stem for path in (self._results / self.name / RUNS).glob("*.nc")] if self._results else []
        names = []
        for cases in self._series.values():
            people = max(1, *(self.spec(case).likely_people for case in (cases[0], cases[-1])))
            sizes = JobSizes(people, len(self.settings.variants), self.job_size, self.settings.batch)
            names += plan_batches(cases, sizes, done)
        return {name: self.batch(name) for name in names}

"""Read a finished study, for figures and claims."""

import json
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from pedca.arrays import Floats
from pedca.measures.bottlenecks import bottlenecks_in
from pedca.measures.crushes import crushes_in
from pedca.measures.registry import Record
from pedca.store.netcdf import open_dataset
from pedca.studies.design.cases import Case
from pedca.studies.design.words import case_in_words
from pedca.studies.execution.batches import MAPPED_CASES, read_records, read_summaries
from pedca.studies.execution.layout import Layout
from pedca.studies.execution.rounds import finished_study
from pedca.studies.statistics.comparisons import Comparison, compare_cases, sweep_pairs, variant_pairs
from pedca.studies.statistics.crush_places import CrushPlace, crush_places
from pedca.studies.statistics.intervals import mean_of
from pedca.studies.statistics.pooling import pooled_bottlenecks
from pedca.studies.statistics.targets import Target

CASES_KEPT, MAPS_KEPT = 256, 12
UNFINISHED = {"gridlock": "jammed", "time_limit": "ran out of time", "incapacitated": "had people incapacitated"}


class _Findings(NamedTuple):
    """A page needs these parts of a case's records in several places. They are small enough to keep."""

    summaries: list[dict[str, Any]]
    bottlenecks: list[dict[str, Any]]
    crush_places: list[CrushPlace]


class StudyResults:
    def __init__(self, layout: Layout) -> None:
        self.study, batches = finished_study(layout)
        self.layout = Layout(self.study, layout.results)
        with open_dataset(layout.dataset, "study") as dataset:
            self.dataset = dataset.load()
        self.provenance: list[dict[str, Any]] = json.loads(dataset.attrs["cases"])
        self.sites: list[dict[str, Any]] = json.loads(dataset.attrs["sites"])
        self._cases_of = {batch.name: batch.cases for batch in batches}
        self._batches_of: dict[int, list[str]] = {}
        for batch in batches:
            for case in batch.cases:
                self._batches_of.setdefault(case.index, []).append(batch.name)
        self._findings: dict[int, _Findings] = {}
        self._maps = lru_cache(maxsize=MAPS_KEPT)(
            lambda index: xr.load_dataset(layout.dataset, group=f"maps_{index}", engine="h5netcdf")
        )
        self._runs_of = lru_cache(maxsize=CASES_KEPT)(self._select)
        # Cases are read in order, and many may share a batch.
        self._batch = lru_cache(maxsize=1)(lambda name: list(read_records(layout.batch(name), self._cases_of[name])))
        self._cases_in = lru_cache(maxsize=1)(lambda name: read_summaries(layout.batch(name), self._cases_of[name])[0])

    def names(self, dimension: str) -> list[str]:
        """Return the names of the measured lines, the measured areas or the gates."""
        return self.dataset[dimension].values.tolist() if dimension in self.dataset.coords else []

    @cached_property
    def units(self) -> dict[str, str]:
        """Each swept key has its units."""
        return {key: self.dataset[key].attrs.get("units", "") for key in self.study.sweep}

    @cached_property
    def _are_titles_distinct(self) -> bool:
        return len({case_in_words(self.study, case, self.units) for case in self.study.cases}) == len(self.study.cases)

    def title(self, case: Case) -> str:
        """Return the case in words. If words would not tell the cases apart, they keep the labels of the dataset."""
        return case_in_words(self.study, case, self.units) if self._are_titles_distinct else self.study.label(case)

    def site(self, case: Case) -> dict[str, Any]:
        if case.is_first_reading:
            return self.sites[self.provenance[case.index]["site"]]
        return json.loads(self._cases_in(self._batches_of[case.index][0])[case.index].provenance["site"])

    def case(self, variant: str, *labels: Any, reading: dict[str, str] | None = None) -> Case:
        """Return the variant's case at these labels of the sweep and in this reading, by default the first of each."""
        for case in self.study.all_cases:
            is_read_so = all((reading or {}).get(family, label) == label for family, label in case.reading.items())
            if case.variant == variant and tuple(case.point.values())[: len(labels)] == labels and is_read_so:
                return case
        wanted = ", ".join(map(str, (variant, *labels)))
        raise self.study.document.problem(("variants",), f'the claims of this paper need the case "{wanted}".')

    def of(self, case: Case) -> xr.Dataset:
        """Return the case's runs, by seed. They are cached, so do not change them."""
        return self._runs_of(case.variant, tuple(case.seeds), tuple(case.point.items()))

    def _select(self, variant: str, seeds: tuple[int, ...], point: tuple[tuple[str, Any], ...]) -> xr.Dataset:
        return self.dataset.sel({"variant": variant, "seed": list(seeds)} | dict(point))

    def values_of(self, target: Target, case: Case) -> Floats:
        """Return the target's value for each seed, with NaN where a run gives none."""
        runs = self.of(case)
        axis = target.dimension and self.study.axis_of(target.dimension)
        if axis and target.label not in self.names(axis):
            return np.full(runs.sizes["seed"], np.nan)
        values = runs[target.total].sel({axis: target.label} if axis else {}).values
        return np.where([target.is_given_by(status) for status in runs["status"].values], values, np.nan)

    def has_fire(self, case: Case) -> bool:
        return "fire_warnings" in self.provenance[case.index]

    def has_maps(self, case: Case) -> bool:
        return (case.position if self.study.settings.assess else case.index) < MAPPED_CASES

    def maps(self, case: Case) -> xr.Dataset:
        """Return the case's maps. They are cached, so do not change them."""
        return self._maps(case.index)

    def records(self, case: Case) -> Iterator[Record]:
        """Yield the case's full records, without their maps. They are cached, so do not change them."""
        for name in self._batches_of[case.index]:
            yield from (record for index, record in self._batch(name) if index == case.index)

    @cached_property
    def comparisons(self) -> list[Comparison]:
        cases = [] if self.study.chooses_designs else self.study.cases
        pairs = variant_pairs(cases, [case["model"] for case in self.provenance])
        return compare_cases(pairs + ([] if self.study.settings.replay else sweep_pairs(cases)), self.of)

    def precision_reached(self, case: Case) -> float:
        """Return the relative margin of the mean for which seeds were added to the case."""
        assert case.precision is not None
        return mean_of(self.values_of(Target(case.precision.of, ""), case)).relative_margin

    def _findings_of(self, case: Case) -> _Findings:
        if case.index not in self._findings:
            summaries, bottlenecks, crushes = [], [], []
            for record in self.records(case):
                summaries.append(record.summary)
                bottlenecks += bottlenecks_in(record.arrays, ("waiting",))
                crushes += [crush | {"seed": record.summary["seed"]} for crush in crushes_in(record.arrays)]
            self._findings[case.index] = _Findings(summaries, pooled_bottlenecks(bottlenecks), crush_places(crushes))
        return self._findings[case.index]

    def summaries(self, case: Case) -> list[dict[str, Any]]:
        return self._findings_of(case).summaries

    def bottlenecks(self, case: Case) -> list[dict[str, Any]]:
        return self._findings_of(case).bottlenecks

    def crush_places(self, case: Case) -> list[CrushPlace]:
        return self._findings_of(case).crush_places

"""Divide a study's runs among jobs, so that finished runs are not repeated.

A batch is some of a variant's cases with some of its seeds, and its name says which. So a job needs only the name, and
the plan needs only the names of the existing files.
"""

import itertools
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from pedca.files.names import file_name_for
from pedca.studies.design.cases import Case

PEOPLE_PER_JOB, RUNS_PER_JOB = 200_000, 2_500
# A job takes seconds to start. From this many people in all runs, jobs come in twos or fours, so that no core idles.
JOBS_AT_ONCE = {20_000: 2, 80_000: 4}
NAME = re.compile(r"(.+)\.cases(\d+)-(\d+)\.(?:seeds(\d+)-(\d+)|(search|within))")


@dataclass(frozen=True)
class Batch:
    name: str
    cases: list[Case]
    seeds: list[int]
    kind: str = "seeds"
    """A batch has fixed `seeds`, adds seeds until its mean is `within` a margin, or is a `search` for an answer."""

    @property
    def runs(self) -> list[tuple[Case, int]]:
        return list(itertools.product(self.cases, self.seeds))


class BatchExtent(NamedTuple):
    """A batch covers these positions among a variant's cases and among its seeds."""

    cases: range
    seeds: range

    @property
    def size(self) -> int:
        return len(self.cases) * len(self.seeds)

    def overlaps(self, other: "BatchExtent") -> bool:
        return all(one.start < two.stop and two.start < one.stop for one, two in zip(self, other, strict=True))


def series_of(case: Case) -> str:
    """Return the prefix of the names of the case's batches."""
    return file_name_for(case.variant) + ("" if case.is_first_reading else ".readings")


def single_case_name(case: Case, kind: str) -> str:
    """Name a batch that holds only this case, and whose seeds are not known in advance."""
    return f"{series_of(case)}.cases{case.position}-{case.position}.{kind}"


def _name(series: str, extent: BatchExtent) -> str:
    return f"{series}.cases{extent.cases[0]}-{extent.cases[-1]}.seeds{extent.seeds[0]}-{extent.seeds[-1]}"


def _extent(match: re.Match[str]) -> BatchExtent:
    first_case, last_case, first_seed, last_seed = (int(number or 0) for number in match.groups()[1:5])
    return BatchExtent(range(first_case, last_case + 1), range(first_seed, last_seed + 1))


def batch_named(name: str, series: dict[str, list[Case]]) -> Batch:
    if not (match := NAME.fullmatch(name)):
        raise KeyError(name)
    extent = _extent(match)
    cases = [series[match[1]][position] for position in extent.cases]
    if match[6]:
        return Batch(name, cases, [], match[6])
    return Batch(name, cases, [cases[0].seeds[position] for position in extent.seeds])


def _kept(series: str, whole: BatchExtent, done: Iterable[str], largest: float) -> list[BatchExtent]:
    """Return the finished batches that are still wanted. After the gaps have been run, it returns those batches too."""
    matches = (match for match in map(NAME.fullmatch, sorted(done)) if match and match[1] == series and not match[6])
    kept: list[BatchExtent] = []
    for extent in sorted(map(_extent, matches), key=lambda each: -each.size):
        is_wanted = extent.cases.stop <= whole.cases.stop and extent.seeds.stop <= whole.seeds.stop
        if is_wanted and 0 < extent.size <= largest and not any(map(extent.overlaps, kept)):
            kept.append(extent)
    return kept


def _gaps(whole: BatchExtent, kept: list[BatchExtent]) -> Iterator[BatchExtent]:
    def missing(case: int) -> list[range]:
        done = sorted((extent.seeds.start, extent.seeds.stop) for extent in kept if case in extent.cases)
        ends = [0, *itertools.chain(*done), len(whole.seeds)]
        return [range(start, stop) for start, stop in zip(ends[::2], ends[1::2], strict=True) if start < stop]

    for spans, alike in itertools.groupby(whole.cases, missing):
        cases = list(alike)
        yield from (BatchExtent(range(cases[0], cases[-1] + 1), seeds) for seeds in spans)


def _even_parts(whole: range, longest: int) -> list[range]:
    count = math.ceil(len(whole) / longest)
    return [whole[len(whole) * part // count : len(whole) * (part + 1) // count] for part in range(count)]


def _split(gap: BatchExtent, size: int) -> list[BatchExtent]:
    """Split a gap into batches, by case where possible, since each job builds its cases' fields again."""
    cases, seeds = _even_parts(gap.cases, max(size // len(gap.seeds), 1)), _even_parts(gap.seeds, size)
    return list(itertools.starmap(BatchExtent, itertools.product(cases, seeds)))


@dataclass(frozen=True)
class JobSizes:
    people: int
    """A run has this many people."""
    variants: int
    job_size: int
    stated: int | None
    """This is the study's `batch`, if it states one."""

    @property
    def default(self) -> int:
        return min(max(PEOPLE_PER_JOB // self.people, 1), RUNS_PER_JOB) * self.job_size

    @property
    def largest(self) -> int:
        """`for_runs` never returns a larger size than this."""
        return self.stated or 2 * self.default

    def for_runs(self, runs: int) -> int:
        jobs = math.ceil(runs / self.default)
        if shared := [each for least, each in JOBS_AT_ONCE.items() if self.people * runs >= least * self.job_size**2]:
            at_once = math.ceil(max(shared) / self.variants)
            jobs = at_once * max(1, round(jobs / at_once))
        return self.stated or math.ceil(runs / jobs)


def plan_batches(cases: list[Case], sizes: JobSizes, done: Iterable[str]) -> list[str]:
    """Return the names of the batches for one series of cases, in the order of their seeds."""
    if cases[0].precision:
        return [single_case_name(case, "within") for case in cases]
    series, whole = series_of(cases[0]), BatchExtent(range(len(cases)), range(len(cases[0].seeds)))
    extents = _kept(series, whole, done, sizes.largest)
    if gaps := list(_gaps(whole, extents)):
        size = sizes.for_runs(sum(gap.size for gap in gaps))
        extents += [extent for gap in gaps for extent in _split(gap, size)]
    return [_name(series, extent) for extent in sorted(extents, key=lambda each: (each.seeds.start, each.cases.start))]

"""Add seeds to a case, round by round, until its mean is precise enough.

Each round has a file of its own, so a job that was killed, or is asked for more precision, resumes where it was. The
job's output only lists the rounds.
"""

import json
import math
from collections.abc import Callable, Iterator

import xarray as xr

from pedca.store.netcdf import open_dataset, stamp, write_dataset
from pedca.studies.design.batching import Batch
from pedca.studies.design.study import Study
from pedca.studies.execution.batches import read_records
from pedca.studies.execution.layout import Layout
from pedca.studies.statistics.intervals import mean_of
from pedca.studies.statistics.targets import Target, values_by_target

GROWTH, FEWEST_MORE = 1.25, 10


def _rounds(first: int, most: int) -> Iterator[range]:
    start, stop = 0, min(first, most)
    while start < most:
        yield range(start, stop)
        start, stop = stop, min(max(math.ceil(stop * GROWTH), stop + FEWEST_MORE), most)


def run_rounds(layout: Layout, batch: Batch, target: Target, digest: str, simulate: Callable[[Batch], None]) -> None:
    """Run the rounds that are missing. `digest` covers everything that the runs depend on."""
    (case,), values, done = batch.cases, [], []
    assert case.precision is not None
    for stale in layout.batch(batch.name).with_suffix("").glob("*.nc"):
        if not stale.name.startswith(digest):
            stale.unlink()
    for seeds in _rounds(layout.study.first_round, case.precision.most):
        this_round = Batch(f"{batch.name}/{digest}.{seeds[0]}-{seeds[-1]}", [case], list(seeds))
        if not layout.batch(this_round.name).is_file():
            simulate(this_round)
        done.append((this_round.name, seeds.start, seeds.stop))
        for _, record in read_records(layout.batch(this_round.name), this_round.cases):
            is_given = target.is_given_by(record.summary["status"])
            values.append(values_by_target(record)[target.name] if is_given else math.nan)
        # No number of seeds gives a mean once one of them has no finite value.
        if not math.isfinite((mean := mean_of(values)).value) or mean.relative_margin <= case.precision.within:
            break
    write_dataset(xr.Dataset(attrs=stamp("batch") | {"rounds": json.dumps(done)}), layout.batch(batch.name))


def finished_study(layout: Layout) -> tuple[Study, list[Batch]]:
    """Return the study with the seeds that its cases came to have, and the batches that hold all of its runs."""
    batches, seeds = [], {}
    for batch in layout.study.batches.values():
        if batch.kind == "within":
            with open_dataset(layout.batch(batch.name), "batch") as listed:
                rounds = json.loads(listed.attrs["rounds"])
            seeds[batch.cases[0].index] = list(range(rounds[-1][2]))
            batches += [Batch(name, batch.cases, list(range(start, stop))) for name, start, stop in rounds]
        else:
            batches.append(batch)
    return layout.study.with_seeds(seeds), batches

"""The jobs that ingest a site and run a batch."""

import itertools
import json
import os
from pathlib import Path
from time import perf_counter

from pedca.scenario.diagnostics import Diagnostics
from pedca.scenario.plans import SiteFiles, read_site_files
from pedca.simulation.describing import provenance
from pedca.simulation.preparing import Scenario, prepare
from pedca.simulation.running import run_scenario
from pedca.store.sites import read_site, write_site
from pedca.studies.batches import BatchWriter
from pedca.studies.layout import Layout
from pedca.studies.study import Case


def ingest_site(layout: Layout, out: Path) -> None:
    spec = next(
        spec
        for spec in map(layout.study.spec, layout.study.all_cases)
        if (site := layout.site(spec)) and site.name == out.name
    )
    files = read_site_files(spec, Diagnostics(spec.document))
    write_site(files.drawing, files.elevation, out)


def prepare_case(layout: Layout, case: Case) -> Scenario:
    """The case's scenario, with what earlier jobs made for it."""
    spec = layout.study.spec(case)
    if layout.trains_network_for(spec):
        network = os.path.relpath(layout.network.resolve(), spec.folder.resolve())
        spec = layout.study.spec(case, {"model.network": network})
    if fit := layout.fit(case, spec):
        fitted = json.loads(fit.read_text(encoding="utf-8"))["values"]
        spec = layout.study.spec(case, {f"model.{name}": value for name, value in fitted.items()})
    site = layout.site(spec)
    return prepare(spec, SiteFiles(*read_site(site)) if site else None)


def simulate_batch(layout: Layout, out: Path, threads: int = 1) -> None:
    writer = BatchWriter()
    for case, runs in itertools.groupby(layout.study.batches[out.stem].runs, lambda run: run[0]):
        scenario = prepare_case(layout, case)
        made_from, label = provenance(scenario), layout.study.label(case)
        for warning in scenario.warnings:
            print(f"warning: {warning}")
        for _, seed in runs:
            began = perf_counter()
            record = run_scenario(scenario, seed, threads=threads)
            times = f"stepping {record.summary['simulate_seconds']:.5f} s, in all {perf_counter() - began:.5f} s"
            writer.add(case.index, record, made_from)
            print(f"{label}, seed {seed}: {record.summary['status']} after {record.summary['steps']} steps; {times}")
    writer.write(out)

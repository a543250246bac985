"""Run the jobs that ingest a site or a fire, and that simulate a batch."""

import json
import os
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from time import perf_counter

from pedca.engine.devices import STAIR
from pedca.files.digests import code_digest, file_digest, text_digest
from pedca.hazards.fire import Fire
from pedca.scenario.diagnostics import Diagnostics
from pedca.scenario.fires import FILE, fire_inputs, read_fire_of, sampling_for
from pedca.scenario.preparing import Scenario, prepare
from pedca.scenario.reading import ScenarioSpec
from pedca.scenario.site.buildings import build_site
from pedca.scenario.site.plans import SiteFiles, read_site_files
from pedca.simulation.journey_results import pairs_of
from pedca.simulation.provenance import provenance
from pedca.simulation.running import run_scenario
from pedca.store.fires import read_stored_fire, write_fire
from pedca.store.sites import read_site, write_site
from pedca.studies.design.batching import Batch
from pedca.studies.design.cases import Case, PlacedChanges
from pedca.studies.execution.batches import BatchWriter
from pedca.studies.execution.layout import Layout, site_files
from pedca.studies.execution.rounds import run_rounds
from pedca.studies.execution.searches import read_search
from pedca.studies.job_code import JobCode
from pedca.studies.statistics.targets import target_named


def ingest_site(layout: Layout, out: Path) -> None:
    specs = map(layout.study.spec, layout.study.all_cases)
    spec = next(spec for spec in specs if (site := layout.site(spec)) and site.name == out.name)
    files = read_site_files(spec, Diagnostics(spec.document))
    write_site(files.drawing, files.elevation, out)


def _fire_origin(spec: ScenarioSpec) -> str:
    """Identify the fire's files and their reader. An older folder's rules do not keep a stored fire up to date."""
    files = [(path.name, (status := path.stat()).st_size, status.st_mtime_ns) for path in fire_inputs(spec)]
    return text_digest(repr((files, code_digest("pedca.hazards.reading"))))


def ingest_fire(layout: Layout, out: Path) -> None:
    specs = map(layout.study.spec, layout.study.all_cases)
    spec = next(spec for spec in specs if (fire := layout.fire(spec)) and fire.name == out.name)
    files = SiteFiles(*read_site(site)) if (site := layout.site(spec)) else None
    plan, origin = build_site(spec, files, Diagnostics(spec.document)), _fire_origin(spec)
    assert spec.settings.fire is not None
    write_fire(read_fire_of(spec, plan), origin, sampling_for(spec.settings.fire, plan).levels, out)


def spec_of(layout: Layout, case: Case) -> ScenarioSpec:
    """Return the case's scenario, with the network or the fit that earlier jobs made for it."""
    spec = layout.study.spec(case)
    if layout.trains_network_for(spec):
        network = os.path.relpath(layout.network.resolve(), spec.folder.resolve())
        spec = layout.study.spec(case, {"model.network": network})
    if fit := layout.fit(case, spec):
        fitted = json.loads(fit.read_text(encoding="utf-8"))["values"]
        spec = layout.study.spec(case, {f"model.{name}": value for name, value in fitted.items()})
    return spec


def runs_digest(spec: ScenarioSpec, *modules: str) -> str:
    """Return a digest of everything that a scenario's runs depend on, for files that Snakemake does not track."""
    files = dict.fromkeys([*spec.files().values(), *site_files(spec), *fire_inputs(spec)])
    code = JobCode.for_scenarios([spec], __name__, *modules).with_models(spec.parameters.name).digest
    return text_digest(spec.resolved() + "".join(map(file_digest, files)) + code)


@dataclass
class Preparer:
    """A preparer builds one case after another, and reuses what it can from the previous one."""

    layout: Layout
    _last: Scenario | None = None

    def __post_init__(self) -> None:
        self._files_in = lru_cache(maxsize=1)(lambda path: SiteFiles(*read_site(path)))
        self._fires: dict[Path, tuple[Fire, tuple[float, ...]] | None] = {}

    def _prepare(self, spec: ScenarioSpec, files: SiteFiles | None) -> Scenario:
        """Use the stored fire if there is one for this scenario's levels. Otherwise `prepare` reads the fire."""
        if (path := self.layout.fire(spec)) and path not in self._fires:
            self._fires = {path: read_stored_fire(path, _fire_origin(spec)) if path.is_file() else None}
        if not (path and spec.settings.fire and (stored := self._fires[path])):
            return prepare(spec, files, self._last)
        scenario = prepare(spec, files, self._last, stored[0])
        if sampling_for(spec.settings.fire, scenario.plan).levels == stored[1]:
            return scenario
        self._fires[path] = None
        return prepare(spec, files)

    def with_design(self, case: Case, design: PlacedChanges) -> Scenario:
        spec = spec_of(self.layout, case.with_changes(design))
        site = self.layout.site(spec)
        # A design may change how the site's file is read.
        is_ingested = site and (not design or site == self.layout.site(self.layout.study.spec(case)))
        self._last = self._prepare(spec, self._files_in(site) if is_ingested else None)
        return self._last

    def scenario_of(self, case: Case) -> Scenario:
        """Prepare the case, with the design that the study's search chose for it, if there is one."""
        study = self.layout.study
        if not study.question or not study.takes_design(case):
            return self.with_design(case, [])
        changes = read_search(self.layout.search(case)).changes
        return self.with_design(case, [(key, value, (study.question.key,)) for key, value in changes.items()])


def prepare_case(layout: Layout, case: Case) -> Scenario:
    return Preparer(layout).scenario_of(case)


def labels_of(scenario: Scenario) -> dict[str, list[str]]:
    """Return the labels that the scenario's runs will have on each dimension of the totals."""
    measures, devices = scenario.setup.measures, scenario.setup.model.environment.devices
    gates = list(dict.fromkeys(each.name for each in devices.checkpoints if each.kind != STAIR))
    return {
        "line": list(measures.lines),
        "area": list(measures.areas),
        "gate": gates,
        "floor": list(measures.zones.floors),
        "stair": list(measures.zones.stairs),
        "group_name": scenario.spec.group_names,
        "pair": pairs_of(scenario),
    }


def _simulate(batch: Batch, preparer: Preparer, threads: int) -> None:
    writer, layout = BatchWriter(batch.cases), preparer.layout
    for case in batch.cases:
        scenario = preparer.scenario_of(case)
        described, label = provenance(scenario), layout.study.label(case)
        tiling, areas = scenario.setup.measures.tiling, None
        if scenario.spec.settings.fire:
            of_fire = [warning.cause for warning in scenario.warnings if warning.place.key[:1] == FILE[:1]]
            described["fire_warnings"] = json.dumps(of_fire)
            areas = tiling.spread(tiling.cells * scenario.setup.model.lattice.cell**2)
        for warning in scenario.warnings:
            print(f"warning: {warning}")
        for seed in batch.seeds:
            began = perf_counter()
            record = run_scenario(scenario, seed, threads=threads)
            times = f"stepping {record.summary['simulate_seconds']:.5f} s, in all {perf_counter() - began:.5f} s"
            writer.add(case, record, described, areas)
            print(f"{label}, seed {seed}: {record.summary['status']} after {record.summary['steps']} steps; {times}")
    writer.write(layout.batch(batch.name))


def simulate_batch(layout: Layout, out: Path, threads: int = 1) -> None:
    batch, preparer = layout.study.batch(out.stem), Preparer(layout)
    if not (precision := batch.cases[0].precision):
        _simulate(batch, preparer, threads)
        return
    scenario = preparer.scenario_of(batch.cases[0])
    target = target_named(precision.of, layout.study.document.place("seeds", "of"))
    target.check_label(labels_of(scenario))
    run_rounds(layout, batch, target, runs_digest(scenario.spec), lambda part: _simulate(part, preparer, threads))

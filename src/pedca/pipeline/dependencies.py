"""Work out what each job of one study depends on."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from pedca.errors import InputError, suggestion
from pedca.files.digests import code_digest, text_digest
from pedca.files.text import require_file
from pedca.models.registry import installed_models, model_names, module_of, plugin_digest
from pedca.pipeline.study_code import PACKAGES
from pedca.scenario.reading import ScenarioSpec
from pedca.studies.design.study import Study
from pedca.studies.execution.layout import Layout, site_files
from pedca.studies.questions.question import question_for
from pedca.studies.statistics.targets import target_named

SEARCH_PROCESSES = 8  # Snakemake gives fewer if it has fewer cores.


@dataclass(frozen=True)
class StudyJobs:
    layout: Layout

    @property
    def study(self) -> Study:
        return self.layout.study

    @cached_property
    def specs(self) -> list[ScenarioSpec]:
        return [self.study.spec(case) for case in self.study.all_cases]

    @cached_property
    def megabytes(self) -> int:
        """A job asks a cluster for this much. The site's size is not known yet, so the crowd's stands in for it."""
        return 3000 + max(spec.likely_people for spec in self.specs) // 200

    @property
    def fits(self) -> list[Path]:
        return list(dict.fromkeys(Path(case.fit) for case in self.study.all_cases if case.fit))

    def processes(self, batch: str) -> int:
        """Return the number of processes, which is 1 unless the batch is a search."""
        if self.study.batch(batch).kind != "search":
            return 1
        return self.study.settings.threads if "threads" in self.study.settings.model_fields_set else SEARCH_PROCESSES

    def site_inputs(self, site: str) -> list[Path]:
        return next(site_files(spec) for spec in self.specs if (path := self.layout.site(spec)) and path.stem == site)

    def batch_inputs(self, name: str) -> list[Path]:
        inputs, batch = [], self.study.batch(name)
        for case in batch.cases:
            inputs += [self.layout.search(case)] if batch.kind != "search" and self.study.takes_design(case) else []
            spec = self.specs[case.index]
            network = (
                self.layout.network if self.layout.trains_network_for(spec) else spec.files().get(("model", "network"))
            )
            inputs += [path for path in (self.layout.site(spec), network, self.layout.fit(case, spec)) if path]
            inputs += site_files(spec) if spec.settings.site.lists_floors else []
            inputs += [Path(os.path.normpath(path)) for key, path in spec.files().items() if key[0] == "groups"]
        return list(dict.fromkeys(inputs))

    def batch_digest(self, name: str) -> str:
        """Digest the code, the seeds and the parsed scenarios, so that a new comment in a scenario reruns nothing."""
        batch = self.study.batch(name)
        specs = [self.specs[case.index] for case in batch.cases]
        models = sorted({spec.parameters.name for spec in specs})
        job = "pedca.studies.questions.searching" if batch.kind == "search" else "pedca.studies.execution.simulate"
        code = code_digest(job, *map(module_of, models)) + "".join(map(plugin_digest, models))
        asked = {"search": self.study.question, "within": (batch.cases[0].precision, self.study.first_round)}
        designs = list(map(self.study.takes_design, batch.cases))
        return text_digest(
            repr(([spec.resolved() for spec in specs], batch.seeds, asked.get(batch.kind), designs, code))
        )

    def settings_digest(self, *modules: str, only: set[str] | None = None) -> str:
        plugins = [(name, plugin_digest(name)) for name in installed_models()] if self.study.settings.replay else []
        return text_digest(self.study.settings.model_dump_json(include=only) + code_digest(*modules) + repr(plugins))

    def other_models(self) -> list[str]:
        """Return the modules of the models that a study's evidence runs beside its own cases."""
        return list(map(module_of, model_names())) if self.study.settings.replay else []

    def paper_inputs(self) -> list[Path]:
        settings = self.study.settings
        tables = list(map(Path, filter(None, [settings.measured])))
        further = [path for table in tables if settings.replay for path in sorted(table.parent.glob("further/*"))]
        return [*([self.layout.network] if settings.survey else []), *tables, *further]

    def problems(self) -> Iterator[str]:
        study = self.study
        if (paper := study.settings.paper) is not None and paper not in PACKAGES:
            yield f'{study.document.place("paper")}: unknown paper "{paper}". {suggestion(paper, PACKAGES)}'
        named = {
            Path(path): study.document.place(key)
            for key in ("survey", "fit", "measured")
            if (path := getattr(study.settings, key))
        }
        try:
            for spec in self.specs:
                named |= {path: spec.document.place(*key) for key, path in spec.files().items()}
                spec.read_tables()
                if not spec.likely_people:
                    yield f"{spec.document.place('groups')}: there is nobody to simulate."
            for case in study.searched_cases:
                question_for(study, case)
            for precision in {case.precision for case in study.cases if case.precision}:
                target_named(precision.of, study.document.place("seeds", "of"))
        except InputError as error:
            yield from error.problems
        for path, place in named.items():
            try:
                require_file(Path(os.path.normpath(path)))
            except InputError as error:
                yield error.problems[0].named_at(place)

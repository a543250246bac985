"""Work out what each job of one study depends on."""

import itertools
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from pedca.errors import InputError, suggestion
from pedca.files.digests import code_digest, file_digest, text_digest
from pedca.files.documents import read_document
from pedca.files.text import require_file
from pedca.models.registry import MODELS, model_names
from pedca.pipeline.command_code import command_imports
from pedca.pipeline.study_code import PACKAGES, module_for
from pedca.report.assessment.pdf import MISSING_TYPESETTER, can_typeset
from pedca.scenario.fires import fire_inputs
from pedca.scenario.reading import ScenarioSpec
from pedca.studies.design.study import Study
from pedca.studies.execution.layout import Layout, site_files
from pedca.studies.job_code import JobCode
from pedca.studies.questions.question import question_for
from pedca.studies.statistics.targets import target_named
from pedca.survey.shipped import SHIPPED_SURVEY

SEARCH_PROCESSES = 8  # Snakemake gives fewer if it has fewer cores.
# Older folders have no rule that ingests a fire, so the kind `fires` is not among those that they get by default.
BATCH_INPUTS = ("sites", "networks", "fits", "searches", "people")
NETWORK = ("model", "network")
SCHEDULING = {"batch", "threads"}
PAPERS_PARTS = {"judge_claims": ("evidence", "claims"), "draw_figures": ("figures", "claims")}


def data_files(spec: ScenarioSpec) -> list[Path]:
    """Return the files that a scenario reads."""
    named = (Path(os.path.normpath(path)) for path in spec.files().values())
    return list(dict.fromkeys([*site_files(spec), *named, *fire_inputs(spec)]))


def measured_files(table: Path) -> list[Path]:
    """Return a table of measured crowds, and the further tables beside it."""
    return [table, *sorted(table.parent.glob("further/*"))]


@dataclass(frozen=True)
class StudyJobs:
    layout: Layout
    _fire_files: dict[Path | None, list[Path]] = field(default_factory=dict, compare=False)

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

    @property
    def processes(self) -> int:
        """A search asks for this many processes."""
        return self.study.settings.threads if "threads" in self.study.settings.model_fields_set else SEARCH_PROCESSES

    @property
    def batches(self) -> list[Path]:
        return list(map(self.layout.batch, self.study.batches))

    @cached_property
    def scenarios(self) -> dict[str, Any]:
        """These are the contents of the study's scenario files, before its changes."""
        paths = dict.fromkeys(case.scenario for case in self.study.all_cases if case.scenario)
        return {path: read_document(Path(path)).data for path in paths}

    @cached_property
    def models(self) -> list[str]:
        return sorted({spec.parameters.name for spec in self.specs})

    @property
    def rules(self) -> list[str]:
        """These rules make the study's numbers."""
        settings = self.study.settings
        optional: dict[str, Any] = {"search_design": self.study.question, "answer_question": self.study.question}
        optional |= {"judge_claims": settings.paper, "train_network": settings.survey, "fit_unknowns": self.fits}
        return ["simulate_batch", "aggregate_study", "draw_figures", *filter(optional.get, optional)]

    def site_inputs(self, site: str) -> list[Path]:
        return next(site_files(spec) for spec in self.specs if (path := self.layout.site(spec)) and path.stem == site)

    def _plan_inputs(self, spec: ScenarioSpec) -> list[Path]:
        """Return the ingested site or its floors' own files, and the files of the fire."""
        site = site_files(spec) if spec.settings.site.lists_floors else [self.layout.site(spec)]
        fire = self.layout.fire(spec)
        if fire not in self._fire_files:
            self._fire_files[fire] = fire_inputs(spec)
        return list(dict.fromkeys(filter(None, [*site, *self._fire_files[fire]])))

    def fire_inputs(self, fire: str) -> list[Path]:
        return next(
            self._plan_inputs(spec) for spec in self.specs if (path := self.layout.fire(spec)) and path.stem == fire
        )

    def batch_inputs(self, name: str, kinds: Iterable[str] = BATCH_INPUTS) -> list[Path]:
        layout, batch = self.layout, self.study.batch(name)
        inputs: list[Path | None] = []
        for case, kind in itertools.product(batch.cases, kinds):
            spec = self.specs[case.index]
            match kind:
                case "sites":
                    inputs += self._plan_inputs(spec)
                case "fires":
                    inputs += [layout.fire(spec)]
                case "networks":
                    inputs += [layout.network if layout.trains_network_for(spec) else spec.files().get(NETWORK)]
                case "fits":
                    inputs += [layout.fit(case, spec)]
                case "searches":
                    inputs += [layout.search(case)] if batch.kind != "search" and self.study.takes_design(case) else []
                case "people":
                    inputs += [Path(os.path.normpath(path)) for key, path in spec.files().items() if key[0] == "groups"]
                case _:
                    raise InputError(f'a batch has no inputs of the kind "{kind}". {suggestion(kind, BATCH_INPUTS)}')
        return list(dict.fromkeys(filter(None, inputs)))

    def shipped_inputs(self, specs: list[ScenarioSpec]) -> list[Path]:
        """Return the files inside pedca that these scenarios read."""
        walkers = (spec for spec in specs if spec.parameters.name == "terrain" and NETWORK not in spec.files())
        return [SHIPPED_SURVEY] if any(walkers) and not self.study.settings.survey else []

    def paper_inputs(self) -> list[Path]:
        settings = self.study.settings
        tables = measured_files(Path(settings.measured))[: None if settings.replay else 1] if settings.measured else []
        return [*([self.layout.network] if settings.survey else []), *tables]

    def batch_code(self, name: str) -> JobCode:
        batch = self.study.batch(name)
        specs = [self.specs[case.index] for case in batch.cases]
        modules = command_imports("search_design" if batch.kind == "search" else "simulate_batch")
        code = JobCode.for_scenarios(specs, *modules).with_models(*sorted({spec.parameters.name for spec in specs}))
        return code.with_rounds() if batch.kind == "within" else code

    def code(self, *rules: str) -> JobCode:
        """Return the code of the rules that work on the whole study."""
        paper = self.study.settings.paper
        own = [module_for(paper, part) for rule in rules for part in PAPERS_PARTS.get(rule, ()) if paper]
        code = JobCode.for_scenarios(self.specs, *command_imports(*rules), *own)
        if "judge_claims" in rules:  # A paper's trials may name any of our models.
            return code.with_models(*(model_names() if self.study.settings.replay else MODELS), *self.models)
        return (
            code.with_models(*self.models) if {"make_replays", "simulate_batch", "assess_study"} & set(rules) else code
        )

    def batch_digest(self, name: str) -> str:
        """Digest the code, the seeds and the parsed scenarios, so that a new comment in a scenario reruns nothing."""
        batch = self.study.batch(name)
        specs = [self.specs[case.index] for case in batch.cases]
        code = self.batch_code(name).digest + "".join(map(file_digest, self.shipped_inputs(specs)))
        asked = {"search": self.study.question, "within": (batch.cases[0].precision, self.study.first_round)}
        designs = list(map(self.study.takes_design, batch.cases))
        return text_digest(
            repr(([spec.resolved() for spec in specs], batch.seeds, asked.get(batch.kind), designs, code))
        )

    def written_settings(self, without: Iterable[str] = ()) -> str:
        """Return all that the study and its scenarios say, apart from comments and from how jobs are divided."""
        return self.study.settings.model_dump_json(exclude={*SCHEDULING, *without}) + repr(self.scenarios)

    # The rules in folders from the release 3600d41 call the next two methods.
    def settings_digest(self, *modules: str, only: set[str] | None = None) -> str:
        rules = ("aggregate_study", "answer_question") if only == {"sweep"} else ("judge_claims",)
        settings = self.written_settings(without=("title", "description") if only else ())
        return text_digest(settings + code_digest(*modules) + self.code(*rules).digest)

    def other_models(self) -> list[str]:
        return []  # `settings_digest` covers every model.

    def problems(self) -> Iterator[str]:
        study = self.study
        if (paper := study.settings.paper) is not None and paper not in PACKAGES:
            yield f'{study.document.place("paper")}: unknown paper "{paper}". {suggestion(paper, PACKAGES)}'
        if study.settings.assess and not can_typeset():
            yield f"{study.document.place('assess')}: {MISSING_TYPESETTER}"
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
            assess = study.settings.assess
            if assess and assess.available is None and not all(spec.settings.fire for spec in self.specs):
                yield f'{study.document.place("assess")}: "available" is missing, which a case without a fire needs.'
            if assess and not study.settings.discount:  # A discount has checked the site already.
                from pedca.scenario.preparing import prepare

                prepare(self.specs[0])
            for case in study.searched_cases:
                question_for(study, case)
            for case in study.cases:
                if case.precision:
                    target = target_named(case.precision.of, study.document.place("seeds", "of"))
                    target.check_fire(self.specs[case.index].settings.fire is not None)
        except InputError as error:
            yield from error.problems
        for path, place in named.items():
            try:
                require_file(Path(os.path.normpath(path)))
            except InputError as error:
                yield error.problems[0].named_at(place)

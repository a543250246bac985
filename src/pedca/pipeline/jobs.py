"""Declare what each rule's job reads, what makes it run again, and what it asks a cluster for."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pedca.files.digests import code_digest, text_digest
from pedca.pipeline.config import CheckedWorkflow
from pedca.pipeline.dependencies import StudyJobs
from pedca.pipeline.study_code import module_for
from pedca.report.pages.rendering import templates_digest
from pedca.studies.fits import fit_digest, read_calibration

JUDGED_BY = {"paper", "tolerance", "tolerances", "reduced", "readings", "synthetic_surveys"}


@dataclass(frozen=True)
class Job:
    arguments: str
    """These go to `python -m pedca.pipeline`, and are in Snakemake's format."""
    params: Callable[[CheckedWorkflow, Any], dict[str, str]]
    inputs: Callable[[CheckedWorkflow, Any], Iterable[Path | str]] = lambda workflow, wildcards: ()
    megabytes: Callable[[CheckedWorkflow, Any], int] = lambda workflow, wildcards: 3000
    minutes: Callable[[CheckedWorkflow], int] = lambda workflow: 20


def _of_study(action: Callable[[StudyJobs, Any], Any]) -> Callable[[CheckedWorkflow, Any], Any]:
    return lambda workflow, wildcards: action(workflow.studies[wildcards.study], wildcards)


def _study_job(name: str, digest: Callable[[StudyJobs, Any], str], **others: Any) -> Job:
    params = _of_study(lambda jobs, wildcards: {"study": str(jobs.study.path), "digest": digest(jobs, wildcards)})
    return Job(f"--study={{params.job[study]:q}} {name}", params, **others)


def _code(*modules: str) -> Callable[[CheckedWorkflow, Any], dict[str, str]]:
    return lambda workflow, wildcards: {"digest": code_digest(*modules)}


def _page_code(workflow: CheckedWorkflow, wildcards: Any) -> dict[str, str]:
    return {"digest": code_digest("pedca.report.pages.rendering") + templates_digest()}


def _claims(workflow: CheckedWorkflow, wildcards: Any) -> list[Path]:
    """Return the claims file of the study that the job is for, or else those of all studies."""
    names = [name for name in workflow.judged if getattr(wildcards, "study", name) == name]
    return [workflow.studies[name].layout.folder / "claims.csv" for name in names]


def _own_code(jobs: StudyJobs, *parts: str) -> list[str]:
    return [module_for(paper, part) for part in parts if (paper := jobs.study.settings.paper)]


def _judging_digest(jobs: StudyJobs, wildcards: Any) -> str:
    modules = ("pedca.pipeline.judging", *_own_code(jobs, "evidence", "claims"), *jobs.other_models())
    return jobs.settings_digest(*modules, only=JUDGED_BY)


def _aggregating_digest(jobs: StudyJobs, wildcards: Any) -> str:
    modules = ["pedca.studies.execution.aggregate", *["pedca.studies.questions.answers"] * bool(jobs.study.question)]
    return jobs.settings_digest(*modules, only={"sweep"}) + text_digest(repr(list(jobs.study.settings.variants)))


def _training_params(jobs: StudyJobs, wildcards: Any) -> dict[str, str]:
    mirror = "--mirror" * jobs.study.settings.mirror
    return {"mirror": mirror, "digest": code_digest("pedca.survey.accuracy", "pedca.survey.network_file")}


def _fit_params(workflow: CheckedWorkflow, wildcards: Any) -> dict[str, str]:
    return {"fit": str(workflow.fits[wildcards.fit]), "digest": fit_digest(workflow.fits[wildcards.fit])}


def _calibration_inputs(workflow: CheckedWorkflow, wildcards: Any) -> list[str]:
    return [workflow.settings.calibration, read_calibration(Path(workflow.settings.calibration)).measured]


JOBS = {
    "ingest_site": _study_job(
        "ingest_site",
        lambda jobs, _: code_digest("pedca.scenario.site.plans", "pedca.store.sites"),
        inputs=_of_study(lambda jobs, wildcards: jobs.site_inputs(wildcards.site)),
    ),
    "ingest_survey": Job(
        "ingest_survey {input:q}", _code("pedca.survey.table"), _of_study(lambda jobs, _: [jobs.study.settings.survey])
    ),
    "train_network": Job("train {input:q} {params.job[mirror]}", _of_study(_training_params)),
    "fit_unknowns": Job("fit {params.job[fit]:q}", _fit_params, minutes=lambda _: 30),
    "calibrate": Job(
        "calibrate {input:q}",
        _code("pedca.research.validation.experiments.calibration", "pedca.models.crowd.model"),
        _calibration_inputs,
        minutes=lambda _: 120,
    ),
    "simulate_batch": _study_job(
        "simulate",
        lambda jobs, wildcards: jobs.batch_digest(wildcards.batch),
        inputs=_of_study(lambda jobs, wildcards: jobs.batch_inputs(wildcards.batch)),
        megabytes=_of_study(lambda jobs, wildcards: jobs.megabytes * jobs.processes(wildcards.batch)),
        minutes=lambda workflow: 30 + 10 * workflow.settings.job_size,
    ),
    "aggregate_study": _study_job(
        "aggregate",
        _aggregating_digest,
        inputs=_of_study(lambda jobs, _: map(jobs.layout.batch, jobs.study.batches)),
    ),
    "judge_claims": _study_job(
        "judge", _judging_digest, inputs=_of_study(lambda jobs, _: jobs.paper_inputs()), minutes=lambda _: 60
    ),
    "write_scorecard": Job(
        "scorecard {input:q}",
        lambda workflow, _: {"studies": repr(workflow.judged), "digest": code_digest("pedca.pipeline.scorecard")},
        _claims,
    ),
    "check_bands": Job(
        "check_bands {input:q}",
        _code("pedca.pipeline.scorecard"),
        lambda workflow, _: filter(None, [workflow.settings.bands]),
    ),
    "draw_figures": _study_job(
        "figures",
        lambda jobs, _: jobs.settings_digest("pedca.pipeline.drawing", *_own_code(jobs, "figures")),
        inputs=_claims,
    ),
    "make_replays": _study_job(
        "replays",
        lambda jobs, _: code_digest("pedca.report.replay.studies") + templates_digest("replay*"),
        megabytes=_of_study(lambda jobs, _: jobs.megabytes),
        minutes=lambda _: 60,
    ),
    "write_page": Job("page {input:q}", _page_code, _claims),
    "write_index": Job("index {input:q}", _page_code, _claims),
}

"""Digest the settings and the code that each rule's result depends on. Snakemake tracks its files."""

from pathlib import Path
from typing import Any

from pedca.files.digests import file_digest, text_digest
from pedca.pipeline.command_code import command_digest, command_imports
from pedca.pipeline.config import CheckedWorkflow
from pedca.pipeline.dependencies import StudyJobs
from pedca.pipeline.shared_folders import folder_digest, receipt_of
from pedca.report.pages.rendering import templates_digest
from pedca.research.claims.departures import PUBLISHED
from pedca.studies.fits import fit_digest
from pedca.studies.job_code import JobCode
from pedca.survey.shipped import SHIPPED_SURVEY

PRESENTATION = {"title", "description"}


def _study_digest(jobs: StudyJobs, rule: str, wildcards: Any) -> str:
    if rule in ("simulate_batch", "search_design"):
        return jobs.batch_digest(wildcards.batch)
    settings, code = jobs.study.settings, jobs.code(rule).digest
    match rule:
        case "aggregate_study":
            return (
                code
                + settings.model_dump_json(include={"sweep"})
                + repr((list(settings.variants), jobs.study.share, bool(settings.assess)))
            )
        case "answer_question" | "assess_study":
            return code + jobs.written_settings(without=PRESENTATION)
        case "judge_claims":  # It reads the paper's published set-up, and a trial may use the shipped network.
            shipped = [SHIPPED_SURVEY, *PUBLISHED.glob(f"{settings.paper}.json")]
            return code + jobs.written_settings(without=PRESENTATION) + "".join(map(file_digest, shipped))
        case "draw_figures" | "record_study":
            return code + jobs.written_settings()
        case "make_replays":
            return code + templates_digest("replay*")
        case "write_page" | "write_report":
            return code + templates_digest()
        case _:
            return code


def _workflow_digest(workflow: CheckedWorkflow, rule: str, wildcards: Any) -> str:
    code = JobCode.for_scenarios([], *command_imports(rule))
    match rule:
        case "fit_unknowns":
            return fit_digest(workflow.fits[wildcards.fit])
        case "calibrate":
            return code.with_models("crowd").digest
        case "write_scorecard" | "write_manifest":
            return code.digest + folder_digest(workflow.results, list(workflow.studies), "claims.csv", "record.json")
        case "write_index":
            pages = folder_digest(workflow.reports, list(workflow.studies), "figures/contents.json", "index.html")
            return code.digest + templates_digest() + pages
        case _:
            return code.digest


def job_digest(workflow: CheckedWorkflow, rule: str, wildcards: Any) -> str:
    if not hasattr(wildcards, "study"):
        return text_digest(command_digest(rule) + _workflow_digest(workflow, rule, wildcards))
    jobs = workflow.studies[wildcards.study]
    # `pedca study` may have replaced this study's files with those of another that has the same name. Its own
    # Snakemake runs inside the results folder, and needs no such notice.
    receipt = "" if workflow.results == Path("..") else receipt_of(jobs.layout.folder)
    return text_digest(command_digest(rule) + _study_digest(jobs, rule, wildcards) + receipt)

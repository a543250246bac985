"""From raw data to the report: ingest, train, simulate, aggregate, figures, report."""

import os
import shlex
import sys
from pathlib import Path

from pedca.errors import InputError
from pedca.files.digests import code_digest
from pedca.pipeline.config import load_workflow
from pedca.pipeline.lock import hold_lock

# `--configfile` would merge into the default, and its studies would linger.
if not workflow.config_settings.configfiles:

    configfile: Path(workflow.basedir) / "config" / "config.yaml"


def or_exit(action, *arguments):
    try:
        return action(*arguments)
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)


PLAN = or_exit(load_workflow, config, workflow.configfiles)
STUDIES = PLAN.studies
RESULTS, REPORTS = (os.path.normpath(folder) for folder in (PLAN.settings.results, PLAN.settings.reports))
JOB = shlex.quote(sys.executable) + " -m pedca.pipeline --out={output[0]:q} --log={log:q} "
STUDY_JOB = JOB + "--study={params.study:q} --results={RESULTS:q} --job-size={PLAN.settings.job_size} "


onstart:
    or_exit(hold_lock, Path(RESULTS))


wildcard_constraints:
    study=PLAN.name_pattern,


def layout(wildcards):
    return STUDIES[wildcards.study].layout


def study_file(wildcards):
    return str(layout(wildcards).study.path)


def growing(amount):
    """A resource that doubles with each of Snakemake's `--retries`."""
    return lambda wildcards, attempt: amount * 2 ** (attempt - 1)


def simulation_megabytes(wildcards, attempt):
    return STUDIES[wildcards.study].megabytes * 2 ** (attempt - 1)


rule all:
    input:
        f"{REPORTS}/index.html",
        [f"{RESULTS}/bands.txt"] if PLAN.settings.bands else [],


include: "workflow/rules/ingest.smk"
include: "workflow/rules/train.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/aggregate.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/report.smk"

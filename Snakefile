"""From raw data to the report: ingest, train, simulate, aggregate, figures, report."""

import re
from pathlib import Path

from pedca.workflow import WorkflowPlan

# `--configfile` would merge into the default, and its studies would linger.
if not workflow.config_settings.configfiles:

    configfile: Path(workflow.basedir) / "config" / "config.yaml"


PLAN = WorkflowPlan(config, workflow.configfiles)
RESULTS, REPORTS = PLAN.results, PLAN.reports
DATASET = f"{RESULTS}/{{study}}/study.nc"


onstart:
    PLAN.lock()


wildcard_constraints:
    study="|".join(map(re.escape, PLAN.studies)),


rule all:
    input:
        PLAN.targets,
        expand(f"{RESULTS}/{{study}}/answer.json", study=PLAN.questions),


include: "workflow/rules/ingest.smk"
include: "workflow/rules/train.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/aggregate.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/report.smk"

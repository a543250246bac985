"""Run the job that gathers a paper's evidence and judges its claims."""

import math
from pathlib import Path

import pandas as pd

from pedca.errors import suggestion
from pedca.files.atomic import write_text
from pedca.files.tables import write_table
from pedca.pipeline.study_code import PAPERS, part_of
from pedca.research.claims.across_readings import across_readings, readings_table
from pedca.research.claims.verdicts import Evidence, Finding, Judge
from pedca.studies.execution.layout import Layout
from pedca.studies.execution.results import StudyResults

COLUMNS = ("id", "claim", "published", "measured", "low", "high", "seeds", "verdict", "reason", "kind", "figure")


def read_evidence(layout: Layout) -> Evidence:
    return {path.stem: pd.read_csv(path) for path in (layout.folder / "evidence").glob("*.csv")}


def _row(finding: Finding, reduced: bool) -> list[object]:
    claim, ours = finding.claim, finding.ours
    numbers = [float(f"{number:.6g}") if math.isfinite(number) else None for number in ours[:3]]
    reason = f"At reduced size, as a check on the code. {finding.reason}" if reduced else finding.reason
    judged = [*numbers, ours.seeds, finding.verdict, reason]
    return [claim.id, claim.text, claim.published, *judged, claim.kind, claim.figure]


def _write_evidence(layout: Layout, name: str, table: pd.DataFrame) -> None:
    write_text(layout.folder / "evidence" / f"{name}.csv", table.to_csv(index=False, lineterminator="\n"))


def judge_study(layout: Layout, out: Path) -> None:
    study = layout.study
    results, paper, judge = StudyResults(layout), str(study.settings.paper), Judge(study.settings)
    for name, table in part_of(paper, "evidence").gather(results).items():
        _write_evidence(layout, name, table)
    if paper in PAPERS:  # The scorecard is for published claims. The other studies have their verdicts on their pages.
        part_of(paper, "claims").judge_claims(judge, read_evidence(layout))
    claims = [finding.claim.id for finding in judge.findings]
    for name in study.settings.tolerances:
        if name not in claims:
            raise study.document.problem(
                ("tolerances", name), f'there is no claim "{name}". {suggestion(name, claims)}'
            )
    if any(finding.reading for finding in judge.findings):
        _write_evidence(layout, "readings", readings_table(judge.findings))
    findings = across_readings(judge.findings, study.settings)
    write_table(out, COLUMNS, (_row(finding, study.settings.reduced) for finding in findings))

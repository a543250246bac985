"""Run the job that draws a study's figures, with those of its paper if it has one."""

from collections.abc import Iterator
from pathlib import Path

from pedca.pipeline.judging import read_evidence
from pedca.pipeline.study_code import part_of
from pedca.report.figures.theme import Plot, Table
from pedca.report.pages.contents import write_contents
from pedca.research.claims.readings_figure import readings_plot
from pedca.studies.execution.layout import Layout
from pedca.studies.execution.results import StudyResults


def _papers_figures(results: StudyResults, paper: str) -> Iterator[Plot | Table]:
    evidence = read_evidence(results.layout)
    yield from part_of(paper, "figures").draw(results, evidence)
    if "readings" in evidence:
        yield readings_plot(evidence["readings"], results.study.settings)


def draw_study(layout: Layout, folder: Path) -> None:
    results, paper = StudyResults(layout), layout.study.settings.paper
    write_contents(results, _papers_figures(results, paper) if paper else (), folder)

"""The job that draws a study's figures, with its paper's if it has one."""

from pathlib import Path

from pedca.papers.judging import read_evidence
from pedca.papers.registry import part_of
from pedca.report.contents import write_contents
from pedca.studies.layout import Layout
from pedca.studies.results import StudyResults


def draw_study(layout: Layout, folder: Path) -> None:
    results, paper = StudyResults(layout), layout.study.settings.paper
    write_contents(results, part_of(paper, "figures").draw(results, read_evidence(layout)) if paper else (), folder)

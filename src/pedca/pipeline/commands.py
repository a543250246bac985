"""Give each rule of the workflow a command of the same name.

A command imports its own modules. So a job loads only what it needs, and those imports say which code it depends on.
"""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from pedca.studies.execution.layout import Layout

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
File = Annotated[Path, typer.Option()]
Files = Annotated[list[Path] | None, typer.Argument()]


def _layout(study: Path, folder: Path, job_size: int = 1) -> "Layout":
    """Return the layout of the study whose own results are in this folder."""
    from pedca.studies.design.study import Study
    from pedca.studies.execution.layout import Layout

    return Layout(Study(study, job_size, folder.parent), folder.parent)


@app.command()
def ingest_site(study: File, out: File) -> None:
    """Read a site's plan and elevation."""
    from pedca.studies.execution.simulate import ingest_site

    ingest_site(_layout(study, out.parents[1]), out)


@app.command()
def ingest_fire(study: File, out: File) -> None:
    """Read a fire at a site's levels."""
    from pedca.studies.execution.simulate import ingest_fire

    ingest_fire(_layout(study, out.parents[1]), out)


@app.command()
def ingest_survey(survey: File, out: File) -> None:
    """Check a survey, and write it in the standard form."""
    from pedca.survey.table import read_survey, write_survey

    write_survey(read_survey(survey), out)


@app.command()
def train_network(survey: File, out: File, mirror: bool = False) -> None:
    """Train the network of the model `terrain`."""
    from pedca.survey.accuracy import train_and_score
    from pedca.survey.network_file import write_network

    write_network(*train_and_score(survey, mirror=mirror), out)


@app.command()
def fit_unknowns(fit: File, out: File) -> None:
    """Fit the unknowns of the model `force`."""
    from pedca.research.papers.hall.fit import fit_unknowns

    fit_unknowns(fit, out)


@app.command()
def calibrate(settings: File, out: File) -> None:
    """Fit the paces of the model `crowd` to measured crowds."""
    from pedca.research.validation.experiments.calibration import calibrate

    calibrate(settings, out)


@app.command()
def search_design(study: File, out: File, processes: int = 1) -> None:
    """Search for the answer to a question, in the case that the output's name gives."""
    from pedca.studies.questions.searching import search_case

    search_case(_layout(study, out.parents[1]), out, processes)


@app.command()
def simulate_batch(study: File, out: File, threads: int = 1) -> None:
    """Run the cases and seeds that the output's name gives."""
    from pedca.studies.execution.simulate import simulate_batch

    simulate_batch(_layout(study, out.parents[1]), out, threads)


@app.command()
def aggregate_study(study: File, out: File, job_size: int = 1) -> None:
    """Gather a study's batches into one dataset."""
    from pedca.studies.execution.aggregate import aggregate_study

    layout = _layout(study, out.parent, job_size)
    for outdated in (layout.answer, layout.assessment):
        outdated.unlink(missing_ok=True)
    aggregate_study(layout)


@app.command()
def answer_question(study: File, out: File, job_size: int = 1) -> None:
    """Write the answer to a study's question, if it asks one."""
    from pedca.studies.questions.answers import write_answer

    if (layout := _layout(study, out.parent, job_size)).study.question:
        write_answer(layout)


@app.command()
def assess_study(study: File, out: File, job_size: int = 1) -> None:
    """Say whether each case passes, if the study is an assessment."""
    from pedca.studies.assessment.cases import write_assessment

    if (layout := _layout(study, out.parent, job_size)).study.settings.assess:
        write_assessment(layout)


@app.command()
def judge_claims(study: File, out: File, job_size: int = 1) -> None:
    """Gather a paper's evidence, and judge its claims."""
    from pedca.pipeline.judging import judge_study

    judge_study(_layout(study, out.parent, job_size), out)


@app.command()
def write_scorecard(out: File, claims: Files = None) -> None:
    """Join the studies' claims into one table."""
    from pedca.pipeline.scorecard import write_scorecard

    write_scorecard(claims or [], out)


@app.command()
def check_bands(bands: File, out: File, claims: Files = None) -> None:
    """Fail if one of these claims is outside its band."""
    from pedca.pipeline.scorecard import check_bands, write_scorecard

    with TemporaryDirectory() as scratch:
        write_scorecard(claims or [], joined := Path(scratch, "claims.csv"))
        check_bands(joined, bands, out)


@app.command()
def draw_figures(study: File, dataset: File, out: File, job_size: int = 1) -> None:
    """Draw a study's figures."""
    from pedca.pipeline.drawing import draw_study

    draw_study(_layout(study, dataset.parent, job_size), out)


@app.command()
def make_replays(study: File, dataset: File, out: File, job_size: int = 1) -> None:
    """Make a study's replays."""
    from pedca.report.replay.studies import write_replays

    write_replays(_layout(study, dataset.parent, job_size), out)


@app.command()
def write_page(out: File, inputs: Files = None) -> None:
    """Write a study's page from its figures, replays and claims."""
    from pedca.report.pages.rendering import write_study_page

    write_study_page(inputs or [], out)


@app.command()
def write_report(figures: File, out: File) -> None:
    """Typeset an assessment as a PDF."""
    from pedca.report.assessment.pdf import write_pdf

    write_pdf(figures, out)


@app.command()
def write_index(out: File, inputs: Files = None) -> None:
    """Write the front page from the scorecard, which comes first, and the studies' figures and claims."""
    from pedca.report.pages.rendering import write_index

    write_index(inputs or [], out)


@app.command()
def record_study(study: File, figures: File, out: File, job_size: int = 1) -> None:
    """Record what a study was made from, and what it found."""
    from pedca.pipeline.manifest.recording import record_study

    record_study(_layout(study, out.parent, job_size), figures, out)


@app.command()
def write_manifest(out: File, records: Files = None) -> None:
    """Join the studies' records into one manifest."""
    from pedca.pipeline.manifest.schema import write_manifest

    write_manifest(records or [], out)

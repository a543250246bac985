"""A study's jobs in this process, without the seconds that Snakemake takes for each."""

from pathlib import Path

from sites import ROOM

from pedca.files.documents import Document
from pedca.pipeline.config import check_workflow
from pedca.studies.execution.aggregate import aggregate_study
from pedca.studies.execution.results import StudyResults
from pedca.studies.execution.simulate import simulate_batch
from pedca.studies.questions.answers import write_answer
from pedca.studies.questions.searching import search_case


def jobs_of(text, folder, scenario=ROOM):
    """Raises InputError as the workflow does before any job."""
    folder.mkdir(exist_ok=True)
    (folder / "room.yaml").write_text(scenario)
    (folder / "study.yaml").write_text(text)
    config = {"studies": [str(folder / "study.yaml")], "results": str(folder / "results")}
    return check_workflow(Document(Path("config"), config)).studies["study"]


def results_of(text, folder, scenario=ROOM, keeps=False):
    """If it `keeps` them, the batches that are there are not run again."""
    layout = jobs_of(text, folder, scenario).layout
    for case in layout.study.searched_cases:
        search_case(layout, layout.search(case), 1)
    for name in layout.study.batches:
        if not (keeps and layout.batch(name).exists()):
            simulate_batch(layout, layout.batch(name))
    aggregate_study(layout)
    if layout.study.question:
        write_answer(layout)
    return StudyResults(layout)

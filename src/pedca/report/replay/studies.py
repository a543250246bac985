"""Make a study's replays. Their seeds are run again, since a study keeps no trajectories."""

import json
from pathlib import Path
from typing import Any

from pedca.files.atomic import write_text
from pedca.files.names import file_name_for
from pedca.measures.crushes import crushes_in
from pedca.report.replay.page import write_replay_page
from pedca.report.replay.rerunning import replay_by_running_again
from pedca.studies.execution.layout import Layout
from pedca.studies.execution.results import StudyResults
from pedca.studies.execution.searches import read_search
from pedca.studies.execution.simulate import prepare_case
from pedca.studies.questions.question import question_for

MOST_REPLAYS = 4
PERSON_STEPS = 10_000_000  # No further replay is made once this many person-steps have been run.
PERSON_STEPS_WITH_A_CRUSH = 30_000_000  # A run with a crush is more worth seeing.


def write_replays(layout: Layout, folder: Path) -> None:
    """Replay the first seed of each variant, at the first point of the sweep, in any design that was chosen."""
    results, spent, study = StudyResults(layout), 0.0, layout.study
    entries: list[dict[str, Any]] = []
    for variant in list(study.settings.variants)[:MOST_REPLAYS]:
        case = next(case for case in study.searched_cases or study.cases if case.variant == variant)
        known = next(results.records(case))
        most = PERSON_STEPS_WITH_A_CRUSH if crushes_in(known.arrays) else PERSON_STEPS
        if (spent := spent + known.summary["person_steps"]) > most and entries:
            break
        label = results.title(case)
        if study.chooses_designs:
            label += f" ({question_for(study, case).text(read_search(layout.search(case)).found['values'])})"
        entries.append({"file": f"{file_name_for(variant)}.html", "label": label, "seed": known.summary["seed"]})
        replay = replay_by_running_again(label, prepare_case(layout, case), known)
        write_replay_page(replay, folder / entries[-1]["file"])
    write_text(folder / "replays.json", json.dumps(entries))

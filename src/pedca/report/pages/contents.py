"""Save a study's figures, and everything else that its page says."""

import json
import platform
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path
from typing import Any

from pedca.errors import listed
from pedca.files.atomic import write_text
from pedca.files.tables import write_table
from pedca.measures.fire import warnings_of_totals
from pedca.measures.gates import gate_warnings
from pedca.measures.registry import warnings_of_runs
from pedca.report.captions import first_cases, first_of
from pedca.report.figures.answers import answer_figures
from pedca.report.figures.fire import fire_figures
from pedca.report.figures.gates import gate_figures
from pedca.report.figures.maps import MOST_MAPS, map_figures
from pedca.report.figures.queues import queue_figures
from pedca.report.figures.runs import run_figures
from pedca.report.figures.saving import save_plot
from pedca.report.figures.theme import Plot, Table
from pedca.report.pages import summary
from pedca.report.pages.crushes import crush_contents
from pedca.report.pages.end_states import end_state_sentences
from pedca.report.pages.fire import FireFindings
from pedca.report.pages.rendering import FIGURE_LISTS, read_claims
from pedca.report.pages.replication import Replication
from pedca.studies.design.words import capitalised, name_in_words
from pedca.studies.execution.results import StudyResults
from pedca.studies.questions.answers import read_answers
from pedca.studies.questions.evidence import Answer, evidence_of

LIBRARIES = ("pedca", "numba", "numpy", "scipy", "shapely", "scikit-learn", "xarray")
SCENARIOS_SHOWN, MOST_ROWS = 12, 200
ON_THE_PAGE = ("sentence", "notes", "warnings", "runs")


def _seed_text(seeds: list[int]) -> str:
    return (
        f"0 to {len(seeds) - 1}" if len(seeds) > 1 and seeds == list(range(len(seeds))) else ", ".join(map(str, seeds))
    )


def _provenance(results: StudyResults) -> dict[str, Any]:
    study, cases = results.study, results.provenance
    digests = {(key, digest) for case in cases for key, digest in json.loads(case["input_digests"]).items()}
    seed_lists = {(case.variant, len(case.seeds)): case.seeds for case in study.cases}
    shown, note = first_cases(results, SCENARIOS_SHOWN)
    return {
        "study_file": study.path.name,
        "seeds": sorted(set(map(_seed_text, seed_lists.values()))),
        "versions": {"Python": platform.python_version()} | {name: version(name) for name in LIBRARIES},
        "digests": sorted(digests),
        "scenarios": [(results.title(case), cases[case.index]["scenario"]) for case in shown],
        "scenarios_note": note,
    }


def _warnings(results: StudyResults) -> list[tuple[str, list[str]]]:
    """Return each warning with the variants that have it. Those of gates come from a case's first run that has any."""
    pairs = [(warning, case["variant"]) for case in results.provenance for warning in json.loads(case["warnings"])]
    for variant in results.study.settings.variants:
        runs = results.dataset.sel(variant=variant)
        pairs += [(warning, variant) for warning in warnings_of_runs(runs) + warnings_of_totals(runs)]
    for case in results.study.cases if results.names("gate") else ():
        by_run = (gate_warnings(record.arrays) for record in results.records(case))
        pairs += [(warning, case.variant) for warning in next(filter(None, by_run), [])]
    variants: dict[str, list[str]] = {}
    for warning, variant in dict.fromkeys(pairs):
        variants.setdefault(warning, []).append(name_in_words(variant))
    shown, note = first_of(list(variants.items()), MOST_ROWS, "warnings")
    return [*shown, *[(note.strip(), [])] * bool(note)]


def _reading(results: StudyResults) -> str:
    choices = (f'{family} "{next(iter(each.choices))}"' for family, each in results.study.settings.readings.items())
    return f"This part shows the first reading of the paper: {text}." if (text := ", ".join(choices)) else ""


def _answers(results: StudyResults, answers: dict[str, Answer]) -> list[dict[str, Any]]:
    rows = []
    for evidence in evidence_of(results) if answers else ():
        answer = answers[evidence.label]
        skipped = [design | {"words": evidence.question.text(design["design"])} for design in answer["skipped"]]
        rows.append({"label": evidence.title, "skipped": skipped} | {key: answer[key] for key in ON_THE_PAGE})
    return rows


def _stranded(results: StudyResults) -> list[tuple[str, list[str]]]:
    return [
        (f'"{name_in_words(variant)}" was not run, since it leaves no way out from {listed(rooms, 12)}.', [])
        for variant, (_, rooms) in results.study.discounts.items()
        if rooms
    ]


def _fire(results: StudyResults, folder: Path) -> dict[str, Any] | None:
    if not (findings := FireFindings(results)):
        return None
    for table in (tables := findings.tables):
        write_table(folder / f"{table.name}.csv", table.header, table.rows)
    cases, note = first_of(list(filter(results.has_fire, results.study.cases)), MOST_MAPS, "cases")
    plots = [save_plot(plot, folder) for plot in fire_figures(results, cases, note)]
    return {"lead": findings.lead, "warnings": findings.warnings, "tables": list(map(vars, tables)), "figures": plots}


def common_contents(results: StudyResults) -> dict[str, Any]:
    """Return what every page says, and what the front page and the command line need."""
    study, status = results.study, results.dataset["status"]
    return {
        "name": study.name,
        "title": study.settings.title or capitalised(name_in_words(study.name)),
        "description": study.settings.description,
        "reduced": study.settings.reduced,
        "runs": int((status != "not_run").sum()),
        "unfinished": int(status.isin(["gridlock", "time_limit", "incapacitated"]).sum()),
        "incapacitated": int((status == "incapacitated").sum()),
        "models": sorted({name_in_words(case["model"]) for case in results.provenance}),
        "cases": [summary.case_row(results, case) for case in study.cases[:MOST_ROWS]],
        "variant_count": len(study.settings.variants),
        "case_count": len(study.cases),
        "warnings": _stranded(results) + _warnings(results),
        "provenance": _provenance(results),
    } | {name: [] for name in ("answers", "headlines", "sentences", *FIGURE_LISTS)}


def write_contents(
    results: StudyResults,
    own_figures: Iterable[Plot | Table | str],
    folder: Path,
    replication: Replication | None = None,
) -> None:
    """Save the figures, and `contents.json`, from which alone the pages are made.

    `own_figures` come from the study's own code. A text among them is a conclusion, which leads the page.
    """
    study = results.study
    tables, plots, conclusions, answers = [], [], [], read_answers(results.layout)
    for item in own_figures:
        if isinstance(item, str):
            conclusions.append(item)
        elif isinstance(item, Table):
            write_table(folder / f"{item.name}.csv", item.header, item.rows)
            tables.append(vars(item))
        else:
            plots.append(save_plot(item, folder))
    contents = common_contents(results) | {
        "replication": vars(replication) if replication else None,
        "claims": read_claims(results.layout.folder / "claims.csv") if study.settings.paper else [],
        "conclusions": conclusions,
        "fire": _fire(results, folder),
        "reading": _reading(results),
        "tables": tables,
        "question": study.question.key if study.question else None,
        "answers": _answers(results, answers),
        "answer_figures": [save_plot(plot, folder) for plot in answer_figures(results, answers)] if answers else [],
        "headlines": [text for text, _ in _stranded(results)]
        + summary.headlines(results)
        + summary.precision_sentences(results),
        "sentences": summary.difference_sentences(results),
        **crush_contents(results, folder),
        "end_states": end_state_sentences(results),
        "cases_note": first_cases(results, summary.MOST_CASES)[1],
        "bottlenecks": summary.bottleneck_rows(results),
        "queue_figures": [save_plot(plot, folder) for plot in queue_figures(results)],
        "gates": list(summary.gate_rows(results)),
        "gate_figures": [save_plot(plot, folder) for plot in gate_figures(results)],
        "own_figures": plots,
        "run_figures": [save_plot(plot, folder) for plot in run_figures(results)],
        "map_figures": [save_plot(plot, folder) for plot in map_figures(results)],
    }
    write_text(folder / "contents.json", json.dumps(contents, indent=1))

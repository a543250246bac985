"""Write `answer.json`, which answers a study's question for each of its cases."""

import json

from pedca.files.atomic import write_text
from pedca.studies.design.question_schema import FindSettings, OptimiseSettings
from pedca.studies.execution.layout import Layout
from pedca.studies.execution.results import StudyResults
from pedca.studies.questions.best_design import best_design
from pedca.studies.questions.evidence import Answer, Evidence, evidence_of
from pedca.studies.questions.found_value import found_value
from pedca.studies.questions.outcomes import UNBUILT
from pedca.studies.questions.variance_shares import variance_shares

FORMAT_VERSION = 1


def _answer(evidence: Evidence, answers: int) -> Answer:
    settings, search = evidence.question.settings, evidence.search
    if isinstance(settings, FindSettings):
        answer = found_value(evidence, settings)
    elif isinstance(settings, OptimiseSettings):
        answer = best_design(evidence, settings, answers)
    else:
        answer = variance_shares(evidence, answers)
    of_design = [warning[0].upper() + warning[1:] for warning in evidence.warnings()]
    if search.skipped:
        first, more = search.skipped[0], len(search.skipped) - 1
        skipped = f"The design with {evidence.question.text(first['design'])} could not be built, and was skipped"
        answer["notes"].append(f"{skipped}: {first['reason']}" + f" {more:,} more could not be built." * bool(more))
    runs = int((search.runs["fault"] != UNBUILT).sum())
    return answer | {"warnings": answer.get("warnings", []) + of_design, "runs": runs, "skipped": search.skipped}


def write_answer(layout: Layout) -> None:
    """Write the first case's answer at the top level, and every case's answer under `variants`."""
    assert layout.study.question is not None
    cases = evidence_of(StudyResults(layout))
    answers = {evidence.label: _answer(evidence, len(cases)) for evidence in cases}
    heading = {"format_version": FORMAT_VERSION, "question": layout.study.question.key, "variant": cases[0].label}
    text = json.dumps(heading | answers[cases[0].label] | {"variants": answers}, indent=1, ensure_ascii=False)
    write_text(layout.answer, text + "\n")


def read_answers(layout: Layout) -> dict[str, Answer]:
    return json.loads(layout.answer.read_text(encoding="utf-8"))["variants"] if layout.study.question else {}

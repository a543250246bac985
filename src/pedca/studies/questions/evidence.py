"""Gather what one answer is worked out from: its search, and the runs on fresh seeds."""

import json
import math
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

from pedca.arrays import Floats
from pedca.measures.fire import INFINITE_MARGINS, warnings_of_totals
from pedca.measures.registry import warnings_of_runs
from pedca.studies.design.cases import Case
from pedca.studies.design.study import DESIGN
from pedca.studies.execution.results import UNFINISHED, StudyResults
from pedca.studies.execution.searches import Search, read_search
from pedca.studies.questions.outcomes import CRUSH, OUTLASTS, UNBUILT, fault_of
from pedca.studies.questions.question import Question, question_for
from pedca.studies.statistics.intervals import Estimate
from pedca.studies.statistics.model_errors import model_error
from pedca.studies.statistics.targets import Target

FAULTS = UNFINISHED | {CRUSH: "had a crush", OUTLASTS: "outlasted the fire's data"}
Answer = dict[str, Any]


def as_json(estimate: Estimate, counted: str = "seeds") -> dict[str, Any]:
    numbers = (float(f"{number:.6g}") if math.isfinite(number) else None for number in estimate[:3])
    return dict(zip(("value", "low", "high"), numbers, strict=True)) | {counted: estimate.seeds}


def infinite_text(values: Floats) -> str:
    """Return a phrase such as `later than the data in 2 of 30 runs`, which is empty when no value is infinite."""
    counts = {words: int((values == value).sum()) for value, words in INFINITE_MARGINS.items()}
    return " and ".join(f'"{words}" in {count:,} of {values.size:,} runs' for words, count in counts.items() if count)


def faults_text(faults: list[str]) -> str:
    """Return a phrase such as `2 of 30 runs jammed and 1 had a crush`, which is empty when no run has a fault."""
    counts = Counter(faults)
    phrases = [(counts[fault], verb) for fault, verb in FAULTS.items() if counts[fault]]
    total = f" of {len(faults) - counts[UNBUILT]:,} runs"
    return " and ".join(f"{count:,}{total * (not number)} {verb}" for number, (count, verb) in enumerate(phrases))


@dataclass(frozen=True)
class Evidence:
    results: StudyResults
    case: Case
    question: Question
    search: Search

    @property
    def _case_asked(self) -> Case:
        is_optimised = self.results.study.settings.optimise
        point = {key: label for key, label in self.case.point.items() if not (is_optimised and key == DESIGN)}
        return replace(self.case, point=point)

    @property
    def label(self) -> str:
        return self.results.study.label(self._case_asked)

    @property
    def title(self) -> str:
        return self.results.title(self._case_asked)

    @property
    def error(self) -> float | None:
        return model_error(self.results.provenance[self.case.index])

    def fresh(self, target: Target, case: Case | None = None) -> Floats:
        return self.results.values_of(target, case or self.case)

    def fresh_faults(self, case: Case | None = None) -> list[str]:
        runs = self.results.of(case or self.case)
        totals = {name: runs[name].values for name in ("crushes", "time_after_fire_data") if name in runs}
        return [
            fault_of(self.question, str(status), {name: values[at] for name, values in totals.items()})
            for at, status in enumerate(runs["status"].values)
        ]

    def warnings(self) -> list[str]:
        """Return the warnings of the design that is shown."""
        of_scenario = json.loads(self.results.provenance[self.case.index]["warnings"])
        runs = self.results.of(self.case)
        return of_scenario + warnings_of_runs(runs) + warnings_of_totals(runs)

    def error_sentence(self) -> str:
        if self.error is None:
            return "The model has not been checked against measured crowds, so its own error is unknown."
        sentence = f"The model's own error in flows and egress times is about {self.error:.0%}"
        target = self.question.targets[0]
        return sentence + ("." if target.has_known_error else f", and in {target.words} it may be far larger.")


def evidence_of(results: StudyResults) -> list[Evidence]:
    return [
        Evidence(results, case, question_for(results.study, case), read_search(results.layout.search(case)))
        for case in results.study.searched_cases
    ]

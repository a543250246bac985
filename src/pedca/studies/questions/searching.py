"""Run the job that searches for one case's answer."""

from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pedca.errors import InputError, Problem
from pedca.studies.design.question_schema import FindSettings, OptimiseSettings
from pedca.studies.execution.layout import Layout
from pedca.studies.execution.searches import Search, write_search
from pedca.studies.questions.candidates import CandidateRuns
from pedca.studies.questions.finding import Finder, meets
from pedca.studies.questions.optimising import Optimiser
from pedca.studies.questions.outcomes import UNBUILT, Run, RunOutcome
from pedca.studies.questions.question import Design
from pedca.studies.questions.sensitivity import sample

REASONS_SHOWN = 3
Found = dict[str, Any]


def _nearest(finder: Finder) -> int:
    """When no value passes, return the one whose runs meet the limits most often, and then miss them by least."""

    def shortfall(position: int) -> tuple[float, float]:
        outcomes, limit = finder.outcomes[position], finder.limits[0]
        values = np.clip([outcome.values[0] for outcome in outcomes], -1e12, 1e12)  # A margin may be infinite.
        beyond = np.nan_to_num(np.maximum(values - limit.under, limit.over - values), nan=np.inf)
        return -float(np.mean([all(meets(each, finder.limits)) for each in outcomes])), float(np.median(beyond))

    return min((position for position, verdict in finder.verdicts.items() if verdict != UNBUILT), key=shortfall)


def _find(candidates: CandidateRuns, settings: FindSettings) -> tuple[Design | None, Found]:
    (variable,) = candidates.question.variables

    def design_at(position: int) -> Design:
        return (position if settings.least else variable.count - 1 - position,)

    def simulate(runs: list[Run]) -> list[RunOutcome]:
        return candidates([(design_at(*position), number) for position, number in runs])

    finder = Finder(variable.count, candidates.question.limits, simulate)
    passing = finder.search()
    if set(finder.verdicts.values()) == {UNBUILT}:
        return None, {}
    design = design_at(_nearest(finder) if passing is None else passing)
    verdicts = [
        [variable.value(*design_at(position)), verdict] for position, verdict in sorted(finder.verdicts.items())
    ]
    return design, {"is_met": passing is not None, "verdicts": verdicts}


def _table(candidates: CandidateRuns) -> pd.DataFrame:
    variables, targets = candidates.question.variables, candidates.question.targets
    columns = [f"variable_{at}" for at in range(len(variables))] + [f"target_{at}" for at in range(len(targets))]
    rows = [
        (*(each.value(at) for each, at in zip(variables, design, strict=True)), *outcome.values, outcome.fault)
        for (design, _), outcome in candidates.outcomes.items()
    ]
    return pd.DataFrame(rows, columns=[*columns, "fault"])


def search_case(layout: Layout, out: Path, processes: int) -> None:
    with closing(CandidateRuns(layout, out.stem, processes)) as candidates:
        question = candidates.question
        settings, random = question.settings, np.random.default_rng(question.settings.seed)
        design: Design | None = None
        found: Found = {}
        if isinstance(settings, FindSettings):
            design, found = _find(candidates, settings)
        elif isinstance(settings, OptimiseSettings):
            sign = 1 if settings.minimise else -1
            design = Optimiser(question.counts, sign, settings.runs, candidates, random).search()
        else:
            samples = sample(question.counts, settings.runs, candidates, random)
            found = {"samples": samples.values.tolist(), "dropped": samples.dropped}
    if all(outcome.fault == UNBUILT for outcome in candidates.outcomes.values()):
        reasons = list(dict.fromkeys(problem for problems in candidates.refusals.values() for problem in problems))
        place = layout.study.document.place(settings.key)
        raise InputError(
            *reasons[:REASONS_SHOWN], Problem.of("none of the designs that were tried can be built.", place)
        )
    # A reason leaves out its place, since a new comment changes line numbers but makes no job run again.
    skipped = [
        {"design": question.values(refused), "reason": " ".join(problem.cause for problem in problems)}
        for refused, problems in sorted(candidates.refusals.items())
    ]
    changes = {key: value for key, value, _ in question.changes(design)} if design else {}
    found |= {"values": question.values(design)} if design else {}
    write_search(Search(changes, found, skipped, _table(candidates)), out)

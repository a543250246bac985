"""Say what the crowd was doing in the runs of a study that reached their `duration`."""

from collections import Counter

from pedca.measures.end_state import STATES, end_state_in_words
from pedca.report.pages.summary import MOST_CASES
from pedca.studies.design.cases import Case
from pedca.studies.execution.results import StudyResults


def _sentence(results: StudyResults, case: Case) -> str:
    if not (runs := [summary for summary in results.summaries(case) if "end_state" in summary]):
        return ""  # An earlier release made these runs.
    counts = Counter(run["end_state"] for run in runs)
    states = " and ".join(f"{words} in {counts[state]:,}" for state, words in STATES.items() if counts[state])
    worst = min(runs, key=lambda run: (list(STATES).index(run["end_state"]), -run["end_stuck"], -run["end_queuing"]))
    return (
        f'When "{results.title(case)}" reached its duration, the crowd was {states} of {len(case.seeds):,} runs. '
        f"In the worst, with seed {worst['seed']}, {end_state_in_words(worst)}.{worst.get('stuck', '')}"
    )


def end_state_sentences(results: StudyResults) -> list[str]:
    cases = [case for case in results.study.cases if (results.of(case)["status"] == "time_limit").any()]
    sentences, more = [_sentence(results, case) for case in cases[:MOST_CASES]], len(cases) - MOST_CASES
    return [*filter(None, sentences), *[f"{more:,} more cases have runs that reached their duration."] * (more > 0)]

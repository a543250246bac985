"""Word the phrases that captions and pages share."""

from collections import Counter

from pedca.studies.design.cases import Case
from pedca.studies.execution.results import UNFINISHED, StudyResults

BAND = "Lines are medians over the seeds, and bands hold 90% of the runs."


def first_cases(results: StudyResults, most: int) -> tuple[list[Case], str]:
    """Return the cases to draw, and a sentence for the caption if some are left out."""
    cases = results.study.cases
    return cases[:most], f" The first {most} of {len(cases)} cases are shown." if len(cases) > most else ""


def unfinished(results: StudyResults, case: Case) -> str:
    """Return a phrase such as `2 of 30 runs jammed`, which is empty when all runs are complete."""
    counts = Counter(results.of(case)["status"].values.tolist())
    return " and ".join(
        f"{counts[key]} of {len(case.seeds)} runs {verb}" for key, verb in UNFINISHED.items() if counts[key]
    )


def widened_for(count: int) -> str:
    """Return the sentence that explains the intervals of several comparisons."""
    which = "both" if count == 2 else f"all {count}"
    return f"The intervals are widened so that {which} hold together, with 95% confidence." if count > 1 else ""

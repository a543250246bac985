"""Word the phrases that captions and pages share."""

from collections import Counter
from collections.abc import Sequence
from typing import TypeVar

from pedca.studies.design.cases import Case
from pedca.studies.design.words import name_in_words, point_in_words, value_in_words
from pedca.studies.execution.results import UNFINISHED, StudyResults
from pedca.studies.statistics.comparisons import Comparison

BAND = "Lines are medians over the seeds, and bands hold 90% of the runs."
FEW_LINES = 12
_Item = TypeVar("_Item")


def first_of(items: Sequence[_Item], most: int, noun: str) -> tuple[Sequence[_Item], str]:
    """Return the items to show, and a sentence for the caption if some are left out."""
    return items[:most], f" Only the first {most:,} of {len(items):,} {noun} are shown." * (len(items) > most)


def first_cases(results: StudyResults, most: int) -> tuple[Sequence[Case], str]:
    return first_of(results.study.cases, most, "cases")


def lines_shown(results: StudyResults) -> tuple[list[str], str]:
    """Return the lines whose flows a page lists, and a sentence for the caption if some are left out."""
    lines, gates = results.names("line"), results.names("gate")
    shown = [line for line in lines if len(lines) <= FEW_LINES or line not in gates]
    return shown, " The flows of gates are in their own table." * (len(shown) < len(lines))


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


def baseline_in_words(results: StudyResults, comparison: Comparison, quote: str = "") -> str:
    """Name a comparison's baseline by what sets it apart from the other case. Names stand between two `quote`."""
    case, baseline, _ = comparison
    if case.variant != baseline.variant:
        return quote + (name_in_words(baseline.variant) if case.point else results.title(baseline)) + quote
    key, value = next((key, value) for key, value in baseline.point.items() if value != case.point[key])
    if len(case.point) == 1 and isinstance(results.study.settings.sweep[key], list):
        return f"the same {value_in_words(value, results.units[key])}"
    return f"the same with {quote}{point_in_words(results.study, key, value, results.units[key])}{quote}"

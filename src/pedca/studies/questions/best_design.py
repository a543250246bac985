"""The answer to `optimise`."""

import math

import numpy as np

from pedca.arrays import Floats
from pedca.quantities import shown_unit
from pedca.studies.design.cases import Case
from pedca.studies.design.question_schema import OptimiseSettings
from pedca.studies.design.study import AS_WRITTEN, DESIGN
from pedca.studies.questions.evidence import Answer, Evidence, as_json, faults_text
from pedca.studies.statistics.intervals import Estimate, mean_of
from pedca.studies.statistics.targets import Target


def as_written(evidence: Evidence) -> Case:
    point = evidence.case.point | {DESIGN: AS_WRITTEN}
    return evidence.results.case(evidence.case.variant, *point.values())


def paired_values(evidence: Evidence, target: Target) -> tuple[Floats, Floats]:
    """As written, and in the best design, on the seeds that both have."""
    before, after = (evidence.fresh(target, case) for case in (as_written(evidence), evidence.case))
    shared = min(len(before), len(after))
    return before[:shared], after[:shared]


def _size(change: Estimate, usual: float, target: Target) -> str:
    """As `12.0 s (8%; 95% interval 10.1 to 13.9 s)`."""
    low, high = sorted((abs(change.low), abs(change.high)))
    value, _, interval = Estimate(abs(change.value), low, high, change.seeds).text().partition(" (")
    unit = shown_unit(target.units)
    details = [f"{abs(change.value / usual):.0%}"] if usual else []
    details += [f"95% interval {interval[:-1]}{unit}"] * bool(interval)
    return f"{value}{unit}" + f" ({'; '.join(details)})" * bool(details)


def _amount(value: float, target: Target) -> str:
    return (Estimate(value, value, value, 0).text() if value else "0") + shown_unit(target.units)


def _largest(change: Estimate, target: Target) -> str:
    return _amount(max(-change.low, change.high), target)


def _is_clear(change: Estimate) -> bool:
    return change.low > 0 or change.high < 0


def _other_change(target: Target, change: Estimate, usual: float) -> str:
    subject = target.words[0].upper() + target.words[1:]
    if math.isnan(change.value) or math.isnan(change.low):
        return f"The change in {target.words} is not known."
    if change.low == change.high == 0:
        return f"{subject} is {_amount(usual, target)}{' on average' * bool(usual)}, and no seed shows a change."
    if not _is_clear(change):
        most = _largest(change, target)
        return f"{subject} changes from {_amount(usual, target)} by no more than {most}, which is within chance."
    direction = "rises" if change.value > 0 else "falls"
    return f"{subject} {direction} from {_amount(usual, target)} by {_size(change, usual, target)}."


def _sentence(evidence: Evidence, settings: OptimiseSettings, gain: Estimate, usual: float) -> str:
    target, design = evidence.question.targets[0], evidence.question.text(evidence.search.found["values"])
    level = _amount(usual, target)
    if math.isnan(gain.value):
        return f"The best design that was found has {design}, but its gain is not known, since some runs give no value."
    if math.isnan(gain.low):
        return f"The best design that was found has {design}, but one seed cannot tell its gain from chance."
    better, worse = ("cuts", "raises") if settings.minimise else ("raises", "cuts")
    if gain.low > 0:
        return (
            f"The best design has {design}, and {better} {target.words} from {level} by {_size(gain, usual, target)}."
        )
    none = f"No design was found that {better} {target.words} from {level} as written: the best, with {design},"
    if gain.high < 0:
        return f"{none} {worse} it by {_size(gain, usual, target)}."
    if gain.low == gain.high:
        return f"{none} gives the same with every seed."
    return f"{none} changes it by no more than {_largest(gain, target)}, which is within chance."


def best_design(evidence: Evidence, settings: OptimiseSettings, answers: int) -> Answer:
    question, best = evidence.question, evidence.search.found["values"]
    changes, usual = {}, {}
    for target in question.targets:
        before, after = paired_values(evidence, target)
        changes[target], usual[target] = (
            mean_of(after - before, answers * len(question.targets)),
            float(np.mean(before)),
        )
    first, *others = question.targets
    value, low, high, seeds = gain = changes[first]
    gain = Estimate(0 - value, 0 - high, 0 - low, seeds) if settings.minimise else gain

    notes = [_other_change(target, changes[target], usual[target]) for target in others]
    notes.append(f"This is from {seeds:,} fresh seeds, paired with the scenario as written.")
    is_small = None
    if evidence.error is not None and math.isfinite(gain.value):
        is_small = abs(gain.value) < evidence.error * abs(usual[first])
    small = " The gain is smaller than that, so a real crowd may not show it." * bool(is_small and gain.low > 0)
    notes.append(evidence.error_sentence() + small)
    if at_ends := [
        each.name for each in question.variables if best[each.range.key] in (each.range.first, each.range.last)
    ]:
        notes.append(f"The best is at an end of the range of {' and '.join(at_ends)}, so a better one may lie beyond.")
    cautions = [
        f"{which}, {text}, so its numbers are unreliable."
        for which, case in (("As written", as_written(evidence)), ("In the best design", evidence.case))
        if (text := faults_text(evidence.fresh_faults(case)))
    ]
    heads = [int(evidence.results.of(case)["people"].max()) for case in (evidence.case, as_written(evidence))]
    if heads[0] != heads[1]:
        cautions.append(f"The best design has {heads[0]:,} people, and the scenario as written {heads[1]:,}.")
    return {
        "sentence": _sentence(evidence, settings, gain, usual[first]),
        "best": best,
        "gain": as_json(gain),
        "within_chance": not _is_clear(gain),
        "within_model_error": is_small,
        "changes": {target.name: as_json(change) for target, change in changes.items()},
        "notes": notes,
        "warnings": cautions,
    }

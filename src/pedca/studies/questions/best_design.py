"""Work out and word the answer to `optimise`."""

import math

import pandas as pd

from pedca.quantities import shown_unit
from pedca.studies.design.cases import Case
from pedca.studies.design.question_schema import OptimiseSettings
from pedca.studies.design.study import AS_WRITTEN, DESIGN
from pedca.studies.questions.evidence import Answer, Evidence, as_json, faults_text, infinite_text
from pedca.studies.questions.outcomes import UNBUILT
from pedca.studies.statistics.comparisons import Difference, paired_difference
from pedca.studies.statistics.intervals import Estimate
from pedca.studies.statistics.targets import Target


def as_written(evidence: Evidence) -> Case:
    point = evidence.case.point | {DESIGN: AS_WRITTEN}
    return evidence.results.case(evidence.case.variant, *point.values())


def change_in(evidence: Evidence, target: Target, among: int = 1) -> Difference:
    """Return the best design's values minus those of the scenario as written, on the fresh seeds."""
    return paired_difference(evidence.fresh(target), evidence.fresh(target, as_written(evidence)), among)


def tried_designs(evidence: Evidence) -> pd.DataFrame:
    """Return the `mean` of the target and the number of runs (`size`) for each design that the search could build."""
    runs, names = evidence.search.runs, [f"variable_{at}" for at in range(len(evidence.question.variables))]
    return runs[runs["fault"] != UNBUILT].groupby(names, sort=False)["target_0"].agg(["mean", "size"]).reset_index()


def _size(change: Estimate, baseline: float, target: Target) -> str:
    """Word a change as `12.0 s (8%; 95% interval 10.1 to 13.9 s)`."""
    (value, interval), unit = change.magnitude.value_and_interval(), shown_unit(target.units)
    details = [f"{abs(change.value / baseline):.0%}"] if baseline else []
    details += [f"95% interval {interval}{unit}"] * bool(interval)
    return f"{value}{unit}" + f" ({'; '.join(details)})" * bool(details)


def _amount(value: float, target: Target) -> str:
    return (Estimate(value, value, value, 0).text() if value else "0") + shown_unit(target.units)


def _infinite_change(evidence: Evidence, target: Target) -> str:
    """Word a change that has no size because a margin is infinite. The text is empty if all are finite."""
    cases = {"in the best design": evidence.case, "as written": as_written(evidence)}
    values = {which: evidence.fresh(target, case) for which, case in cases.items()}
    if not any(map(infinite_text, values.values())):
        return ""
    texts = [
        f"{which} it is {infinite_text(each) or _amount(float(each.mean()), target) + ' on average'}"
        for which, each in values.items()
    ]
    return f"The change in {target.words} has no size: {'; '.join(texts)}."


def _other_change(target: Target, difference: Difference) -> str:
    _, change, baseline = difference
    subject = target.words[0].upper() + target.words[1:]
    if math.isnan(change.value) or math.isnan(change.low):
        return f"The change in {target.words} is not known."
    if change.low == change.high == 0:
        return f"{subject} is {_amount(baseline, target)}{' on average' * bool(baseline)}, and no seed shows a change."
    if not change.excludes_zero:
        most = _amount(change.bound, target)
        return f"{subject} changes from {_amount(baseline, target)} by no more than {most}, which is within chance."
    direction = "rises" if change.value > 0 else "falls"
    return f"{subject} {direction} from {_amount(baseline, target)} by {_size(change, baseline, target)}."


def _sentence(evidence: Evidence, settings: OptimiseSettings, gain: Estimate, baseline: float) -> str:
    target, design = evidence.question.targets[0], evidence.question.text(evidence.search.found["values"])
    if infinite := _infinite_change(evidence, target):
        return f"The best design that was found has {design}. {infinite}"
    level = _amount(baseline, target)
    if math.isnan(gain.value):
        return f"The best design that was found has {design}, but its gain is not known, since some runs give no value."
    if math.isnan(gain.low):
        return f"The best design that was found has {design}, but one seed cannot tell its gain from chance."
    better, worse = ("cuts", "raises") if settings.minimise else ("raises", "cuts")
    if gain.low > 0:
        size = _size(gain, baseline, target)
        return f"The best design has {design}, and {better} {target.words} from {level} by {size}."
    none = f"No design was found that {better} {target.words} from {level} as written: the best, with {design},"
    if gain.high < 0:
        return f"{none} {worse} it by {_size(gain, baseline, target)}."
    if gain.low == gain.high:
        return f"{none} gives the same with every seed."
    return f"{none} changes it by no more than {_amount(gain.bound, target)}, which is within chance."


def best_design(evidence: Evidence, settings: OptimiseSettings, answers: int) -> Answer:
    question, best = evidence.question, evidence.search.found["values"]
    changes = {target: change_in(evidence, target, answers * len(question.targets)) for target in question.targets}
    first, *others = question.targets
    _, gain, baseline = changes[first]
    value, low, high, seeds = gain
    gain = Estimate(0 - value, 0 - high, 0 - low, seeds) if settings.minimise else gain

    notes = [_infinite_change(evidence, target) or _other_change(target, changes[target]) for target in others]
    notes.append(f"This is from {seeds:,} fresh seeds, paired with the scenario as written.")
    is_small = None
    if evidence.error is not None and math.isfinite(gain.value):
        is_small = abs(gain.value) < evidence.error * abs(baseline)
    small = " The gain is smaller than that, so a real crowd may not show it." * bool(is_small and gain.low > 0)
    notes.append(evidence.error_sentence() + small)
    if at_ends := [
        each.words for each in question.variables if best[each.range.key] in (each.range.first, each.range.last)
    ]:
        notes.append(f"The best is at an end of the range of {' and '.join(at_ends)}, so a better one may lie beyond.")
    cautions = [
        f"{which}, {text}, so its numbers are unreliable."
        for which, case in (("As written", as_written(evidence)), ("In the best design", evidence.case))
        if (text := faults_text(evidence.fresh_faults(case)))
    ]
    people = [int(evidence.results.of(case)["people"].max()) for case in (evidence.case, as_written(evidence))]
    if people[0] != people[1]:
        cautions.append(f"The best design has {people[0]:,} people, and the scenario as written {people[1]:,}.")
    return {
        "sentence": _sentence(evidence, settings, gain, baseline),
        "best": best,
        "gain": as_json(gain),
        "within_chance": not gain.excludes_zero,
        "within_model_error": is_small,
        "changes": {target.name: as_json(change.estimate) for target, change in changes.items()},
        "notes": notes,
        "warnings": cautions,
    }

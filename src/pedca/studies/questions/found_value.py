"""Work out and word the answer to `find`."""

import math

import numpy as np
import pandas as pd

from pedca.quantities import shown_unit
from pedca.studies.design.question_schema import FindSettings
from pedca.studies.questions.evidence import Answer, Evidence, as_json, faults_text, infinite_text
from pedca.studies.questions.finding import MISSES, meets
from pedca.studies.questions.outcomes import UNBUILT, RunOutcome
from pedca.studies.questions.question import Question
from pedca.studies.statistics.intervals import share_of


def tried_values(question: Question, runs: pd.DataFrame) -> pd.DataFrame:
    """Return each value's runs, the share of them that meet all limits, and the quantiles at each limit's `chance`."""
    rows = []
    for value, rows_of_value in runs[runs["fault"] != UNBUILT].groupby("variable_0"):
        row, is_met = {"value": value, "runs": len(rows_of_value)}, rows_of_value["fault"] == ""
        for number, limit in enumerate(question.limits):
            values = rows_of_value[f"target_{number}"]
            is_met &= values.map(limit.holds_for)
            for side, worst, share in (("high", np.inf, limit.chance), ("low", -np.inf, 1 - limit.chance)):
                level = np.quantile(values.fillna(worst), share, method="higher" if side == "high" else "lower")
                row[f"{side}_{number}"] = level if np.isfinite(level) else np.nan
        share_met = share_of(is_met)
        rows.append(row | {"share": share_met.value, "share_low": share_met.low, "share_high": share_met.high})
    return pd.DataFrame(rows)


def _aim(question: Question) -> str:
    return " and ".join(
        f"{target.words} {limit.text(target.units)} in {100 * limit.chance:g}% of runs"
        for target, limit in zip(question.targets, question.limits, strict=True)
    )


def _with_model_error(evidence: Evidence, onward: pd.DataFrame, error: float) -> float | None:
    """Interpolate the value that would meet the limits if the model were too optimistic by the share `error`."""
    (variable,), room = evidence.question.variables, []
    for number, limit in enumerate(evidence.question.limits):
        room += [limit.under - onward[f"high_{number}"] * (1 + error)] * math.isfinite(limit.under)
        room += [onward[f"low_{number}"] * (1 - error) - limit.over] * math.isfinite(limit.over)
    values, spare = onward["value"].to_numpy(), np.nan_to_num(np.array(room), nan=-1e12)
    if not (is_met := (spare > 0).all(axis=0)).any():
        return None
    if not (first := int(is_met.argmax())):
        return float(values[0])
    before, after = spare[:, first - 1], spare[:, first]
    share = max(short / (short - enough) for short, enough in zip(before, after, strict=True) if short <= 0)
    steps = math.ceil(share * abs(values[first] - values[first - 1]) / variable.step - 1e-9)
    return round(float(values[first - 1] + math.copysign(steps * variable.step, values[first] - values[first - 1])), 9)


def _error_note(evidence: Evidence, onward: pd.DataFrame) -> tuple[str, float | None]:
    question, sentence = evidence.question, evidence.error_sentence()
    if evidence.error is None or not all(target.has_known_error for target in question.targets):
        return f"{sentence} The answer does not allow for it.", None
    value = _with_model_error(evidence, onward, evidence.error)
    if value == onward["value"].iloc[0]:
        return f"{sentence} The answer would hold if real crowds did that much worse.", value
    instead = "nothing in the range" if value is None else f"about {question.variables[0].range.text(value)}"
    return f"{sentence} If real crowds do that much worse, the answer is {instead}.", value


def _not_found(evidence: Evidence, value: float, confirmed_text: str) -> Answer:
    question, (variable,) = evidence.question, evidence.question.variables
    span, target = variable.range, question.targets[0]
    values, typical = evidence.fresh(target), ""
    if infinite := infinite_text(values):
        typical = f", and {target.words} is {infinite}"
    elif np.isfinite(values).any():
        typical = f", and {target.words} is typically {np.nanmedian(values):,.4g}{shown_unit(target.units)}"
    faults = faults_text(evidence.fresh_faults())
    first, last = span.text(span.first), span.text(span.last)
    sentence = f"No {variable.words} from {first} to {last} was shown to keep {_aim(question)}."
    nearest = f"The nearest is {span.text(value)}: there, {confirmed_text}{typical}{f'; {faults}' if faults else ''}."
    return {
        "sentence": sentence,
        "value": None,
        "confirmed": None,
        "reason": f"{sentence} {nearest}",
        "notes": [nearest],
    }


def found_value(evidence: Evidence, settings: FindSettings) -> Answer:
    question, found, (variable,) = evidence.question, evidence.search.found, evidence.question.variables
    span, value, faults = variable.range, found["values"][variable.range.key], evidence.fresh_faults()
    by_seed = zip(*map(evidence.fresh, question.targets), strict=True)
    by_limit = np.array([meets(outcome, question.limits) for outcome in map(RunOutcome, by_seed, faults)]).T
    confirmed = share_of(by_limit.all(axis=0))
    confirmed_text = (
        f"{by_limit.all(axis=0).sum():,} of {confirmed.seeds:,} fresh seeds meet the target "
        f"({confirmed.value:.1%}; 95% interval {confirmed.low:.1%} to {confirmed.high:.1%})"
    )
    if not found["is_met"]:
        return _not_found(evidence, value, confirmed_text) | {"nearest": {"value": value, "share": as_json(confirmed)}}

    tried = tried_values(question, evidence.search.runs).sort_values("value", ascending=bool(settings.least))
    onward = tried[tried["value"] >= value] if settings.least else tried[tried["value"] <= value]
    which, end = ("least", span.first) if settings.least else ("greatest", span.last)
    sentence = f"The {which} {variable.words} that keeps {_aim(question)} is {span.text(value)}"
    sentence += ", the end of the range, so one beyond it may do too." if value == end else "."
    notes = [f"There, {confirmed_text}{f'; {text}' if (text := faults_text(faults)) else ''}."]
    cautions = []
    shares = [(share_of(is_met), limit.chance) for is_met, limit in zip(by_limit, question.limits, strict=True)]
    if any(share.high < chance for share, chance in shares):
        cautions.append(
            "The fresh seeds contradict this answer. Do not rely on it, and search again with another `seed`."
        )
    elif any(share.value < chance for share, chance in shares):
        cautions.append(
            "Fewer of the fresh seeds meet the target than was asked, though that is within chance. Add seeds."
        )
    missed = onward[onward["share_high"] < 1 - sum(1 - limit.chance for limit in question.limits)]
    if len(missed):
        values = ", ".join(map(span.text, missed["value"]))
        cautions.append(
            f"Not every {'larger' if settings.least else 'smaller'} value is safe: it is missed at {values}."
        )
    if before := [at for at, verdict in found["verdicts"] if verdict == MISSES and at not in set(onward["value"])]:
        notes.append(f"The search holds with 95% confidence. It could not show the same of {span.text(before[-1])}.")
    note, with_error = _error_note(evidence, onward)
    answer = {"sentence": sentence, "value": value, "confirmed": as_json(confirmed), "reason": None}
    return answer | {"with_model_error": with_error, "notes": [*notes, note], "warnings": cautions}

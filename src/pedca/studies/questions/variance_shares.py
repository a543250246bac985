"""Work out and word the answer to `sensitivity`."""

import numpy as np

from pedca.quantities import shown_unit
from pedca.studies.questions.evidence import Answer, Evidence, as_json, faults_text, infinite_text
from pedca.studies.questions.question import FEWEST_SAMPLES
from pedca.studies.questions.sensitivity import Indices, SobolSamples, indices_of
from pedca.studies.statistics.intervals import Estimate

NAMED_KEYS = 3


def _share(index: Estimate) -> str:
    return f"{index.value:.0%} ({index.low:.0%} to {index.high:.0%})"


def _sentence(evidence: Evidence, indices: Indices, order: list[int]) -> str:
    names, words = [each.words for each in evidence.question.variables], evidence.question.targets[0].words
    if not (clear := [number for number in order if indices.first[number].low > 0][:NAMED_KEYS]):
        return (
            f"No key alone is shown to matter to {words}, and chance causes {_share(indices.chance)} of its variance."
        )
    shares = ", ".join(f"{names[number]} causes {_share(indices.first[number])}" for number in clear)
    return f"Of the variance of {words}, {shares}, and chance {_share(indices.chance)}."


def _notes(evidence: Evidence, indices: Indices, order: list[int], values: np.ndarray) -> list[str]:
    names, target = [each.words for each in evidence.question.variables], evidence.question.targets[0]
    if infinite := infinite_text(values):
        note, is_small = f"Over the ranges, {target.words} is {infinite}, so the indices are those of its rank.", False
    else:
        mean, spread, unit = values[:, :2].mean(), values[:, :2].std(ddof=1), shown_unit(target.units)
        note = f"Over the ranges, {target.words} has a mean of {mean:,.4g}{unit}"
        note += f" and a standard deviation of {spread:,.3g}{unit}."
        is_small = evidence.error is not None and spread < evidence.error * abs(mean)
    notes = [note]
    if len(order) > 1 and 0 < indices.first[order[0]].low <= indices.first[order[1]].high:
        notes.append(f"The lead of {names[order[0]]} over {names[order[1]]} may be chance. More `runs` would tell.")
    # Any change to a run gives it new random draws, so a key with no effect can have a total as large as the seed's.
    if idle := [
        names[at] for at in order if indices.first[at].low <= 0 and indices.total[at].low <= indices.chance.high
    ]:
        notes.append(f"The effect of {' and of '.join(idle)} is within chance.")
    return [*notes, evidence.error_sentence() + " The standard deviation is smaller than that." * bool(is_small)]


def variance_shares(evidence: Evidence, answers: int) -> Answer:
    question, found = evidence.question, evidence.search.found
    values = np.reshape(found["samples"], (-1, len(question.variables) + 3))
    indices = indices_of(SobolSamples(values, found["dropped"]), answers, np.random.default_rng(question.settings.seed))
    cautions = [f"Over the ranges, {text}."] if (text := faults_text(evidence.search.runs["fault"].tolist())) else []
    if found["dropped"]:
        cautions.append(
            f"{found['dropped']:,} samples were left out, since one of their runs gave no value or could not be built. "
            "The indices hold only for the rest, and may understate what causes that."
        )
    if indices is None:
        reason = f"{question.targets[0].words} is the same in every run, so nothing here matters to it."
        reason = reason if len(values) >= FEWEST_SAMPLES else "too few runs give a value for any index."
        reason = reason[0].upper() + reason[1:]
        reason += f" It is {infinite}." if (infinite := infinite_text(values)) else ""
        unknown = dict.fromkeys(("first", "total", "chance"))
        return {"sentence": reason} | unknown | {"reason": reason, "notes": [], "warnings": cautions}
    order = sorted(range(len(question.variables)), key=lambda number: -indices.first[number].value)
    by_key = {
        kind: {each.name: as_json(index, "samples") for each, index in zip(question.variables, estimates, strict=True)}
        for kind, estimates in (("first", indices.first), ("total", indices.total))
    }
    answer = {"sentence": _sentence(evidence, indices, order)} | by_key | {"chance": as_json(indices.chance, "samples")}
    return answer | {"reason": None, "notes": _notes(evidence, indices, order, values), "warnings": cautions}

"""A study's results in numbers and plain sentences."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from pedca.studies.intervals import Estimate, mean_of, quantile_of
from pedca.studies.results import StudyResults
from pedca.studies.study import Case

FEWEST_SEEDS = 5
MOST_ROWS, MOST_HEADLINES = 200, 6
UNFINISHED = {"gridlock": "jammed", "time_limit": "ran out of time"}


@dataclass(frozen=True)
class Comparison:
    """A case's egress time less that of the first variant, seed by seed."""

    case: Case
    baseline: Case
    differences: np.ndarray
    estimate: Estimate
    sentence: str


def unfinished(results: StudyResults, case: Case) -> str:
    """As `2 of 30 runs jammed`; empty if all are complete."""
    counts = Counter(results.of(case)["status"].values.tolist())
    return " and ".join(
        f"{counts[key]} of {len(case.seeds)} runs {verb}" for key, verb in UNFINISHED.items() if counts[key]
    )


def crushed(results: StudyResults, case: Case) -> str:
    """As `2 of 30 runs have a crush`; empty if none has."""
    count = int((results.of(case)["crushes"] > 0).sum())
    return f"{count} of {len(case.seeds)} runs have a crush" if count else ""


def _sentence(results: StudyResults, case: Case, baseline: Case, difference: Estimate) -> str:
    name, other = (f'"{results.study.label(each)}"' for each in (case, baseline))
    troubles = [
        f"in {label} {trouble}"
        for label, each in ((name, case), (other, baseline))
        if (trouble := unfinished(results, each))
    ]
    if troubles:
        return f"{name} cannot be compared with {other} by egress time: {', and '.join(troubles)}."
    size, direction = abs(difference.value), "later" if difference.value > 0 else "sooner"
    share = size / float(results.of(baseline)["egress_time"].mean())
    if difference.seeds < FEWEST_SEEDS:
        return (
            f"Too few seeds to tell whether {name} differs from {other}: over {difference.seeds} it empties "
            f"{size:,.1f} s {direction}. Run at least {FEWEST_SEEDS}."
        )
    if difference.low == difference.high == 0:
        return f"{name} empties at the same time as {other} with each of the {difference.seeds} seeds."
    if difference.low <= 0 <= difference.high:
        return (
            f"Too few seeds to tell whether {name} is faster than {other}: over {difference.seeds} paired seeds it "
            f"empties between {abs(difference.low):,.1f} s sooner and {difference.high:,.1f} s later (95% interval)."
        )
    low, high = sorted((abs(difference.low), abs(difference.high)))
    return (
        f"{name} empties {size:,.1f} s ({share:.0%}) {direction} than {other} "
        f"(95% interval {low:,.1f} to {high:,.1f} s, over {difference.seeds} paired seeds)."
    )


def comparisons(results: StudyResults) -> list[Comparison]:
    """Each case against the first variant with the same scenario and point of the sweep, and if possible model."""
    found: list[Comparison] = []
    baselines: dict[Any, Case] = {}
    for case in results.study.cases:
        baseline = baselines.setdefault((case.scenario, *case.point.values()), case)
        own_model = baselines.setdefault(
            (results.provenance[case.index]["model"], case.scenario, *case.point.values()), case
        )
        baseline = baseline if own_model is case else own_model
        seeds = sorted(set(case.seeds) & set(baseline.seeds))
        if baseline is not case and seeds and len(found) < MOST_ROWS:
            times, base_times = (results.of(each)["egress_time"].sel(seed=seeds).values for each in (case, baseline))
            if unfinished(results, case) or unfinished(results, baseline):  # even if the shared seeds finish
                times = np.full_like(times, np.nan)
            estimate = mean_of(times - base_times)
            sentence = _sentence(results, case, baseline, estimate)
            if math.isfinite(estimate.value) and (crushed(results, case) or crushed(results, baseline)):
                sentence += " A crush makes this unreliable."
            found.append(Comparison(case, baseline, times - base_times, estimate, sentence))
    return found


def difference_sentences(results: StudyResults) -> list[str]:
    """One for each comparison; but one for all that cannot be made, if they are many."""
    found = comparisons(results)
    made = [each.sentence for each in found if math.isfinite(each.estimate.value)]
    if (unmade := len(found) - len(made)) <= MOST_HEADLINES:
        return [each.sentence for each in found]
    return [*made, f"{unmade} of {len(found)} comparisons cannot be made, since runs jammed or ran out of time."]


def _percentile_text(estimate: Estimate) -> str:
    if math.isfinite(estimate.value) and not estimate.low <= estimate.high:
        return f"{estimate.text()} (too few seeds for an interval)"
    return estimate.text()


def headlines(results: StudyResults) -> list[str]:
    """How long each case takes, in a sentence; for a study of few cases."""
    sentences = []
    for case in results.study.cases if len(results.study.cases) <= MOST_HEADLINES else ():
        runs, label = results.of(case), results.study.label(case)
        subject = f'In "{label}", the site' if len(results.study.cases) > 1 else "The site"
        mean, high = mean_of(runs["egress_time"]), quantile_of(runs["egress_time"], 0.95)
        if trouble := unfinished(results, case):
            sentences.append(f"{subject} does not always empty: {trouble}.")
        elif mean.seeds < FEWEST_SEEDS:
            sentences.append(
                f"{subject} empties in about {mean.value:,.0f} s. There are too few seeds to tell how sure that is."
            )
        else:
            tail = (
                f"{high.text()} s"
                if high.low <= high.high
                else f"about {high.value:,.0f} s (too few seeds for an interval)"
            )
            sentences.append(f"{subject} empties in {mean.text()} s on average. The 95th percentile is {tail}.")
        if crush := crushed(results, case):
            sentences[-1] += f" This is unreliable: {crush}."
    return sentences


def case_rows(results: StudyResults) -> list[dict[str, Any]]:
    rows = []
    for case in results.study.cases[:MOST_ROWS]:
        runs = results.of(case)
        flows = {line: mean_of(runs["flow"].sel(line=line)).within(0) for line in results.names("line")}
        rows.append(
            {
                "label": results.study.label(case),
                "model": results.provenance[case.index]["model"],
                "people": int(runs["people"].max()),
                "seeds": len(case.seeds),
                "trouble": unfinished(results, case),
                "crush": crushed(results, case),
                "pace": results.provenance[case.index].get("pace"),
                "arrived": mean_of(runs["arrived"]).within(0, int(runs["people"].max())).text(),
                "mean": mean_of(runs["egress_time"]).text(),
                "percentile": _percentile_text(quantile_of(runs["egress_time"], 0.95)),
                "congestion": mean_of(runs["mean_time_in_congestion"]).within(0).text(2),
                "flows": {line: flow.text() for line, flow in flows.items() if math.isfinite(flow.value)},
            }
        )
    return rows

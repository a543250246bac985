"""A study's results in numbers and plain sentences."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from pedca.studies.design.cases import Case
from pedca.studies.execution.results import UNFINISHED, StudyResults
from pedca.studies.execution.rounds import known_within
from pedca.studies.statistics.intervals import Estimate, mean_of, quantile_of, seeds_for_quantile
from pedca.studies.statistics.model_errors import model_error
from pedca.studies.statistics.targets import Target

FEWEST_SEEDS, MANY_SEEDS = 5, 30
HIGH_SHARE = 0.95
MOST_ROWS, MOST_HEADLINES = 200, 6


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
    usual = float(results.of(baseline)["egress_time"].mean())
    if difference.seeds < FEWEST_SEEDS:
        return (
            f"Too few seeds to tell whether {name} differs from {other}: over {difference.seeds} it empties "
            f"{size:,.1f} s {direction}. Run at least {FEWEST_SEEDS}."
        )
    if difference.low == difference.high == 0:
        return f"{name} empties at the same time as {other} with each of the {difference.seeds} seeds."
    if difference.low <= 0 <= difference.high:
        most = math.ceil(10 * max(-difference.low, difference.high)) / 10
        return (
            f"There is no difference larger than {most:,.1f} s ({most / usual:.1%}) between {name} and {other}: over "
            f"{difference.seeds} paired seeds it empties between {abs(difference.low):,.1f} s sooner and "
            f"{difference.high:,.1f} s later (95% interval)."
        ) + " More seeds would narrow that." * (difference.seeds < MANY_SEEDS)
    low, high = sorted((abs(difference.low), abs(difference.high)))
    sentence = (
        f"{name} empties {size:,.1f} s ({size / usual:.0%}) {direction} than {other} "
        f"(95% interval {low:,.1f} to {high:,.1f} s, over {difference.seeds} paired seeds)."
    )
    made_from = results.provenance[case.index]
    if "pace" in made_from and size / usual < (error := model_error(made_from) or 0):
        sentence += f" That is less than the model's own error, of about {error:.0%}."
    return sentence


def _paired_differences(results: StudyResults) -> list[tuple[Case, Case, np.ndarray]]:
    """Each case against the first variant with the same scenario and point of the sweep, and if possible model."""
    found: list[tuple[Case, Case, np.ndarray]] = []
    baselines: dict[Any, Case] = {}
    for case in () if results.study.chooses_designs else results.study.cases:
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
            found.append((case, baseline, times - base_times))
    return found


def comparisons(results: StudyResults) -> list[Comparison]:
    """Their intervals hold together, so that chance alone seldom shows a difference in any of them."""
    found, paired = [], _paired_differences(results)
    made = sum(bool(np.isfinite(differences).all()) for _, _, differences in paired)
    for case, baseline, differences in paired:
        estimate = mean_of(differences, among=max(made, 1))
        sentence = _sentence(results, case, baseline, estimate)
        if math.isfinite(estimate.value) and (crushed(results, case) or crushed(results, baseline)):
            sentence += " A crush makes this unreliable."
        found.append(Comparison(case, baseline, differences, estimate, sentence))
    return found


def widened_for(count: int) -> str:
    """The sentence that goes with several comparisons."""
    which = "both" if count == 2 else f"all {count}"
    return f"The intervals are widened so that {which} hold together, with 95% confidence." if count > 1 else ""


def difference_sentences(results: StudyResults) -> list[str]:
    """One for each comparison; but one for all that cannot be made, if they are many."""
    found = comparisons(results)
    made = [each.sentence for each in found if math.isfinite(each.estimate.value)]
    closing = [widened_for(len(made))] * (len(made) > 1 and any(each.estimate.seeds >= FEWEST_SEEDS for each in found))
    if (unmade := len(found) - len(made)) <= MOST_HEADLINES:
        return [each.sentence for each in found] + closing
    summed_up = f"{unmade} of {len(found)} comparisons cannot be made, since runs jammed or ran out of time."
    return [*made, summed_up, *closing]


def _percentile_text(estimate: Estimate) -> str:
    if estimate.seeds < seeds_for_quantile(HIGH_SHARE):
        return f"needs {seeds_for_quantile(HIGH_SHARE)} seeds"
    if math.isfinite(estimate.value) and not estimate.low <= estimate.high:
        return f"{estimate.text()} (too few seeds for an interval)"
    return estimate.text()


def headlines(results: StudyResults) -> list[str]:
    """How long each case takes, in a sentence; for a study of few cases."""
    sentences = []
    for case in results.study.cases if len(results.study.cases) <= MOST_HEADLINES else ():
        runs, label = results.of(case), results.study.label(case)
        subject = f'In "{label}", the site' if len(results.study.cases) > 1 else "The site"
        mean, high = mean_of(runs["egress_time"]), quantile_of(runs["egress_time"], HIGH_SHARE)
        if trouble := unfinished(results, case):
            sentences.append(f"{subject} does not always empty: {trouble}.")
        elif mean.seeds < FEWEST_SEEDS:
            sentences.append(
                f"{subject} empties in about {mean.value:,.0f} s. There are too few seeds to tell how sure that is."
            )
        elif math.isnan(high.value):
            sentences.append(
                f"{subject} empties in {mean.text()} s on average. A high percentile, such as a safe egress time "
                f"needs, takes at least {seeds_for_quantile(HIGH_SHARE)} seeds."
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


def precision_sentences(results: StudyResults) -> list[str]:
    """For the cases that got seeds until their mean was known well enough."""
    cases = [case for case in results.study.cases if case.precision]
    short = []
    for case in cases:
        assert case.precision is not None
        target = Target(case.precision.of, "")
        reached = known_within(mean_of(results.values_of(target, case)))
        if not reached <= case.precision.within:
            known = "not known, since a run gives no value" if math.isnan(reached) else f"known only to {reached:.2%}"
            label = results.study.label(case)
            short.append(f'In "{label}", after {len(case.seeds):,} seeds, the mean of {target.name} is {known}.')
    if not cases or short:
        return short[:MOST_HEADLINES] + [f"So it is in {len(short) - MOST_HEADLINES} more cases."] * (
            len(short) > MOST_HEADLINES
        )
    counts = " to ".join(
        f"{count:,}" for count in sorted({bound(len(case.seeds) for case in cases) for bound in (min, max)})
    )
    return [f"Seeds were added until each mean was known as well as the study asks. That took {counts}."]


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
                "percentile": _percentile_text(quantile_of(runs["egress_time"], HIGH_SHARE)),
                "congestion": mean_of(runs["mean_time_in_congestion"]).within(0).text(2),
                "flows": {line: flow.text() for line, flow in flows.items() if math.isfinite(flow.value)},
            }
        )
    return rows

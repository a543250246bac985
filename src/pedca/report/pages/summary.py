"""Word a study's results as sentences and as rows of tables."""

import math
from collections.abc import Iterator
from typing import Any

from pedca.report.captions import baseline_in_words, lines_shown, unfinished, widened_for
from pedca.report.figures.gates import gate_sets
from pedca.studies.design.cases import Case
from pedca.studies.design.words import name_in_words
from pedca.studies.execution.results import StudyResults
from pedca.studies.statistics.comparisons import MOST_COMPARISONS, Comparison, Difference
from pedca.studies.statistics.intervals import Estimate, seeds_for_quantile
from pedca.studies.statistics.model_errors import model_error
from pedca.studies.statistics.pooling import HIGH_SHARE, pooled_waits, summarise_runs
from pedca.studies.statistics.targets import Target

FEWEST_SEEDS, MANY_SEEDS = 5, 30
MOST_CASES, MOST_HEADLINES = 12, 6


def crushed(results: StudyResults, case: Case) -> str:
    """Return a phrase such as `2 of 30 runs have a crush`, which is empty when no run has one."""
    count = int((results.of(case)["crushes"] > 0).sum())
    return f"{count} of {len(case.seeds)} runs have a crush" if count else ""


def difference_sentence(name: str, other: str, difference: Difference, error: float | None, has_crush: bool) -> str:
    """Word a paired difference in egress time between two designs. `error` is the model's, as a share."""
    _, change, baseline_mean = difference
    size, low, high, seeds = change.magnitude
    direction = "later" if change.value > 0 else "sooner"
    if seeds < FEWEST_SEEDS:
        sentence = (
            f"Too few seeds to tell whether {name} differs from {other}: over {seeds} it empties "
            f"{size:,.1f} s {direction}. Run at least {FEWEST_SEEDS}."
        )
    elif change.low == change.high == 0:
        sentence = f"{name} empties at the same time as {other} with each of the {seeds} seeds."
    elif not change.excludes_zero:
        most = math.ceil(10 * change.bound) / 10
        sentence = (
            f"There is no difference larger than {most:,.1f} s ({most / baseline_mean:.1%}) between {name} and "
            f"{other}: over {seeds} paired seeds it empties between {abs(change.low):,.1f} s sooner and "
            f"{change.high:,.1f} s later (95% interval)."
        ) + " More seeds would narrow that." * (seeds < MANY_SEEDS)
    else:
        sentence = (
            f"{name} empties {size:,.1f} s ({size / baseline_mean:.0%}) {direction} than {other} "
            f"(95% interval {low:,.1f} to {high:,.1f} s, over {seeds} paired seeds)."
        )
        if error and size / baseline_mean < error:
            sentence += f" That is less than the model's own error, of about {error:.0%}."
    return sentence + " A crush makes this unreliable." * has_crush


def head_count_remark(people: int, others: int) -> str:
    """Return the sentence that follows a comparison of designs with different head counts, or else nothing."""
    return f" It has {people:,} people, against {others:,}." * (people != others)


def _comparison_sentence(results: StudyResults, comparison: Comparison) -> str:
    cases, provenance = (comparison.case, comparison.baseline), results.provenance[comparison.case.index]
    name, other = f'"{results.title(comparison.case)}"', baseline_in_words(results, comparison, '"')
    if troubles := [f'in "{results.title(case)}" {text}' for case in cases if (text := unfinished(results, case))]:
        return f"{name} cannot be compared with {other} by egress time: {', and '.join(troubles)}."
    error = model_error(provenance) if "pace" in provenance else None
    sentence = difference_sentence(
        name, other, comparison.difference, error, any(crushed(results, case) for case in cases)
    )
    return sentence + head_count_remark(*(int(results.of(case)["people"].max()) for case in cases))


def difference_sentences(results: StudyResults) -> list[str]:
    """Word each comparison. When many of them cannot be made, those share one sentence."""
    sentences = [(_comparison_sentence(results, each), each.difference.estimate) for each in results.comparisons]
    made = [sentence for sentence, change in sentences if math.isfinite(change.value)]
    closing = [widened_for(len(made))] * (
        len(made) > 1 and any(change.seeds >= FEWEST_SEEDS for _, change in sentences)
    )
    closing += [f"Only the first {MOST_COMPARISONS} comparisons are made."] * (len(sentences) == MOST_COMPARISONS)
    if (unmade := len(sentences) - len(made)) <= MOST_HEADLINES:
        return [sentence for sentence, _ in sentences] + closing
    stopped = "had people incapacitated, " * bool((results.dataset["status"] == "incapacitated").any())
    summed_up = (
        f"{unmade} of {len(sentences)} comparisons cannot be made, since runs {stopped}jammed or ran out of time."
    )
    return [*made, summed_up, *closing]


def _percentile_text(estimate: Estimate) -> str:
    if estimate.seeds < seeds_for_quantile(HIGH_SHARE):
        return f"needs {seeds_for_quantile(HIGH_SHARE)} seeds"
    if math.isfinite(estimate.value) and not estimate.low <= estimate.high:
        return f"{estimate.text()} (too few seeds for an interval)"
    return estimate.text()


def headlines(results: StudyResults) -> list[str]:
    """Say in a sentence how long each case takes, if the study has few cases."""
    sentences = []
    for case in results.study.cases if len(results.study.cases) <= MOST_HEADLINES else ():
        summary, label = summarise_runs(results.of(case)), results.title(case)
        subject = f'In "{label}", the site' if len(results.study.cases) > 1 else "The site"
        mean, high = summary.mean, summary.percentile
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
            rough = f"about {high.value:,.0f} s (too few seeds for an interval)"
            tail = f"{high.text()} s" if high.low <= high.high else rough
            sentences.append(f"{subject} empties in {mean.text()} s on average. The 95th percentile is {tail}.")
        if crush := crushed(results, case):
            sentences[-1] += f" This is unreliable: {crush}."
    return sentences


def precision_sentences(results: StudyResults) -> list[str]:
    """Say how precise the means are, for the cases whose seeds were added in rounds."""
    precisions, short = [(case, case.precision) for case in results.study.cases if case.precision], []
    for case, precision in precisions:
        if not (reached := results.precision_reached(case)) <= precision.within:
            known = "not known, since a run gives no value" if math.isnan(reached) else f"known only to {reached:.2%}"
            label = results.title(case)
            target = Target(precision.of, "").words
            short.append(f'In "{label}", after {len(case.seeds):,} seeds, the mean of {target} is {known}.')
    if not precisions or short:
        more = len(short) - MOST_HEADLINES
        return short[:MOST_HEADLINES] + [f"So it is in {more} more cases."] * (more > 0)
    counts = [len(case.seeds) for case, _ in precisions]
    span = " to ".join(f"{count:,}" for count in sorted({min(counts), max(counts)}))
    return [f"Seeds were added until each mean was known as well as the study asks. That took {span}."]


def case_row(results: StudyResults, case: Case) -> dict[str, Any]:
    summary, provenance = summarise_runs(results.of(case)), results.provenance[case.index]
    return {
        "label": results.title(case),
        "in_dataset": results.study.label(case),
        "model": name_in_words(provenance["model"]),
        "people": summary.people,
        "seeds": len(case.seeds),
        "trouble": unfinished(results, case),
        "crush": crushed(results, case),
        "pace": provenance.get("pace"),
        "arrived": summary.arrived.text(),
        "mean": summary.mean.text(),
        "percentile": _percentile_text(summary.percentile),
        "congestion": summary.congestion.text(2),
        "flows": {
            name_in_words(line): summary.flows[line].text()
            for line in lines_shown(results)[0]
            if math.isfinite(summary.flows[line].value)
        },
    }


def bottleneck_rows(results: StudyResults) -> list[dict[str, Any]]:
    return [
        place | {"flow": place["flow"].text(), "case": results.title(case), "seeds": len(case.seeds)}
        for case in results.study.cases[:MOST_CASES]
        for place in results.bottlenecks(case)
    ]


def gate_rows(results: StudyResults) -> Iterator[dict[str, Any]]:
    for case in results.study.cases[:MOST_CASES]:
        for label, names in gate_sets(results, case).items():
            row = pooled_waits(results.of(case).sel(gate=names))
            row |= {key: row[key].text() for key in ("mean_wait", "longest_wait")}
            row["flow"] = f"{60 * row['flow']:.1f}" if math.isfinite(row["flow"]) else "no queue"
            yield {"case": results.title(case), "name": name_in_words(label)} | row

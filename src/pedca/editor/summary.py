"""The runs of a design in numbers and sentences, as a study's page would give them."""

import math
from collections import Counter, defaultdict
from typing import Any

import numpy as np

from pedca.editor.runs import DesignRuns
from pedca.measures.crushes import UNRELIABLE
from pedca.report.figures.queues import LEAST_SHARE, MOST_PLACES
from pedca.report.pages.summary import FEWEST_SEEDS, HIGH_SHARE
from pedca.studies.execution.results import UNFINISHED
from pedca.studies.statistics.intervals import mean_of, quantile_of
from pedca.studies.statistics.model_errors import model_error

MOST_CRUSHES = 200


def _bottlenecks(runs: DesignRuns) -> list[dict[str, Any]]:
    by_place = defaultdict(list)
    for found in (found for each in list(runs.results) for found in each.bottlenecks):
        by_place[found["name"]].append(found)
    lost = sum(found["waiting"] for own in by_place.values() for found in own)
    places = [
        own[0]
        | {
            "share": sum(each["waiting"] for each in own) / (lost or 1),
            "flow": float(np.nan_to_num(np.mean([each["flow"] for each in own]))),
        }
        for own in by_place.values()
    ]
    return sorted((each for each in places if each["share"] >= LEAST_SHARE), key=lambda each: -each["share"])[
        :MOST_PLACES
    ]


def summary_of(runs: DesignRuns) -> dict[str, Any]:
    results = list(runs.results)
    times, counts = [each.egress_time for each in results], Counter(each.status for each in results)
    warnings = [
        f"{counts[key]} of {len(results)} runs {verb}, so there is no mean."
        for key, verb in UNFINISHED.items()
        if counts[key]
    ]
    if crushed := sum(bool(each.crushes) for each in results):
        warnings.append(f"{crushed} of {len(results)} runs have a crush. {UNRELIABLE}")
    warnings += [each[0].upper() + each[1:] for each in next((each.warnings for each in results if each.warnings), [])]
    is_known = bool(times) and not np.isnan(times).any()
    high = quantile_of(times, HIGH_SHARE).value if is_known else math.nan
    return {
        "number": runs.number,
        "state": runs.state,
        "failure": runs.failure,
        "seeds": runs.seeds,
        "hasReplay": runs.replay is not None,
        "times": [time if math.isfinite(time) else None for time in times],
        "crushed": [bool(each.crushes) for each in results],
        "mean": float(np.mean(times)) if is_known else None,
        "meanText": mean_of(times).text() if is_known else None,
        "high": high if math.isfinite(high) else None,
        "warnings": warnings,
        "crushes": [each.crushes[0] for each in results if each.crushes][:MOST_CRUSHES],
        "bottlenecks": _bottlenecks(runs),
    }


def difference_from(runs: DesignRuns, previous: DesignRuns) -> str:
    """Seed by seed."""
    if (seeds := min(len(runs.results), len(previous.results))) < FEWEST_SEEDS:
        return f"A comparison with the last design takes {FEWEST_SEEDS} seeds of each."
    if np.isnan([*runs.times, *previous.times]).any():
        return "It cannot be compared with the last design, since some runs did not finish."
    change = mean_of(np.subtract(runs.times[:seeds], previous.times[:seeds]))
    share, paired = abs(change.value) / float(np.mean(previous.times[:seeds])), f"{seeds} paired seeds"
    if change.low == change.high == 0:
        return f"The same as the last design, with each of {paired}."
    if change.low <= 0 <= change.high:
        return f"No difference from the last design larger than {max(-change.low, change.high):,.1f} s, over {paired}."
    low, high = sorted((abs(change.low), abs(change.high)))
    sentence = (
        f"{abs(change.value):,.1f} s ({share:.0%}) {'later' if change.value > 0 else 'sooner'} than the last design "
        f"(95% interval {low:,.1f} to {high:,.1f} s, over {paired})."
    )
    if any(each.crushes for each in (*runs.results, *previous.results)):
        return f"{sentence} A crush makes this unreliable."
    is_small = share < (error := model_error(runs.made_from) or 0)
    return sentence + f" That is less than the model's own error, of about {error:.0%}." * is_small

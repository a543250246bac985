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
    for result in list(runs.results):
        for queue in result.bottlenecks:
            by_place[queue["name"]].append(queue)
    lost, places = sum(queue["waiting"] for queues in by_place.values() for queue in queues), []
    for queues in by_place.values():
        if (share := sum(queue["waiting"] for queue in queues) / (lost or 1)) >= LEAST_SHARE:
            flow = float(np.nan_to_num(np.mean([queue["flow"] for queue in queues])))
            places.append(queues[0] | {"share": share, "flow": flow})
    return sorted(places, key=lambda place: -place["share"])[:MOST_PLACES]


def summary_of(runs: DesignRuns) -> dict[str, Any]:
    results = list(runs.results)
    times, counts = [run.egress_time for run in results], Counter(run.status for run in results)
    warnings = [
        f"{counts[key]} of {len(results)} runs {verb}, so there is no mean."
        for key, verb in UNFINISHED.items()
        if counts[key]
    ]
    if crushed := sum(bool(run.crushes) for run in results):
        warnings.append(f"{crushed} of {len(results)} runs have a crush. {UNRELIABLE}")
    warnings += [text[0].upper() + text[1:] for text in next((run.warnings for run in results if run.warnings), [])]
    is_known = bool(times) and not np.isnan(times).any()
    high = quantile_of(times, HIGH_SHARE).value if is_known else math.nan
    return {
        "number": runs.number,
        "state": runs.state,
        "failure": runs.failure,
        "seeds": runs.seeds,
        "hasReplay": runs.replay is not None,
        "times": [time if math.isfinite(time) else None for time in times],
        "crushed": [bool(run.crushes) for run in results],
        "mean": float(np.mean(times)) if is_known else None,
        "meanText": mean_of(times).text() if is_known else None,
        "high": high if math.isfinite(high) else None,
        "warnings": warnings,
        "crushes": [run.crushes[0] for run in results if run.crushes][:MOST_CRUSHES],
        "bottlenecks": _bottlenecks(runs),
    }


def difference_from(runs: DesignRuns, previous: DesignRuns) -> str:
    """Describe how the runs differ from the previous design's, paired by seed."""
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
    if any(run.crushes for run in (*runs.results, *previous.results)):
        return f"{sentence} A crush makes this unreliable."
    is_small = share < (error := model_error(runs.made_from) or 0)
    return sentence + f" That is less than the model's own error, of about {error:.0%}." * is_small

"""The runs of a design in numbers and sentences, as a study's page would give them."""

import math
from collections import Counter
from typing import Any

import numpy as np

from pedca.editor.fire_summary import fire_summary
from pedca.editor.runs import DesignRuns
from pedca.measures.crushes import UNRELIABLE
from pedca.report.pages.summary import FEWEST_SEEDS, difference_sentence, head_count_remark
from pedca.studies.execution.results import UNFINISHED
from pedca.studies.statistics.comparisons import paired_difference
from pedca.studies.statistics.intervals import mean_of, quantile_of
from pedca.studies.statistics.model_errors import model_error
from pedca.studies.statistics.pooling import HIGH_SHARE, pooled_bottlenecks

MOST_CRUSHES = 200


def _bottlenecks(runs: DesignRuns) -> list[dict[str, Any]]:
    pooled = pooled_bottlenecks([queue for result in list(runs.results) for queue in result.bottlenecks])
    return [
        place | {"flow": float(np.nan_to_num(place["mean_flow"])), "floor": place["floor"] or None} for place in pooled
    ]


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
        "fire": fire_summary([run.fire for run in results if run.fire], runs.fire_cautions),
        "crushes": [run.crushes[0] for run in results if run.crushes][:MOST_CRUSHES],
        "bottlenecks": _bottlenecks(runs),
    }


def _difference_in_time(runs: DesignRuns, previous: DesignRuns) -> str:
    if min(len(runs.results), len(previous.results)) < FEWEST_SEEDS:
        return f"This design can be compared with the last once each has {FEWEST_SEEDS} seeds."
    if np.isnan([*runs.times, *previous.times]).any():
        return "It cannot be compared with the last design, since some runs did not finish."
    has_crush = any(run.crushes for run in (*runs.results, *previous.results))
    difference = paired_difference(runs.times, previous.times)
    return difference_sentence("This design", "the last design", difference, model_error(runs.made_from), has_crush)


def difference_from(runs: DesignRuns, previous: DesignRuns) -> str:
    """Describe how the runs differ from the previous design's, paired by seed."""
    sentence = _difference_in_time(runs, previous).replace("between This design", "between this design")
    return sentence + head_count_remark(runs.people, previous.people)

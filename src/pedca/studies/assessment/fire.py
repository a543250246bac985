"""Sum up what a fire does in one case, and judge the case by it."""

import math
from typing import Any, NamedTuple

import numpy as np

from pedca.measures.fire import DOSES, margin_as_json
from pedca.scenario.fire_schema import FireLimits
from pedca.studies.design.cases import Case
from pedca.studies.execution.results import StudyResults
from pedca.studies.statistics.intervals import Estimate, low_quantile_of, quantile_of, seeds_for_quantile
from pedca.studies.statistics.targets import Target


class FireSummary(NamedTuple):
    """Each value is at the study's percentile, on its bad side. With too few seeds, it is that of the worst run."""

    margin: Estimate
    failing_area: float
    doses: dict[str, float]
    after_the_data: float
    limits: FireLimits
    has_enough_seeds: bool


def summarise_fire(results: StudyResults, case: Case) -> FireSummary:
    """A run that jams or runs out of time makes every value unknown. One with people incapacitated counts."""
    share, fire = results.study.share, results.study.spec(case).settings.fire
    has_enough = len(case.seeds) >= seeds_for_quantile(share)
    assert fire is not None

    def high(name: str) -> float:
        values = results.values_of(Target(name, ""), case)
        return quantile_of(values, share).value if has_enough else float(values.max())

    margins = results.values_of(Target("least_margin", ""), case)
    worst = Estimate(float(margins.min()), math.nan, math.nan, len(margins))
    margin = low_quantile_of(margins, share) if has_enough else worst
    doses = {kind: high(f"highest_{kind}_dose") for kind in DOSES}
    return FireSummary(margin, high("failing_area"), doses, high("time_after_fire_data"), fire.limits, has_enough)


class FireVerdict(NamedTuple):
    values: dict[str, Any]
    """These go into `assessment.json`."""
    spare: float
    """This is the least margin, less what the study's factor adds to the egress time."""
    failures: list[str]
    cautions: list[str]


def _spare(results: StudyResults, case: Case, factor: float) -> float:
    """No tile is clear later than the egress time, so the factor takes no more than this from any tile's margin."""
    added = (factor - 1) * np.nan_to_num(results.of(case)["egress_time"].values)
    return low_quantile_of(results.values_of(Target("least_margin", ""), case) - added, results.study.share).value


def judge_fire(results: StudyResults, case: Case, factor: float) -> FireVerdict:
    summary, spare = summarise_fire(results, case), _spare(results, case, factor)
    margin, failures, cautions = summary.margin.value, [], []
    if math.isnan(margin):
        failures.append("Its margin against the fire is unknown.")
    elif margin == -math.inf:
        failures.append("Some people never leave a place.")
    elif margin < 0:
        failures.append(f"People leave a place {-margin:,.1f} s after it has become untenable.")
    elif spare < 0:
        failures.append(f"Its margin against the fire is {-spare:,.1f} s short of what the factor {factor:g} needs.")
    if summary.after_the_data > 0:
        failures.append(f"The fire's data end {summary.after_the_data:,.1f} s too soon to show that it passes.")
    for kind, dose in summary.doses.items():
        if dose >= (limit := getattr(summary.limits, f"{kind}_dose")):
            failures.append(f"The highest {kind} dose is {dose:.3g}, and the limit is {limit:g}.")
        elif math.isnan(dose) and not math.isnan(margin):
            cautions.append(f"The fire has no data for the {kind} dose, so that was not judged.")
    if 0 <= spare < float(results.of(case)["fire_frame_gap"].max()):
        cautions.append("Its margin is under the time between two frames of the fire.")
    numbers = {"failing_area": summary.failing_area} | {f"highest_{kind}_dose": summary.doses[kind] for kind in DOSES}
    values = {"least_margin": margin_as_json(margin), "interval": list(map(margin_as_json, summary.margin[1:3]))}
    values |= {name: None if math.isnan(number) else float(f"{number:.6g}") for name, number in numbers.items()}
    return FireVerdict(values, spare, failures, cautions)

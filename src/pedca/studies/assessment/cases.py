"""Write `assessment.json`, which says whether each case passes."""

import json
import math
from typing import Any

from pedca.errors import listed
from pedca.files.atomic import write_text
from pedca.scenario.preparing import Scenario
from pedca.studies.assessment.fire import judge_fire
from pedca.studies.assessment.hand_calculation import HandCalculation, hand_calculation
from pedca.studies.design.cases import Case
from pedca.studies.design.schema import AssessSettings
from pedca.studies.design.words import capitalised, name_in_words
from pedca.studies.execution.layout import Layout
from pedca.studies.execution.results import UNFINISHED, StudyResults
from pedca.studies.execution.simulate import Preparer
from pedca.studies.statistics.intervals import quantile_of
from pedca.studies.statistics.model_errors import model_error

FORMAT_VERSION = 1
HAND_TOLERANCE, ROOMS_NAMED = 0.1, 12
Assessment = dict[str, Any]


def _number(value: float) -> float | None:
    return round(float(value), 3) if math.isfinite(value) else None


def _likely_causes(scenario: Scenario, hand: HandCalculation, is_later: bool) -> list[str]:
    groups, environment = [group.settings for group in scenario.groups], scenario.setup.model.environment
    pace = scenario.spec.parameters.attributes().get("pace")
    causes = {
        "the doors and stairs of this model and pace are not held to the SFPE flows": pace != "design",
        "people choose their routes as they go, where the calculation sends all by the shortest": any(
            group.choose == "quickest" or group.decides_on_the_way for group in groups
        ),
        "the calculation leaves out the smoke, which alerts, slows and turns people": environment.fire is not None,
        "the calculation leaves out stops on the way": any(group.via for group in groups),
        "the calculation leaves out gates, escalators and lifts": bool(environment.devices.checkpoints)
        or any(math.isfinite(cost) for cost in environment.gate_costs(0)),
    }
    if is_later and not hand.people:
        general = "the calculation has everyone walk freely, but people are slower on stairs and among others"
    elif is_later:
        general = "the calculation has one queue and free walking elsewhere, but people also slow and merge on the way"
    elif hand.people:
        general = (
            "the calculation sends everyone by one route and at 1.19 m/s or less, but people spread and are faster"
        )
    else:
        general = "the calculation lets nobody walk faster than 1.19 m/s, but most people do"
    return [cause for cause, applies in causes.items() if applies] or [general]


def _by_hand(scenario: Scenario, case: Case, required: float, settings: AssessSettings) -> dict[str, Any]:
    hand = hand_calculation(scenario, case.seeds, settings.percentile / 100)
    share, note = required / hand.time - 1 if hand.time else math.nan, ""
    if abs(share) > HAND_TOLERANCE:
        causes = "; and that ".join(_likely_causes(scenario, hand, share > 0))
        note = (
            f"The required time is {abs(share):.0%} {'longer' if share > 0 else 'shorter'} than the hand calculation. "
            f"The likely cause is that {causes}."
        )
    values = {name: value if isinstance(value, str | int) else _number(value) for name, value in hand._asdict().items()}
    return values | {"note": note}


def _faults(results: StudyResults, case: Case) -> list[str]:
    runs = results.of(case)
    counts = {verb: int((runs["status"] == status).sum()) for status, verb in UNFINISHED.items()}
    counts["had a crush"] = int((runs["crushes"] > 0).sum())
    return [f"{count} of {len(case.seeds)} runs {verb}." for verb, count in counts.items() if count]


def _simulated(results: StudyResults, case: Case, scenario: Scenario, settings: AssessSettings) -> Assessment:
    estimate = quantile_of(results.of(case)["egress_time"].values, settings.percentile / 100)
    needed, reasons = settings.margin * estimate.value, _faults(results, case)
    available = settings.available or math.inf
    if needed > available:
        reasons.append(f"It takes {needed - available:,.0f} s longer than is allowed.")
    fire = judge_fire(results, case, settings.margin) if results.has_fire(case) else None
    reasons += fire.failures if fire else []
    spare = min(available - needed, fire.spare if fire else math.inf)
    passes, error, cautions = not reasons and math.isfinite(needed), model_error(results.provenance[case.index]), []
    is_close = bool(passes and (error is None or needed * error > spare))
    if is_close:
        size = "which is unknown" if error is None else f"of about {error:.0%}"
        cautions.append(f"It passes by less than the model's own error, {size}.")
    hand = _by_hand(scenario, case, estimate.value, settings)
    if passes and settings.margin * hand["time"] > available:
        cautions.append("By the hand calculation it would fail.")
    elif passes and settings.margin * hand["time"] - needed > spare:
        cautions.append("The hand calculation is later by more than the margin against the fire.")
    cautions += fire.cautions if fire else []
    return {
        "variant": results.study.label(case),
        "title": results.title(case),
        "required": _number(estimate.value),
        "margin": _number(available - needed),
        "passes": passes,
        "within_model_error": is_close,
        "interval": [_number(estimate.low), _number(estimate.high)],
        "reasons": reasons + cautions,
        "hand_calculation": hand,
    } | ({"fire": fire.values} if fire else {})


def _not_simulated(variant: str, rooms: list[str]) -> Assessment:
    named = listed([room if room.startswith("the floor around") else f'"{room}"' for room in rooms], ROOMS_NAMED)
    names = {"variant": variant, "title": capitalised(name_in_words(variant))}
    unknown = dict.fromkeys(("required", "margin", "hand_calculation")) | {"interval": [None, None]}
    reasons = [f"There is no way out from {named}."]
    return names | unknown | {"passes": False, "within_model_error": False, "reasons": reasons}


def write_assessment(layout: Layout) -> None:
    results, preparer, cases = StudyResults(layout), Preparer(layout), []
    study, settings = results.study, results.study.settings.assess
    assert settings is not None
    for variant, (lost, stranded) in study.discounts.items():
        judged = [_not_simulated(variant, stranded)] if stranded else []
        for case in (case for case in study.cases if case.variant == variant):
            judged.append(_simulated(results, case, preparer.scenario_of(case), settings))
        common = {"lost": lost, "available": settings.available, "stranded": stranded}
        cases += [{"variant": case["variant"]} | common | case for case in judged]
    heading = {"format_version": FORMAT_VERSION, "percentile": settings.percentile, "factor": settings.margin}
    whole = heading | {"passes": all(case["passes"] for case in cases), "cases": cases}
    write_text(layout.assessment, json.dumps(whole, indent=1, ensure_ascii=False) + "\n")


def read_assessment(layout: Layout) -> Assessment:
    return dict(json.loads(layout.assessment.read_bytes()))

"""Order an assessment's parts: the conclusion, the building, the inputs, the method, the cases and the record."""

import hashlib
import json
from pathlib import Path

from pedca.errors import listed
from pedca.files.atomic import write_text
from pedca.models.crowd.paces import PACE_MEANINGS
from pedca.report.assessment.cases import describe_case
from pedca.report.assessment.document import Report, seconds_text
from pedca.report.assessment.inputs import describe_building, describe_inputs
from pedca.report.figures.answers import answer_figures
from pedca.report.figures.fire import fire_figures
from pedca.report.pages.contents import common_contents
from pedca.report.pages.fire import FireFindings
from pedca.scenario.fire_schema import FireSettings
from pedca.scenario.site.exits import exits_of
from pedca.studies.assessment.cases import Assessment, read_assessment
from pedca.studies.assessment.hand_calculation import LEVEL_SPEED, STAIR_SPEED
from pedca.studies.design.words import key_in_words, name_in_words
from pedca.studies.execution.results import StudyResults
from pedca.studies.execution.simulate import prepare_case
from pedca.studies.questions.answers import read_answers
from pedca.studies.questions.evidence import evidence_of
from pedca.studies.statistics.model_errors import model_error

LIMITS = [
    "The model was fitted to laboratory crowds and to published figures for doors and stairs. It has not been checked "
    "against a recorded evacuation of a whole building.",
    "The program is not certified for any regulation, and this report claims no approval.",
]
WITHOUT_FIRE = [
    "People know their routes, and nobody falls or turns back. There is no smoke.",
    "The available time, the loads, the alarm and the pre-movement times are the author's assumptions.",
]
WITH_FIRE = [
    "People know their routes, and nobody falls. No measurement supports how they notice and avoid smoke.",
    "The fire was computed elsewhere, and the margin is no better than it. Radiant heat and irritant gases are left "
    "out, and people do not affect the fire.",
    "The fire, its limits, the loads, the alarm and the pre-movement times are the author's assumptions.",
]


def _titles(cases: list[Assessment]) -> str:
    return listed([f'"{case["title"]}"' for case in cases], 6)


def conclusion(assessment: Assessment) -> list[str]:
    cases, factor = assessment["cases"], assessment["factor"]
    failed, timed = (
        [case for case in cases if not case["passes"]],
        [case for case in cases if case["required"] is not None],
    )
    if failed and len(cases) == 1:
        sentences = ["The case fails."]
    elif failed:
        sentences = [
            f"{len(failed)} of {len(cases)} cases {'fails' if len(failed) == 1 else 'fail'}: {_titles(failed)}."
        ]
    else:
        sentences = ["The case passes." if len(cases) == 1 else f"All {len(cases)} cases pass."]
    if timed:
        worst = max(timed, key=lambda case: case["required"])
        available = f", and {worst['available']:,.0f} s are available" if worst["available"] else ""
        sentences.append(
            f'The longest required time is {worst["required"]:,.0f} s, in "{worst["title"]}"{available}.'
            + f" Each required time is multiplied by {factor:g}." * (factor != 1)
        )
    if stranded := [case for case in cases if case["stranded"]]:
        sentences.append(f"Some people have no way out in {_titles(stranded)}.")
    if close := [case for case in cases if case["within_model_error"]]:
        sentences.append(f"The margin is less than the model's own error in {_titles(close)}.")
    return sentences


def _conclude(report: Report, assessment: Assessment, lead: str, fire: FireFindings) -> None:
    cases = assessment["cases"]
    report.heading("Conclusion")
    report.text(lead, is_lead=True)
    for warning in fire.warnings:
        report.notice(warning)
    is_timed = cases[0]["available"] is not None
    rows = [
        [
            case["title"],
            *map(seconds_text, (case["required"], (case["hand_calculation"] or {}).get("time"))),
            *(seconds_text(case[key]) * is_timed for key in ("available", "margin")),
            "passes" if case["passes"] else "fails",
        ]
        for case in cases
    ]
    caption = (
        f"The required time runs from ignition until everyone is out, and {assessment['percentile']:g}% of runs stay "
        "within it."
    )
    if is_timed:
        factor = f" multiplied by {assessment['factor']:g}" * (assessment["factor"] != 1)
        caption += f" The margin is the available time less the required time{factor}."
    if fire:
        caption += " With a fire, a case needs a least margin of 0 or more, doses under their limits, and no run with"
        caption += " anyone incapacitated."
    caption += " A case also fails if any run has a jam or a crush."
    header = ["Case", "Required (s)", "By hand (s)", "Available (s)", "Margin (s)", "Result"]
    report.table("cases", "The cases", caption, header, rows)
    report.bullets(f"{case['title']}: {' '.join(case['reasons'])}" for case in cases if case["reasons"])


def _describe_fire(report: Report, results: StudyResults, fire: FireFindings) -> None:
    for table in fire.tables if fire else ():
        report.table(**vars(table))
    for plot in fire_figures(results, results.study.cases) if len(results.study.cases) == 1 else ():
        report.figure(plot)


def _describe_answers(report: Report, results: StudyResults, shown: list[str]) -> list[str]:
    """Add the answers to a `sensitivity` question, without the warnings that were `shown`. Return their sentences."""
    if not (answers := read_answers(results.layout)):
        return []
    report.heading("What matters most")
    sentences = []
    for evidence in evidence_of(results):
        answer, variables = answers[evidence.label], evidence.question.variables
        sentences.append(f"{evidence.title}: " * (len(answers) > 1) + answer["sentence"])
        ranges = [
            f"the {key_in_words(span.key)} from {span.text(span.first)} to {span.text(span.last)}"
            for span in (each.range for each in variables)
        ]
        report.text(
            sentences[-1],
            f"This is from {answer['runs']:,} runs, with {listed(ranges, len(ranges))}.",
            "Keys that are linked to these move with them." * any(each.keys[1:] for each in variables),
        )
        report.bullets(answer["notes"] + [warning for warning in answer["warnings"] if warning not in shown])
    for plot in answer_figures(results, answers):
        report.figure(plot)
    return sentences


def _hand_row(case: Assessment) -> list[str]:
    hand = case["hand_calculation"]
    place = (
        f"{hand['place']}, {hand['width']:.2f} m wide" if hand["people"] else "the last person to set off and walk out"
    )
    queue = f" + {hand['people']} / {hand['flow']:.3f}" if hand["people"] else ""
    difference = f"{case['required'] / hand['time'] - 1:+z.0%}" if case["required"] and hand["time"] else ""
    sum_text = f"{hand['begins']:.0f}{queue} + {hand['onward']:.0f} = {hand['time']:,.0f}"
    return [case["title"], place, sum_text, seconds_text(case["required"]), difference]


def _fire_in_words(fire: FireSettings) -> list[str]:
    limits = fire.limits
    heat = f"at {limits.temperature:g} °C, " if limits.temperature else ""
    effects = {"slows people": True, "alerts them": fire.alerts, "turns them to other ways": fire.avoids}
    return [
        f'The fire is that of "{Path(fire.file).name}", read {fire.height:g} m above each floor.',
        "A place is untenable at a",
        f"visibility of {limits.visibility:g} m{' to lit signs' * fire.lit_signs}, {heat}or once someone",
        f"who stood there since ignition has a gas dose of {limits.gas_dose:g} or a heat dose of {limits.heat_dose:g}.",
        f"Smoke {listed([effect for effect, is_on in effects.items() if is_on])}.",
        "A dose of 1 stops a person for good." * fire.incapacitates,
    ]


def _describe_method(report: Report, results: StudyResults, assessment: Assessment) -> None:
    report.heading("The method")
    seeds = sorted({len(case.seeds) for case in results.study.cases})
    runs = " to ".join(map(str, sorted({seeds[0], seeds[-1]})))
    report.text(
        "The times come from pedca, a program that simulates each person's walk through the plan, step by step.",
        f"Each case was run {runs} times. In each run, the people's places,",
        "speeds and pre-movement times are drawn at random. The required time is the run of rank",
        f"{assessment['percentile'] / 100:g} x (n + 1) of n, rounded up.",
        "A lost exit or stair is shut from the start, and everyone knows that." * bool(results.study.settings.discount),
    )
    for model, pace in dict.fromkeys((case["model"], case.get("pace")) for case in results.provenance):
        error = model_error({"model": model} | ({"pace": pace} if pace else {}))
        kind = f', at the pace "{pace}": {PACE_MEANINGS[pace]}' if pace else ""
        report.text(
            f'The walking model is "{name_in_words(model)}"{kind}.',
            "Its error is unknown."
            if error is None
            else f"Its known error in flows and egress times is about {error:.0%}.",
        )
    fires = [results.study.spec(case).settings.fire for case in results.study.cases]
    for fire in {fire.model_dump_json(): fire for fire in fires if fire}.values():
        report.text(*_fire_in_words(fire))
    of_some = ["The cases without a fire have no smoke."] * (not all(fires))
    report.bullets([LIMITS[0], *(WITH_FIRE + of_some if any(fires) else WITHOUT_FIRE), *LIMITS[1:]])
    report.heading("The hand calculation", 2)
    report.text(
        "As a check, each case is worked out by the hydraulic method of the SFPE Handbook of Fire Protection",
        "Engineering, whose figures we have at second hand. Everyone takes the shortest route, at their own speed but",
        f"at most {LEVEL_SPEED} m/s on the level and {STAIR_SPEED} m/s across a stair. A door passes 1.3 people a",
        "second, and a stair 1.01, for each metre of its width less 0.3 m. The place that is clear last sets the time.",
        "This is done for the crowd of each run, and the same percentile is shown.",
    )
    calculated = [case for case in assessment["cases"] if case["hand_calculation"]]
    caption = "The sum is the time at which the queue begins, its people over the flow, and the walk from there."
    header = ["Case", "What sets the time", "By hand (s)", "Required (s)", "Difference"]
    report.table("by_hand", "The SFPE hand calculation", caption, header, map(_hand_row, calculated))
    report.bullets(f"{case['title']}: {note}" for case in calculated if (note := case["hand_calculation"]["note"]))


def _describe_cases(report: Report, results: StudyResults, assessment: Assessment, exits: list[str]) -> None:
    simulated = {results.study.label(case): case for case in results.study.cases}
    report.heading("The cases", on_a_new_page=True)
    for number, judged in enumerate(assessment["cases"]):
        report.heading(judged["title"], 2, on_a_new_page=number > 0 and not judged["stranded"])
        low, high = judged["interval"]
        interval = f" (95% interval {low:,.0f} to {high:,.0f} s)" if low is not None and high is not None else ""
        required = "" if judged["required"] is None else f"It requires {judged['required']:,.0f} s{interval}."
        report.text(f"This case {'passes' if judged['passes'] else 'fails'}.", required, *judged["reasons"])
        if judged["stranded"]:
            report.text(f"It was not simulated. These places are cut off: {', '.join(judged['stranded'])}.")
        else:
            describe_case(report, results, simulated[judged["variant"]], judged, exits, assessment["percentile"] / 100)


def write_assessment_contents(results: StudyResults, folder: Path) -> None:
    assessment, report, contents = read_assessment(results.layout), Report(folder), common_contents(results)
    scenario, made = prepare_case(results.layout, results.study.cases[0]), contents["provenance"]
    fire = FireFindings(results)
    lead = " ".join([*([fire.lead] if fire else []), *conclusion(assessment)])
    _conclude(report, assessment, lead, fire)
    report.text(results.study.settings.description or "")
    _describe_fire(report, results, fire)
    answers = _describe_answers(report, results, fire.warnings)
    describe_building(report, scenario)
    describe_inputs(report, results, scenario)
    _describe_method(report, results, assessment)
    _describe_cases(report, results, assessment, [each.name for each in exits_of(scenario.plan.surfaces)])
    report.heading("Versions, seeds and digests")
    rows = [["Study", made["study_file"]], ["Seeds", "; ".join(made["seeds"])], *map(list, made["versions"].items())]
    rows += [[f"SHA-256 of {key}", digest] for key, digest in made["digests"]]
    scenario_text = results.provenance[0]["scenario"].encode()
    rows.append(["SHA-256 of the first scenario", hashlib.sha256(scenario_text).hexdigest()])
    report.table("record", "What this report was made from", "", ["Item", "Value"], rows)
    of_kind = {kind: [block for block in report.blocks if block["kind"] == kind] for kind in ("table", "figure")}
    contents |= {"blocks": report.blocks, "conclusions": [lead, *answers]}
    write_text(
        folder / "contents.json",
        json.dumps(contents | {"tables": of_kind["table"], "own_figures": of_kind["figure"]}, indent=1),
    )

"""Describe the building and its people."""

import json
import math
from typing import Any

import pandas as pd
import shapely

from pedca.report.assessment.document import Report
from pedca.report.figures.lattice import draw_exits
from pedca.report.figures.site import draw_site, site_panels
from pedca.report.figures.theme import Plot
from pedca.report.floors import floors_of, shut_areas
from pedca.scenario.preparing import Scenario
from pedca.scenario.rooms import rooms_of
from pedca.scenario.schema import GroupSettings
from pedca.scenario.site.exits import exits_of
from pedca.simulation.provenance import site_description
from pedca.studies.design.words import capitalised, key_in_words, name_in_words
from pedca.studies.execution.results import StudyResults

CHOICES = {"nearest": "the nearest exit", "random": "an exit at random", "quickest": "the quickest route"}


def describe_building(report: Report, scenario: Scenario) -> None:
    plan, exits = scenario.plan, exits_of(scenario.plan.surfaces)
    stairs: dict[str, float] = {}
    for part in (part for part in plan.surfaces if part.flight):
        assert part.flight is not None
        name, width = part.stair or part.name, min(math.dist(*edge) for edge in part.flight.edges)
        stairs[name] = min(width, stairs.get(name, math.inf))
    report.heading("The building")
    report.text(
        f"The plans show the {sum(part.plan.free.area for part in plan.surfaces):,.0f} m² on which people can walk."
    )
    rows = [[each.name, each.surface.name, f"{each.line.length:.2f}", capitalised(each.source)] for each in exits]
    report.table("exits", "Exits", "", ["Exit", "Floor", "Clear width (m)", "Read from"], rows)
    report.table(
        "stairs", "Stairs", "", ["Stair", "Least width (m)"], ([name, f"{width:.2f}"] for name, width in stairs.items())
    )
    floors = floors_of(site := site_description(scenario))
    for number, ((name, floor), surfaces) in enumerate(zip(floors.items(), plan.sheets.values(), strict=True), 1):
        figure, (panel,) = site_panels(site, 1)
        widths = {each.name: f"{each.name}, {each.line.length:.2f} m" for each in exits_of(surfaces)}
        draw_site(panel, floor, areas=True, labels=widths)
        draw_exits(panel, surfaces, shut_areas(floor))
        caption = "People start in the blue areas, and are out when they reach a green one."
        caption += " Arrows point down the stairs." * bool(name)
        title = f"The floor {name}, at {floor['level']:.3g} m" if name else "The plan"
        shapes = pd.DataFrame({"wkt": [shapely.from_wkt(floor["walkable"]).wkt]})
        report.figure(Plot(f"plan_{number}", title, caption, figure, shapes))


def _alarm_text(alarm: Any) -> str:
    if isinstance(alarm, dict):
        return "; ".join(f"{floor}: {seconds:g}" for floor, seconds in alarm.items())
    return f"{alarm or 0:g}"


def _speed_text(group: GroupSettings, scenario: Scenario) -> str:
    if group.speed:
        return group.speed.in_words("m/s")
    mean, spread = scenario.setup.model.traits.speed
    return name_in_words(group.population) if group.population else f"normal, {mean:g} m/s with sd {spread:g} m/s"


def _describe_groups(report: Report, scenario: Scenario) -> None:
    rows = [
        [
            name_in_words(group.name),
            f"{group.settings.people:,}",
            _speed_text(group.settings, scenario),
            _alarm_text(group.settings.alarm),
            group.settings.delay.in_words("s") if group.settings.delay else "from a table" if group.table else "none",
            f"{CHOICES[group.settings.choose]}, of {', '.join(group.goals)}",
        ]
        for group in scenario.groups
    ]
    caption = (
        "The alarm is counted from ignition. The pre-movement time is that from the alarm until a person sets off."
    )
    header = ["Group", "People", "Free speed", "Alarm (s)", "Pre-movement time", "Route"]
    report.table("groups", "The people", caption, header, rows)
    if any(not (group.settings.delay or group.table or group.settings.helped_by) for group in scenario.groups):
        report.text("Some people have no pre-movement time. Real people do not set off at once, so this is hopeful.")
    for group in scenario.groups:
        if helped_by := group.settings.helped_by:
            report.text(
                f'Each person of "{name_in_words(group.name)}" is taken out by {helped_by.helpers} of '
                f'"{name_in_words(helped_by.group)}", whose time to prepare is {helped_by.prepare.in_words("s")}. '
                "The hand calculation leaves out the helpers' trips, so its time is too short."
            )


def _describe_rooms(report: Report, scenario: Scenario) -> None:
    rows = [
        [
            room.name,
            room.long_name or "",
            room.floor or "",
            f"{room.area:,.1f}",
            f"{room.people:,.1f}".removesuffix(".0"),
            "" if room.stated_occupancy is None else f"{room.stated_occupancy:g}",
            f"{room.longest_way_out:,.1f}" if math.isfinite(room.longest_way_out) else "none",
        ]
        for room in rooms_of(scenario)
    ]
    caption = (
        "The longest way out is from the room's farthest point, with nothing lost. A fraction is a mean over the runs."
    )
    header = ["Room", "Use", "Floor", "Area (m²)", "People", "In the file", "Longest way out (m)"]
    report.table("rooms", "Loads by room", caption, header, rows)


def describe_inputs(report: Report, results: StudyResults, scenario: Scenario) -> None:
    study = results.study
    report.heading("The inputs")
    report.text(f'The case "{results.title(study.cases[0])}" has {scenario.spec.people:,} people.')
    _describe_groups(report, scenario)
    _describe_rooms(report, scenario)
    changes = [
        [name_in_words(variant), key_in_words(key), json.dumps(value, ensure_ascii=False, default=str)]
        for variant, written in study.written_variants.items()
        for key, value in written.items()
    ]
    report.table("variants", "What the variants change", "", ["Variant", "Setting", "Value"], changes)
    report.heading("What was guessed, and other warnings", 2)
    warnings = dict.fromkeys(warning for case in results.provenance for warning in json.loads(case["warnings"]))
    report.text(
        "The program gave these warnings about its inputs."
        if warnings
        else "The program gave no warning about its inputs."
    )
    report.bullets(map(capitalised, warnings))

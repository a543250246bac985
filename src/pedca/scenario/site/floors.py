"""The floors of a building, which `site.floors` lists and repeats, or `site.file` contains."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

from pedca import limits
from pedca.errors import KeyPath, suggestion
from pedca.scenario.diagnostics import Diagnostics
from pedca.scenario.reading import ScenarioSpec
from pedca.scenario.site.plans import (
    Additions,
    additions_of,
    build_plan,
    drawing_in_metres,
    plan_from,
    read_site_files,
    written_shape,
)
from pedca.scenario.site.rows import copies_of
from pedca.scenario.site_schema import ADDED_TO_A_FILE, FloorSettings, PlanSettings
from pedca.site.frame import Frame
from pedca.site.plan import Drawing, Plan
from pedca.site.shapes import Shape


@dataclass(frozen=True)
class Floor:
    plan: Plan
    level: float
    key: KeyPath
    """The scenario describes the floor at this key."""
    repeated_from: str | None = None
    is_from_file: bool = False
    landings: dict[str, Shape] = field(default_factory=dict)
    """Each stairwell that has a door on this floor has this landing behind it."""
    """The faults of a file's floor give only warnings, since the user cannot mend them in the scenario."""


def _listed_plans(spec: ScenarioSpec, diagnostics: Diagnostics) -> dict[str, Plan]:
    """Build each listed floor's plan, renaming areas so that their names are unique."""
    floors, plans = spec.settings.site.floors, {}
    for name in floors:
        files = read_site_files(spec, diagnostics, name)
        if files.drawing is not None and files.drawing.floors:
            cause = f'the file of the floor "{name}" has several floors. Give it as site.file.'
            raise spec.document.problem(("site", "floors", name, "file"), cause)
        plans[name] = build_plan(spec, *drawing_in_metres(spec, files, diagnostics, name), files, diagnostics, name)
    first, *_ = plans
    uses = Counter(area for plan in plans.values() for area in plan.areas)
    for name, plan in plans.items():
        key = ("site", "floors", name)
        if plan.frame.crs != plans[first].frame.crs:
            diagnostics.refuse(key, f'the floors "{first}" and "{name}" are in different coordinate systems.')
        # A reader may give the same name on every floor, and the user cannot change it.
        written = {copy for item in (floors[name].areas | floors[name].doors).items() for copy in copies_of(*item)}
        written.update(floors[name].seating)
        renamed = {area: f"{name}_{area}" for area in plan.areas if uses[area] > 1 and area not in written}
        for area, new in renamed.items():
            cause = f'the file\'s area "{area}" has a namesake on another floor, so it is called "{new}".'
            diagnostics.warn(key, cause)
            if new in plan.areas:
                diagnostics.refuse((*key, "areas", new), f'the name "{new}" is used twice on the floor "{name}".')
        plans[name] = plan.renamed(renamed)
    return plans


def listed_floors(spec: ScenarioSpec, diagnostics: Diagnostics) -> dict[str, Floor]:
    settings, floors = spec.settings.site.floors, {}
    if (count := sum(floor.repeat or 1 for floor in settings.values())) > limits.FLOORS:
        cause = f"there are {count:,} floors, and the limit is {limits.FLOORS}."
        raise spec.document.problem(("site", "floors"), cause)
    for name, plan in _listed_plans(spec, diagnostics).items():
        floor, level, key = settings[name], settings[name].level or 0.0, ("site", "floors", name)
        if floor.repeat is None:
            floors[name] = Floor(plan, level, key)
        for number in range(1, (floor.repeat or 0) + 1):
            if f"{name}_{number}" in settings:
                diagnostics.refuse((*key, "repeat"), f'this makes a floor "{name}_{number}", and there is one already.')
            copy = plan.renamed({area: f"{area}_{number}" for area in plan.areas})
            copy = replace(copy, area_groups=copy.area_groups | {area: [f"{area}_{number}"] for area in plan.areas})
            floors[f"{name}_{number}"] = Floor(copy, level + (number - 1) * (floor.rise or 0), key, name)
    return floors


def _floor_under(key: KeyPath, written: Any, drawing: Drawing, frame: Frame, diagnostics: Diagnostics) -> str | None:
    shape = written_shape(key, written, frame, diagnostics)
    inner = shape.buffer(-1e-3) if shape.area else shape
    met = [name for name, floor in drawing.floors.items() if inner.intersects(floor.walkable)]
    if len(met) != 1 and not shape.is_empty:
        where = f'could be on "{met[0]}" or on "{met[1]}"' if met else "is on none"
        cause = f"the file has several floors, and {'.'.join(map(str, key))} {where}."
        diagnostics.refuse(key, f"{cause} Put it under site.floors.<name>. {suggestion('', drawing.floors)}")
    return met[0] if len(met) == 1 else None


def _site_additions(
    site: PlanSettings, drawing: Drawing, frame: Frame, diagnostics: Diagnostics
) -> dict[str, Additions]:
    """Share the site's additions among the floors. A shape goes where it lies, and a door on the ground floor."""
    by_floor: dict[str, Additions] = {name: {} for name in drawing.floors}
    ground = min(drawing.floors, key=lambda name: (not drawing.floors[name].doorways, abs(drawing.floors[name].level)))
    for key, written in additions_of(("site",), site).items():
        shape = {"box": written.box} if key[-2] == "seating" else written
        if floor := ground if key[-2] == "doors" else _floor_under(key, shape, drawing, frame, diagnostics):
            by_floor[floor][key] = written
    return by_floor


def floors_of_file(spec: ScenarioSpec, drawing: Drawing, frame: Frame, diagnostics: Diagnostics) -> dict[str, Floor]:
    """Build the floors of a drawing, which is in metres."""
    site = spec.settings.site
    if site.elevation is not None:
        diagnostics.refuse(("site", "elevation"), "the file has floors with levels, so it cannot have an elevation.")
    for name, settings in site.floors.items():
        if name not in drawing.floors:
            cause = f'the file has no floor "{name}". {suggestion(name, drawing.floors)}'
            diagnostics.refuse(("site", "floors", name), cause)
        for key in FloorSettings.model_fields:
            if key in settings.model_fields_set and getattr(settings, key) and key not in (*ADDED_TO_A_FILE, "level"):
                cause = f"a floor of site.file can be given {', '.join(ADDED_TO_A_FILE)} and a level, but not {key}."
                diagnostics.refuse(("site", "floors", name, key), cause)
    additions, floors = _site_additions(site, drawing, frame, diagnostics), {}
    diagnostics.stop_if_refused()
    for name, floor in drawing.floors.items():
        settings, at = site.floors.get(name, FloorSettings()), ("site", "floors", name)
        plan = plan_from(spec, at, floor, frame, additions_of(at, settings) | additions[name], diagnostics)
        level = floor.level if settings.level is None else settings.level
        floors[name] = Floor(plan, level, at if name in site.floors else ("site", "file"), is_from_file=True)
    return floors

"""`pedca check`."""

import math
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from pedca.cli.loading import protect_inputs, read_spec, warn
from pedca.engine.model import Model
from pedca.errors import InputError, Problem, problem_at
from pedca.scenario.preparing import NOBODY, Scenario, prepare
from pedca.scenario.reading import ScenarioSpec
from pedca.scenario.schema import MeasureSettings
from pedca.site.building import Surface
from pedca.site.stairs import Flight

AREAS_LISTED = 40


def _plot(scenario: Scenario, path: Path) -> None:
    from pedca.report.figures.lattice import plot_lattice

    plot_lattice(scenario, path)


def _site_alone(spec: ScenarioSpec) -> ScenarioSpec:
    return replace(
        spec, settings=spec.settings.model_copy(update={"groups": [], "gates": [], "measure": MeasureSettings()})
    )


def _on_floor(surface: Surface) -> str:
    return f", on {surface.name}" if surface.name and not surface.flight else ""


def _describe_lifts_and_doors(model: Model) -> None:
    devices = model.environment.devices
    for lift in devices.lifts:
        stops = (
            ", ".join(lift.floors)
            if len(lift.floors) < 6
            else f"{len(lift.floors)} floors, {lift.floors[0]} to {lift.floors[-1]}"
        )
        print(f"lift   {lift.name}: stops at {stops}; a full round trip takes {lift.round_trip:.0f} s")
    for door in {each.device: each for each in reversed(devices.checkpoints) if len(each.inside)}.values():
        x, y = model.lattice.points[door.inside].mean(axis=0)
        size = len(door.inside) * model.lattice.cell**2
        print(f"gate   {door.name}: its inside is the {size:,.1f} m2 around ({x:.1f}, {y:.1f})")


def _describe(scenario: Scenario) -> None:
    plan, model = scenario.plan, scenario.setup.model
    west, south, east, north = plan.free.bounds
    projection = f", in {plan.frame.crs}" if plan.frame.crs else ""
    walkable = sum(surface.plan.free.area for surface in plan.surfaces)
    print(f"site   {east - west:,.1f} x {north - south:,.1f} m, {walkable:,.1f} m2 walkable{projection}")
    stair_of = {flight: name for name, own in plan.area_groups.items() for flight in own}
    stairs: dict[str, list[Flight]] = {}
    for surface in plan.surfaces:
        if surface.flight:
            stairs.setdefault(stair_of.get(surface.name, surface.name), []).append(surface.flight)
    floors = [each for each in plan.surfaces if each.name and not (each.flight or each.is_between_flights)]
    for surface in floors[:AREAS_LISTED]:
        print(f"floor  {surface.name}: at {surface.level:.4g} m, {surface.plan.free.area:,.1f} m2")
    for name, flights in list(stairs.items())[:AREAS_LISTED]:
        top, bottom = flights[-1].floors[1], flights[0].floors[0]
        width = min(math.dist(*edge) for flight in flights for edge in flight.edges)
        escalator = flights[0].escalator
        way = f"from {bottom} up to {top}" if escalator and escalator.is_upward else f"from {top} down to {bottom}"
        way += f", {width:.2f} m wide"
        if escalator:
            way += f", for {60 * escalator.capacity:.0f} people a minute"
            way += f"; the ride takes {escalator.length / escalator.horizontal_speed:.0f} s"
        print(f"{flights[0].kind:<5}  {name}: {way}")
    _describe_lifts_and_doors(model)
    print(
        f"model  {scenario.spec.parameters.name}: {len(model.lattice):,} cells of {model.lattice.cell:.3g} m, "
        f"steps of {model.traits.step:.3g} s"
    )
    areas = {name: area for name, area in plan.areas.items() if stair_of.get(name) not in stairs}
    for name, area in sorted(areas.items(), key=lambda item: item[0] not in plan.doorways)[:AREAS_LISTED]:
        cells, where = len(scenario.named_areas.cells_of(name)), _on_floor(plan.surface_with(name))
        if line := plan.doorways.get(name):
            print(f"door   {name}: {line.length:.2f} m wide, at ({line.centroid.x:.1f}, {line.centroid.y:.1f}){where}")
        else:
            print(f"area   {name}: {cells:,} cells around ({area.centroid.x:.1f}, {area.centroid.y:.1f}){where}")
    if len(areas) > AREAS_LISTED:
        print(f"       and {len(areas) - AREAS_LISTED} more")
    for group in scenario.groups:
        print(f"group  {group.name}: {group.settings.people:,} people to {', '.join(group.goals)}")


def prepare_and_plot(spec: ScenarioSpec, plot: Path | None) -> Scenario:
    try:
        scenario = prepare(spec)
    except InputError:
        if plot is not None:  # the picture is most useful when a start or a goal is in the wrong place
            with suppress(InputError):
                _plot(prepare(_site_alone(spec)), plot)
        raise
    if plot is not None:
        _plot(scenario, plot)
    return scenario


def check_command(path: Path, overrides: list[str], plot: Path | None) -> None:
    if plot is not None and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise problem_at(plot, None, "the picture's name should end in .png, .svg or .pdf.")
    spec = read_spec(path, overrides)
    protect_inputs(plot, spec.files().values())
    scenario = prepare_and_plot(spec, plot)
    _describe(scenario)
    nobody = [Problem.of(NOBODY, str(path))] * (not scenario.spec.people)
    for warning in (warnings := scenario.warnings + nobody):
        warn(warning)
    counted = f"no errors, but {len(warnings)} warning{'s' * (len(warnings) > 1)}"
    print(f"{path}: {counted if warnings else 'no problems'}")

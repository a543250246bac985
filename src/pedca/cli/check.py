"""`pedca check`."""

import math
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from pedca.cli.loading import protect_inputs, read_spec, warn
from pedca.errors import InputError, problem_at
from pedca.scenario.reading import ScenarioSpec
from pedca.scenario.schema import MeasureSettings
from pedca.simulation.named_areas import cells_of_area
from pedca.simulation.preparing import Scenario, prepare
from pedca.site.building import Building
from pedca.site.plan import Plan

AREAS_LISTED = 40


def _plot(scenario: Scenario, path: Path) -> None:
    from pedca.report.lattice_plot import plot_lattice

    plot_lattice(scenario, path)


def _site_alone(spec: ScenarioSpec) -> ScenarioSpec:
    return replace(
        spec, settings=spec.settings.model_copy(update={"groups": [], "gates": [], "measure": MeasureSettings()})
    )


def _on_floor(plan: Plan, area: str) -> str:
    surface = plan.surfaces[plan.surface_of_area[area]] if isinstance(plan, Building) else None
    return f", on {surface.name}" if surface and not surface.flight else ""


def _describe(scenario: Scenario) -> None:
    plan, model = scenario.plan, scenario.setup.model
    west, south, east, north = plan.free.bounds
    projection = f", in {plan.frame.crs}" if plan.frame.crs else ""
    surfaces = plan.surfaces if isinstance(plan, Building) else ()
    walkable = sum(surface.plan.free.area for surface in surfaces) or plan.free.area
    print(f"site   {east - west:,.1f} x {north - south:,.1f} m, {walkable:,.1f} m2 walkable{projection}")
    for surface in surfaces[:AREAS_LISTED]:
        if surface.flight:
            (bottom, top), width = surface.flight.floors, min(math.dist(*edge) for edge in surface.flight.edges)
            print(f"stair  {surface.name}: from {top} down to {bottom}, {width:.2f} m wide")
        else:
            print(f"floor  {surface.name}: at {surface.level:g} m, {surface.plan.free.area:,.1f} m2")
    print(
        f"model  {scenario.spec.parameters.name}: {len(model.lattice):,} cells of {model.lattice.cell:.3g} m, "
        f"steps of {model.traits.step:.3g} s"
    )
    for name, area in list(plan.areas.items())[:AREAS_LISTED]:
        cells, where = len(cells_of_area(plan, model.lattice, name)), _on_floor(plan, name)
        print(f"area   {name}: {cells:,} cells around ({area.centroid.x:.1f}, {area.centroid.y:.1f}){where}")
    if len(plan.areas) > AREAS_LISTED:
        print(f"       and {len(plan.areas) - AREAS_LISTED} more")
    for group in scenario.groups:
        print(f"group  {group.name}: {group.settings.people:,} people to {', '.join(group.goals)}")


def check_command(path: Path, overrides: list[str], plot: Path | None) -> None:
    if plot is not None and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise problem_at(plot, None, "the picture's name should end in .png, .svg or .pdf.")
    spec = read_spec(path, overrides)
    protect_inputs(plot, spec.files().values())
    try:
        scenario = prepare(spec)
    except InputError:
        if plot is not None:  # the picture is most useful when a start or a goal is in the wrong place
            with suppress(InputError):
                _plot(prepare(_site_alone(spec)), plot)
        raise
    _describe(scenario)
    for warning in scenario.warnings:
        warn(warning)
    if not spec.people:
        warn(f"{path}: there are no people yet. Add `groups` before you run it.")
    if plot is not None:
        _plot(scenario, plot)
    print(f"{path}: no problems")

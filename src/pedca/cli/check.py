"""`pedca check`."""

import math
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from pedca.cli.loading import protect_inputs, read_script, warn
from pedca.errors import InputError, problem_at
from pedca.scenario.reading import Script
from pedca.scenario.schema import Measure
from pedca.simulation.places import cells_of_area
from pedca.simulation.preparing import Scenario, prepare
from pedca.site.building import Building
from pedca.site.plan import Plan

AREAS_LISTED = 40


def _plot(scenario: Scenario, path: Path) -> None:
    from pedca.report.lattice_plot import plot_lattice

    plot_lattice(scenario, path)


def _site_alone(script: Script) -> Script:
    return replace(
        script, settings=script.settings.model_copy(update={"groups": [], "gates": [], "measure": Measure()})
    )


def _on_floor(plan: Plan, area: str) -> str:
    deck = plan.decks[plan.deck_of_area[area]] if isinstance(plan, Building) else None
    return f", on {deck.name}" if deck and not deck.flight else ""


def _describe(scenario: Scenario) -> None:
    plan, model = scenario.plan, scenario.stage.model
    west, south, east, north = plan.free.bounds
    projection = f", in {plan.frame.crs}" if plan.frame.crs else ""
    decks = plan.decks if isinstance(plan, Building) else ()
    walkable = sum(deck.plan.free.area for deck in decks) or plan.free.area
    print(f"site   {east - west:,.1f} x {north - south:,.1f} m, {walkable:,.1f} m2 walkable{projection}")
    for deck in decks[:AREAS_LISTED]:
        if deck.flight:
            (bottom, top), width = deck.flight.floors, min(math.dist(*edge) for edge in deck.flight.edges)
            print(f"stair  {deck.name}: from {top} down to {bottom}, {width:.2f} m wide")
        else:
            print(f"floor  {deck.name}: at {deck.level:g} m, {deck.plan.free.area:,.1f} m2")
    print(
        f"model  {scenario.script.parameters.name}: {len(model.lattice):,} cells of {model.lattice.cell:.3g} m, "
        f"steps of {model.traits.step:.3g} s"
    )
    for name, area in list(plan.areas.items())[:AREAS_LISTED]:
        cells, where = len(cells_of_area(plan, model.lattice, name)), _on_floor(plan, name)
        print(f"area   {name}: {cells:,} cells around ({area.centroid.x:.1f}, {area.centroid.y:.1f}){where}")
    if len(plan.areas) > AREAS_LISTED:
        print(f"       and {len(plan.areas) - AREAS_LISTED} more")
    for party in scenario.parties:
        print(f"group  {party.name}: {party.group.people:,} people to {', '.join(party.goals)}")


def check_command(path: Path, overrides: list[str], plot: Path | None) -> None:
    if plot is not None and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise problem_at(plot, None, "the picture's name should end in .png, .svg or .pdf.")
    script = read_script(path, overrides)
    protect_inputs(plot, script.files().values())
    try:
        scenario = prepare(script)
    except InputError:
        if plot is not None:  # the picture is most useful when a start or a goal is in the wrong place
            with suppress(InputError):
                _plot(prepare(_site_alone(script)), plot)
        raise
    _describe(scenario)
    for warning in scenario.warnings:
        warn(warning)
    if not script.people:
        warn(f"{path}: there are no people yet. Add `groups` before you run it.")
    if plot is not None:
        _plot(scenario, plot)
    print(f"{path}: no problems")

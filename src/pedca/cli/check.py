"""`pedca check`, which describes a scenario and lists its problems."""

import math
from contextlib import suppress
from pathlib import Path

from pedca.cli.fire_description import describe_fire
from pedca.cli.loading import protect_inputs, read_spec, warn
from pedca.cli.room_list import print_rooms, write_rooms
from pedca.engine.model import Model
from pedca.errors import InputError, Problem, point_text, problem_at
from pedca.scenario.preparing import NO_PEOPLE, Scenario, prepare
from pedca.scenario.reading import ScenarioSpec
from pedca.scenario.rooms import rooms_of
from pedca.scenario.schema import MeasureSettings
from pedca.scenario.site.exits import exits_of
from pedca.site.building import Building
from pedca.site.readers.roles import place_of
from pedca.site.stairs import Flight

GROUPS_LISTED = 50
AREAS_LISTED = 40


def _plot(scenario: Scenario, path: Path) -> None:
    from pedca.report.figures.lattice import plot_lattice

    plot_lattice(scenario, path)


def _describe_lifts_and_doors(model: Model) -> None:
    devices = model.environment.devices
    for lift in devices.lifts:
        floors = lift.floors
        stops = ", ".join(floors) if len(floors) < 6 else f"{len(floors)} floors, {floors[0]} to {floors[-1]}"
        print(f"lift   {lift.name}: stops at {stops}; a full round trip takes {lift.round_trip:.0f} s")
    for door in {gate.device: gate for gate in reversed(devices.checkpoints) if len(gate.inside)}.values():
        middle, size = model.lattice.points[door.inside].mean(axis=0), len(door.inside) * model.lattice.cell**2
        print(f"gate   {door.name}: its inside is the {size:,.1f} m2 around {point_text(middle)}")


def _describe_exits(plan: Building) -> None:
    for name, line, source, surface in exits_of(plan.surfaces):
        where = f", on {surface.name}" * bool(surface.name)
        print(f"door   {name}: {line.length:.2f} m wide, at {place_of(line)}{where}; an exit, from {source}")
    for surface in plan.surfaces:
        for opening in surface.plan.shut:
            where = f", on {surface.name}" * bool(surface.name)
            print(f"shut   {opening.line.length:.2f} m at {place_of(opening.line)}{where}, since {opening.reason}")


def _describe(scenario: Scenario) -> None:
    plan, model = scenario.plan, scenario.setup.model
    west, south, east, north = plan.free.bounds
    projection = f", in {plan.frame.crs}" if plan.frame.crs else ""
    walkable = sum(surface.plan.free.area for surface in plan.surfaces)
    print(f"site   {east - west:,.1f} x {north - south:,.1f} m, {walkable:,.1f} m2 walkable{projection}")
    stairs: dict[str, list[Flight]] = {}
    for surface in plan.surfaces:
        if surface.flight and surface.stair:
            stairs.setdefault(surface.stair, []).append(surface.flight)
    floors = [part for part in plan.surfaces if part.name and not (part.flight or part.is_between_flights)]
    for surface in floors[:AREAS_LISTED]:
        print(f"floor  {surface.name}: at {surface.level:.4g} m, {surface.plan.free.area:,.1f} m2")
    for name, flights in list(stairs.items())[:AREAS_LISTED]:
        top, bottom = flights[-1].floors[1], flights[0].floors[0]
        width = min(math.dist(*edge) for flight in flights for edge in flight.edges)
        escalator = flights[0].escalator
        text = f"from {bottom} up to {top}" if escalator and escalator.is_upward else f"from {top} down to {bottom}"
        text += f", {width:.2f} m wide"
        if escalator:
            text += f", for {60 * escalator.capacity:.0f} people a minute"
            text += f"; the ride takes {escalator.length / escalator.horizontal_speed:.0f} s"
        print(f"{flights[0].kind:<5}  {name}: {text}")
    _describe_lifts_and_doors(model)
    print(
        f"model  {scenario.spec.parameters.name}: {len(model.lattice):,} cells of {model.lattice.cell:.3g} m, "
        f"steps of {model.traits.step:.3g} s"
    )
    _describe_exits(plan)
    exits = {way_out.name for way_out in exits_of(plan.surfaces)}
    in_stairs = {area for stair in stairs for area in plan.area_groups.get(stair, ())}
    areas = {name: area for name, area in plan.areas.items() if name not in in_stairs and name not in exits}
    for name, area in sorted(areas.items(), key=lambda item: item[0] not in plan.doorways)[:AREAS_LISTED]:
        surface = plan.surface_with(name)
        where = f", on {surface.name}" if surface.name and not surface.flight else ""
        if line := plan.doorways.get(name):
            print(f"door   {name}: {line.length:.2f} m wide, at {place_of(line)}{where}")
        elif block := surface.plan.seating.get(name):
            sizes = f"{block.width / block.seats:.2f} m wide, with seatways of {block.seatway:.2f} m"
            print(f"seats  {name}: {block.rows} rows of {block.seats}, {sizes}, around {place_of(area)}{where}")
        else:
            print(f"area   {name}: {len(scenario.named_areas.cells_of(name)):,} cells around {place_of(area)}{where}")
    if len(areas) > AREAS_LISTED:
        print(f"       and {len(areas) - AREAS_LISTED} more")
    for group in scenario.groups[:GROUPS_LISTED]:
        print(f"group  {group.name}: {group.settings.people:,} people to {', '.join(group.goals)}")
    if rest := scenario.groups[GROUPS_LISTED:]:
        print(f"       and {len(rest):,} more, with {sum(group.settings.people for group in rest):,} people")
    describe_fire(scenario)


def prepare_and_plot(spec: ScenarioSpec, plot: Path | None) -> Scenario:
    try:
        scenario = prepare(spec)
    except InputError:
        if plot is not None:  # The picture is most useful when a start or a goal is in the wrong place.
            site = spec.with_settings(groups=[], gates=[], measure=MeasureSettings())
            for simpler in [site, site.with_settings(fire=None)] if spec.settings.fire else [site]:
                with suppress(InputError):
                    _plot(prepare(simpler), plot)
                    break
        raise
    if plot is not None:
        _plot(scenario, plot)
    return scenario


def check_command(
    path: Path, overrides: list[str], plot: Path | None, lists_rooms: bool = False, rooms_file: Path | None = None
) -> None:
    if plot is not None and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise problem_at(plot, None, "the picture's name should end in .png, .svg or .pdf.")
    if rooms_file is not None and not (lists_rooms and rooms_file.suffix.lower() == ".csv"):
        raise problem_at(rooms_file, None, "a second file is for the list of rooms. Write SCENARIO --rooms ROOMS.csv.")
    spec = read_spec(path, overrides)
    protect_inputs(rooms_file, spec.files().values())
    protect_inputs(plot, spec.files().values())
    scenario = prepare_and_plot(spec, plot)
    _describe(scenario)
    if lists_rooms:
        print_rooms(rooms := rooms_of(scenario), scenario.plan)
        if rooms_file is not None:
            write_rooms(rooms, scenario.plan, rooms_file)
    nobody = [Problem.of(NO_PEOPLE, str(path))] * (not scenario.spec.people)
    for warning in (warnings := scenario.warnings + nobody):
        warn(warning)
    counted = f"no errors, but {len(warnings)} warning{'s' * (len(warnings) > 1)}"
    print(f"{path}: {counted if warnings else 'no problems'}")

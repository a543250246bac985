"""The preparation of a scenario, which builds its lattice, fields and groups, and checks them against each other."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from pedca import limits
from pedca.arrays import Ints
from pedca.engine.model import Environment
from pedca.engine.parameters import Traits
from pedca.engine.setup import Setup
from pedca.errors import KeyPath, Problem, point_text
from pedca.files.digests import file_digest
from pedca.hazards.fire import Fire
from pedca.models.registry import MODELS, model_of
from pedca.scenario.devices.bypasses import check_ways_round
from pedca.scenario.devices.rows import check_lifts_hold, check_starts_in_gates, place_devices
from pedca.scenario.diagnostics import Diagnostics
from pedca.scenario.fires import place_fire, sampling_for
from pedca.scenario.measuring import build_measures
from pedca.scenario.memory import available_bytes, needed_bytes
from pedca.scenario.name_patterns import with_matched_names
from pedca.scenario.named_areas import NamedAreas
from pedca.scenario.people.alarms import set_alarms
from pedca.scenario.people.assistance import check_assistance
from pedca.scenario.people.groups import PlacedGroup, index_among, place_group
from pedca.scenario.people.head_counts import count_by_density, count_by_load_factor, count_by_seats
from pedca.scenario.people.positions import Spacing, take_positions
from pedca.scenario.people.reachability import check_floors, check_goals_reachable, check_stops
from pedca.scenario.people.routes import Routes
from pedca.scenario.people.sitting import with_seats
from pedca.scenario.people.standing import check_room
from pedca.scenario.people.table_checks import check_table
from pedca.scenario.people.waiting_areas import lay_out_places
from pedca.scenario.reading import ScenarioSpec, size_problem
from pedca.scenario.site.buildings import build_site
from pedca.scenario.site.exits import check_goal_doors
from pedca.scenario.site.plans import SiteFiles
from pedca.site.building import Building
from pedca.site.lattice.cells import Lattice
from pedca.site.lattice.narrow_doors import misjudged_openings
from pedca.site.lattice.rasterise import rasterise
from pedca.site.lattice.stacking import stack_surfaces
from pedca.site.readers.dxf.references import referenced_files

OPENINGS_NAMED = 5
NO_PEOPLE = "there are no people yet. Add `groups` before you run it."

PUSHING_WARNING = (
    "a crowd that pushes passes our doors far faster than measured ones, and nobody falls. Use this run for its "
    "densities and loads, and not for its times."
)
RAKE_WARNING = (
    "the fire is read at head height above the floor, also in a raked block. Its upper rows would meet smoke sooner "
    "than this run says."
)


@dataclass(frozen=True, repr=False)
class Scenario:
    """A scenario that has passed every check. Its attributes are private."""

    spec: ScenarioSpec
    plan: Building
    setup: Setup
    groups: list[PlacedGroup]
    room: Ints
    """This many more people can stand in each cell, once those with listed positions are placed."""
    warnings: list[Problem]
    digests: dict[str, str]
    site_notes: Diagnostics
    """These are the warnings from building the site."""
    described: dict[str, Any] = field(default_factory=dict, init=False)
    """This caches the scenario's provenance."""

    @cached_property
    def named_areas(self) -> NamedAreas:
        return NamedAreas(self.plan, self.setup.model.lattice, Diagnostics(self.spec.document))

    def __repr__(self) -> str:
        return f"<pedca scenario {self.spec.document.path}: {self.spec.parameters.name}, {self.spec.people} people>"


def _lattice(
    spec: ScenarioSpec, plan: Building, known: Lattice | None, diagnostics: Diagnostics
) -> tuple[Lattice, Traits]:
    parameters = spec.parameters
    native = plan.cell if "map_cell" in parameters.honours else None
    cell = spec.settings.site.cell or native or parameters.default_cell
    try:
        traits = parameters.traits(cell)
    except ValueError as error:
        raise spec.document.problem(("model",), f"{error}.") from None
    for index, group in enumerate(spec.settings.groups):
        if group.speed and max(group.speed.stated_values) > traits.fastest:
            cause = f'the model "{parameters.name}" goes no faster than {traits.fastest:g} m/s.'
            diagnostics.refuse(("groups", index, "speed"), cause)
    if spec.settings.duration / traits.step > limits.STEPS:
        diagnostics.refuse(("duration",), f"the duration is more than {limits.STEPS:,} steps of {traits.step:.3g} s.")
    area = sum(surface.plan.free.area for surface in plan.surfaces)
    is_flat, available = not plan.has_floors and plan.elevation is None, available_bytes()
    needed = needed_bytes(spec, area / cell**2, spec.settings.duration / traits.step, is_flat)
    if needed > available and area / cell**2 <= limits.CELLS:  # Past the limit, a wrong unit is the likelier cause.
        diagnostics.refuse(
            ("site",),
            f"the run needs about {needed / 1e9:,.1f} GB of memory, for {area / cell**2:,.0f} cells and "
            f"{spec.people:,} people, and this machine has {available / 1e9:,.1f} GB for it. Choose a larger "
            "site.cell, or fewer goals or people.",
        )
    diagnostics.stop_if_refused()
    with diagnostics.checking(("site",), "the site"):
        openings = {"narrowest": traits.narrowest, "widest_opening": traits.widest_opening}
        if known is not None:
            lattice = known
        elif plan.has_floors:
            lattice = stack_surfaces(plan, cell, **openings)
        else:
            lattice = rasterise(plan, cell, triangular=traits.triangular, margin=traits.margin, grid=None, **openings)
    diagnostics.stop_if_refused()
    if plan.elevation is not None and "elevation" not in parameters.honours:
        diagnostics.warn(("site", "elevation"), f'the model "{parameters.name}" takes no notice of slope.')
    if spec.settings.fire and len(lattice.seating.steps):
        diagnostics.warn(("fire",), RAKE_WARNING)
    # Where people keep off the exact walls, the lattice matters only if it shuts an opening.
    misjudged = [opening for part in lattice.surfaces for opening in misjudged_openings(part)]
    misjudged = [(middle, width, seen) for middle, width, seen in misjudged if not (traits.continuous and seen)]
    for middle, width, seen in misjudged[:OPENINGS_NAMED]:
        cause = f"the opening at {point_text(middle)} is {width:.2f} m wide, but {seen:.2f} m in cells of {cell:.3g} m."
        diagnostics.warn(("site",), cause, middle)
    if (more := len(misjudged) - OPENINGS_NAMED) > 0:
        diagnostics.warn(("site",), f"{more} more openings differ by over 15% on the lattice.")
    return lattice, traits


def _model_inputs(spec: ScenarioSpec, named_areas: NamedAreas, diagnostics: Diagnostics) -> dict[str, Any]:
    for caution in spec.parameters.cautions():
        diagnostics.warn(("model",), caution)
    for index, group in enumerate(spec.settings.groups):
        if group.push:
            diagnostics.warn(("groups", index, "push"), PUSHING_WARNING)
            break
    if spec.parameters.name not in MODELS:
        return {}
    if area := getattr(spec.parameters, "fall_area", None):
        return {"fall_area": named_areas.cells([area], ("model", "fall_area"), "fall area")}
    if "network" not in type(spec.parameters).model_fields:
        return {}
    from pedca.survey.network_file import read_network
    from pedca.survey.shipped import shipped_network

    path = spec.files().get(("model", "network"))
    with diagnostics.checking(("model", "network")):
        network, synthetic = read_network(path) if path else (shipped_network(), True)
        if synthetic:
            diagnostics.warn(("model",), "the network was trained on a synthetic survey, not on real people.")
        return {"network": network}
    return {}


def _has_same_ground(spec: ScenarioSpec, other: ScenarioSpec) -> bool:
    return (spec.settings.site, spec.parameters, spec.folder) == (other.settings.site, other.parameters, other.folder)


def _has_same_routes(spec: ScenarioSpec, environment: Environment, earlier: Scenario) -> bool:
    """Return whether a scenario on the same ground has the same routes, and so the same model and fields."""
    known = earlier.setup.model.environment
    mine, theirs = ([*side.goals, *side.avoided] for side in (environment, known))
    return (
        (spec.settings.gates, environment.quickest) == (earlier.spec.settings.gates, known.quickest)
        and spec.settings.measure.tile == earlier.spec.settings.measure.tile  # `crowd` keeps tiles beside its fields.
        and spec.settings.fire == earlier.spec.settings.fire
        and len(mine) == len(theirs)
        and all(map(np.array_equal, mine, theirs))
        and not (environment.inputs or environment.devices.checkpoints)
    )


def _fire_already_read(spec: ScenarioSpec, earlier: Scenario | None) -> Fire | None:
    """Return the fire of a scenario on the same ground, if this one would read the same."""
    if not (earlier and (mine := spec.settings.fire) and (theirs := earlier.spec.settings.fire)):
        return None
    is_same = (mine.file, sampling_for(mine, earlier.plan)) == (theirs.file, sampling_for(theirs, earlier.plan))
    return placed.source if is_same and (placed := earlier.setup.model.environment.fire) else None


def prepare(
    spec: ScenarioSpec, files: SiteFiles | None = None, earlier: Scenario | None = None, fire: Fire | None = None
) -> Scenario:
    """Build and check a scenario. Raises InputError with every problem that can be found at once.

    If an `earlier` scenario has the same site, and its files have not changed since, the two share a plan, a lattice
    and if possible their fields and their fire. A `fire` that is given was read for this scenario's `sampling_for`.
    """
    earlier = earlier if earlier and _has_same_ground(spec, earlier.spec) else None
    site_notes = earlier.site_notes if earlier else Diagnostics(spec.document)
    with site_notes.warning_on_refusal():
        plan = earlier.plan if earlier else build_site(spec, files, site_notes)
    with (diagnostics := site_notes.continued_for(spec.document)).warning_on_refusal():
        return _on_plan(spec, plan, earlier, fire or _fire_already_read(spec, earlier), site_notes, diagnostics)


def _on_plan(
    spec: ScenarioSpec,
    plan: Building,
    earlier: Scenario | None,
    fire: Fire | None,
    site_notes: Diagnostics,
    diagnostics: Diagnostics,
) -> Scenario:
    spec = with_matched_names(spec, plan, diagnostics)
    settings, tables = spec.settings, spec.tables
    lattice, traits = _lattice(spec, plan, earlier.setup.model.lattice if earlier else None, diagnostics)
    named_areas = NamedAreas(plan, lattice, diagnostics)
    devices, routes = place_devices(settings, named_areas), Routes()
    named_areas.landings = {lift.name: lift.landings for lift in devices.lifts}
    gates = [
        named_areas.gate(gate, ("gates", index), traits.step)
        for index, gate in enumerate(settings.gates)
        if gate.has_schedule
    ]
    groups = [
        place_group(index, name, group, tables.get(index), named_areas, devices, routes)
        for index, (name, group) in enumerate(zip(spec.group_names, settings.groups, strict=True))
    ]
    inputs = _model_inputs(spec, named_areas, diagnostics)
    site_fire = place_fire(spec, named_areas, fire)
    if diagnostics.problems:
        build_measures(settings.measure, plan, lattice, False, diagnostics)
        diagnostics.stop_if_refused()

    check_floors(groups, named_areas, devices)
    goals: dict[str, KeyPath] = {
        goal: ("groups", group.index, "goal") for group in reversed(groups) for goal in group.goals
    }
    check_goal_doors(plan, goals, diagnostics)
    check_ways_round(devices, gates, routes, named_areas)
    diagnostics.stop_if_refused()

    routes.add_routes_on_foot(devices.landings)
    quickest = tuple(sorted(routes.quickest))
    exits = np.unique(np.concatenate([np.empty(0, np.int32), *routes.goals]))
    environment = Environment(
        lattice, routes.goals, routes.avoided, gates, plan.cell is not None, inputs, quickest, exits, devices, site_fire
    )
    shared = earlier.setup if earlier and _has_same_routes(spec, environment, earlier) else None
    model = shared.model if shared else model_of(spec.parameters.name)(spec.parameters, environment)
    measures = build_measures(settings.measure, plan, lattice, model.cuts_corners, diagnostics)
    setup = Setup(model, [], measures, settings.duration, settings.measure.snapshots, shared.fields if shared else {})
    room: Ints = np.full(len(lattice), traits.capacity or limits.PEOPLE, np.int8 if traits.capacity == 1 else np.int32)
    spacing = Spacing()
    for group in groups:
        if group.settings.has_positions:
            take_positions(group, named_areas, model, room, spacing)
    diagnostics.stop_if_refused()

    for group in groups:
        count_by_seats(group, named_areas)
        check_goals_reachable(group, named_areas, model, setup.fields_at(0))
        count_by_density(group, named_areas)
        check_stops(group, named_areas, model, setup.fields_at(0))
        check_starts_in_gates(group, devices, named_areas)
        check_lifts_hold(group, devices, routes.avoided[group.any_goal], named_areas)
        check_table(group, traits, setup.fields_at(0), diagnostics)
        if group.settings.start:
            group.cells = with_seats(group, model.standing_cells(group.cells), named_areas)
        count_by_load_factor(group, named_areas, setup.fields_at(0)[group.any_goal])
        set_alarms(group, named_areas)
        if group.settings.source or group.settings.repeat:
            group.queue = index_among(setup.sources, group.cells)
    check_room(groups, room, lattice, diagnostics)
    diagnostics.stop_if_refused()
    lay_out_places(groups, named_areas, environment)
    check_assistance(groups, setup, diagnostics)
    diagnostics.stop_if_refused()
    spec = spec.with_settings(groups=[group.settings for group in groups])
    if cause := size_problem(spec):  # The counts that come from a density are known only now.
        raise spec.document.problem(("groups",), cause)
    digests = {".".join(map(str, key)): file_digest(path) for key, path in spec.files().items()}
    digests |= {
        f"{'.'.join(map(str, key))}: {other.relative_to(path.parent).as_posix()}": file_digest(other)
        for key, path in spec.files().items()
        for other in referenced_files(path)
    }
    digests |= {f"fire.file: {name}": digest for name, digest in site_fire.source.digests.items()} if site_fire else {}
    return Scenario(spec, plan, setup, groups, room, list(dict.fromkeys(diagnostics.warnings)), digests, site_notes)


def retuned(scenario: Scenario, values: dict[str, float]) -> Scenario:
    """Return the scenario with new values for parameters that affect neither its lattice nor its fields."""
    old = scenario.setup.model
    parameters = type(old.parameters).model_validate(old.parameters.model_dump() | values)
    setup = replace(scenario.setup, model=old.with_parameters(parameters))
    return replace(scenario, spec=replace(scenario.spec, parameters=parameters), setup=setup)

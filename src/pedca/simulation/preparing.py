"""Making a scenario ready to run: its lattice, fields and groups, checked against each other."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pedca import limits
from pedca.arrays import Ints
from pedca.engine.model import Surroundings
from pedca.engine.parameters import Traits
from pedca.engine.stage import Stage
from pedca.files.digests import file_digest
from pedca.models.registry import model_of
from pedca.scenario.buildings import build_building
from pedca.scenario.findings import Findings
from pedca.scenario.plans import SiteFiles, build_plan, read_site_files
from pedca.scenario.reading import Script
from pedca.simulation.casting import check_room
from pedca.simulation.measuring import build_measures
from pedca.simulation.memory import available_bytes, needed_bytes
from pedca.simulation.parties import Party, check_floors, check_stops, check_ways_out, find_party, number_among
from pedca.simulation.places import Places
from pedca.simulation.positions import take_positions
from pedca.simulation.routes import Routes
from pedca.simulation.table_checks import check_table
from pedca.site.building import Building
from pedca.site.lattice import Lattice
from pedca.site.narrows import misjudged_openings
from pedca.site.plan import Plan
from pedca.site.rasterise import rasterise
from pedca.site.stacking import Stack, stack_decks

OPENINGS_NAMED = 5


@dataclass(frozen=True, repr=False)
class Scenario:
    """A scenario that has passed every check. Its attributes are private."""

    script: Script
    plan: Plan
    stage: Stage
    parties: list[Party]
    room: Ints
    """How many more can stand in each cell, once those with a listed position have theirs."""
    warnings: list[str]
    digests: dict[str, str]

    def __repr__(self) -> str:
        return (
            f"<pedca scenario {self.script.document.path}: {self.script.parameters.name}, {self.script.people} people>"
        )


def _lattice(script: Script, plan: Plan, findings: Findings) -> tuple[Lattice, Traits]:
    parameters = script.parameters
    native = plan.cell if "map_cell" in parameters.honours else None
    cell = script.settings.site.cell or native or parameters.default_cell
    try:
        traits = parameters.traits(cell)
    except ValueError as error:
        raise script.document.problem(("model",), f"{error}.") from None
    for index, group in enumerate(script.settings.groups):
        if group.speed and (group.speed.max or group.speed.mean or group.speed.median or 0) > traits.fastest:
            findings.refuse(
                ("groups", index, "speed"), f'the model "{parameters.name}" goes no faster than {traits.fastest:g} m/s.'
            )
    if script.settings.duration / traits.step > limits.STEPS:
        findings.refuse(("duration",), f"the duration is more than {limits.STEPS:,} steps of {traits.step:.3g} s.")
    area = sum(deck.plan.free.area for deck in plan.decks) if isinstance(plan, Building) else plan.free.area
    needed, available = needed_bytes(script, area / cell**2, script.settings.duration / traits.step), available_bytes()
    if needed > available and area / cell**2 <= limits.CELLS:  # past the limit, a wrong unit is the likelier cause
        findings.refuse(
            ("site",),
            f"the run needs about {needed / 1e9:,.1f} GB of memory, for {area / cell**2:,.0f} cells and "
            f"{script.people:,} people, and this machine has {available / 1e9:,.1f} GB. Choose a larger site.cell, or "
            "fewer goals or people.",
        )
    findings.stop_if_refused()
    with findings.checking(("site",), "the site"):
        lattice = (
            stack_decks(plan, cell, traits.narrowest)
            if isinstance(plan, Building)
            else rasterise(plan, cell, triangular=traits.triangular, margin=traits.margin, narrowest=traits.narrowest)
        )
    findings.stop_if_refused()
    if plan.elevation is not None and "elevation" not in parameters.honours:
        findings.warn(("site", "elevation"), f'the model "{parameters.name}" takes no notice of slope.')
    # Where people keep off the exact walls, the lattice matters only if it shuts an opening.
    decks = lattice.decks if isinstance(lattice, Stack) else [lattice]
    misjudged = [each for deck in decks for each in misjudged_openings(deck) if not (traits.continuous and each[2])]
    for (x, y), width, seen in misjudged[:OPENINGS_NAMED]:
        findings.warn(
            ("site",),
            f"the opening at ({x:.1f}, {y:.1f}) is {width:.2f} m wide, but {seen:.2f} m in cells of {cell:.3g} m.",
        )
    if len(misjudged) > OPENINGS_NAMED:
        findings.warn(("site",), f"{len(misjudged) - OPENINGS_NAMED} more openings differ by over 15% on the lattice.")
    return lattice, traits


def _model_inputs(script: Script, places: Places, findings: Findings) -> dict[str, Any]:
    for caution in script.parameters.cautions():
        findings.warn(("model",), caution)
    if area := getattr(script.parameters, "fall_area", None):
        return {"fall_area": places.cells([area], ("model", "fall_area"), "fall area")}
    if "network" not in type(script.parameters).model_fields:
        return {}
    from pedca.store.networks import read_network
    from pedca.survey.shipped import shipped_network

    path = script.files().get(("model", "network"))
    with findings.checking(("model", "network")):
        network, synthetic = read_network(path) if path else (shipped_network(), True)
        if synthetic:
            findings.warn(("model",), "the network was trained on a synthetic survey, not on real people.")
        return {"network": network}
    return {}


def prepare(script: Script, files: SiteFiles | None = None) -> Scenario:
    """Raises InputError with every problem that can be told at once."""
    settings, tables, findings = script.settings, script.tables, Findings(script.document)
    plan = (
        build_building(script, findings)
        if settings.site.floors
        else build_plan(script, files or read_site_files(script, findings), findings)
    )
    lattice, traits = _lattice(script, plan, findings)
    places = Places(plan, lattice, findings)
    gates = [places.gate(gate, ("gates", index), traits.step) for index, gate in enumerate(settings.gates)]
    routes = Routes()
    groups = enumerate(zip(script.group_names, settings.groups, strict=True))
    parties = [find_party(index, name, group, tables.get(index), places, routes) for index, (name, group) in groups]
    inputs = _model_inputs(script, places, findings)
    if findings.problems:
        build_measures(settings.measure, plan, lattice, False, findings)
        findings.stop_if_refused()

    check_floors(parties, places)
    findings.stop_if_refused()

    quickest = tuple(sorted(routes.quickest))
    surroundings = Surroundings(lattice, routes.goals, routes.avoided, gates, plan.cell is not None, inputs, quickest)
    model = model_of(script.parameters.name)(script.parameters, surroundings)
    measures = build_measures(settings.measure, plan, lattice, model.cuts_corners, findings)
    stage = Stage(model, [], measures, settings.duration, settings.measure.snapshots)
    room = np.full(len(lattice), traits.capacity or limits.PEOPLE, np.int32)
    for party in parties:
        if party.group.has_positions:
            take_positions(party, places, model, room)
    findings.stop_if_refused()

    for party in parties:
        check_ways_out(party, places, model, stage.fields_at(0))
        check_stops(party, stage.fields_at(0), findings)
        check_table(party, traits, stage.fields_at(0), findings)
        if party.group.source:
            party.queue = number_among(stage.sources, party.cells)
        elif party.group.start:
            party.cells = model.standing_cells(party.cells)
    check_room(parties, room, findings)
    findings.stop_if_refused()
    digests = {".".join(map(str, key)): file_digest(path) for key, path in script.files().items()}
    return Scenario(script, plan, stage, parties, room, list(dict.fromkeys(findings.warnings)), digests)


def retuned(scenario: Scenario, values: dict[str, float]) -> Scenario:
    """The scenario with other values for parameters that shape neither its lattice nor its fields."""
    old = scenario.stage.model
    parameters = type(old.parameters).model_validate(old.parameters.model_dump() | values)
    stage = replace(scenario.stage, model=old.with_parameters(parameters))
    return replace(scenario, script=replace(scenario.script, parameters=parameters), stage=stage)

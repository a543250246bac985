"""What a run's file says of how it was made."""

import json
from typing import Any

import numpy as np
import shapely

from pedca.engine.gates import Cycle
from pedca.simulation.preparing import Scenario
from pedca.simulation.running import frame_steps
from pedca.site.building import Building, Deck
from pedca.site.shapes import Shape, polygons
from pedca.site.stacking import open_walls
from pedca.site.walls import outline
from pedca.version import __version__


def as_text(shapes: dict[str, Shape]) -> dict[str, str]:
    return {name: shapely.to_wkt(shape, rounding_precision=6) for name, shape in shapes.items()}


def _sheet_description(scenario: Scenario, decks: list[Deck], site: dict[str, Any]) -> dict[str, Any]:
    """A floor with its stairs, in the form of a site."""
    measures, own_areas = scenario.stage.measures, {name for deck in decks for name in deck.plan.areas}
    walls = np.concatenate([open_walls(deck, outline(deck.plan.free)[0]) for deck in decks])
    shapes = {
        "walkable": shapely.MultiPolygon([part for deck in decks for part in polygons(deck.plan.free)]),
        "walls": shapely.multilinestrings(walls.reshape(-1, 2, 2)),
        "scenery": decks[0].plan.scenery or shapely.Polygon(),
    }
    shares = {deck.name: deck.shares for deck in decks}
    names = set(shares)
    building: Any = scenario.plan
    flights = [deck for deck in building.decks if deck.flight and names & {deck.name, *deck.flight.floors}]
    unused = {deck.name for deck in flights} - set(site["roles"])

    def here(named: dict[str, str], on: list[Deck]) -> dict[str, str]:
        return {name: text for (name, text), deck in zip(named.items(), on, strict=True) if deck.name in names}

    return as_text(shapes) | {
        "level": decks[0].level,
        "stairs": {
            deck.name: {"edges": deck.flight.edges.tolist(), "mapped": shares.get(deck.name)} for deck in flights
        },
        "areas": {name: text for name, text in site["areas"].items() if name in own_areas - unused},
        "roles": site["roles"],
        "lines": here(site["lines"], measures.line_decks),
        "measured_areas": here(site["measured_areas"], measures.area_decks),
    }


def site_description(scenario: Scenario) -> dict[str, Any]:
    """The site in metres, as JSON data: enough to draw it without its files."""
    plan, measures = scenario.plan, scenario.stage.measures

    gates = [
        {"areas": given.area, "cycle" if isinstance(gate.schedule, Cycle) else "timetable": vars(gate.schedule)}
        for given, gate in zip(scenario.script.settings.gates, scenario.stage.model.surroundings.gates, strict=True)
    ]
    roles = {
        name: "start"
        for group in scenario.script.settings.groups
        for name in group.start or group.source or []
        if name in plan.areas
    }
    roles |= {name: "stop" for party in scenario.parties for leg in party.legs[:-1] for name in leg.areas}
    roles |= {name: "gate" for gate in gates for name in gate["areas"]}
    roles |= {name: "goal" for party in scenario.parties for name in party.goals}
    site: dict[str, Any] = as_text({"walkable": plan.free, "scenery": plan.scenery or shapely.Polygon()}) | {
        "areas": as_text(plan.areas),
        "roles": roles,
        "gates": gates,
        "lines": as_text(measures.lines),
        "measured_areas": as_text(measures.areas),
    }
    if isinstance(plan, Building):
        site["floors"] = {name: _sheet_description(scenario, decks, site) for name, decks in plan.sheets.items()}
    return site


def provenance(scenario: Scenario) -> dict[str, Any]:
    """The attributes that say how a run was made."""
    return {
        "scenario": scenario.script.resolved(),
        "model": scenario.script.parameters.name,
        "cell": scenario.stage.model.lattice.cell,
        "step": scenario.stage.model.traits.step,
        "crs": scenario.plan.frame.crs or "",
        "site": json.dumps(site_description(scenario)),
        "input_digests": json.dumps(scenario.digests),
        "warnings": json.dumps([warning.split(": ", 1)[-1] for warning in scenario.warnings]),
        "frame_rate": 1 / (frame_steps(scenario) * scenario.stage.model.traits.step),
        "pedca_version": __version__,
    }

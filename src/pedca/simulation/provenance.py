"""A run's file says with these attributes how the run was made."""

import json
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely

from pedca.engine.devices import GATE
from pedca.engine.gates import Cycle
from pedca.scenario.preparing import Scenario
from pedca.simulation.running import frame_steps
from pedca.site.building import Building, Surface
from pedca.site.lattice.grid import SQUARE_STEPS
from pedca.site.lattice.stacking import open_walls
from pedca.site.shapes import Shape, parts, polygons
from pedca.site.stairs import Flight
from pedca.site.walls import outline
from pedca.version import __version__

RELIEF_TILES = 100  # The stored heights have this many tiles along the longer side of the site.


def _rounded(shape: Shape) -> str:
    """Return WKT that is rounded to a micrometre. Where that would make the outline cross itself, drop the slivers."""
    text = shapely.to_wkt(shape, rounding_precision=6)
    if all(part.is_valid for part in polygons(shapely.from_wkt(text))):
        return str(text)
    members = [shapely.set_precision(shapely.make_valid(part), 1e-6) for part in parts(shape)]
    valid = shapely.GeometryCollection(members)
    valid = valid if shape.geom_type == "GeometryCollection" else shapely.MultiPolygon(polygons(valid))
    return str(shapely.to_wkt(valid, rounding_precision=6))


def as_text(shapes: dict[str, Shape]) -> dict[str, str]:
    return {name: _rounded(shape) for name, shape in shapes.items()}


def _device_marks(scenario: Scenario, surfaces: set[str]) -> dict[str, Any]:
    """Return the x, y and level of each lift's door on these surfaces, and the x, y and direction of one-way gates."""
    lattice, devices, plan = scenario.setup.model.lattice, scenario.setup.model.environment.devices, scenario.plan
    lifts = {
        lift.name: [*lattice.points[cell].round(3).tolist(), level]
        for lift in devices.lifts
        for floor, cell, level in zip(lift.floors, lift.landings, lift.levels.tolist(), strict=True)
        if floor in surfaces
    }
    arrows = []
    for gate in (other for other in devices.checkpoints if other.kind == GATE and other.name in devices.one_way):
        back = np.array(SQUARE_STEPS)[devices.one_way[gate.name][1]].sum(axis=0)
        if back.any() and plan.surface_with(gate.name).name in surfaces:
            arrows.append(np.append(gate.entrance[:2], -back / np.hypot(*back)).round(3).tolist())
    return {key: marks for key, marks in (("lifts", lifts), ("one_way", arrows)) if marks}


def _aisle_marks(surfaces: Iterable[Surface]) -> dict[str, Any]:
    """Return the bottom and top edges of the stepped aisles on these surfaces."""
    aisles = [aisle for surface in surfaces for aisle in surface.stepped_aisles]
    return {"aisles": [edges.round(6).tolist() for aisle in aisles for edges in aisle.flights()]} if aisles else {}


def _door_marks(surfaces: Iterable[Surface]) -> dict[str, Any]:
    """Return the lines of the doors on these surfaces, and those of the openings that a drawing leaves shut."""
    plans = [surface.plan for surface in surfaces]
    doors = as_text({name: line for plan in plans for name, line in plan.doorways.items()})
    shut = [_rounded(opening.line) for plan in plans for opening in plan.shut]
    return {key: marks for key, marks in (("doors", doors), ("shut", shut)) if marks}


def _relief(plan: Building) -> dict[str, Any]:
    """Return heights that suffice for a picture, by row from the south. They are None where there is no data."""
    if plan.elevation is None:
        return {}
    west, south, east, north = plan.free.bounds
    side = max(east - west, north - south) / RELIEF_TILES
    x, y = (
        low + (np.arange(max(np.ceil((high - low) / side - 1e-6), 2)) + 0.5) * side
        for low, high in ((west, east), (south, north))
    )
    heights = plan.elevation.at(np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2), plan.frame.crs).round(2)
    rows = np.where(np.isnan(heights), np.array(None), heights).reshape(len(y), len(x)).tolist()
    return {"relief": {"corner": [west, south], "side": side, "heights": rows}}


def _flight_description(flight: Flight, mapped: tuple[float, float] | None) -> dict[str, Any]:
    described: dict[str, Any] = {
        "edges": flight.edges.tolist(),
        "mapped": mapped,
        "levels": list(map(float, flight.levels)),
    }
    return described | ({"escalator": "up" if flight.escalator.is_upward else "down"} if flight.escalator else {})


def _sheet_description(scenario: Scenario, surfaces: list[Surface], site: dict[str, Any]) -> dict[str, Any]:
    """Describe a floor with its stairs, in the form of a site."""
    measures, own_areas = scenario.setup.measures, {name for surface in surfaces for name in surface.plan.areas}
    walls = np.concatenate([open_walls(surface, outline(surface.plan.free)[0]) for surface in surfaces])
    shapes = {
        "walkable": shapely.MultiPolygon([part for surface in surfaces for part in polygons(surface.plan.free)]),
        "walls": shapely.multilinestrings(walls.reshape(-1, 2, 2)),
        "scenery": surfaces[0].plan.scenery or shapely.Polygon(),
    }
    shares = {surface.name: surface.shares for surface in surfaces}
    names = set(shares)
    building = scenario.plan
    flights = {
        part.name: part.flight for part in building.surfaces if part.flight and names & {part.name, *part.flight.floors}
    }
    stairs = [members for members in building.area_groups.values() if flights.keys() & members]
    unused = set(flights).union(*stairs) - set(site["roles"])

    def here(named: dict[str, str], on: list[Surface]) -> dict[str, str]:
        return {name: text for (name, text), surface in zip(named.items(), on, strict=True) if surface.name in names}

    return (
        as_text(shapes)
        | _device_marks(scenario, names)
        | _aisle_marks(surfaces)
        | _door_marks(surfaces)
        | {
            "level": surfaces[0].level,
            "decks": [[part.level, _rounded(part.plan.free)] for part in surfaces if not part.flight],
            "stairs": {name: _flight_description(flight, shares.get(name)) for name, flight in flights.items()},
            "areas": {name: text for name, text in site["areas"].items() if name in own_areas - unused},
            "roles": site["roles"],
            "lines": here(site["lines"], measures.line_surfaces),
            "measured_areas": here(site["measured_areas"], measures.area_surfaces),
        }
    )


def site_description(scenario: Scenario) -> dict[str, Any]:
    """Return the site in metres as JSON data, which suffice to draw it without its files."""
    plan, measures = scenario.plan, scenario.setup.measures
    gates = [
        {"areas": list(gate.areas), "cycle" if isinstance(gate.schedule, Cycle) else "timetable": vars(gate.schedule)}
        for gate in scenario.setup.model.environment.gates
        if gate.areas and all(map(plan.members_of, gate.areas))
    ]
    scheduled = {name for gate in gates for name in gate["areas"]}
    checkpoints = scenario.setup.model.environment.devices.checkpoints
    if always_open := [door.name for door in checkpoints if door.kind == GATE and door.name not in scheduled]:
        gates.append({"areas": always_open, "timetable": {"changes": [0.0]}})
    roles = {name: "start" for group in scenario.spec.settings.groups for name in group.start or group.source or []}
    stops = [stop for group in scenario.spec.settings.groups for stop in group.via or []]
    roles = {stop.face: "faced" for stop in stops if isinstance(stop.face, str)} | roles
    roles |= {name: "stop" for group in scenario.groups for leg in group.legs[:-1] for name in leg.areas}
    roles |= {name: "gate" for gate in gates for name in gate["areas"]}
    roles |= {name: "goal" for group in scenario.groups for name in group.goals}
    roles = {area: role for name, role in roles.items() for area in plan.members_of(name)}
    site: dict[str, Any] = as_text({"walkable": plan.free, "scenery": plan.scenery or shapely.Polygon()}) | {
        "areas": as_text(plan.areas),
        "roles": roles,
        "gates": gates,
        "lines": as_text(measures.lines),
        "measured_areas": as_text(measures.areas),
    }
    if plan.has_floors:
        site["floors"] = {name: _sheet_description(scenario, surfaces, site) for name, surfaces in plan.sheets.items()}
    else:
        site |= _device_marks(scenario, {""}) | _aisle_marks(plan.surfaces) | _door_marks(plan.surfaces) | _relief(plan)
    return site


def provenance(scenario: Scenario) -> dict[str, Any]:
    """Return the attributes that say how a run was made."""
    if scenario.described:
        return dict(scenario.described)
    attributes = scenario.spec.parameters.attributes() | {
        "scenario": scenario.spec.resolved(),
        "model": scenario.spec.parameters.name,
        "cell": scenario.setup.model.lattice.cell,
        "step": scenario.setup.model.traits.step,
        "crs": scenario.plan.frame.crs or "",
        "site": json.dumps(site_description(scenario)),
        "input_digests": json.dumps(scenario.digests),
        "warnings": json.dumps([warning.cause for warning in scenario.warnings]),
        "frame_rate": 1 / (frame_steps(scenario) * scenario.setup.model.traits.step),
        "pedca_version": __version__,
    }
    scenario.described.update(attributes)
    return attributes

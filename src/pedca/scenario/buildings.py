"""The building that `site.floors` and `site.stairs` describe."""

from collections import Counter
from dataclasses import replace

import shapely

from pedca.errors import suggestion
from pedca.files.documents import KeyPath
from pedca.scenario.diagnostics import Diagnostics
from pedca.scenario.plans import build_plan, read_site_files
from pedca.scenario.reading import ScenarioSpec
from pedca.scenario.schema import StairSettings
from pedca.site.building import Building, Surface
from pedca.site.plan import Plan
from pedca.site.shapes import Shape, parse_wkt, polygons
from pedca.site.stairs import HEADROOM, NARROWEST_FLIGHT, SNAP, Flight, edge_ends, flight_between, without_flights

ENDS = ("bottom", "top")
Portals = dict[str, list[tuple[str, Shape]]]


def _floor_plans(spec: ScenarioSpec, diagnostics: Diagnostics) -> dict[str, Plan]:
    """With each area under a name of its own."""
    floors = spec.settings.site.floors
    plans = {name: build_plan(spec, read_site_files(spec, diagnostics, name), diagnostics, name) for name in floors}
    first, *_ = plans
    uses = Counter(area for plan in plans.values() for area in plan.areas)
    for name, plan in plans.items():
        key = ("site", "floors", name)
        if plan.frame.crs != plans[first].frame.crs:
            diagnostics.refuse(key, f'the floors "{first}" and "{name}" are in different coordinate systems.')
        # A reader may give the same name on every floor, and the user cannot change it.
        renamed = {area: f"{name}_{area}" for area in plan.areas if uses[area] > 1 and area not in floors[name].areas}
        for area, new in renamed.items():
            diagnostics.warn(
                key, f'the file\'s area "{area}" has a namesake on another floor, so it is called "{new}".'
            )
            if new in plan.areas:
                diagnostics.refuse((*key, "areas", new), f'the name "{new}" is used twice on the floor "{name}".')
        plans[name] = replace(plan, areas={renamed.get(area, area): shape for area, shape in plan.areas.items()})
    return plans


def _check_names(plans: dict[str, Plan], stairs: list[str], diagnostics: Diagnostics) -> None:
    owners: dict[str, str] = {}
    for floor, plan in plans.items():
        for area in plan.areas:
            if area in owners:
                cause = f'the name "{area}" is used twice: for {owners[area]}, and on "{floor}". Give each its own.'
                diagnostics.refuse(("site", "floors", floor, "areas", area), cause)
            owners[area] = f'an area on "{floor}"'
    owners |= dict.fromkeys(plans, "a floor")
    for index, name in enumerate(stairs):
        if name in owners:
            cause = f'the name "{name}" is used twice: for {owners[name]}, and for this stair. Give each its own.'
            diagnostics.refuse(("site", "stairs", index, "name"), cause)
        owners[name] = "another stair"


def _flight(
    spec: ScenarioSpec, key: KeyPath, name: str, stair: StairSettings, plans: dict[str, Plan], diagnostics: Diagnostics
) -> Flight | None:
    ends = []
    for side, end in zip(ENDS, (stair.bottom, stair.top), strict=True):
        if end.floor not in plans:
            cause = f'the stair "{name}": there is no floor "{end.floor}". {suggestion(end.floor, plans)}'
            diagnostics.refuse((*key, side, "floor"), cause)
            continue
        with diagnostics.checking((*key, side, "edge"), f'the {side} edge of the stair "{name}"'):
            ends.append(edge_ends(plans[end.floor].frame.shape(parse_wkt(end.edge))))
    if len(ends) == 2:
        floors, below, above = spec.settings.site.floors, stair.bottom.floor, stair.top.floor
        with diagnostics.checking(key, f'the stair "{name}"'):
            return flight_between(ends[0], ends[1], (floors[below].level, floors[above].level), (below, above))
    return None


def _join(spec: ScenarioSpec, plans: dict[str, Plan], flights: dict[str, Flight], diagnostics: Diagnostics) -> Portals:
    """Cut the stairs out of the plans, and find where each leads onto its floors."""
    portals: Portals = {name: [] for name in (*plans, *flights)}
    for floor, plan in plans.items():
        level, ends = spec.settings.site.floors[floor].level, []
        for index, (name, flight) in enumerate(flights.items()):
            ends += [(index, name, flight, edge) for edge in (0, 1) if flight.floors[edge] == floor]
        filled = shapely.union_all([plan.free, *(flight.landing(edge, plan.free)[1] for *_, flight, edge in ends)])
        free = without_flights(filled, level, list(flights.values()))
        plans[floor] = replace(plan, free=free)
        for index, name, flight, edge in ends:
            key, whole = ("site", "stairs", index, ENDS[edge], "edge"), shapely.LineString(flight.edges[edge])
            lines = flight.landing(edge, free)[0]
            subject = f'the {ENDS[edge]} edge of the stair "{name}", at ({whole.centroid.x:g}, {whole.centroid.y:g}),'
            if max((line.length for line in lines), default=0) < NARROWEST_FLIGHT - 1e-3:
                gap = whole.distance(plan.free)
                hint = f"It is {gap:.3g} m away." if gap > SNAP else "The floor must go on beyond it, clear of walls."
                diagnostics.refuse(key, f'{subject} does not lead onto the floor "{floor}". {hint}')
            elif (width := sum(line.length for line in lines)) < whole.length - SNAP:
                diagnostics.warn(
                    key, f'{subject} is {whole.length:.3g} m wide, but {width:.3g} m of it meet "{floor}".'
                )
            portals[floor] += [(name, line) for line in lines]
            portals[name] += [(floor, line) for line in lines]
        if free.is_empty:
            diagnostics.refuse(("site", "floors", floor), f'the stairs cover the whole floor "{floor}".')
    return portals


def _check_headroom(surfaces: list[Surface], keys: list[KeyPath], diagnostics: Diagnostics) -> None:
    shapes = [surface.plan.free for surface in surfaces]
    for one, other in shapely.STRtree(shapes).query(shapes).T:
        lowest = surfaces[other].flight.levels[0] if surfaces[other].flight else surfaces[other].level
        is_near = one < other and surfaces[one].level + HEADROOM > lowest
        if is_near and (point := surfaces[one].lacks_headroom_with(surfaces[other])) is not None:
            diagnostics.refuse(
                keys[other],
                f'"{surfaces[one].name}" and "{surfaces[other].name}" lie over each other at ({point[0]:.3g}, '
                f"{point[1]:.3g}), less than {HEADROOM:g} m apart. Check their levels, which are in metres.",
            )


def build_building(spec: ScenarioSpec, diagnostics: Diagnostics) -> Building:
    site, plans = spec.settings.site, _floor_plans(spec, diagnostics)
    names = [stair.name or f"stair_{number}" for number, stair in enumerate(site.stairs, 1)]
    _check_names(plans, names, diagnostics)
    keys: list[KeyPath] = [("site", "stairs", index) for index in range(len(names))]
    found = [_flight(spec, *each, plans, diagnostics) for each in zip(keys, names, site.stairs, strict=True)]
    diagnostics.stop_if_refused()
    flights = {name: flight for name, flight in zip(names, found, strict=True) if flight}
    portals, frame = _join(spec, plans, flights, diagnostics), next(iter(plans.values())).frame
    diagnostics.stop_if_refused()
    surfaces = [Surface(name, plan, site.floors[name].level, portals[name]) for name, plan in plans.items()]
    for name, flight in flights.items():
        plan = Plan(shapely.MultiPolygon([flight.strip]), {name: flight.strip}, plans[flight.floors[1]].frame)
        surfaces.append(Surface(name, plan, flight.levels[1], portals[name], flight))
    _check_headroom(surfaces, [*(("site", "floors", name) for name in plans), *keys], diagnostics)
    diagnostics.stop_if_refused()
    free = shapely.MultiPolygon(polygons(shapely.union_all([surface.plan.free for surface in surfaces])))
    areas = {name: area for surface in surfaces for name, area in surface.plan.areas.items()}
    return Building(free, areas, frame, surfaces=tuple(surfaces))

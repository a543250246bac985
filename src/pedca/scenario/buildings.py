"""The building that `site.floors` and `site.stairs` describe."""

from collections import Counter
from dataclasses import replace

import shapely

from pedca.errors import suggestion
from pedca.files.documents import Key
from pedca.scenario.findings import Findings
from pedca.scenario.plans import build_plan, read_site_files
from pedca.scenario.reading import Script
from pedca.scenario.schema import Stair
from pedca.site.building import Building, Deck
from pedca.site.plan import Plan
from pedca.site.shapes import Shape, parse_wkt, polygons
from pedca.site.stairs import HEADROOM, NARROWEST_FLIGHT, SNAP, Flight, edge_ends, flight_between, without_flights

ENDS = ("bottom", "top")
Portals = dict[str, list[tuple[str, Shape]]]


def _floor_plans(script: Script, findings: Findings) -> dict[str, Plan]:
    """With each area under a name of its own."""
    floors = script.settings.site.floors
    plans = {name: build_plan(script, read_site_files(script, findings, name), findings, name) for name in floors}
    first, *_ = plans
    uses = Counter(area for plan in plans.values() for area in plan.areas)
    for name, plan in plans.items():
        key = ("site", "floors", name)
        if plan.frame.crs != plans[first].frame.crs:
            findings.refuse(key, f'the floors "{first}" and "{name}" are in different coordinate systems.')
        # A reader may give the same name on every floor, and the user cannot change it.
        renamed = {area: f"{name}_{area}" for area in plan.areas if uses[area] > 1 and area not in floors[name].areas}
        for area, new in renamed.items():
            findings.warn(key, f'the file\'s area "{area}" has a namesake on another floor, so it is called "{new}".')
            if new in plan.areas:
                findings.refuse((*key, "areas", new), f'the name "{new}" is used twice on the floor "{name}".')
        plans[name] = replace(plan, areas={renamed.get(area, area): shape for area, shape in plan.areas.items()})
    return plans


def _check_names(plans: dict[str, Plan], stairs: list[str], findings: Findings) -> None:
    owners: dict[str, str] = {}
    for floor, plan in plans.items():
        for area in plan.areas:
            if area in owners:
                cause = f'the name "{area}" is used twice: for {owners[area]}, and on "{floor}". Give each its own.'
                findings.refuse(("site", "floors", floor, "areas", area), cause)
            owners[area] = f'an area on "{floor}"'
    owners |= dict.fromkeys(plans, "a floor")
    for index, name in enumerate(stairs):
        if name in owners:
            cause = f'the name "{name}" is used twice: for {owners[name]}, and for this stair. Give each its own.'
            findings.refuse(("site", "stairs", index, "name"), cause)
        owners[name] = "another stair"


def _flight(
    script: Script, key: Key, name: str, stair: Stair, plans: dict[str, Plan], findings: Findings
) -> Flight | None:
    ends = []
    for side, end in zip(ENDS, (stair.bottom, stair.top), strict=True):
        if end.floor not in plans:
            cause = f'the stair "{name}": there is no floor "{end.floor}". {suggestion(end.floor, plans)}'
            findings.refuse((*key, side, "floor"), cause)
            continue
        with findings.checking((*key, side, "edge"), f'the {side} edge of the stair "{name}"'):
            ends.append(edge_ends(plans[end.floor].frame.shape(parse_wkt(end.edge))))
    if len(ends) == 2:
        floors, below, above = script.settings.site.floors, stair.bottom.floor, stair.top.floor
        with findings.checking(key, f'the stair "{name}"'):
            return flight_between(ends[0], ends[1], (floors[below].level, floors[above].level), (below, above))
    return None


def _join(script: Script, plans: dict[str, Plan], flights: dict[str, Flight], findings: Findings) -> Portals:
    """Cut the stairs out of the plans, and find where each leads onto its floors."""
    portals: Portals = {name: [] for name in (*plans, *flights)}
    for floor, plan in plans.items():
        level, ends = script.settings.site.floors[floor].level, []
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
                findings.refuse(key, f'{subject} does not lead onto the floor "{floor}". {hint}')
            elif (width := sum(line.length for line in lines)) < whole.length - SNAP:
                findings.warn(key, f'{subject} is {whole.length:.3g} m wide, but {width:.3g} m of it meet "{floor}".')
            portals[floor] += [(name, line) for line in lines]
            portals[name] += [(floor, line) for line in lines]
        if free.is_empty:
            findings.refuse(("site", "floors", floor), f'the stairs cover the whole floor "{floor}".')
    return portals


def _check_headroom(decks: list[Deck], keys: list[Key], findings: Findings) -> None:
    shapes = [deck.plan.free for deck in decks]
    for one, other in shapely.STRtree(shapes).query(shapes).T:
        lowest = decks[other].flight.levels[0] if decks[other].flight else decks[other].level
        is_near = one < other and decks[one].level + HEADROOM > lowest
        if is_near and (point := decks[one].lacks_headroom_with(decks[other])) is not None:
            findings.refuse(
                keys[other],
                f'"{decks[one].name}" and "{decks[other].name}" lie over each other at ({point[0]:.3g}, '
                f"{point[1]:.3g}), less than {HEADROOM:g} m apart. Check their levels, which are in metres.",
            )


def build_building(script: Script, findings: Findings) -> Building:
    site, plans = script.settings.site, _floor_plans(script, findings)
    names = [stair.name or f"stair_{number}" for number, stair in enumerate(site.stairs, 1)]
    _check_names(plans, names, findings)
    keys: list[Key] = [("site", "stairs", index) for index in range(len(names))]
    found = [_flight(script, *each, plans, findings) for each in zip(keys, names, site.stairs, strict=True)]
    findings.stop_if_refused()
    flights = {name: flight for name, flight in zip(names, found, strict=True) if flight}
    portals, frame = _join(script, plans, flights, findings), next(iter(plans.values())).frame
    findings.stop_if_refused()
    decks = [Deck(name, plan, site.floors[name].level, portals[name]) for name, plan in plans.items()]
    for name, flight in flights.items():
        plan = Plan(shapely.MultiPolygon([flight.strip]), {name: flight.strip}, plans[flight.floors[1]].frame)
        decks.append(Deck(name, plan, flight.levels[1], portals[name], flight))
    _check_headroom(decks, [*(("site", "floors", name) for name in plans), *keys], findings)
    findings.stop_if_refused()
    free = shapely.MultiPolygon(polygons(shapely.union_all([deck.plan.free for deck in decks])))
    areas = {name: area for deck in decks for name, area in deck.plan.areas.items()}
    return Building(free, areas, frame, decks=tuple(decks))

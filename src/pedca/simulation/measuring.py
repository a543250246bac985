"""A scenario's `measure` section, in metres."""

import numpy as np
import shapely

from pedca.errors import suggestion
from pedca.measures.maps import tile_lattice
from pedca.measures.meter import Measures
from pedca.scenario.findings import Findings
from pedca.scenario.schema import Measure, Measured
from pedca.simulation.places import find_deck, part_with
from pedca.site.building import Building, Deck
from pedca.site.lattice import Lattice
from pedca.site.plan import Plan
from pedca.site.shapes import Shape, ShapeError, parse_wkt, parts, polygons
from pedca.site.stacking import Stack

INTO_WALL = 3.0  # metres


def _into_walls(line: Shape, free: Shape) -> Shape:
    """The line, carried on into the walls that it ends at, to catch steps that bend round a corner there."""
    pieces = parts(line)
    for corners in map(shapely.get_coordinates, parts(shapely.remove_repeated_points(line))):
        for end, before in ((corners[0], corners[1]), (corners[-1], corners[-2])):
            onward = shapely.LineString([end, end + INTO_WALL * (end - before) / np.hypot(*(end - before))])
            pieces += [part for part in parts(onward.difference(free)) if part.distance(shapely.Point(end)) < 1e-6]
    return shapely.MultiLineString(pieces)


def _locate(given: Measured, plan: Plan) -> tuple[Shape, Plan, list[Deck]]:
    """The shape in metres, and what it is on: as a plan, and in a building as a deck."""
    shape = parse_wkt(given.shape)

    def meets(own: Plan) -> float:
        shared = own.frame.shape(shape).intersection(own.free)
        return float(shared.area if polygons(shape) else shared.length)

    number = find_deck(plan, given.floor, meets)
    decks = [plan.decks[number]] if isinstance(plan, Building) else []
    own = decks[0].plan if decks else plan
    return own.frame.shape(shape), own, decks


def build_measures(settings: Measure, plan: Plan, lattice: Lattice, cuts_corners: bool, findings: Findings) -> Measures:
    lines, areas, line_decks, area_decks = {}, {}, [], []
    for name, given in settings.lines.items():
        with findings.checking(key := ("measure", "lines", name)):
            line, own, decks = _locate(given, plan)
            if any(part.geom_type != "LineString" for part in parts(line)):
                findings.refuse(key, f'the line "{name}" should be a LINESTRING.')
            elif not line.dwithin(own.free, 1e-6):
                findings.refuse(key, f'the line "{name}" lies outside the site, or inside an obstacle.')
            else:
                lines[name] = _into_walls(line, own.free) if cuts_corners else line
                line_decks += decks
    for name, given in settings.areas.items():
        with findings.checking(key := ("measure", "areas", name)):
            if given.shape in plan.areas:
                area, own = plan.areas[given.shape], part_with(plan, lattice, given.shape).plan
                decks = [plan.decks[plan.deck_of_area[given.shape]]] if isinstance(plan, Building) else []
            elif "(" not in given.shape:
                raise ShapeError(
                    f'"{given.shape}" is neither WKT nor an area. {suggestion(given.shape, plan.areas)}'.rstrip(".")
                )
            else:
                area, own, decks = _locate(given, plan)
            areas[name] = shapely.MultiPolygon(polygons(shapely.union_all(polygons(area)).intersection(own.free)))
            area_decks += decks
            if areas[name].is_empty:
                findings.refuse(key, f'the area "{name}" should be a polygon with some walkable ground in it.')
    if isinstance(plan, Building) and isinstance(lattice, Stack):
        tiling = tile_lattice(lattice, settings.tile, list(plan.sheets), lattice.sheet_of_cell(plan))
    else:
        tiling = tile_lattice(lattice, settings.tile, [], 0)
    return Measures(
        lines, areas, tiling, settings.speed_window, settings.congestion, settings.interval, line_decks, area_decks
    )

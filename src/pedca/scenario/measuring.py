"""A scenario's `measure` section, in metres."""

import numpy as np
import shapely

from pedca.arrays import Ints
from pedca.errors import suggestion
from pedca.measures.crushes import SQUARE_SIDE, squares_of
from pedca.measures.maps import tile_lattice
from pedca.measures.recorders import Measures
from pedca.scenario.diagnostics import Diagnostics
from pedca.scenario.named_areas import find_surface, surface_lattice_with
from pedca.scenario.schema import MeasuredShape, MeasureSettings
from pedca.scenario.written_shapes import place_shape
from pedca.site.building import Building, Surface
from pedca.site.lattice.cells import Lattice
from pedca.site.lattice.stacking import BuildingLattice
from pedca.site.plan import Plan
from pedca.site.shapes import Shape, ShapeError, parts, polygons

INTO_WALL = 3.0  # metres


def _into_walls(line: Shape, free: Shape) -> Shape:
    """The line, carried on into the walls that it ends at, to catch steps that bend round a corner there."""
    pieces = parts(line)
    for corners in map(shapely.get_coordinates, parts(shapely.remove_repeated_points(line))):
        for end, before in ((corners[0], corners[1]), (corners[-1], corners[-2])):
            onward = shapely.LineString([end, end + INTO_WALL * (end - before) / np.hypot(*(end - before))])
            pieces += [part for part in parts(onward.difference(free)) if part.distance(shapely.Point(end)) < 1e-6]
    return shapely.MultiLineString(pieces)


def _locate(given: MeasuredShape, plan: Plan) -> tuple[Shape, Plan, list[Surface]]:
    """The shape in metres, and what it is on: as a plan, and in a building as a surface."""

    def meets(own: Plan) -> float:
        shared = (shape := place_shape(given.shape, own.frame)).intersection(own.free)
        return float(shared.area if polygons(shape) else shared.length)

    number = find_surface(plan, given.floor, meets)
    surfaces = [plan.surfaces[number]] if isinstance(plan, Building) else []
    own = surfaces[0].plan if surfaces else plan
    return place_shape(given.shape, own.frame), own, surfaces


def _surfaces_of(areas: list[str], plan: Plan) -> list[Surface]:
    return [plan.surfaces[plan.surface_of_area[area]] for area in areas] if isinstance(plan, Building) else []


def build_measures(
    settings: MeasureSettings, plan: Plan, lattice: Lattice, cuts_corners: bool, diagnostics: Diagnostics
) -> Measures:
    lines, areas, line_surfaces, area_surfaces = {}, {}, [], []
    for name, given in settings.lines.items():
        with diagnostics.checking(key := ("measure", "lines", name)):
            line, own, surfaces = _locate(given, plan)
            if any(part.geom_type != "LineString" for part in parts(line)):
                diagnostics.refuse(key, f'the line "{name}" should be {{line: [[x, y], ...]}}, or a LINESTRING.')
            elif not line.dwithin(own.free, 1e-6):
                diagnostics.refuse(key, f'the line "{name}" lies outside the site, or inside an obstacle.')
            else:
                lines[name] = _into_walls(line, own.free) if cuts_corners else line
                line_surfaces += surfaces
    for name, line in plan.doorways.items():
        if name not in settings.lines:
            free = surface_lattice_with(plan, lattice, name).plan.free
            lines[name] = _into_walls(line, free) if cuts_corners else line
            line_surfaces += _surfaces_of([name], plan)
    for name, given in settings.areas.items():
        with diagnostics.checking(key := ("measure", "areas", name)):
            members = plan.members_of(given.shape) if isinstance(given.shape, str) else []
            if members:
                surfaces = _surfaces_of(members, plan)
                if len(set(map(id, surfaces))) > 1:
                    raise ShapeError(f'"{given.shape}" is on several floors or flights. Measure one, as "{members[0]}"')
                area = shapely.GeometryCollection([plan.areas[member] for member in members])
                own, surfaces = surface_lattice_with(plan, lattice, members[0]).plan, surfaces[:1]
            elif isinstance(given.shape, str) and "(" not in given.shape:
                raise ShapeError(
                    f'"{given.shape}" is neither WKT nor an area. {suggestion(given.shape, plan.areas)}'.rstrip(".")
                )
            else:
                area, own, surfaces = _locate(given, plan)
            areas[name] = shapely.MultiPolygon(polygons(shapely.union_all(polygons(area)).intersection(own.free)))
            area_surfaces += surfaces
            if areas[name].is_empty:
                diagnostics.refuse(key, f'the area "{name}" should be a polygon with some walkable ground in it.')
    floors: tuple[list[str], Ints | int] = ([], 0)
    if isinstance(plan, Building) and isinstance(lattice, BuildingLattice):
        floors = (list(plan.sheets), lattice.sheet_of_cell(plan))
    tilings = {side: tile_lattice(lattice, side, *floors) for side in {settings.tile, SQUARE_SIDE}}
    return Measures(
        lines,
        areas,
        tilings[settings.tile],
        settings.speed_window,
        settings.congestion,
        settings.interval,
        line_surfaces,
        area_surfaces,
        squares_of(tilings[SQUARE_SIDE], lattice),
        settings.crush,
    )

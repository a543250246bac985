"""A scenario's `measure` section, in metres."""

import numpy as np
import shapely

from pedca.errors import suggestion
from pedca.measures.clearance import zones_of
from pedca.measures.crushes import SQUARE_SIDE, squares_of
from pedca.measures.distances import inclines_of
from pedca.measures.recorders import Measures
from pedca.measures.service import stair_tiles
from pedca.measures.tiling import tile_lattice
from pedca.scenario.diagnostics import Diagnostics
from pedca.scenario.named_areas import SurfaceLattice, find_surface
from pedca.scenario.schema import MeasuredShape, MeasureSettings
from pedca.scenario.written_shapes import place_shape
from pedca.site.building import Building, Surface
from pedca.site.lattice.cells import Lattice
from pedca.site.plan import Plan
from pedca.site.shapes import Shape, ShapeError, parts, polygons

INTO_WALL = 3.0  # metres


def _into_walls(line: Shape, free: Shape) -> Shape:
    """Extend the line into the walls at which it ends, to catch steps that cut a corner there."""
    pieces = parts(line)
    for corners in map(shapely.get_coordinates, parts(shapely.remove_repeated_points(line))):
        for end, before in ((corners[0], corners[1]), (corners[-1], corners[-2])):
            extension = shapely.LineString([end, end + INTO_WALL * (end - before) / np.hypot(*(end - before))])
            pieces += [part for part in parts(extension.difference(free)) if part.distance(shapely.Point(end)) < 1e-6]
    return shapely.MultiLineString(pieces)


def _locate(measured: MeasuredShape, plan: Building) -> tuple[Shape, Surface]:
    """Return the shape in metres, and the surface that it is on."""

    def meets(candidate: Plan) -> float:
        shared = (shape := place_shape(measured.shape, candidate.frame)).intersection(candidate.free)
        return float(shared.area if polygons(shape) else shared.length)

    surface = plan.surfaces[find_surface(plan, measured.floor, meets)]
    return place_shape(measured.shape, surface.plan.frame), surface


def build_measures(
    settings: MeasureSettings, plan: Building, lattice: Lattice, cuts_corners: bool, diagnostics: Diagnostics
) -> Measures:
    lines, areas, line_surfaces, area_surfaces = {}, {}, [], []
    for name, measured in settings.lines.items():
        with diagnostics.checking(key := ("measure", "lines", name)):
            line, surface = _locate(measured, plan)
            if any(part.geom_type != "LineString" for part in parts(line)):
                diagnostics.refuse(key, f'the line "{name}" should be {{line: [[x, y], ...]}}, or a LINESTRING.')
            elif not line.dwithin(surface.plan.free, 1e-6):
                diagnostics.refuse(key, f'the line "{name}" lies outside the site, or inside an obstacle.')
            else:
                lines[name] = _into_walls(line, surface.plan.free) if cuts_corners else line
                line_surfaces.append(surface)
    for name, line in plan.doorways.items():
        if name not in settings.lines:
            line_surfaces.append(surface := plan.surface_with(name))
            lines[name] = _into_walls(line, surface.plan.free) if cuts_corners else line
    for name, measured in settings.areas.items():
        with diagnostics.checking(key := ("measure", "areas", name)):
            members = plan.members_of(measured.shape) if isinstance(measured.shape, str) else []
            if members:
                if len(set(map(plan.surface_with, members))) > 1:
                    advice = f'Measure one, as "{members[0]}"'
                    raise ShapeError(f'"{measured.shape}" is on several floors or flights. {advice}')
                area = shapely.GeometryCollection([plan.areas[member] for member in members])
                surface = plan.surface_with(members[0])
            elif isinstance(measured.shape, str) and "(" not in measured.shape:
                hint = suggestion(measured.shape, plan.areas).rstrip(".")
                raise ShapeError(f'"{measured.shape}" is neither WKT nor an area. {hint}')
            else:
                area, surface = _locate(measured, plan)
            floor = SurfaceLattice(surface.plan, lattice.surfaces[plan.surface_numbers[surface.name]], 0).floor
            walkable = shapely.union_all(polygons(area)).intersection(floor)
            areas[name] = shapely.MultiPolygon(polygons(walkable))
            area_surfaces.append(surface)
            if areas[name].is_empty:
                diagnostics.refuse(key, f'the area "{name}" should be a polygon with some walkable ground in it.')
    tilings = {side: tile_lattice(plan, lattice, side) for side in {settings.tile, SQUARE_SIDE}}
    return Measures(
        lines,
        areas,
        tilings[settings.tile],
        settings.speed_window,
        settings.congestion,
        settings.interval,
        line_surfaces,
        area_surfaces,
        squares_of(tilings[SQUARE_SIDE]),
        settings.crush,
        inclines_of(plan, lattice),
        zones_of(plan, lattice),
        stair_tiles(tilings[settings.tile], lattice),
    )

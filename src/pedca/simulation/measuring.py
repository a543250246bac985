"""A scenario's `measure` section, in metres."""

import numpy as np
import shapely

from pedca.measures.maps import tile_lattice
from pedca.measures.meter import Measures
from pedca.scenario.findings import Findings
from pedca.scenario.plans import shape_reader
from pedca.scenario.schema import Measure
from pedca.site.lattice import Lattice
from pedca.site.plan import Plan
from pedca.site.shapes import Shape, parts, polygons

INTO_WALL = 3.0  # metres


def _into_walls(line: Shape, free: Shape) -> Shape:
    """The line, carried on into the walls that it ends at, to catch steps that bend round a corner there."""
    pieces = parts(line)
    for corners in map(shapely.get_coordinates, parts(shapely.remove_repeated_points(line))):
        for end, before in ((corners[0], corners[1]), (corners[-1], corners[-2])):
            onward = shapely.LineString([end, end + INTO_WALL * (end - before) / np.hypot(*(end - before))])
            pieces += [part for part in parts(onward.difference(free)) if part.distance(shapely.Point(end)) < 1e-6]
    return shapely.MultiLineString(pieces)


def build_measures(settings: Measure, plan: Plan, lattice: Lattice, cuts_corners: bool, findings: Findings) -> Measures:
    read = shape_reader(plan.frame, findings)
    lines, areas = {}, {}
    for name, text in settings.lines.items():
        key = ("measure", "lines", name)
        line = read(key, text)
        if any(part.geom_type != "LineString" for part in parts(line)):
            findings.refuse(key, f'the line "{name}" should be a LINESTRING.')
        elif not line.is_empty and not line.intersects(plan.free):
            findings.refuse(key, f'the line "{name}" lies outside the site, or inside an obstacle.')
        else:
            lines[name] = _into_walls(line, plan.free) if cuts_corners else line
    for name, text in settings.areas.items():
        key = ("measure", "areas", name)
        area = plan.areas[text] if text in plan.areas else read(key, text)
        areas[name] = shapely.MultiPolygon(polygons(shapely.union_all(polygons(area)).intersection(plan.free)))
        if areas[name].is_empty and not area.is_empty:
            findings.refuse(key, f'the area "{name}" should be a polygon with some walkable ground in it.')
    tiling = tile_lattice(lattice, settings.tile)
    return Measures(lines, areas, tiling, settings.speed_window, settings.congestion, settings.interval)

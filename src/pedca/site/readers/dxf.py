"""DXF plans, whose layers say what is walkable, what is in the way, and where people start and leave."""

from functools import cache
from pathlib import Path

import numpy as np
import shapely

from pedca.arrays import Floats
from pedca.errors import problem_at, suggestion
from pedca.site.frame import METRES_PER_UNIT
from pedca.site.plan import Drawing
from pedca.site.readers.roles import ReadingOptions, assemble, no_shapes, placed, role_named
from pedca.site.shapes import Shape, ShapeError, checked, parts, polygons

INSUNITS = {1: 0.0254, 2: 0.3048, 4: 0.001, 5: 0.01, 6: 1.0, 7: 1000.0, 10: 0.9144, 14: 0.1, 21: 1200 / 3937}
TOLERANCE = 0.005  # metres: for curves, and for ends that should meet


def _joined(lines: list[Floats], tolerance: float) -> list[Floats]:
    """The lines with ends that nearly meet made to meet, and without those of no length."""
    from scipy.spatial import cKDTree

    lines = [line for line in lines if np.ptp(line, axis=0).max() > tolerance]
    if lines:
        ends, which = np.unique(np.concatenate([line[[0, -1]] for line in lines]), axis=0, return_inverse=True)
        first_near = cKDTree(ends).query(ends, k=8, distance_upper_bound=tolerance)[1].min(axis=1)
        for line, (start, end) in zip(lines, first_near[which].reshape(-1, 2), strict=True):
            line[0], line[-1] = ends[start], ends[end]
    return lines


def _outlines(lines: list[Floats], tolerance: float) -> tuple[list[Shape], list[Shape]]:
    """The closed outlines, whether drawn whole or in loose pieces; and the lines that are part of none."""
    closed, loose = [], []
    for line in _joined(lines, tolerance):
        if len(line) > 3 and (line[0] == line[-1]).all() and shapely.convex_hull(shapely.multipoints(line)).area > 0:
            closed.append(checked(shapely.Polygon(line)))
        else:
            loose.append(shapely.LineString(line))
    faces, *left_over = shapely.polygonize_full(parts(shapely.union_all(loose)))
    closed += [shapely.Polygon(face.exterior) for face in polygons(faces)]
    distinct = {shapely.normalize(outline).wkb: outline for outline in closed}
    return list(distinct.values()), parts(shapely.line_merge(shapely.union_all(left_over)))


def _floor(outlines: list[Shape], loose: list[Shape], notes: list[str]) -> list[Shape]:
    """An outline inside another is a hole in it."""
    if loose:
        longest = max(loose, key=lambda line: line.length)
        ends = " and ".join(f"({x:g}, {y:g})" for x, y in (longest.coords[0], longest.coords[-1]))
        if not outlines or longest.envelope.area > 0.5 * max(outline.envelope.area for outline in outlines):
            raise ShapeError(f"the outline does not close: it has loose ends at {ends}")
        notes.append(
            f"{len(loose)} open lines on the walkable layer are left out, such as that between {ends}. Walls belong "
            "on the obstacles' layer."
        )
    if not outlines:
        return []
    outer, inner = shapely.STRtree(outlines).query(outlines, "contains_properly")
    depth = np.bincount(inner, minlength=len(outlines))
    floor = []
    for index in np.flatnonzero(depth % 2 == 0):
        holes = inner[np.searchsorted(outer, index) : np.searchsorted(outer, index + 1)]
        floor.append(
            outlines[index].difference(
                shapely.union_all([outlines[hole] for hole in holes if depth[hole] == depth[index] + 1])
            )
        )
    return floor


def _solids(outlines: list[Shape], shapes: dict[str, list[Shape]]) -> list[Shape]:
    """An outline round a start, or round most of the floor, is a wall and not a block."""
    floor = sum(shape.area for shape in shapes["walkable"])
    starts = shapely.MultiPoint([start.centroid for start in shapes["starts"]])
    encloses = (
        outline.area > 0.9 * floor or (outline.area > 0.25 * floor and outline.intersects(starts))
        for outline in outlines
    )
    return [
        shapely.LineString(outline.exterior) if is_wall else outline
        for outline, is_wall in zip(outlines, encloses, strict=True)
    ]


def read_dxf(path: Path, options: ReadingOptions) -> Drawing:
    from pedca.site.readers.dxf_entities import lines_by_layer, open_dxf

    document = open_dxf(path)
    scale = INSUNITS.get(document.header.get("$INSUNITS", 0))
    tolerance = TOLERANCE / (METRES_PER_UNIT[options.unit] if options.unit else scale or 1.0)
    role_of = cache(lambda layer: role_named(layer, options))
    layers = lines_by_layer(document, path, role_of, tolerance)
    for name in (name for names in options.layers.values() for name in names):
        if name.lower() not in map(str.lower, layers):
            raise problem_at(path, None, f'nothing is drawn on a layer "{name}". {suggestion(name, layers)}')
    if "walkable" not in map(role_of, layers):
        cause = f"no layer is named jps-walkablearea. Say which is with site.layers.walkable. {suggestion('', layers)}"
        raise problem_at(path, None, cause)
    shapes = no_shapes()
    notes: list[str] = []
    for role in ("walkable", "exits", "starts", "obstacles"):
        own = [layer for layer in layers if role_of(layer) == role]
        with placed(path, subject=f'the layer "{", ".join(own)}"'):
            outlines, loose = _outlines([line for layer in own for line in layers[layer]], tolerance)
            if role == "walkable":
                shapes[role] = _floor(outlines, loose, notes)
            else:
                shapes[role] = (_solids(outlines, shapes) if role == "obstacles" else outlines) + (
                    loose if role != "starts" else []
                )
    if ignored := [layer for layer in layers if not role_of(layer) and "jps" not in layer.lower()]:
        notes.append(
            f"these layers are not read: {', '.join(ignored[:10])}. If one holds walls, name it in "
            "site.layers.obstacles."
        )
    drawing = assemble(path, shapes)
    drawing.scale, drawing.notes = scale, notes
    return drawing

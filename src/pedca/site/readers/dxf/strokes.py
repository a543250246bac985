"""The lines and solids of an entity, as a CAD program shows them."""

from dataclasses import dataclass, field
from functools import cached_property, reduce
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from ezdxf import path as paths
from ezdxf.entities.boundary_paths import EdgePath, SplineEdge
from ezdxf.render.trace import TraceBuilder

from pedca import limits
from pedca.arrays import Floats
from pedca.errors import excerpt, problem_at
from pedca.site.readers.dxf.entities import Block, Entity
from pedca.site.shapes import LARGEST_COORDINATE, Shape, parts, polygons

TOLERANCE = 0.005  # metres. It applies to curves, and to ends that should meet.
IGNORES_ISLANDS = 2  # This is a hatch style.
SWEEPS = np.radians([28, 100])


@dataclass
class Stroke:
    layer: str
    blocks: tuple[Block, ...]
    lines: list[Floats] = field(default_factory=list)
    """For a hatch, these are the outlines of its parts that have no island."""
    solids: list[Shape] = field(default_factory=list)
    """These are the parts that have a width or an island."""
    is_filled: bool = False
    open_ends: list[Floats] = field(default_factory=list)
    """This has a point on each boundary of a hatch that does not close."""

    def all_lines(self) -> list[Floats]:
        if not self.solids:
            return self.lines
        return self.lines + [shapely.get_coordinates(ring) for ring in shapely.get_rings(np.array(self.solids, object))]

    def scaled(self, scale: float) -> "Stroke":
        solids = [shapely.transform(solid, lambda points: points * scale) for solid in self.solids]
        lines, ends = ([points * scale for points in arrays] for arrays in (self.lines, self.open_ends))
        return Stroke(self.layer, self.blocks, lines, solids, self.is_filled, ends)

    @cached_property
    def door_arcs(self) -> list[tuple[Floats, Floats]]:
        """Find the centre and the points of each arc that has the sweep of a door, whatever its size."""
        arcs = [arc for line in self.lines if len(line) > 3 and not self.is_filled for arc in _arcs_in(line)]
        return [(hinge, arc) for arc in arcs if (hinge := _hinge_of(arc)) is not None]


def _arcs_in(line: Floats) -> list[Floats]:
    """Return the runs of short steps in a line. A polyline that holds a door's leaf and its swing has one such run."""
    steps = np.hypot(*np.diff(line, axis=0).T)
    is_short = np.r_[False, (steps > 0) & (steps < 3 * np.median(steps)), False]
    bounds = np.flatnonzero(np.diff(is_short)).reshape(-1, 2)
    return [line[first : last + 1] for first, last in bounds if last - first >= 3]


def _hinge_of(arc: Floats) -> Floats | None:
    """Return the centre, if these points lie on a circle and sweep about a quarter of it."""
    points = arc - arc[0]
    centre = np.linalg.lstsq(2 * points, (points**2).sum(axis=1))[0]
    radii = np.hypot(*(points - centre).T)
    if radii[0] == 0 or np.ptp(radii) > 0.02 * radii[0]:
        return None
    return arc[0] + centre if SWEEPS[0] < np.hypot(*np.diff(arc, axis=0).T).sum() / radii[0] < SWEEPS[1] else None


def _checked(points: Any) -> Floats:
    if not (np.abs(corners := np.array(points)) < LARGEST_COORDINATE).all():
        raise ValueError("a coordinate is not a number, or is too large")
    return corners[:, :2]


def _corners(outline: Any, tolerance: float) -> Floats:
    controls = _checked([point.xyz for point in outline.control_vertices()])
    if not outline.has_curves:
        return controls
    tolerance = max(tolerance, 1e-5 * np.ptp(controls, axis=0).max())
    return np.array([(point.x, point.y) for point in outline.flattening(tolerance)])


def _lines(outline: Any, tolerance: float) -> list[Floats]:
    return [_corners(piece, tolerance) for piece in outline.sub_paths() if len(piece)]


def joined(lines: list[Floats], tolerance: float) -> list[Floats]:
    """Snap together the ends that nearly meet, and drop the lines that have no length."""
    from scipy.spatial import cKDTree

    lines = [line.copy() for line in lines if np.ptp(line, axis=0).max() > tolerance]
    if lines:
        ends, which = np.unique(np.concatenate([line[[0, -1]] for line in lines]), axis=0, return_inverse=True)
        first_near = cKDTree(ends).query(ends, k=8, distance_upper_bound=tolerance)[1].min(axis=1)
        for line, (start, end) in zip(lines, first_near[which].reshape(-1, 2), strict=True):
            line[0], line[-1] = ends[start], ends[end]
    return lines


def _boundary(hatch: Any, boundary: Any, tolerance: float) -> tuple[list[Floats], list[Floats]]:
    """Return a boundary's closed rings and loose edges. ezdxf would join loose edges with lines that nobody drew."""

    def drawn(path: Any) -> list[Floats]:
        return _lines(paths.from_hatch_boundary_path(path, hatch.ocs(), hatch.dxf.elevation.z), tolerance)

    def is_in_order(edges: list[Any]) -> bool:
        ends = [(edge.real_start_point, edge.real_end_point) for edge in edges if not isinstance(edge, SplineEdge)]
        gaps = (one[1].distance(other[0]) for one, other in pairwise(ends + ends[:1]))
        return len(ends) == len(edges) and all(gap <= tolerance for gap in gaps)

    if not isinstance(boundary, EdgePath) or is_in_order(boundary.edges):
        return [np.vstack([line, line[:1]]) if (line[0] != line[-1]).any() else line for line in drawn(boundary)], []
    edges = []
    for edge in boundary.edges:
        (single := EdgePath()).edges.append(edge)
        edges += drawn(single)
    lines = [shapely.LineString(edge) for edge in joined(edges, tolerance)]
    faces, *loose = shapely.polygonize_full(parts(shapely.union_all(lines)))
    rings = [shapely.get_coordinates(face.exterior) for face in polygons(faces)]
    return rings, [shapely.get_coordinates(line) for line in parts(shapely.union_all(loose))]


def _hatch(hatch: Any, stroke: Stroke, tolerance: float) -> None:
    rings: list[Floats] = []
    for boundary in hatch.paths:
        closed, loose = _boundary(hatch, boundary, tolerance)
        rings, stroke.open_ends = rings + closed, stroke.open_ends + [line[0] for line in loose[:1]]
    if len(rings) == 1 and len(rings[0]) > 3 and shapely.LineString(rings[0]).is_simple:
        stroke.lines = rings
        return
    distinct = {shapely.normalize(shapely.Polygon(ring)).wkb: ring for ring in rings if len(ring) > 3}
    shapes = [shapely.make_valid(shapely.Polygon(ring), method="structure") for ring in distinct.values()]
    combine = shapely.union if hatch.dxf.get("hatch_style") == IGNORES_ISLANDS else shapely.symmetric_difference
    area = reduce(combine, shapes, shapely.Polygon())
    are_simple = all(shapely.LineString(ring).is_simple for ring in distinct.values())
    if are_simple and np.isclose(area.area, sum(shape.area for shape in shapes)):
        stroke.lines = list(distinct.values())
    else:
        stroke.solids = polygons(area)


def _band(quads: list[Any], tolerance: float) -> list[Shape]:
    """Join quadrilaterals into one solid, with no cracks between them."""
    pieces = [shapely.multipoints(_checked(corners)).convex_hull for corners in quads]
    whole = shapely.union_all(shapely.buffer(pieces, 1e-4 * tolerance, join_style="mitre"))
    return polygons(whole.simplify(1e-3 * tolerance))


def _wide_polyline(polyline: Any, tolerance: float) -> list[Shape]:
    ocs, faces = polyline.ocs(), TraceBuilder.from_polyline(polyline, segments=64).faces()
    return _band([[ocs.to_wcs((*point, 0)[:3]).xyz for point in face] for face in faces], tolerance)


def _multiline(multiline: Any, stroke: Stroke, tolerance: float) -> None:
    """Fill a multiline from its first line to its last, as a wall."""
    vertices = list(multiline.vertices) + list(multiline.vertices[:1]) * multiline.is_closed
    offsets = [[line[0] for line in vertex.line_params if line] or [0.0] for vertex in vertices]
    mitres = [
        [(vertex.location + vertex.miter_direction * offset).xyz[:2] for offset in (min(across), max(across))]
        for vertex, across in zip(vertices, offsets, strict=True)
    ]
    stroke.solids = _band([[*one, *other] for one, other in pairwise(mitres)], tolerance)


def _stroke(entity: Entity, tolerance: float, with_width: bool) -> Stroke:
    source, stroke = entity.source, Stroke(entity.layer, entity.blocks)
    kind = source.dxftype()
    if kind == "LINE":  # Most entities are lines, and ezdxf's paths are slow.
        stroke.lines = [_checked([source.dxf.start.xyz, source.dxf.end.xyz])]
    elif kind in ("HATCH", "MPOLYGON"):
        _hatch(source, stroke, tolerance)
    elif kind == "MLINE" and with_width:
        _multiline(source, stroke, tolerance)
    elif kind == "MLINE":
        corners = [vertex.location.xyz[:2] for vertex in source.vertices]
        stroke.lines = [np.array(corners + corners[:1] * source.is_closed)] * bool(corners)
    else:
        stroke.lines = _lines(paths.make_path(source), tolerance)
        if with_width and kind.endswith("POLYLINE") and source.has_width:
            stroke.solids = _wide_polyline(source, tolerance)
    stroke.is_filled = kind in ("HATCH", "MPOLYGON", "SOLID", "TRACE")
    return stroke


def strokes_of(entities: list[Entity], path: Path, tolerance: float, with_width: bool = True) -> list[Stroke]:
    """Convert the entities. Unless `with_width`, a wide line is only its centre line, as suits an area's outline."""
    strokes, corners = [], 0
    for entity in entities:
        try:
            strokes.append(_stroke(entity, tolerance, with_width))
        except Exception as error:  # ezdxf raises many kinds of error on a damaged file.
            cause = f'an entity on the layer "{entity.layer}" cannot be read: {excerpt(error, 150)}.'
            raise problem_at(path, None, cause) from error
        if (corners := corners + sum(map(len, strokes[-1].lines))) > limits.CORNERS:
            raise problem_at(path, None, f"has more than {limits.CORNERS:,} corners, which is the limit.")
    return strokes

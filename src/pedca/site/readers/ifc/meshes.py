"""Flat shapes from meshes: a cut, a shadow, and the faces that can be stood on."""

import numpy as np
import shapely

from pedca.arrays import Flags, Floats
from pedca.site.shapes import Shape, parts, polygons

GRAIN = 1e-4  # metres; corners are rounded to this, so that those of neighbouring triangles meet
LEVEL = 0.9988  # the cosine of the steepest slope that counts as level: 1 in 20


def _crossings(triangles: Floats, height: float) -> tuple[Floats, Flags]:
    """By triangle and edge: where it passes the height, and whether it does."""
    start, end = triangles, np.roll(triangles, -1, axis=1)
    passes = (start[..., 2] > height) != (end[..., 2] > height)
    share = (height - start[..., 2]) / np.where(passes, end[..., 2] - start[..., 2], 1)
    return (start + share[..., None] * (end - start))[..., :2], passes


def merged(shapes: list[Shape] | np.ndarray) -> Shape:
    """The union of the polygons, without the corners that triangles leave along a straight edge."""
    flat = [part for shape in shapes for part in polygons(shape)]
    return shapely.set_precision(shapely.union_all(flat, grid_size=GRAIN), 0).simplify(2 * GRAIN)


def cut(triangles: Floats, height: float) -> list[Shape]:
    """The solid at that height; and lines, where the mesh is not closed."""
    points, passes = _crossings(triangles, height + 0.37 * GRAIN)  # off any face that lies at a round height
    lines = shapely.union_all(shapely.linestrings(points[passes].reshape(-1, 2, 2)), grid_size=GRAIN)
    inside = shapely.build_area(lines)
    return [*polygons(inside), *parts(shapely.set_precision(lines, 0).difference(inside.buffer(5 * GRAIN)))]


def shadow(triangles: Floats, low: float = -np.inf, high: float = np.inf, margin: float = 0.0) -> Shape:
    """What lies between two heights, seen from above."""
    heights = triangles[..., 2]
    found = [(triangles[..., :2], (heights >= low) & (heights <= high))]
    found += [_crossings(triangles, height) for height in (low, high) if np.isfinite(height)]
    points, kept = (np.concatenate(each, axis=1) for each in zip(*found, strict=True))
    owners = np.unique(np.nonzero(kept)[0], return_inverse=True)[1]
    hulls = (
        shapely.convex_hull(shapely.multipoints(points[kept], indices=owners)) if kept.any() else np.empty(0, object)
    )
    return merged(shapely.buffer(hulls, margin, quad_segs=1) if margin else hulls)


def normals(triangles: Floats) -> Floats:
    """Outward, whichever way the file winds them; zero for a triangle with no area."""
    own = triangles - triangles.mean(axis=(0, 1))
    crossed = np.cross(own[:, 1] - own[:, 0], own[:, 2] - own[:, 0])
    outward = -1 if (crossed * own[:, 0]).sum() < -1e-9 else 1
    return outward * crossed / np.maximum(np.linalg.norm(crossed, axis=1, keepdims=True), 1e-12)


def top_faces(triangles: Floats) -> list[tuple[float, Shape]]:
    """The level faces that look up, with their heights, from the lowest."""
    level = triangles[normals(triangles)[:, 2] > LEVEL]
    heights = level[..., 2].mean(axis=1)
    order = np.argsort(heights)
    groups = np.split(order, np.flatnonzero(np.diff(heights[order]) > 0.005) + 1) if len(order) else []
    return [
        (float(heights[group].mean()), face)
        for group in groups
        for face in polygons(merged(shapely.polygons(level[group][..., :2])))
    ]

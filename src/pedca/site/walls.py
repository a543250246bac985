"""The exact walls, sorted into square buckets so that kernels can ask what a move would cross."""

from typing import NamedTuple

import numpy as np
import shapely

from pedca.arrays import Flags, Floats, Ints
from pedca.jit import inlined, kernel, subkernel
from pedca.site.shapes import Shape, polygons

MOST_BUCKETS = 2_000_000
SAME_LEVEL = 1.25  # metres. In a building, nothing farther above or below a person is in their way.


class Walls(NamedTuple):
    segments: Floats
    """Each row is x0, y0, x1, y1, followed in a building by the level of each end.

    The rows are sorted by bucket, and a segment is repeated in every bucket that it may touch.
    """
    first: Ints
    """This is the index of each bucket's first segment."""
    west: float
    south: float
    size: float
    columns: int
    rows: int


def outline(free: Shape) -> tuple[Floats, Ints]:
    """Return the edges x0, y0, x1, y1 of the free space, which lies on their left, and the successor of each edge."""
    rings = shapely.get_rings(shapely.orient_polygons(polygons(shapely.remove_repeated_points(free))))
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    same_ring = ring[1:] == ring[:-1]
    ring = ring[1:][same_ring]
    following = np.arange(1, len(ring) + 1)
    last = np.append(ring[1:] != ring[:-1], True)
    following[last] = np.searchsorted(ring, ring[last])
    return np.hstack([corners[:-1], corners[1:]])[same_ring], following


def expand_counts(counts: Ints) -> tuple[Ints, Ints]:
    """Return each item's owner and its index there. Counts [2, 3] give [0, 0, 1, 1, 1] and [0, 1, 0, 1, 2]."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def bucket_walls(segments: Floats, size: float) -> Walls:
    corners = segments[:, :4].reshape(-1, 2)
    span = np.ptp(corners, axis=0)
    size = max(size, float(np.sqrt(span.prod() / MOST_BUCKETS)))
    origin = corners.min(axis=0) - 0.37 * size
    columns, rows = (span // size + 2).astype(int)
    start, along = segments[:, :2] - origin, segments[:, 2:4] - segments[:, :2]
    pieces = (np.abs(along).max(axis=1) // (0.99 * size) + 1).astype(np.int64)
    segment, piece = expand_counts(pieces)
    ends = [(start[segment] + along[segment] * ((piece + k) / pieces[segment])[:, None]) // size for k in (0, 1)]
    buckets = [(ends[i][:, 1] * columns + ends[j][:, 0]).astype(np.int64) for i in (0, 1) for j in (0, 1)]
    bucket, member = np.divmod(np.unique(np.concatenate([b * len(segments) + segment for b in buckets])), len(segments))
    first = np.searchsorted(bucket, np.arange(columns * rows + 1)).astype(np.int32)
    return Walls(segments[member], first, float(origin[0]), float(origin[1]), size, int(columns), int(rows))


@inlined
def touches(segments: Floats, index: int, x0: float, y0: float, x1: float, y1: float) -> bool:
    """Return whether a segment meets the straight line between two points."""
    ax, ay, bx, by = segments[index, 0], segments[index, 1], segments[index, 2], segments[index, 3]
    side_a = (x1 - x0) * (ay - y0) - (y1 - y0) * (ax - x0)
    side_b = (x1 - x0) * (by - y0) - (y1 - y0) * (bx - x0)
    if side_a * side_b > 0 or (side_a == 0 and side_b == 0):
        return False
    return ((bx - ax) * (y0 - ay) - (by - ay) * (x0 - ax)) * ((bx - ax) * (y1 - ay) - (by - ay) * (x1 - ax)) <= 0


@subkernel
def wall_between(walls: Walls, x0: float, y0: float, x1: float, y1: float) -> bool:
    """Return whether the straight line between two free points crosses or touches a wall."""
    low, high = (min(y0, y1) - walls.south) / walls.size, (max(y0, y1) - walls.south) / walls.size
    for row in range(max(int(low), 0), min(int(high) + 1, walls.rows)):
        enters, leaves = x0, x1
        if int(high) > int(low) + 1:  # For a long line, search only where it passes through this row.
            slope = (x1 - x0) / (y1 - y0)
            enters = x0 + slope * (walls.south + max(row, low) * walls.size - y0)
            leaves = x0 + slope * (walls.south + min(row + 1, high) * walls.size - y0)
        first, last = bucket_span(walls, row, (enters + leaves) / 2, abs(leaves - enters) / 2)
        for index in range(first, last):
            if touches(walls.segments, index, x0, y0, x1, y1):
                return True
    return False


@kernel
def _mark_blocked(walls: Walls, starts: Floats, ends: Floats, is_blocked: Flags) -> None:
    for line in range(len(is_blocked)):
        is_blocked[line] = wall_between(walls, starts[line, 0], starts[line, 1], ends[line, 0], ends[line, 1])


def blocked(walls: Walls, starts: Floats, ends: Floats) -> Flags:
    """Apply `wall_between` to arrays of points."""
    starts, ends = (np.array(points, dtype=np.float64, order="C") for points in np.broadcast_arrays(starts, ends))
    is_blocked = np.zeros(len(starts), np.bool_)
    _mark_blocked(walls, starts, ends, is_blocked)
    return is_blocked


@inlined
def bucket_span(walls: Walls, row: int, x: float, reach: float) -> tuple[int, int]:
    """Return the range of the segments in one row of buckets that may lie within reach of x."""
    west = min(max(int((x - reach - walls.west) / walls.size), 0), walls.columns)
    east = min(max(int((x + reach - walls.west) / walls.size) + 1, 0), walls.columns)
    return walls.first[row * walls.columns + west], walls.first[row * walls.columns + east]


@inlined
def bucket_rows(walls: Walls, y: float, reach: float) -> tuple[int, int]:
    south = max(int((y - reach - walls.south) / walls.size), 0)
    return south, min(int((y + reach - walls.south) / walls.size) + 1, walls.rows)


@inlined
def _share_to_nearest(walls: Walls, index: int, x: float, y: float) -> float:
    east, north = walls.segments[index, 0] - x, walls.segments[index, 1] - y
    run, rise = walls.segments[index, 2] - walls.segments[index, 0], walls.segments[index, 3] - walls.segments[index, 1]
    return min(max(-(east * run + north * rise) / (run * run + rise * rise), 0.0), 1.0)


@inlined
def vector_to_wall(walls: Walls, index: int, x: float, y: float) -> tuple[float, float]:
    """Return the vector from a point to the nearest point of a segment."""
    ends, share = walls.segments, _share_to_nearest(walls, index, x, y)
    run, rise = ends[index, 2] - ends[index, 0], ends[index, 3] - ends[index, 1]
    return ends[index, 0] - x + share * run, ends[index, 1] - y + share * rise


@inlined
def on_level(walls: Walls, index: int, x: float, y: float, level: float) -> bool:
    """Return whether a segment is on this level at its nearest point to x and y."""
    ends = walls.segments
    if ends.shape[1] == 4:
        return True
    share = _share_to_nearest(walls, index, x, y)
    return abs(ends[index, 4] + share * (ends[index, 5] - ends[index, 4]) - level) < SAME_LEVEL


@inlined
def wall_on_level_between(walls: Walls, x0: float, y0: float, x1: float, y1: float, level: float) -> bool:
    """Return whether a short line in a building crosses or touches a wall on this level."""
    south, top = bucket_rows(walls, (y0 + y1) / 2, abs(y1 - y0) / 2)
    for row in range(south, top):
        first, last = bucket_span(walls, row, (x0 + x1) / 2, abs(x1 - x0) / 2)
        for index in range(first, last):
            if touches(walls.segments, index, x0, y0, x1, y1) and on_level(walls, index, x0, y0, level):
                return True
    return False


@kernel
def _shorten_to_walls(walls: Walls, points: Floats, levels: Floats, distances: Floats) -> None:
    for point in range(len(points)):
        x, y, reach = points[point, 0], points[point, 1], distances[point]
        (south, north), least_squared = bucket_rows(walls, y, reach), np.inf
        for row in range(south, north):
            first, last = bucket_span(walls, row, x, reach)
            for index in range(first, last):
                if not len(levels) or on_level(walls, index, x, y, levels[point]):
                    east, up = vector_to_wall(walls, index, x, y)
                    least_squared = min(least_squared, east * east + up * up)
        distances[point] = min(reach, np.sqrt(least_squared))


def clearances(walls: Walls, points: Floats, most: float, levels: Floats | None = None) -> Floats:
    """Return each point's distance to the nearest wall on its level, up to `most`."""
    distances = np.full(len(points), most)
    _shorten_to_walls(walls, points, np.empty(0, np.float32) if levels is None else levels, distances)
    return distances

"""What each cell tells of the walls and openings round it."""

import mmap

import numpy as np

from pedca.arrays import Flags, Floats, Records
from pedca.jit import inlined, kernel
from pedca.models.crowd.rules.giving_way import TOO_NARROW_TO_PASS
from pedca.models.crowd.rules.ground import share_within
from pedca.models.crowd.rules.neighbours import VIEW_RADIUS
from pedca.models.crowd.rules.openings import FARTHEST_REACH
from pedca.site.lattice import Lattice, find, regions
from pedca.site.passages import Passages
from pedca.site.stacking import levels_of
from pedca.site.walls import SAME_LEVEL, Walls, bucket_rows, bucket_span, bucket_walls, on_level

# All are zero on open ground, which then takes no memory.
GROUND_RECORD = np.dtype(
    [
        ("opening", np.int32),  # 1 plus the number of the nearest opening's line, if one is in reach
        ("walled", np.uint16),  # the share of the view that walls hide, in parts of WHOLE_VIEW
        ("is_narrow", np.uint8),
        ("is_near_a_line", np.uint8),  # whether one step can cross a passage's line
    ]
)
WHOLE_VIEW, RAYS, LONGEST_STEP = 4096, 32, 2.6
LEVEL, PASSAGE, LINE = 4, 5, 6  # the further columns of a line in a bucket
ANGLES = (np.arange(RAYS) + 0.5) * 2 * np.pi / RAYS
RAY_EAST, RAY_NORTH = np.cos(ANGLES), np.sin(ANGLES)


@inlined
def _cast_rays(walls: Walls, x: float, y: float, level: float, lengths: Floats) -> None:
    ends, (south, top) = walls.segments, bucket_rows(walls, y, VIEW_RADIUS)
    for ray in range(RAYS):
        lengths[ray] = VIEW_RADIUS
    for row in range(south, top):
        first, last = bucket_span(walls, row, x, VIEW_RADIUS)
        for index in range(first, last):
            if on_level(walls, index, x, y, level):
                ax, ay, bx, by = ends[index, 0] - x, ends[index, 1] - y, ends[index, 2] - x, ends[index, 3] - y
                for ray in range(RAYS):
                    side_a, side_b = RAY_EAST[ray] * ay - RAY_NORTH[ray] * ax, RAY_EAST[ray] * by - RAY_NORTH[ray] * bx
                    length = (ax * by - ay * bx) / (side_b - side_a)
                    lengths[ray] = length if (side_a * side_b <= 0) & (0 <= length < lengths[ray]) else lengths[ray]


@kernel
def _look_round(walls: Walls, points: Floats, levels: Floats, clearance: Floats, ground: Records, rays: Floats) -> None:
    for cell in range(len(points)):
        if clearance[cell] < VIEW_RADIUS:
            _cast_rays(walls, points[cell, 0], points[cell, 1], levels[cell] if len(levels) else 0.0, rays)
            share, across = 0.0, np.inf
            for ray in range(RAYS):
                share += share_within(rays[ray]) / RAYS
                across = min(across, rays[ray] + rays[(ray + RAYS // 2) % RAYS])
            ground.walled[cell], ground.is_narrow[cell] = (1 - share) * WHOLE_VIEW, across < TOO_NARROW_TO_PASS


@inlined
def distance_to_line(lines: Floats, line: int, x: float, y: float) -> float:
    east, north = lines[line, 0] - x, lines[line, 1] - y
    run, rise = lines[line, 2] - lines[line, 0], lines[line, 3] - lines[line, 1]
    share = min(max(-(east * run + north * rise) / (run * run + rise * rise), 0.0), 1.0)
    return np.sqrt((east + share * run) ** 2 + (north + share * rise) ** 2)


@kernel
def _mark_lines(lines: Walls, is_stair: Flags, points: Floats, levels: Floats, ground: Records) -> None:
    ends = lines.segments
    for cell in range(len(points)):
        x, y, level = points[cell, 0], points[cell, 1], levels[cell] if len(levels) else 0.0
        (south, top), least, nearest = bucket_rows(lines, y, FARTHEST_REACH), FARTHEST_REACH, -1
        for row in range(south, top):
            first, last = bucket_span(lines, row, x, FARTHEST_REACH)
            for index in range(first, last):
                if abs(ends[index, LEVEL] - level) < SAME_LEVEL:
                    distance, line = distance_to_line(ends, index, x, y), int(ends[index, LINE])
                    if distance < LONGEST_STEP:
                        ground.is_near_a_line[cell] = True
                    is_nearer = distance < least or (distance == least and line < nearest)
                    if is_nearer and not is_stair[int(ends[index, PASSAGE])]:
                        least, nearest = distance, line
        if nearest >= 0:
            ground.opening[cell] = nearest + 1


def lines_in_buckets(passages: Passages, size: float) -> Walls:
    if not len(passages.lines):
        return Walls(np.empty((0, 7)), np.zeros(1, np.int32), 0.0, 0.0, size, 0, 0)
    numbers = np.arange(len(passages.lines))
    return bucket_walls(np.column_stack([passages.lines, passages.levels, passages.passage, numbers]), size)


def ground_of(lattice: Lattice, clearance: Floats, passages: Passages) -> Records:
    # numpy would ask for pages so large that each holds some wall.
    memory = mmap.mmap(-1, len(lattice) * GROUND_RECORD.itemsize, access=mmap.ACCESS_COPY)
    ground, levels = np.frombuffer(memory, GROUND_RECORD).view(np.recarray), levels_of(lattice)
    _look_round(lattice.walls, lattice.points, levels, clearance, ground, np.empty(RAYS))
    _mark_lines(lines_in_buckets(passages, FARTHEST_REACH), passages.is_stair, lattice.points, levels, ground)
    return ground


def longest_narrow(lattice: Lattice, ground: Records) -> float:
    """Metres from corner to corner of the largest stretch of narrow ground."""
    cells = np.flatnonzero(ground.is_narrow)
    if not len(cells):
        return 0.0
    labels = regions(find(cells, lattice.links[cells]).astype(np.int32))
    order = np.argsort(labels)
    points, starts = lattice.points[cells[order]], np.unique(labels[order], return_index=True)[1]
    return float(np.hypot(*(np.maximum.reduceat(points, starts) - np.minimum.reduceat(points, starts)).T).max())

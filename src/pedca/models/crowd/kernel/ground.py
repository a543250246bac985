"""Each cell has a record of the openings and walls near it."""

import numpy as np

from pedca.arrays import Flags, Floats, Records, sparse_zeros
from pedca.jit import inlined, kernel, subkernel
from pedca.models.crowd.rules.openings import FARTHEST_REACH
from pedca.site.lattice.cells import Lattice
from pedca.site.lattice.passages import Passages
from pedca.site.walls import SAME_LEVEL, Walls, bucket_rows, bucket_span, bucket_walls, wall_on_level_between

# All fields are zero on open ground, which then takes no memory.
GROUND_RECORD = np.dtype(
    [
        ("opening", np.int32),  # This is 1 plus the nearest opening's line, if one is in reach and in sight.
        ("block", np.int32),  # This indexes the lists of walls.
        ("is_near_a_line", np.int8),  # One step from this cell can cross a passage's line.
    ],
    align=True,
)
LONGEST_STEP = 2.6  # metres
LEVEL, PASSAGE, LINE = 4, 5, 6  # A line in a bucket has these further columns.
ROUNDING = 1e-6  # metres. A search that reaches this much farther loses no line to rounding.
SHORT_OF_A_JAMB = 0.02  # This is a share of an opening's width.


@inlined
def offset_to_line(lines: Floats, line: int, x: float, y: float) -> tuple[float, float]:
    """Return the offset to a line's nearest point, short of its very ends, which lie in the walls."""
    east, north = lines[line, 0] - x, lines[line, 1] - y
    run, rise = lines[line, 2] - lines[line, 0], lines[line, 3] - lines[line, 1]
    share = min(max(-(east * run + north * rise) / (run * run + rise * rise), SHORT_OF_A_JAMB), 1 - SHORT_OF_A_JAMB)
    return east + share * run, north + share * rise


@inlined
def _offset_on_level(lines: Walls, index: int, x: float, y: float, level: float) -> tuple[float, float, float]:
    """Return the offset to a line in a bucket, and its length, which is infinite for a line on another level."""
    east, north = offset_to_line(lines.segments, index, x, y)
    is_on_level = abs(lines.segments[index, LEVEL] - level) < SAME_LEVEL
    return east, north, np.sqrt(east * east + north * north) if is_on_level else np.inf


@subkernel
def _is_in_sight(walls: Walls, x: float, y: float, east: float, north: float, level: float) -> bool:
    return not wall_on_level_between(walls, x, y, x + 0.99 * east, y + 0.99 * north, level)


@kernel
def _mark_lines(lines: Walls, walls: Walls, is_stair: Flags, points: Floats, levels: Floats, ground: Records) -> None:
    ends, found_at = lines.segments, -1
    for cell in range(len(points)):
        x, y, level = points[cell, 0], points[cell, 1], levels[cell] if len(levels) else 0.0
        least, nearest = FARTHEST_REACH, -1
        if found_at >= 0:  # The last opening found is mostly the nearest again, so it narrows the search.
            east, north, distance = _offset_on_level(lines, found_at, x, y, level)
            if distance < least and _is_in_sight(walls, x, y, east, north, level):
                least, nearest = distance, int(ends[found_at, LINE])
        south, top = bucket_rows(lines, y, least + ROUNDING)
        for row in range(south, top):
            first, last = bucket_span(lines, row, x, least + ROUNDING)
            for index in range(first, last):
                (east, north, distance), line = _offset_on_level(lines, index, x, y, level), int(ends[index, LINE])
                if distance < LONGEST_STEP:
                    ground.is_near_a_line[cell] = True
                is_nearer = distance < least or (distance == least and line < nearest)
                is_nearer = is_nearer and not is_stair[int(ends[index, PASSAGE])]
                if is_nearer and _is_in_sight(walls, x, y, east, north, level):
                    least, nearest, found_at = distance, line, index
        if nearest >= 0:
            ground.opening[cell] = nearest + 1


def lines_in_buckets(passages: Passages, size: float) -> Walls:
    if not len(passages.lines):
        return Walls(np.empty((0, 7)), np.zeros(1, np.int32), 0.0, 0.0, size, 0, 0)
    numbers = np.arange(len(passages.lines))
    return bucket_walls(np.column_stack([passages.lines, passages.levels, passages.passage, numbers]), size)


def ground_of(lattice: Lattice, passages: Passages) -> Records:
    ground, levels = sparse_zeros(len(lattice), GROUND_RECORD).view(np.recarray), lattice.levels
    lines = lines_in_buckets(passages, FARTHEST_REACH / 2)
    _mark_lines(lines, lattice.walls, passages.is_stair, lattice.points, levels, ground)
    return ground

"""Each square metre near a wall lists the walls round it, nearest first. A tall building has too many to search."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints, Records
from pedca.jit import kernel
from pedca.models.crowd.kernel.delays import blocks_of
from pedca.models.crowd.rules.corners import INTO_THE_WALL
from pedca.models.crowd.rules.ground import TURNING_WITHIN
from pedca.site.corners import corner_vectors
from pedca.site.lattice.cells import Lattice
from pedca.site.walls import SAME_LEVEL, Walls, bucket_rows, bucket_span, vector_to_wall

SEEN_WITHIN = 2.54  # metres. Clearances are kept up to this distance, which is more than the longest step.
LEVELS_IN_A_BLOCK = 1.0  # metres. On a stair, a block reaches this far above and below its middle.


class WallLists(NamedTuple):
    """The first block stands for all open ground, and has no walls."""

    middle: Floats
    first: Ints
    """Each block's list begins at this index."""
    wall: Ints
    """Each item is a row of `Walls.segments`."""
    distance: Floats
    """Each listed wall is this far from the block's middle."""
    inward: Floats
    """Each row of `Walls.segments` has the offset from its end into the corner there, if that juts out."""


@kernel
def _list_walls(walls: Walls, same_as: Ints, levels: Floats, reach: float, lists: WallLists, listed_in: Ints) -> None:
    """Fill the lists, or only count their items if they have no room yet."""
    ends, count = walls.segments, 0
    for block in range(1, len(lists.middle)):
        x, y = lists.middle[block, 0], lists.middle[block, 1]
        south, top = bucket_rows(walls, y, reach)
        for row in range(south, top):
            first, last = bucket_span(walls, row, x, reach)
            for index in range(first, last):
                if ends.shape[1] > 4:
                    below, above = min(ends[index, 4], ends[index, 5]), max(ends[index, 4], ends[index, 5])
                    if max(below - levels[block], levels[block] - above) > SAME_LEVEL + LEVELS_IN_A_BLOCK:
                        continue
                dx, dy = vector_to_wall(walls, index, x, y)
                if dx * dx + dy * dy < reach * reach and listed_in[same_as[index]] != block:
                    if len(lists.wall):
                        lists.wall[count], lists.distance[count] = index, np.sqrt(dx * dx + dy * dy)
                    listed_in[same_as[index]], count = block, count + 1
        lists.first[block + 1] = count


def list_walls_by_block(lattice: Lattice, clearance: Floats, ground: Records) -> WallLists:
    """Return the lists, and note each cell's block in `ground`."""
    cells, levels, walls = np.flatnonzero(clearance < SEEN_WITHIN - 0.01), lattice.levels, lattice.walls
    block = ground.block[cells] = blocks_of(lattice, cells) + 1
    places = (*lattice.points[cells].T, levels[cells] if len(levels) else np.zeros(len(cells)))
    x, y, level = (np.bincount(block, axis, 1) / np.maximum(np.bincount(block, minlength=1), 1) for axis in places)
    reach = SEEN_WITHIN + np.hypot(places[0] - x[block], places[1] - y[block]).max(initial=0) + lattice.cell
    same_as = np.unique(walls.segments, axis=0, return_inverse=True)[1].ravel()  # A wall is in several buckets.
    first, inward = np.zeros(len(x) + 1, np.int64), corner_vectors(walls.segments, INTO_THE_WALL)
    # A seatway is too narrow to give both its corners a berth, so there people follow the field.
    end_levels = walls.segments[:, 5] if lattice.parts else np.zeros(len(inward))
    inward[lattice.is_near_a_seatway(walls.segments[:, 2:4], end_levels, TURNING_WITHIN)] = 0
    lists = WallLists(np.column_stack([x, y]), first, np.empty(0, np.int32), np.empty(0), inward)
    _list_walls(walls, same_as, level, reach, lists, np.zeros(len(same_as), np.int64))
    lists = lists._replace(wall=np.empty(lists.first[-1], np.int32), distance=np.empty(lists.first[-1]))
    _list_walls(walls, same_as, level, reach, lists, np.zeros(len(same_as), np.int64))
    order = np.lexsort((lists.distance, np.repeat(np.arange(len(x)), np.diff(lists.first))))
    return lists._replace(wall=lists.wall[order], distance=lists.distance[order].astype(np.float32))

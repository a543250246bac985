"""Finding the walls near one person."""

import numpy as np

from pedca.jit import inlined
from pedca.jit.lanes import Lanes, load_wide, minimum, repeated_wide
from pedca.models.crowd.kernel.looking import COSINES, SINES, View
from pedca.models.crowd.kernel.state import State
from pedca.models.crowd.rules import FAR
from pedca.models.crowd.rules.walls import free_way_to_corner, free_way_to_face
from pedca.site.walls import bucket_rows, bucket_span, on_level, way_to_wall


@inlined
def look_at_walls(state: State, me: View, x: float, y: float, reach: float, gap: float) -> Lanes:
    """By heading, the way until they are within `gap` of a wall."""
    ends, free, seen_x, seen_y = state.walls.segments, repeated_wide(FAR), np.inf, np.inf
    (south, top), level = bucket_rows(state.walls, y, reach), state.search.bodies.level[me.slot]
    cosines, sines = load_wide(COSINES, 0), load_wide(SINES, 0)
    for row in range(south, top):
        first, last = bucket_span(state.walls, row, x, reach)
        for index in range(first, last):
            ax, ay, bx, by = ends[index, 0] - x, ends[index, 1] - y, ends[index, 2] - x, ends[index, 3] - y
            if ax + bx == seen_x and ay + by == seen_y:
                continue
            dx, dy = way_to_wall(state.walls, index, x, y)
            if dx * dx + dy * dy >= reach * reach or not on_level(state.walls, index, x, y, level):
                continue
            seen_x, seen_y = ax + bx, ay + by
            ax, ay = ax * me.east + ay * me.north, ay * me.east - ax * me.north
            bx, by = bx * me.east + by * me.north, by * me.east - bx * me.north
            free = minimum(free, free_way_to_face(cosines, sines, gap, ax, ay, bx - ax, by - ay))
            for ahead, left in ((ax, ay), (bx, by)):
                if ahead * ahead + left * left < reach * reach:
                    free = minimum(free, free_way_to_corner(cosines, sines, gap, ahead, left))
    return free

"""How far the walls let one person walk in each heading."""

import numpy as np

from pedca.jit import inlined
from pedca.jit.lanes import Lanes, load, root, spread, where
from pedca.models.crowd.rules import State
from pedca.models.crowd.sight import COSINES, FAR, SINES, Viewer
from pedca.site.walls import bucket_rows, bucket_span, on_level, way_to_wall


@inlined
def _free_of_corner(gap: float, ahead: float, left: float) -> Lanes:
    cosines, sines = load(COSINES, 0), load(SINES, 0)
    along, aside = cosines * ahead + sines * left, cosines * left - sines * ahead
    inside = gap * gap - aside * aside
    return where(min(along, inside) > 0, max(along - root(max(inside, 0)), 0), FAR)


@inlined
def _free_of_face(gap: float, ahead: float, left: float, run: float, rise: float) -> Lanes:
    """For the wall from (ahead, left) onward by (run, rise)."""
    cosines, sines, length = load(COSINES, 0), load(SINES, 0), np.sqrt(run * run + rise * rise)
    run, rise = run / length, rise / length
    offset, foot = ahead * rise - left * run, -(ahead * run + left * rise)
    toward = (cosines * rise - sines * run) * np.sign(offset)
    way = max(abs(offset) - gap, 0.0) / max(toward, 1e-6)
    meets = way * (cosines * run + sines * rise)
    return where((toward > 1e-6) & (meets >= -foot) & (meets <= length - foot), way, FAR)


@inlined
def look_at_walls(state: State, me: Viewer, x: float, y: float, reach: float) -> Lanes:
    """By heading, the way until they are within `wall_gap` of a wall."""
    ends, gap, free, seen_x, seen_y = state.walls.segments, state.habits.wall_gap, spread(FAR), np.inf, np.inf
    (south, top), level = bucket_rows(state.walls, y, reach), state.near.bodies.level[me.slot]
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
            free = min(free, _free_of_face(gap, ax, ay, bx - ax, by - ay))
            for ahead, left in ((ax, ay), (bx, by)):
                if ahead * ahead + left * left < reach * reach:
                    free = min(free, _free_of_corner(gap, ahead, left))
    return free

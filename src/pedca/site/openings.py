"""Doors and other narrow places, found in the geometry."""

from typing import NamedTuple

import numpy as np
import shapely

from pedca.arrays import Floats, Ints
from pedca.jit import inlined, kernel
from pedca.site.shapes import Shape
from pedca.site.walls import Walls, blocked, bucket_walls, outline

CORNERS_AT_ONCE = 200


class Sides(NamedTuple):
    """The edges of the free space. Each has a length, a unit vector along it, and the edges after and before it."""

    edges: Floats
    lengths: Floats
    heading: Floats
    following: Ints
    preceding: Ints


def _cross(first: Floats, second: Floats) -> Floats:
    return first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]


def widths(openings: Floats) -> Floats:
    return np.hypot(*(openings[:, 2:] - openings[:, :2]).T)


@inlined
def _faces(heading: Floats, edge: int, next_edge: int, east: float, north: float) -> bool:
    """Return whether the corner between two edges is its wall's nearest point to anything in that direction."""
    is_past = east * heading[edge, 0] + north * heading[edge, 1] >= -1e-6
    return is_past and east * heading[next_edge, 0] + north * heading[next_edge, 1] <= 1e-6


@kernel
def _keep_facing(sides: Sides, corners: Ints, opposites: Ints, widest: float, lines: Floats) -> int:
    """Write the line from each corner to its opposite edge, if the two face each other. Return how many do."""
    edges, lengths, heading, following, count = sides.edges, sides.lengths, sides.heading, sides.following, 0
    for pair in range(len(corners)):
        corner, edge = corners[pair], opposites[pair]
        x, y, run, rise = edges[corner, 2], edges[corner, 3], heading[edge, 0], heading[edge, 1]
        along = (x - edges[edge, 0]) * run + (y - edges[edge, 1]) * rise
        nearest = min(max(along, 0.0), lengths[edge])
        far_x, far_y = edges[edge, 0] + run * nearest, edges[edge, 1] + rise * nearest
        width = np.sqrt((far_x - x) ** 2 + (far_y - y) ** 2)
        east, north = (far_x - x) / width, (far_y - y) / width
        if (
            1e-6 < width <= widest + 1e-6
            and run * north - rise * east < 0
            and _faces(heading, corner, following[corner], east, north)
            and (along > 0 or _faces(heading, sides.preceding[edge], edge, -east, -north))
            and (along < lengths[edge] or _faces(heading, edge, following[edge], -east, -north))
        ):
            lines[count, 0], lines[count, 1], lines[count, 2], lines[count, 3] = x, y, far_x, far_y
            count += 1
    return count


def find_openings(edges: Floats, following: Ints, walls: Walls, widest: float) -> Floats:
    """Find the shortest lines x0, y0, x1, y1 from convex corners to the walls opposite them."""
    lengths = widths(edges)
    heading = (edges[:, 2:] - edges[:, :2]) / lengths[:, None]
    sides = Sides(np.ascontiguousarray(edges), lengths, heading, following, np.argsort(following))
    convex = np.flatnonzero(_cross(heading, heading[following]) < -1e-9)
    tree = shapely.STRtree(shapely.linestrings(edges.reshape(-1, 2, 2)))
    batches = [np.empty((0, 4))]
    for begin in range(0, len(convex), CORNERS_AT_ONCE):
        corners = convex[begin : begin + CORNERS_AT_ONCE]
        corner, opposite = tree.query(shapely.box(*(edges[corners, 2:] - widest).T, *(edges[corners, 2:] + widest).T))
        lines = np.empty((len(corner), 4))
        lines = lines[: _keep_facing(sides, corners[corner], np.ascontiguousarray(opposite), float(widest), lines)]
        here, there = np.hsplit(lines := lines[widths(lines) <= widest], 2)
        inset = 0.01 * (there - here)
        batches.append(lines[~blocked(walls, here + inset, there - inset)])
    openings = np.concatenate(batches)
    middles = np.round((openings[:, :2] + openings[:, 2:]) / 2, 2)
    order = np.lexsort(middles.T[::-1])  # `np.unique` is far slower on rows.
    return openings[order[np.diff(middles[order], axis=0, prepend=np.nan).any(axis=1)]]


def openings_in(free: Shape, widest: float) -> Floats:
    edges, following = outline(free)
    return find_openings(edges, following, bucket_walls(edges, 1.0), widest)

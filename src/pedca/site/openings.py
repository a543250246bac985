"""Doors and other narrow places, found in the geometry."""

import numpy as np
import shapely

from pedca.arrays import Flags, Floats, Ints
from pedca.site.shapes import Shape
from pedca.site.walls import Walls, blocked, bucket_walls, outline

CORNERS_AT_ONCE = 200


def _cross(first: Floats, second: Floats) -> Floats:
    return first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]


def widths(openings: Floats) -> Floats:
    return np.hypot(*(openings[:, 2:] - openings[:, :2]).T)


def find_openings(edges: Floats, following: Ints, walls: Walls, widest: float) -> Floats:
    """Find the shortest lines x0, y0, x1, y1 from convex corners to the walls opposite them."""
    lengths = widths(edges)
    heading = (edges[:, 2:] - edges[:, :2]) / lengths[:, None]
    preceding = np.argsort(following)

    def faces(edge: Ints, direction: Floats) -> Flags:
        """Return whether the corner that ends this edge is its wall's nearest point to anything in that direction."""
        return ((direction * heading[edge]).sum(1) >= -1e-6) & ((direction * heading[following[edge]]).sum(1) <= 1e-6)

    convex = np.flatnonzero(_cross(heading, heading[following]) < -1e-9)
    tree = shapely.STRtree(shapely.linestrings(edges.reshape(-1, 2, 2)))
    batches = [np.empty((0, 4))]
    for begin in range(0, len(convex), CORNERS_AT_ONCE):
        corners = convex[begin : begin + CORNERS_AT_ONCE]
        corner, opposite = tree.query(shapely.box(*(edges[corners, 2:] - widest).T, *(edges[corners, 2:] + widest).T))
        corner = corners[corner]
        here = edges[corner, 2:]
        along = ((here - edges[opposite, :2]) * heading[opposite]).sum(1)
        there = edges[opposite, :2] + heading[opposite] * np.clip(along, 0, lengths[opposite])[:, None]
        width = np.hypot(*(there - here).T)
        across = (there - here) / np.maximum(width, 1e-12)[:, None]
        keep = np.flatnonzero((width > 1e-6) & (width <= widest) & (_cross(heading[opposite], across) < 0))
        keep = keep[faces(corner[keep], across[keep])]
        keep = keep[(along[keep] > 0) | faces(preceding[opposite[keep]], -across[keep])]
        keep = keep[(along[keep] < lengths[opposite[keep]]) | faces(opposite[keep], -across[keep])]
        here, there = here[keep], there[keep]
        inset = 0.01 * (there - here)
        batches.append(np.hstack([here, there])[~blocked(walls, here + inset, there - inset)])
    openings = np.concatenate(batches)
    middles = np.round((openings[:, :2] + openings[:, 2:]) / 2, 2)
    return openings[np.unique(middles, axis=0, return_index=True)[1]]


def openings_in(free: Shape, widest: float) -> Floats:
    edges, following = outline(free)
    return find_openings(edges, following, bucket_walls(edges, 1.0), widest)

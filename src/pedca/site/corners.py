"""The convex corners of the walls."""

import numpy as np

from pedca.arrays import Floats, Ints

ENDS = (0, 1, 4), (2, 3, 5)  # These columns hold the x, y and level of a segment's two ends.
JOINED_WITHIN, LEAST_TURN = 0.02, 1e-3  # metres and radians
MOST_SEGMENTS = 16  # At most this many segments are followed from one corner.


def _followed(along: Floats, first: Ints, successor: Ints, metres: float) -> Floats:
    """Return the offset that results from following the walls for this distance, from each first segment."""
    offset, left, segment = np.zeros(len(first), complex), np.full(len(first), metres), first
    for _ in range(MOST_SEGMENTS):
        length = np.minimum(np.abs(along[segment]), left)
        offset += length * np.exp(1j * np.angle(along[segment]))
        left, segment = left - length, successor[segment]
        if not left.any():
            break
    return offset


def corner_vectors(segments: Floats, metres: float) -> Floats:
    """Return a vector into the wall for each segment that ends at a convex corner, and zero for the others.

    It leads from the corner to the midpoint of the two points that lie `metres` along the wall on either side.
    """
    from scipy.spatial import cKDTree

    starts, ends = (segments[:, [*point, level] if segments.shape[1] > 4 else point] for *point, level in ENDS)
    (apart, following), (_, preceding) = cKDTree(starts).query(ends), cKDTree(ends).query(starts)
    along = (segments[:, 2:4] - segments[:, :2]) @ [1, 1j]
    turn = np.angle(along[following] * along.conj())
    # Free space is on the left, so at a convex corner the wall turns right, or reverses between two flights.
    convex = np.flatnonzero((apart < JOINED_WITHIN) & ((turn < -LEAST_TURN) | (turn > np.pi - LEAST_TURN)))
    inward = np.zeros(len(segments), np.complex64)
    ahead = _followed(along, following[convex], following, metres)
    inward[convex] = (ahead - _followed(along, convex, preceding, metres)) / 2
    return np.column_stack([inward.real, inward.imag])

"""The corners that jut out of the walls."""

import numpy as np

from pedca.arrays import Floats, Ints

ENDS = (0, 1, 4), (2, 3, 5)  # the columns of a segment's two ends: x, y and level
JOINED_WITHIN, LEAST_TURN = 0.02, 1e-3  # metres, and radians
MOST_SEGMENTS = 16  # that are followed from one corner


def _followed(along: Floats, first: Ints, onward: Ints, metres: float) -> Floats:
    """The way that leads this far along the walls, from each first segment."""
    way, left, segment = np.zeros(len(first), complex), np.full(len(first), metres), first
    for _ in range(MOST_SEGMENTS):
        length = np.minimum(np.abs(along[segment]), left)
        way, left, segment = way + length * np.exp(1j * np.angle(along[segment])), left - length, onward[segment]
    return way


def ways_into_corners(segments: Floats, metres: float) -> Floats:
    """By segment: if it ends at a jutting corner, the way from there into the wall; or else zero.

    That way ends between the two points that lie `metres` along the wall on either hand.
    """
    from scipy.spatial import cKDTree

    starts, ends = (segments[:, [*point, level] if segments.shape[1] > 4 else point] for *point, level in ENDS)
    (apart, following), (_, preceding) = cKDTree(starts).query(ends), cKDTree(ends).query(starts)
    along = (segments[:, 2:4] - segments[:, :2]) @ [1, 1j]
    turn = np.angle(along[following] * along.conj())
    # The free side is on the left, so the walls turn right there; or right back, between two flights of a stair.
    own = np.flatnonzero((apart < JOINED_WITHIN) & ((turn < -LEAST_TURN) | (turn > np.pi - LEAST_TURN)))
    inward = np.zeros(len(segments), np.complex64)
    inward[own] = (_followed(along, following[own], following, metres) - _followed(along, own, preceding, metres)) / 2
    return np.column_stack([inward.real, inward.imag])

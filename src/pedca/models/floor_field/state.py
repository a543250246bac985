"""What the kernel of `floor_field` takes."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Flags, Floats, Ints, Records
from pedca.models.floor_field.bitmaps import Bitmaps

WALKER = np.dtype(
    [
        ("stride", np.float64),  # cells a step
        ("remainder", np.float64),
        ("reach", np.float64),
        ("gain", np.float64),
        ("length", np.float64),
        ("desired_cell", np.int32),
        ("unhindered", np.bool_),
    ],
    align=True,
)


class State(NamedTuple):
    fill: float
    exclusion: bool
    swap: bool
    straight_moves: bool
    directions: int
    link_offsets: Ints
    """By cell and direction, the neighbour less the cell; 0 at a wall or a closed gate. Links would miss the cache."""
    walkers: Records
    asking: Ints
    moving: Ints
    claimant: Ints
    """By cell."""
    granted: Flags
    distance: Floats
    """By cell, the way to it in the search under way; infinite between searches. The last is spare."""
    visited: Ints
    bitmaps: Bitmaps

"""The kernel of `floor_field` takes this state."""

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
        ("corner", np.int32),  # The window round the person's cell begins at this bit.
        ("unhindered", np.bool_),
        ("padding", np.uint8, 15),  # A person then fills one cache line.
    ]
)


class State(NamedTuple):
    fill: float
    exclusion: bool
    swap: bool
    straight_moves: bool
    directions: int
    last_start: int
    """From this step on, everyone on the site has started. Those who enter from a source always have."""
    link_offsets: Ints
    """Each neighbour is kept as an offset from the cell, or 0 at a wall or closed gate. Links would miss the cache."""
    walkers: Records
    asking: Ints
    moving: Ints
    claimant: Ints
    """Each cell is claimed by this person, or by NOBODY."""
    granted: Flags
    distance: Floats
    """The present search has reached each cell at this distance. It is otherwise infinite. The last item is spare."""
    visited: Ints
    bitmaps: Bitmaps

"""People who wait at a stop take places in it, which are laid out before the run."""

from functools import cache
from typing import NamedTuple

import numpy as np

from pedca.arrays import Ints, Records

NO_PLACE = -1
WAITING_AREA = np.dtype(
    [
        ("first_place", np.int32),
        ("first_front", np.int32),  # From here on, the places lie along the front, and any number may push toward them.
        ("end_place", np.int32),
        ("first_cell", np.int32),
        ("end_cell", np.int32),  # This range is in `Places.cells`.
        ("is_ranked", np.int32),  # The earlier places are the better ones. Otherwise their order is random.
    ]
)
PLACE = np.dtype(
    [
        ("cell", np.int32),
        ("part", np.int32),
        ("signpost", np.int64),  # A way to where the place is in sight begins at this index of `Places.onward`.
    ]
)


class Places(NamedTuple):
    areas: Records
    """Each stop at which people wait has a `WAITING_AREA`. Groups that wait in the same way share it."""
    places: Records
    cells: Ints
    """These are the ascending cells of each area and of the ground round it."""
    parts: Ints
    """A person who enters an area by one of these cells takes a place of the same part."""
    onward: Ints
    """Each way has the next cell for each of its area's `cells`."""


@cache
def no_places() -> Places:
    areas, places = (np.empty(0, kind).view(np.recarray) for kind in (WAITING_AREA, PLACE))
    return Places(areas, places, *np.empty((3, 0), np.int32))

"""How far one neighbour lets a person walk in each heading, as a table to look up by the neighbour's place."""

from functools import lru_cache

import numpy as np

from pedca.arrays import Ints
from pedca.engine.state import records
from pedca.models.crowd.parameters import Parameters

# From the way to the goal, the straightest first and right before left. The last only pads a row to 16 lanes.
ANGLES = np.radians([0, -8, 8, -17, 17, -28, 28, -40, 40, -54, 54, -69, 69, -85, 85, 90])
HEADINGS = len(ANGLES) - 1
PACE = np.maximum(np.cos(ANGLES), 0.3)  # the share of their free speed at which people walk in each heading
LEADER, GIVING_WAY, ONCOMING = range(3)
PITCH, BEHIND, ALONG, ACROSS = 0.06, 12, 64, 54  # metres an entry; entries behind the person, and in all
FAR = 30_000  # millimetres


def _free_distances(depth: float, width: float) -> Ints:
    """Millimetres until the neighbour is at the edge of an ellipse that points along the heading."""
    ahead, left = np.meshgrid(
        (np.arange(ALONG) - BEHIND + 0.5) * PITCH, (np.arange(ACROSS) - ACROSS / 2 + 0.5) * PITCH, indexing="ij"
    )
    ahead, left = ahead.reshape(-1, 1), left.reshape(-1, 1)
    along, aside = ahead * np.cos(ANGLES) + left * np.sin(ANGLES), left * np.cos(ANGLES) - ahead * np.sin(ANGLES)
    free = along - depth * np.sqrt(np.maximum(1 - (aside / width) ** 2, 0))
    return np.where((along > 0) & (np.abs(aside) < width), 1000 * np.maximum(free, 0), FAR).astype(np.int16)


@lru_cache(4)
def sight_table(given: Parameters) -> Ints:
    oncoming = _free_distances(given.depth, given.oncoming_width)
    kinds = [
        np.full((1, len(ANGLES)), FAR),  # the row of someone who does not matter
        _free_distances(given.depth, given.width),
        _free_distances(given.squeeze, given.squeeze),
        np.where(oncoming == FAR, FAR, oncoming / given.closing),
    ]
    table = records(sum(map(np.size, kinds)), np.dtype(np.int16)).view(np.ndarray).reshape(-1, len(ANGLES))
    table[:] = np.concatenate(kinds)  # on cache lines, so that no row straddles two
    return table

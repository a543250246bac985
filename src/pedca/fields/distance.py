"""A static floor field gives the length of the shortest path to a goal, in cells."""

import numpy as np

from pedca.arrays import Floats, Ints
from pedca.site.lattice.cells import NO_CELL

# The square root of two is rounded to 20 binary places, so that sums are exact and equally long paths tie.
DIAGONAL = round(2**0.5 * 2**20) / 2**20
SIDE_LENGTHS = (1.0,) * 4
ALL_LENGTHS = SIDE_LENGTHS + (DIAGONAL,) * 4


def distance_field(links: Ints, lengths: tuple[float, ...], goal: Ints, costs: Floats | None = None) -> Floats:
    """Return a field that is infinite where the goal is cut off. `costs` add to a link's length in one direction."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    links = links[:, : len(lengths)]
    weights = np.broadcast_to(lengths, links.shape) + (0.0 if costs is None else costs[:, : len(lengths)])
    usable = (links != NO_CELL) & np.isfinite(weights)
    first = np.concatenate([[0], np.cumsum(usable.sum(axis=1))]).astype(np.int32)
    graph = csr_array((weights[usable], links[usable], first), shape=(len(links), len(links)))
    return dijkstra(graph if costs is None else graph.T, indices=goal, min_only=True)

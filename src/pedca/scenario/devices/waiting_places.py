"""The places where people wait: in a line at a desk, or beside a door whose front they keep clear."""

import numpy as np

from pedca.arrays import Floats, Ints
from pedca.devices.rules import LINE_SPACING
from pedca.scenario.named_areas import SurfaceLattice
from pedca.site.walls import blocked

DEPTH, SHALLOW = 1.5, 1.0  # These metres are kept clear in front of a door, and in front of a wide edge.
WIDEST_DOOR = 3.0
WAITS_WITHIN, APART = 5.0, 0.5  # metres from a door, and from each other
AWAY_FROM_THE_WALL = 4.0  # Distance from the wall counts this many times as much as distance along it.
LONGEST_LINE, PLACES_LEFT_FREE = 25.0, 2  # A line is at most this many metres long, and its last places stay free.
BODY_RADIUS = 0.15


def cells_in_sight(part: SurfaceLattice, point: Floats, metres: float) -> Ints:
    """Return the cells that are in sight of the point on its floor, the nearest first."""
    lattice = part.lattice
    cells = lattice.cells_in_box((*(point - metres), *(point + metres)))
    distances = np.hypot(*(lattice.points[cells] - point).T)
    cells = cells[np.argsort(distances, kind="stable")][: np.count_nonzero(distances <= metres)]
    return part.first_cell + cells[~blocked(lattice.walls, point, lattice.points[cells])]


def most_open_direction(part: SurfaceLattice, point: Floats) -> Floats:
    """Return the direction away from the walls, or else toward the middle of the floor."""
    for metres in (DEPTH, 10 * DEPTH):
        offset = part.lattice.points[cells_in_sight(part, point, metres) - part.first_cell].mean(axis=0) - point
        if np.hypot(*offset) > 0.15:
            return offset / np.hypot(*offset)
    return np.array([1.0, 0.0])


def line_of_places(part: SurfaceLattice, middle: Floats, outward: Floats) -> Ints:
    """Return places straight out from a desk as far as the floor goes, leaving room to walk round the line's end."""
    from scipy.spatial import cKDTree

    wanted = middle + np.outer(np.arange(LINE_SPACING - 0.1, LONGEST_LINE, LINE_SPACING), outward)
    cells = part.lattice.cells_in_box((*(wanted.min(axis=0) - 1), *(wanted.max(axis=0) + 1)))
    apart, nearest = cKDTree(part.lattice.points[cells]).query(wanted)
    is_free = (apart < part.lattice.cell) & ~blocked(part.lattice.walls, middle, wanted)
    return part.first_cell + cells[nearest[: max(np.append(is_free, False).argmin() - PLACES_LEFT_FREE, 0)]]


def front_and_sides(
    part: SurfaceLattice, middle: Floats, outward: Floats, width: float, excluded: Ints
) -> tuple[Ints, Ints, Ints]:
    """Return the cells in front of a door, the waiting places, which fill along the wall first, and the side cells."""
    from scipy.spatial import cKDTree

    half, (east, north) = width / 2 + BODY_RADIUS, outward
    around = np.setdiff1d(cells_in_sight(part, middle, half + WAITS_WITHIN), excluded)
    along, aside = ((part.lattice.points[around - part.first_cell] - middle) @ [[east, -north], [north, east]]).T
    is_front = (np.abs(aside) <= half) & (along <= (DEPTH if width <= WIDEST_DOOR else SHALLOW))
    rows = np.arange(APART * 0.6, WAITS_WITHIN, APART)
    columns = np.arange(APART / 2, half + WAITS_WITHIN, APART)
    wanted = np.array([(row, side * column) for row in rows for column in columns for side in (1, -1)])
    remoteness = AWAY_FROM_THE_WALL * wanted[:, 0] + np.maximum(np.abs(wanted[:, 1]), half)
    apart, nearest = cKDTree(np.column_stack([along, aside])).query(wanted[np.argsort(remoteness, kind="stable")])
    nearest = nearest[apart < 0.75 * part.lattice.cell]
    front, beside = around[is_front & (along > -APART)], around[~is_front & (np.abs(along) < DEPTH)]
    return front, around[nearest[~is_front[nearest]]], beside

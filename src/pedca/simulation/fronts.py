"""The ground in front of a door that those who wait keep clear, and where they stand instead."""

import numpy as np

from pedca.arrays import Floats, Ints
from pedca.simulation.named_areas import SurfaceLattice
from pedca.site.walls import blocked

DEPTH, SHALLOW = 1.5, 1.0  # metres, before a door and before a wide edge
WIDEST_DOOR = 3.0
LINE_LENGTH = 1.8  # metres along the wall, on either side
BODY_RADIUS, STANDING_ROOM = 0.15, 0.4


def cells_in_sight(part: SurfaceLattice, point: Floats, metres: float) -> Ints:
    """On the point's own floor, the nearest first."""
    lattice = part.lattice
    cells = lattice.cells_in_box((*(point - metres), *(point + metres)))
    distances = np.hypot(*(lattice.points[cells] - point).T)
    cells = cells[np.argsort(distances, kind="stable")][: np.count_nonzero(distances <= metres)]
    return part.first_cell + cells[~blocked(lattice.walls, point, lattice.points[cells])]


def most_open_direction(part: SurfaceLattice, point: Floats) -> Floats:
    """Away from the walls, or else toward the middle of the floor."""
    for metres in (DEPTH, 10 * DEPTH):
        offset = part.lattice.points[cells_in_sight(part, point, metres) - part.first_cell].mean(axis=0) - point
        if np.hypot(*offset) > 0.15:
            return offset / np.hypot(*offset)
    return np.array([1.0, 0.0])


def front_and_sides(
    part: SurfaceLattice, middle: Floats, outward: Floats, width: float, excluded: Ints
) -> tuple[Ints, Ints]:
    """Where there is no room beside the door, people wait at the far end of its front."""
    half, cell = width / 2 + BODY_RADIUS, part.lattice.cell
    around = np.setdiff1d(cells_in_sight(part, middle, half + LINE_LENGTH + 2 * cell), excluded)
    east, north = outward
    along, aside = ((part.lattice.points[around - part.first_cell] - middle) @ [[east, -north], [north, east]]).T
    aside, room = np.abs(aside), max(STANDING_ROOM, 1.5 * cell)
    is_beside = (aside > half) & (aside <= half + max(room, LINE_LENGTH)) & (along > 0.1) & (along <= 0.1 + room)
    depth = DEPTH if width <= WIDEST_DOOR and is_beside.any() else SHALLOW
    if depth == SHALLOW:
        is_beside = (aside <= half) & (along > depth) & (along <= depth + room)
    if not is_beside.any():
        return around[:0], around[np.argsort(np.hypot(along, aside))[:1]]
    return around[(aside <= half) & (along > -room) & (along <= depth)], around[is_beside]

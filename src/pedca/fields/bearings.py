"""A bearing field gives the direction of the goal from each cell."""

import numpy as np

from pedca.arrays import Floats
from pedca.site.lattice.cells import NO_CELL, Lattice
from pedca.site.walls import blocked


def bearing_field(lattice: Lattice, field: Floats) -> Floats:
    """Return radians anticlockwise from east. They point at the goal where it is in sight, and else down the field."""
    cells = np.arange(len(lattice))
    sides = lattice.links[:, :4]
    around = np.where(sides == NO_CELL, np.inf, field[sides])
    downhill = np.where(around.min(axis=1) < field, sides[cells, around.argmin(axis=1)], cells)
    goal = downhill
    while (goal[goal] != goal).any():
        goal = goal[goal]
    straight = np.abs(lattice.points[goal] - lattice.points).sum(axis=1) / lattice.cell
    # A route longer than the straight line leads round something, even if that is a gate and not a wall.
    in_sight = ~blocked(lattice.walls, lattice.points, lattice.points[goal]) & (field < straight + 1)
    east, north = (lattice.points[np.where(in_sight, goal, downhill)] - lattice.points).T
    return np.arctan2(north, east)

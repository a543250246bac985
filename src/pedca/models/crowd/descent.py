"""The time that a walk down a floor field takes with nobody in the way."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints
from pedca.fields.headings import LINK_DIRECTIONS
from pedca.jit import inlined, kernel
from pedca.models.crowd.kernel.slopes import Slopes, factor_at
from pedca.site.lattice.cells import NO_CELL


class FreeGround(NamedTuple):
    links: Ints
    costs: Floats
    """The links that are never open cost infinity. The array is empty if there are none."""
    cell_size: np.float32
    metres: Floats
    """In each cell, one unit of a field stands for this many metres on the level, or on an escalator. It is 0 on open
    ground, where a unit is the cell's size."""
    belt: Floats
    """Each cell has an escalator's speed, and the share of their free speed that walkers add. It may be empty."""
    usual: Slopes
    """The fields were made for these slopes, which have nobody's own speeds."""


class Walks(NamedTuple):
    person: Ints
    speed: Floats
    walks_on_escalators: Floats
    cell: Ints
    """Each walk begins in this cell, which is replaced by the one in which it ends."""
    seconds: Floats


@inlined
def _steepest_link(ground: FreeGround, field: Floats, cell: int) -> int:
    best, steepest = -1, 0.0
    for link in range(8):
        neighbour = ground.links[cell, link]
        if neighbour != NO_CELL and not (len(ground.costs) and ground.costs[cell, link] > 0):
            fall = (field[cell] - field[neighbour]) * (1.0 if link < 4 else np.sqrt(0.5))
            if fall > steepest:
                best, steepest = link, fall
    return best


@inlined
def _best_ride(rides: Floats, field: Floats, cell: int) -> int:
    best, least = -1, np.inf
    for ride in range(len(rides)):
        beyond = field[int(rides[ride, 1])]
        if rides[ride, 0] == cell and beyond < field[cell] and beyond + rides[ride, 2] < least:
            best, least = ride, beyond + rides[ride, 2]
    return best


@kernel
def descend(ground: FreeGround, slopes: Slopes, field: Floats, rides: Floats, walks: Walks) -> None:
    """Time each walk. A row of `rides` has a lift's two landings, its cost in the field, and its seconds.

    Lengths are taken from the field, since a path from cell to cell is up to 8% too long.
    """
    for walk in range(len(walks.person)):
        person, cell, seconds = walks.person[walk], walks.cell[walk], 0.0
        while 0 < field[cell] < np.inf:
            link = _steepest_link(ground, field, cell)
            if link < 0:
                ride = _best_ride(rides, field, cell)
                if ride < 0:
                    break
                cell, seconds = int(rides[ride, 1]), seconds + rides[ride, 3]
                continue
            speed, following = walks.speed[walk], ground.links[cell, link]
            if len(ground.belt) and ground.belt[cell, 0] > 0:
                speed = ground.belt[cell, 0] + walks.walks_on_escalators[walk] * speed * ground.belt[cell, 1]
            elif len(slopes.own):
                east, north = LINK_DIRECTIONS[link, 0], LINK_DIRECTIONS[link, 1]
                own = factor_at(slopes, person, cell, east, north)
                speed *= own / factor_at(ground.usual, person, cell, east, north)
            seconds += (field[cell] - field[following]) * (ground.metres[cell] or ground.cell_size) / speed
            cell = following
        walks.cell[walk], walks.seconds[walk] = cell, seconds if field[cell] == 0 else np.nan

"""What the kernel takes: the parameters, the ground as `crowd` sees it, and what people remember."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints, Records
from pedca.engine.state import records
from pedca.jit.lanes import LANES
from pedca.models.crowd.neighbours import Neighbours
from pedca.models.crowd.queues import Queues
from pedca.models.crowd.quickest import Ways
from pedca.models.crowd.slopes import Slopes
from pedca.models.crowd.stops import Stops
from pedca.site.walls import Walls

RESTLESS_AFTER, PUSHY_AFTER = 5, 15  # steps, as `Bodies.stood` counts them
AT_ONCE = 64  # people whose memory stays in the nearest cache from one loop to the next
BATCHES_AT_ONCE = 4  # their lanes fill the bits of one number
WALKER = np.dtype(
    [
        ("off_x", np.float64),
        ("off_y", np.float64),  # from the point of their cell
        ("free_speed", np.float32),
        ("speed", np.float32),
        ("lean", np.float32),
        ("stood", np.int8),
        ("stuck", np.int8),
        ("rests", np.int8),  # whether they have found their place at a stop
        ("weighs_queues", np.int8),
    ]
)


class Habits(NamedTuple):
    """The parameters of the same names, as float32."""

    time_gap: float
    acceleration: float
    depth: float
    width: float
    squeeze: float
    wall_gap: float
    straightness: float
    spreading: float
    oncoming_width: float
    closing: float
    keep_right: float
    veering: float
    tolerance: float
    jam: float
    easing: float


class Scratch(NamedTuple):
    """What one thread works in."""

    batches: Ints
    """See `find_batches`."""
    ahead: Floats
    left: Floats
    depth: Floats
    narrowness: Floats
    sooner: Floats
    """The neighbours that someone keeps clear of."""
    free: Floats
    turn: Floats
    seconds: Floats
    """What each of `AT_ONCE` people has seen."""


def new_scratch(people: int) -> Scratch:
    sizes = [BATCHES_AT_ONCE * LANES] * 5 + [AT_ONCE * LANES, AT_ONCE, AT_ONCE]
    memory = records(sum(sizes), np.dtype(np.float32)).view(np.ndarray)  # so that no store straddles two cache lines
    return Scratch(np.zeros(people // 8 + 128, np.int32), *np.split(memory, np.cumsum(sizes)[:-1]))


class State(NamedTuple):
    habits: Habits
    cell_size: float
    longest_step: float
    entry_room: int
    """Cells round an entrance that must be empty."""
    beyond_a_wall: Ints
    """By way: a neighbour whose `to_go` differs by more is on the other side of something."""
    spots: Records
    """By way and cell. The first ways are the routes; then come the quickest ways to the goals of some of them."""
    quickest: Ints
    """By route, its quickest way; or the route itself, if it has none."""
    jumps: Ints
    slopes: Slopes
    stops: Stops
    ways: Ways
    queues: Queues
    links: Ints
    """The lattice's own, whatever the gates do."""
    walls: Walls
    near: Neighbours
    walkers: Records
    scratch: Scratch

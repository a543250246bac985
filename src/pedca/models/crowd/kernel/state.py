"""What the kernel takes: the parameters, the ground as `crowd` sees it, and what people remember."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints, Records
from pedca.engine.state import records
from pedca.jit.lanes import LANES
from pedca.measures.bottlenecks import QUEUING_FIELDS
from pedca.models.crowd.kernel.checkpoints import Checkpoints
from pedca.models.crowd.kernel.delays import Observations
from pedca.models.crowd.kernel.marching import QuickestWays
from pedca.models.crowd.kernel.neighbours import NeighbourSearch
from pedca.models.crowd.kernel.passing import Passing
from pedca.models.crowd.kernel.slopes import Slopes
from pedca.models.crowd.kernel.stops import Stops
from pedca.models.crowd.rules import Constants
from pedca.site.walls import Walls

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
        ("rests", np.int8),  # whether they have found their place at a stop or a door; or IS_CARRIED
        ("weighs_queues", np.int8),
        ("drift_x", np.float32),
        ("drift_y", np.float32),
        ("gives_way_to", np.int32),  # a way's number, which counts while they back off or wait
        ("waits_until", np.int32),  # a step
        ("backs_for", np.int8),  # steps
        ("side", np.int8),  # toward which they back off: 1 is the left
        *QUEUING_FIELDS,
        ("last_crossing", np.int32),  # as in `Passing.crossed`
        ("detour", np.int32),  # 1 plus a way that they take in place of their route, to a checkpoint or round a lift
    ]
)


class Scratch(NamedTuple):
    """What one thread works in."""

    batches: Ints
    """See `find_batches`."""
    ahead: Floats
    left: Floats
    depth: Floats
    per_width: Floats
    per_closing: Floats
    """The neighbours that someone keeps clear of."""
    free: Floats
    east: Floats
    north: Floats
    top_speed: Floats
    turn: Floats
    seconds: Floats
    hurry: Floats
    """What each of `AT_ONCE` people has seen."""


def new_scratch(people: int) -> Scratch:
    sizes = [BATCHES_AT_ONCE * LANES] * 5 + [AT_ONCE * LANES] + [AT_ONCE] * 6
    memory = records(sum(sizes), np.dtype(np.float32)).view(np.ndarray)  # so that no store straddles two cache lines
    return Scratch(np.zeros(people // 8 + 128, np.int32), *np.split(memory, np.cumsum(sizes)[:-1]))


class State(NamedTuple):
    given: Constants
    cell_size: float
    longest_step: float
    steps_in_a_turn: int
    entry_room: int
    """Cells round an entrance that must be empty."""
    greatest_lead: Ints
    """By way: a neighbour whose `to_go` differs by more is on the other side of something."""
    cells: Records
    """By way and cell. The ways are the routes, then those to checkpoints, then the quickest ways of some routes."""
    gate_costs: Floats
    """Those that `cells` were made for."""
    quickest: Ints
    """By route, its quickest way; or the route itself, if it has none."""
    jumps: Ints
    ground: Records
    passing: Passing
    slopes: Slopes
    stops: Stops
    is_venue: bool | None
    """None if there are no checkpoints, families or wheelchairs. Code under a test of it is then not compiled."""
    checkpoints: Checkpoints
    """None too, then."""
    first_of_family: Ints
    family_speed: Floats
    precedence: Ints
    """By person; the last two are empty without families. The precedence is taken off their `to_go`."""
    bulk: Floats
    """By person, how much farther than others their body reaches; empty without wheelchairs."""
    ways: QuickestWays
    observations: Observations
    links: Ints
    """The lattice's own, whatever the gates do."""
    walls: Walls
    search: NeighbourSearch
    walkers: Records
    scratch: Scratch

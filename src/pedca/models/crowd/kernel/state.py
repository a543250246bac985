"""What the kernel takes: the parameters, the ground as `crowd` sees it, and what people remember."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints, Records
from pedca.engine.state import records
from pedca.jit.lanes import LANES, WIDE
from pedca.measures.bottlenecks import QUEUING_FIELDS
from pedca.models.crowd.kernel.checkpoints import Checkpoints
from pedca.models.crowd.kernel.delays import Observations
from pedca.models.crowd.kernel.marching import QuickestWays
from pedca.models.crowd.kernel.neighbours import Batches, NeighbourSearch
from pedca.models.crowd.kernel.passing import Passing
from pedca.models.crowd.kernel.slopes import Slopes
from pedca.models.crowd.kernel.stops import Stops
from pedca.models.crowd.rules import Constants
from pedca.site.walls import Walls

AT_ONCE, BATCHES_AT_ONCE = 64, 80  # people and their neighbours, who stay in the nearest cache from loop to loop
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
VIEW = np.dtype(
    [
        *((name, np.int32) for name in ("slot", "briskness", "first_batch", "end_batch")),
        *((name, np.float32) for name in ("east", "north", "top_speed", "hurry")),  # east and north: as they face
        ("seconds", np.float32),  # of walking on the level, that this step is worth
        *((name, np.int32) for name in ("everyone", "leaders", "crowding", "sides")),  # sums over those in view
        *((name, np.float32) for name in ("turn", "longest_way")),
    ]
)


class Scratch(NamedTuple):
    """What one thread works in."""

    batches: Batches
    """Of the people in `views`."""
    other_batches: Batches
    """Of any other search."""
    views: Records
    """Of up to `AT_ONCE` people."""
    free: Floats
    """By view and heading."""
    ahead: Floats
    left: Floats
    depth: Floats
    per_width: Floats
    per_closing: Floats
    """By batch and lane, the neighbours that they keep clear of."""


def new_scratch(people: int) -> Scratch:
    batches = people // (LANES * 16) * 16 + 2 * BATCHES_AT_ONCE + 8  # the last person to look may see everyone
    memory = records(5 * batches * LANES + AT_ONCE * WIDE, np.dtype(np.float32)).view(np.ndarray)
    free, by_neighbour = memory[: AT_ONCE * WIDE], memory[AT_ONCE * WIDE :].reshape(5, -1)
    of_views, others = (Batches(*each) for each in np.zeros((2, 2, batches), np.int32))
    return Scratch(of_views, others, records(AT_ONCE, VIEW), free, *by_neighbour)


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

"""What the kernel takes: the parameters, the ground as `crowd` sees it, and what people remember."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pedca.arrays import Floats, Ints, Records
from pedca.devices.state import Queues
from pedca.engine.state import records
from pedca.jit.lanes import LANES, WIDE
from pedca.measures.bottlenecks import QUEUING_FIELDS
from pedca.models.crowd.kernel.delays import Observations
from pedca.models.crowd.kernel.neighbours import Batches, NeighbourSearch
from pedca.models.crowd.kernel.passages import Passing
from pedca.models.crowd.kernel.quickest_paths import QuickestPaths
from pedca.models.crowd.kernel.slopes import Slopes
from pedca.models.crowd.kernel.stops import Stops
from pedca.models.crowd.kernel.wall_lists import WallLists
from pedca.models.crowd.rules import Constants
from pedca.models.crowd.rules.steering import HEADINGS

AT_ONCE, BATCHES_AT_ONCE = 64, 80  # people and their neighbours, who stay in the nearest cache from loop to loop
WALKER = np.dtype(
    [
        ("off_x", np.float64),
        ("off_y", np.float64),  # from the point of their cell
        ("free_speed", np.float32),
        ("speed", np.float32),
        ("east", np.float32),
        ("north", np.float32),  # as they faced in their last step; zero before the first
        ("lean", np.float32),
        ("load", np.float32),
        ("rests", np.int8),  # whether they have found their place at a stop
        ("weighs_queues", np.int8),
        *QUEUING_FIELDS,
        ("last_crossing", np.int32),  # as in `Passing.crossed`
    ]
)
VIEW = np.dtype(
    [
        *((name, np.int32) for name in ("slot", "following", "first_batch", "end_batch")),
        *((name, np.float32) for name in ("east", "north", "top_speed", "radius", "headway_factor")),
        ("seconds", np.float32),  # of walking on the level, that this step is worth
        *((name, np.int32) for name in ("leaders", "strangers", "crowding", "sides")),  # sums over those in view
        *((name, np.float32) for name in ("ground", "turn", "allowed")),  # the speed that the density allows
    ]
)
View: TypeAlias = Any
"""One record of `Scratch.views`: the person who is deciding."""
_RADIANS = np.radians([*HEADINGS, 0])  # the last only fills the lanes
COSINES, SINES = np.cos(_RADIANS).astype(np.float32), np.sin(_RADIANS).astype(np.float32)
_SORTED = np.sort(_RADIANS[:-1])
_SECTORS = np.diff(np.convolve(np.pad(_SORTED, 1, "edge"), [0.5, 0.5], "valid"))
SECTORS = np.append(_SECTORS[np.searchsorted(_SORTED, _RADIANS[:-1])], 0).astype(np.float32)
"""By heading, the angle that is nearer to it than to any other."""


class Scratch(NamedTuple):
    """What one thread works in."""

    batches: Batches
    """Of the people in `views`."""
    other_batches: Batches
    """Of any other search."""
    views: Records
    """Of up to `AT_ONCE` people."""
    walls: Floats
    """Those near one person."""
    speeds: Floats
    to_walls: Floats
    """By view and heading."""
    ahead: Floats
    left: Floats
    depth: Floats
    per_width: Floats
    rate: Floats
    pressing: Floats
    """By batch and lane, the neighbours that they keep clear of."""


def new_scratch(people: int, wall_lists: WallLists) -> Scratch:
    batches = people // (LANES * 16) * 16 + 2 * BATCHES_AT_ONCE + 8  # the last person to look may see everyone
    memory = records(6 * batches * LANES + 2 * AT_ONCE * WIDE, np.dtype(np.float32)).view(np.ndarray)
    by_view, by_neighbour = memory[: 2 * AT_ONCE * WIDE].reshape(2, -1), memory[2 * AT_ONCE * WIDE :].reshape(6, -1)
    of_views, others = (Batches(*arrays) for arrays in np.zeros((2, 2, batches), np.int32))
    near = np.zeros((np.diff(wall_lists.first).max() + 1, 4), np.float32)
    return Scratch(of_views, others, records(AT_ONCE, VIEW), near, *by_view, *by_neighbour)


class State(NamedTuple):
    parameters: Constants
    cell_size: float
    longest_step: float
    entry_room: int
    """Cells round an entrance that must be empty."""
    cells: Records
    """By way and cell. The ways are the routes, then those to checkpoints, then the quickest ways of some routes."""
    detours: tuple[int, int]
    """The first way to a checkpoint, and the one after the last."""
    gate_costs: Floats
    """Those that `cells` were made for."""
    quickest: Ints
    """By route, its quickest way; or the route itself, if it has none."""
    jumps: Ints
    ground: Records
    passing: Passing
    slopes: Slopes
    stops: Stops
    queues: Queues
    first_of_family: Ints
    family_speed: Floats
    precedence: Floats
    """By person; the last two are empty without families."""
    push: Floats
    """By person; empty if nobody pushes."""
    peak_load: Floats
    """By tile; empty too, then."""
    bulk: Floats
    """By person, how much farther than others their body reaches; empty without wheelchairs."""
    paths: QuickestPaths
    observations: Observations
    wall_lists: WallLists
    search: NeighbourSearch
    walkers: Records
    scratch: Scratch

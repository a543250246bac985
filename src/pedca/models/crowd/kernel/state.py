"""The kernel takes this state: the parameters, the ground as `crowd` sees it, and what people remember."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pedca.arrays import Floats, Ints, Records
from pedca.devices.state import Queues
from pedca.engine.state import records
from pedca.hazards.exposure import Exposure
from pedca.jit.lanes import LANES, WIDE
from pedca.measures.bottlenecks import QUEUING_FIELDS
from pedca.models.crowd.kernel.delays import Observations
from pedca.models.crowd.kernel.neighbours import Batches, NeighbourSearch
from pedca.models.crowd.kernel.pairs import Pairs
from pedca.models.crowd.kernel.passages import Passing
from pedca.models.crowd.kernel.quickest_paths import QuickestPaths
from pedca.models.crowd.kernel.slopes import Slopes
from pedca.models.crowd.kernel.smoke_paths import SmokePaths
from pedca.models.crowd.kernel.stops import Stops
from pedca.models.crowd.kernel.wall_lists import WallLists
from pedca.models.crowd.rules import Constants
from pedca.models.crowd.rules.steering import HEADINGS

AT_ONCE, BATCHES_AT_ONCE = 64, 80  # These people and batches stay in the nearest cache from loop to loop.
WALKER = np.dtype(
    [
        ("off_x", np.float64),
        ("off_y", np.float64),  # The offset is from the centre of the person's cell.
        ("free_speed", np.float32),
        ("speed", np.float32),
        ("east", np.float32),
        ("north", np.float32),  # The person faced this direction in the last step. It is zero at first.
        ("lean", np.float32),
        ("load", np.float32),
        ("rests", np.int8),  # The person has found their place at a stop.
        ("weighs_queues", np.int8),
        *QUEUING_FIELDS,
        ("last_crossing", np.int32),  # This has the form of `Passing.crossed`.
    ]
)
VIEW = np.dtype(
    [
        *((name, np.int32) for name in ("slot", "following", "first_batch", "end_batch")),
        *((name, np.float32) for name in ("east", "north", "top_speed", "radius", "headway_factor")),
        ("seconds", np.float32),  # The step is worth this much walking on the level.
        *((name, np.int32) for name in ("leaders", "strangers", "crowding", "sides")),  # These sum over the view.
        *((name, np.float32) for name in ("ground", "turn", "allowed")),  # The density allows the last, a speed.
    ]
)
View: TypeAlias = Any
"""A view is one record of `Scratch.views`, for the person who is deciding."""
_RADIANS = np.radians([*HEADINGS, 0])  # The last heading only fills the lanes.
COSINES, SINES = np.cos(_RADIANS).astype(np.float32), np.sin(_RADIANS).astype(np.float32)
_SORTED = np.sort(_RADIANS[:-1])
_SECTORS = np.diff(np.convolve(np.pad(_SORTED, 1, "edge"), [0.5, 0.5], "valid"))
SECTORS = np.append(_SECTORS[np.searchsorted(_SORTED, _RADIANS[:-1])], 0).astype(np.float32)
"""Each heading stands for this angle, which is nearer to it than to any other heading."""


class Scratch(NamedTuple):
    """Each thread works in its own scratch space."""

    batches: Batches
    """These hold the neighbours of the people in `views`."""
    other_batches: Batches
    """These serve any other search."""
    chosen: Ints
    """This holds what a quick test has chosen, for the loop that follows it."""
    views: Records
    """This holds up to `AT_ONCE` people."""
    walls: Floats
    """This lists the walls near one person."""
    speeds: Floats
    to_walls: Floats
    """These two are by view and heading."""
    ahead: Floats
    left: Floats
    depth: Floats
    per_width: Floats
    rate: Floats
    pressing: Floats
    """These six describe, by batch and lane, the neighbours that a person keeps clear of."""


def new_scratch(people: int, wall_lists: WallLists) -> Scratch:
    batches = people // (LANES * 16) * 16 + 2 * BATCHES_AT_ONCE + 8  # The last person to look may see everyone.
    memory = records(6 * batches * LANES + 2 * AT_ONCE * WIDE, np.dtype(np.float32)).view(np.ndarray)
    by_view, by_neighbour = memory[: 2 * AT_ONCE * WIDE].reshape(2, -1), memory[2 * AT_ONCE * WIDE :].reshape(6, -1)
    of_views, others = (Batches(*arrays) for arrays in np.zeros((2, 3, batches), np.int32))
    near = np.zeros((np.diff(wall_lists.first).max() + 1, 4), np.float32)
    return Scratch(of_views, others, np.zeros(batches, np.int32), records(AT_ONCE, VIEW), near, *by_view, *by_neighbour)


class State(NamedTuple):
    parameters: Constants
    cell_size: float
    entry_room: int
    """The cells within this radius of an entrance must be empty."""
    cells: Records
    """This is by field and cell. The routes come first, then the fields to checkpoints, the quickest paths and the
    fields round smoke."""
    detours: tuple[int, int]
    """The fields to checkpoints have the numbers in this range."""
    gate_costs: Floats
    """`cells` was made for these costs."""
    quickest: Ints
    """Each route has this field for its quickest path. A route without one has its own field here."""
    jumps: Ints
    ground: Records
    passing: Passing
    slopes: Slopes
    stops: Stops
    queues: Queues
    first_of_family: Ints
    family_speed: Floats
    precedence: Floats
    """These three are by person. The last two are empty when there are no families."""
    push: Floats
    """This is by person, and empty when nobody pushes."""
    peak_load: Floats
    """This is by tile, and empty when nobody pushes."""
    bulk: Floats
    """Each person's body reaches this much farther than usual. The array is empty when there are no conveyances."""
    largest_bulk: float
    teams: Records
    """This is by person, and empty when nobody is helped."""
    paths: QuickestPaths
    observations: Observations
    exposure: Exposure
    smoke: SmokePaths
    wall_lists: WallLists
    search: NeighbourSearch
    pairs: Pairs
    walkers: Records
    scratch: Scratch

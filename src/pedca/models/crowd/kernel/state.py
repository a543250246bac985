"""The kernel takes this state: the parameters, the ground as `crowd` sees it, and what people remember."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pedca.arrays import Floats, Ints, Records, sparse_zeros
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

# This many people, batches and walls stay in the nearest cache from loop to loop.
AT_ONCE, BATCHES_AT_ONCE, WALLS_AT_ONCE = 64, 160, 256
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
        *((name, np.int32) for name in ("slot", "following", "first_wall", "end_wall", "end_seen", "meets_strangers")),
        *((name, np.float32) for name in ("east", "north", "top_speed", "radius", "headway_factor")),
        *(("x", np.int32), ("y", np.int32), ("squared_reach", np.float32)),  # This circle holds the view, in mm.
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


class Seen(NamedTuple):
    """These list the neighbours in each open view, one view after another."""

    slot: Ints
    ahead: Floats
    left: Floats
    depth: Floats
    per_width: Floats
    rate: Floats
    pressing: Floats


class Scratch(NamedTuple):
    """Each thread works in its own scratch space."""

    views: Records
    """This holds up to `AT_ONCE` people."""
    batches: Batches
    """These hold the neighbours of all those people."""
    other_batches: Batches
    """These serve any other search."""
    seen: Seen
    batches_seen: Batches
    """These are batches of `seen`, and not of slots."""
    chosen: Ints
    chosen_by: Ints
    """These two hold what a quick test has chosen, and for which view, until the loop that follows it."""
    walls: Floats
    """This lists the walls in each view, one view after another."""
    speeds: Floats
    to_walls: Floats
    """These two are by view and heading."""


def new_scratch(people: int, wall_lists: WallLists) -> Scratch:
    batches = people // (LANES * 16) * 16 + 2 * BATCHES_AT_ONCE + 8  # The last person to look may see everyone.
    of_views, others, of_seen = (Batches(*arrays) for arrays in np.zeros((3, 3, batches), np.int32))
    slots, chosen, chosen_by = sparse_zeros(3 * batches * LANES, np.int32).reshape(3, -1)
    seen = Seen(slots, *sparse_zeros(6 * batches * LANES, np.float32).reshape(6, -1))
    walls = np.zeros((np.diff(wall_lists.first).max() + WALLS_AT_ONCE, 4), np.float32)
    by_view = records(2 * AT_ONCE * WIDE, np.dtype(np.float32)).view(np.ndarray).reshape(2, -1)
    return Scratch(records(AT_ONCE, VIEW), of_views, others, seen, of_seen, chosen, chosen_by, walls, *by_view)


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

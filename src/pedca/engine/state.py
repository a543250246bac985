"""The arrays that make up a run, as kernels see them."""

from typing import Any, NamedTuple

import numpy as np

from pedca.arrays import Flags, Floats, Ints, Records
from pedca.measures.recorders import Recorders
from pedca.site.walls import Walls

NOBODY = -1
# Places in `Run.counts`. A kernel sets PAUSED to stop after its step, for a process that awaits something.
CURRENT_STEP, ON_SITE, LEAVING, ARRIVED, LAST_PROGRESS, TRACK_ROWS, PAUSED, COUNTS = range(8)


class LatticeState(NamedTuple):
    points: Floats
    links: Ints
    """The lattice's links, less those that lead into a closed gate."""
    all_links: Ints
    """These links ignore the gates."""
    walls: Walls
    closed: Flags
    field: Floats
    """By route and cell, the way left to go; 0 on the goal."""
    occupants: Ints
    """This counts the people in each cell. `crowd` keeps it up to date only while there are sources."""
    tile: Ints
    levels: Floats
    """Empty without floors."""


# One cache line a person: in a long run those on the site are few among many, and separate arrays miss the cache.
PERSON = np.dtype(
    [
        ("cell", np.int32),
        ("route", np.int32),
        ("start_step", np.int32),  # the first in which they may enter or move
        ("entry_step", np.int32),
        ("exit_step", np.int32),
        ("walked", np.int32),  # steps in which they walked
        ("x", np.float64),
        ("y", np.float64),
        ("last_x", np.float64),
        ("last_y", np.float64),
        ("closest", np.float64),  # the lowest field value that they have reached
    ]
)
TRACK_ROW = np.dtype([*((name, np.int32) for name in ("person", "step", "cell")), ("x", np.float64), ("y", np.float64)])


def records(count: int, kind: np.dtype[Any]) -> Records:
    """Zeroed records that begin on a cache line."""
    memory = np.zeros(count * kind.itemsize + 64, np.uint8)
    start = -memory.ctypes.data % 64
    return memory[start : start + count * kind.itemsize].view(kind, np.recarray)


class SourceQueues(NamedTuple):
    entrances: Ints
    source_of: Ints
    first_entrance: Ints
    """Each slot of `entrances` belongs to a source, and each source's slots begin at this index."""
    waiting: Ints
    """People, queue by queue, in the order in which they are due."""
    head: Ints
    end: Ints
    entered_at: Ints
    """By person, the cell; NO_CELL for those who have not come from a queue."""


class Run(NamedTuple):
    seed: int
    counts: Ints
    lattice: LatticeState
    people: Records
    present: Ints
    """Those on the site and not in a lift, in order of entry."""
    leaving: Ints
    """Those who arrived in the last step."""
    moved: Ints
    """Those who moved in the step under way."""
    sources: SourceQueues
    recorders: Recorders
    track_every: int
    """Trajectories take a frame at this interval in steps, or none if it is 0."""
    tracks: Records
    head_counts: Ints
    """This holds the number of people on the site in each step."""
    levels: Floats
    """By person, as of the last frame; empty without floors."""

    @property
    def on_site(self) -> Ints:
        """Return the people who are on the site and not in a lift. Kernels call `stepping.on_site` instead."""
        return self.present[: self.counts[ON_SITE]]

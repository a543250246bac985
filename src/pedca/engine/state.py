"""Kernels see a run as these arrays."""

from typing import Any, NamedTuple

import numpy as np

from pedca.arrays import Flags, Floats, Ints, RecordArray, Records
from pedca.measures.recorders import Recorders
from pedca.site.walls import Walls

NOBODY = -1
NEVER = 2**31 - 1  # An incapacitated person has this `start_step`.
# These index `Run.counts`. A kernel sets PAUSED to stop after its step, for a process that awaits something.
CURRENT_STEP, ON_SITE, LEAVING, ARRIVED, LAST_PROGRESS, TRACK_ROWS, PAUSED, INCAPACITATED, COUNTS = range(9)


class LatticeState(NamedTuple):
    points: Floats
    links: Ints
    """The links that lead into a closed gate are left out."""
    all_links: Ints
    """These links ignore the gates."""
    walls: Walls
    closed: Flags
    field: Floats
    """For each route and cell, this is the distance left to the goal."""
    occupants: Ints
    """This counts the people in each cell. `crowd` keeps it up to date only while there are sources."""
    tile: Ints
    levels: Floats
    """This is empty on a site without floors."""


# A person fills one cache line. In a long run few of them are on the site, and separate arrays would miss the cache.
PERSON = np.dtype(
    [
        ("cell", np.int32),
        ("route", np.int32),
        ("start_step", np.int32),  # The person may enter or move from this step on.
        ("entry_step", np.int32),
        ("exit_step", np.int32),
        ("walked", np.int32),  # The person has walked in this many steps.
        ("x", np.float64),
        ("y", np.float64),
        ("last_x", np.float64),
        ("last_y", np.float64),
        ("closest", np.float64),  # This is the lowest field value that the person has reached.
    ]
)
TRACK_ROW = np.dtype([*((name, np.int32) for name in ("person", "step", "cell")), ("x", np.float64), ("y", np.float64)])


def records(count: int, kind: np.dtype[Any]) -> Records:
    """Return zeroed records that begin on a cache line."""
    memory = np.zeros(count * kind.itemsize + 64, np.uint8)
    start = -memory.ctypes.data % 64
    return memory[start : start + count * kind.itemsize].view(kind, RecordArray)


class SourceQueues(NamedTuple):
    entrances: Ints
    source_of: Ints
    first_entrance: Ints
    """Each slot of `entrances` belongs to a source, and each source's slots begin at this index."""
    waiting: Ints
    """This lists the people of each source in turn, in the order in which they are due."""
    head: Ints
    end: Ints
    entered_at: Ints
    """Each person entered at this cell. It is NO_CELL for a person who has not come from a source."""


class Run(NamedTuple):
    seed: int
    counts: Ints
    lattice: LatticeState
    people: Records
    present: Ints
    """This lists the people who are on the site and not in a lift, in order of entry."""
    leaving: Ints
    """This lists the people who arrived in the last step."""
    moved: Ints
    """This lists the people who have moved in the present step."""
    sources: SourceQueues
    recorders: Recorders
    track_every: int
    """Trajectories take a frame at this interval in steps, or none if it is 0."""
    tracks: Records
    head_counts: Ints
    """This holds the number of people on the site in each step."""
    levels: Floats
    """Each person was at this level in the last frame. It is empty on a site without floors."""

    @property
    def on_site(self) -> Ints:
        """Return the people who are on the site and not in a lift. Kernels call `stepping.on_site` instead."""
        return self.present[: self.counts[ON_SITE]]

"""One list holds all the pairs of people who may touch in this step, once for each of the two."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Flags, Floats, Ints, sparse_zeros
from pedca.jit import inlined
from pedca.jit.lanes import LANES

MOST_CONTACTS = 24  # Fewer people than this come near one body at 10 people/m².


class Pairs(NamedTuple):
    own: Ints
    other: Ints
    """Each pair has these two slots."""
    east: Floats
    north: Floats
    is_hidden: Flags
    """As the step begins, the other is this many metres away, and a wall may hide them. Only stops need the last."""
    end_of_range: Ints
    """The pairs of a thread's range of slots end here. The index is its first slot, divided by LANES."""
    farthest: Ints
    """No step goes more than this many millimetres to the west, the south, the east and the north."""
    contacts: Ints
    end: Ints
    """Each slot has this many pairs, which end here."""
    touching: Ints
    away_x: Ints
    away_y: Ints
    """In this substep, each slot overlaps this many others, by these sums."""
    x: Floats
    y: Floats
    """Each slot has its offset in metres from where it began the step, once for even and once for odd substeps."""


def start_pairs(slots: int) -> Pairs:
    most = slots * (MOST_CONTACTS + 1)
    own, other, east, north, is_hidden = (sparse_zeros(most, kind) for kind in ("i4", "i4", "f4", "f4", bool))
    by_range, farthest = np.zeros(slots // LANES, np.int64), np.zeros(4, np.int64)
    contacts, end, touching, away_x, away_y = np.zeros((5, slots), np.int32)
    x, y = np.zeros((2, 2, slots), np.float32)
    return Pairs(own, other, east, north, is_hidden, by_range, farthest, contacts, end, touching, away_x, away_y, x, y)


@inlined
def first_pair(first_slot: int) -> int:
    """Return where the pairs of a range of slots begin. The spare room is for lanes past its end."""
    return first_slot * (MOST_CONTACTS + 1)


@inlined
def pairs_of(pairs: Pairs, slot: int) -> range:
    return range(pairs.end[slot] - pairs.contacts[slot], pairs.end[slot])

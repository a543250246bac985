"""One list holds all the pairs of people who may touch in this step, once for each of the two."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints
from pedca.jit import inlined
from pedca.jit.lanes import LANES

MOST_CONTACTS = 24  # Fewer people than this come near one body at 10 people/m².


class Pairs(NamedTuple):
    own: Ints
    other: Ints
    """Each pair has these two slots. The other's bits are inverted if a wall hides them as the step begins."""
    end_of_range: Ints
    """The pairs of a thread's range of slots end here. The index is its first slot, divided by LANES."""
    farthest: Ints
    """No step goes more than this many millimetres to the west, the south, the east and the north."""
    count: Ints
    end: Ints
    """Each slot has this many pairs, which end here."""
    touching: Ints
    away_x: Ints
    away_y: Ints
    """In this substep, each slot overlaps this many others, by these sums."""
    x: Floats
    y: Floats
    """Each slot has its offset in metres from where it began the step. Odd substeps read the second half."""


def start_pairs(slots: int) -> Pairs:
    own, other = np.zeros((2, slots * (MOST_CONTACTS + 1)), np.int32)
    by_range, farthest = np.zeros(slots // LANES, np.int64), np.zeros(4, np.int64)
    return Pairs(own, other, by_range, farthest, *np.zeros((5, slots), np.int32), *np.zeros((2, 2 * slots), np.float32))


@inlined
def first_pair(first_slot: int) -> int:
    """Return where the pairs of a range of slots begin. The spare room takes lanes written past its end."""
    return first_slot * (MOST_CONTACTS + 1)


@inlined
def pairs_of(pairs: Pairs, slot: int) -> range:
    return range(pairs.end[slot] - pairs.count[slot], pairs.end[slot])

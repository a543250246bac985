"""Random draws depend on what they are for, and not on the order in which they are made.

A draw is a hash (SplitMix64's finaliser) of the seed, the step, its purpose and an index such as the person.
"""

import numpy as np

from pedca.arrays import Ints
from pedca.jit import inlined

RandomKey = np.uint64
ENTRANCE, FILL, ORDER, TIE, CONTEST, BEHAVIOUR, ON_ESCALATOR, PLACE = range(8)
PURPOSES = 8
GOLDEN = np.uint64(0x9E3779B97F4A7C15)


@inlined
def subkey(key: RandomKey, index: int) -> RandomKey:
    bits = key + GOLDEN * np.uint64(index + 1)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def step_key(seed: int, step: int, purpose: int) -> RandomKey:
    return subkey(subkey(np.uint64(seed), 0), step * PURPOSES + purpose)


@inlined
def draw(key: RandomKey, index: int) -> float:
    """Return a uniform number in [0, 1)."""
    return float(np.int64(subkey(key, index) >> np.uint64(11))) * 2.0**-53


@inlined
def draw_into(items: Ints, slot: int, end: int, key: RandomKey) -> int:
    """Swap a random one of `items[slot:end]` into `slot`, and return it. This is one step of a shuffle."""
    other = slot + int(draw(key, slot) * (end - slot))
    items[slot], items[other] = items[other], items[slot]
    return items[slot]

"""The report's random generators (appendix A), from their definitions. They serve one claim, and his crowds."""

import numpy as np

from pedca.arrays import Flags, Floats, Ints

MULTIPLIER, MODULUS = 7**5, 2**31 - 1
REPORTS_MASK = 123459876


def park_miller(seeds: Ints, draws: int, mask: int = 0) -> Ints:
    """States by seed and draw. With a mask, the state is masked at the start and after every draw, as in the report."""
    states = np.empty((len(seeds), draws), np.int64)
    state = np.asarray(seeds, np.int64) ^ mask
    for draw in range(draws):
        states[:, draw] = state * MULTIPLIER % MODULUS
        state = states[:, draw] ^ mask
    return states


def inside_circle(uniform: Floats) -> Flags:
    """By pair of draws."""
    squared = ((2 * uniform.reshape(-1, 2) - 1) ** 2).sum(axis=1)
    return (squared > 0) & (squared < 1)


def box_muller(uniform: Floats) -> Floats:
    """The polar form: each pair that falls inside the unit circle gives two normal values."""
    pairs = 2 * uniform.reshape(-1, 2)[inside_circle(uniform)] - 1
    squared = (pairs**2).sum(axis=1, keepdims=True)
    return (pairs * np.sqrt(-2 * np.log(squared) / squared)).ravel()

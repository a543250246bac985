"""Implement the report's random generators (appendix A), which serve one claim and the author's crowds."""

import numpy as np

from pedca.arrays import Flags, Floats, Ints

MULTIPLIER, MODULUS = 7**5, 2**31 - 1
REPORTS_MASK = 123459876


def park_miller(seeds: Ints, draws: int, mask: int = 0) -> Ints:
    """Return the states by seed and draw. As in the report, a mask applies at the start and after every draw."""
    states = np.empty((len(seeds), draws), np.int64)
    state = np.asarray(seeds, np.int64) ^ mask
    for draw in range(draws):
        states[:, draw] = state * MULTIPLIER % MODULUS
        state = states[:, draw] ^ mask
    return states


def inside_circle(uniform: Floats) -> Flags:
    """Flag each pair of draws that falls inside the unit circle."""
    squared = ((2 * uniform.reshape(-1, 2) - 1) ** 2).sum(axis=1)
    return (squared > 0) & (squared < 1)


def box_muller(uniform: Floats) -> Floats:
    """Apply the polar form, in which each pair that falls inside the unit circle gives two normal values."""
    pairs = 2 * uniform.reshape(-1, 2)[inside_circle(uniform)] - 1
    squared = (pairs**2).sum(axis=1, keepdims=True)
    return (pairs * np.sqrt(-2 * np.log(squared) / squared)).ravel()

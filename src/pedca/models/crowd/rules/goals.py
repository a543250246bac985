"""How knowing a goal, and seeing others head for it, makes it seem nearer."""

import numpy as np

from pedca.arrays import Flags, Floats

FAMILIAR = 3.0  # a known goal counts as this many times nearer


def goal_weights(is_known: Flags, follow: float, shares: Floats) -> Floats:
    """Equation 24, by person and goal. `shares` are of those in view, and all 0 for someone who sees nobody."""
    swayed = np.where(shares.any(axis=1, keepdims=True), 1 - follow + follow * len(is_known) * shares, 1.0)
    return np.where(is_known, FAMILIAR, 1.0) * np.maximum(swayed, 1e-3)

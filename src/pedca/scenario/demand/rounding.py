"""Controlled rounding turns fractional trips into whole people, and keeps the totals."""

import numpy as np

from pedca.arrays import Floats, Ints


def whole_people(counts: Floats, origins: list[str], destinations: list[str]) -> Ints:
    """Round each count up or down, so that each origin's and destination's total changes by less than one person.

    The total of all is rounded up. Such a rounding always exists, since the constraints are those of a network flow.
    """
    whole = np.floor(counts + 1e-9)
    if not (fractions := np.where(counts - whole > 1e-9, counts - whole, 0)).any():
        return whole.astype(np.int64)
    from scipy.optimize import LinearConstraint, milp

    members = np.vstack([np.unique(names)[:, None] == np.array(names) for names in (origins, destinations)])
    sums, total = members @ fractions, np.ceil(fractions.sum() - 1e-6)
    constraints = [
        LinearConstraint(members.astype(float), np.floor(sums + 1e-6), np.ceil(sums - 1e-6)),
        LinearConstraint(np.ones(len(counts)), total, total),
    ]
    rounded_up = milp(-fractions, constraints=constraints, integrality=1, bounds=(0, np.ceil(fractions))).x
    return np.rint(whole + rounded_up).astype(np.int64)

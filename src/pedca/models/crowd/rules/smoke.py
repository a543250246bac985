"""People go round smoke by these rules. The fire gives the cost of each metre of it."""

from pedca.jit import inlined

SEEN_WITHIN = 20.0  # metres along the way
NEWS = 2.0  # Smoke is news if it makes the way in view this many times as costly as people thought.
LOOKS_AGAIN_AFTER = 1.5  # metres. Someone who has walked less than this looks again only once the smoke has changed.
REMEMBERED_FOR = 60.0  # seconds
SAME_WAY = 0.7  # Two ways set off alike if the cosine between them is above this.
CLEAR_GAIN = 1.1
TURN_APART, TURN_LONGER = 3.0, 2.0  # metres. A way that ends this far off, or is this much longer, is another way.
MOST_REVERSALS = 8  # Someone whose way reverses them so often in quick succession gives it up.


@inlined
def replaces_memory(known: float, seen: float, seconds_since_worst: float) -> bool:
    """Equation 25: people remember the worst smoke that they saw in a place, until it has been thinner for a while."""
    return seen >= known * (1 - 1e-6) or seconds_since_worst > REMEMBERED_FOR


@inlined
def changes_way(own_cost: float, other_cost: float, turns: int) -> bool:
    """Equation 26: a person changes their way for a clear gain, which must double with each turn, lest they swing."""
    return own_cost > other_cost * max(CLEAR_GAIN, 2.0**turns)

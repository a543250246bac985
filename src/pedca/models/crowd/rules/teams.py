"""Helpers walk close behind their charge, who slows down if they lag. Distances are metres along the route."""

from pedca.jit import inlined

BEHIND = 0.4  # A helper keeps this far behind the charge's body.
CLOSES_IN = 2.0  # seconds. A helper makes up a gap over this time.
# Nobody stops altogether, since they could block those whom they wait for.
WHILE_AHEAD, WHILE_ALONE = 0.4, 0.1
SLOWS_OVER, LEADS_BY = 2.0, 1.0
# Those who wait for help never move by themselves. A team that they block takes this long to shift them, and then has
# this long to get past, both in steps.
SHIFTS_AFTER, PASSES_FOR = 50, 25
JOINS_WITHIN = 0.4  # A helper takes up the charge's route this near to where it began.


@inlined
def charge_share(lag: float, slack: float) -> float:
    """Equation 28: return the share of their speed that is left to a charge whose helper lags."""
    return min(max(1 - (lag - slack) / SLOWS_OVER, WHILE_ALONE), 1.0)


@inlined
def helper_speed(charge_speed: float, lag: float, bulk: float) -> float:
    """Equation 28: a helper closes up to their place behind the charge, or lets the charge pass."""
    least = max(WHILE_AHEAD * charge_share(-lag, LEADS_BY), WHILE_ALONE) * charge_speed
    return max(charge_speed + (lag - BEHIND - bulk) / CLOSES_IN, least)

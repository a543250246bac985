"""How closely people follow each other at an opening and on a stair."""

from pedca.jit import inlined
from pedca.models.crowd.parameters import TIME_STEP
from pedca.models.crowd.rules import ONE, Constants, float32

FARTHEST_REACH = 4.0  # metres
WIDE = float32(5)  # metres
SHARE_OF_DESIGN_FLOW = 0.98  # so that no measured flow is over it by chance


@inlined
def nearness(given: Constants, distance: float, squareness: float) -> float:
    """Equation 31: 1 in an opening, for someone who walks square through it."""
    return max(ONE - distance / given.reach, float32(0)) * abs(squareness)


@inlined
def hurry(given: Constants, near: float, width: float) -> float:
    """Equation 32: how many times as fast as elsewhere people follow each other."""
    return ONE + near * (given.hurry + given.wide_hurry * min(width / WIDE, ONE))


@inlined
def next_allowance(allowance: float, design_flow: float) -> float:
    """Equation 33: how many may pass. Little is saved up while nobody comes."""
    gain = SHARE_OF_DESIGN_FLOW * design_flow * TIME_STEP
    return min(allowance + gain, 1 + 2 * gain)

"""How closely people follow each other at an opening and on a stair."""

from pedca.jit import inlined
from pedca.models.crowd.parameters import TIME_STEP
from pedca.models.crowd.rules import ONE, Constants, float32

FARTHEST_REACH = 4.0  # metres
WIDE = float32(5)  # metres
SHARE_OF_DESIGN_FLOW = 0.98  # so that no measured flow is over it by chance


@inlined
def hurry(given: Constants, distance: float, width: float) -> float:
    """Equation 15: how many times as fast as elsewhere people follow each other, this far from an opening."""
    nearness = max(ONE - distance / given.reach, float32(0))
    return ONE + nearness * (given.hurry + given.wide_hurry * min(width / WIDE, ONE))


@inlined
def next_allowance(allowance: float, design_flow: float) -> float:
    """Equation 19: how many may pass. Little is saved up while nobody comes."""
    gain = SHARE_OF_DESIGN_FLOW * design_flow * TIME_STEP
    return min(allowance + gain, 1 + 2 * gain)

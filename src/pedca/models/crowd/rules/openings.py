"""The headway factor says how closely people follow each other at an opening and on a stair."""

from pedca.jit import inlined
from pedca.models.crowd.rules import ONE, Constants, float32

FARTHEST_REACH = 4.0  # metres
WIDE = float32(5)  # metres
BRISK_HURRY = float32(3)  # This is the headway factor where a device has people follow closely.


@inlined
def headway_factor(parameters: Constants, distance: float, width: float) -> float:
    """Equation 15: return the factor that divides the time gap, at this distance from an opening."""
    nearness = max(ONE - distance / parameters.reach, float32(0))
    return ONE + nearness * (parameters.hurry + parameters.wide_hurry * min(width / WIDE, ONE))

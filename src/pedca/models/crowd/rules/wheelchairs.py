"""A conveyance takes more room. `bulk` is how many metres farther two bodies reach than two people on foot."""

from pedca.engine.conveyances import SHOULDERS, WHEELCHAIR_WIDTH
from pedca.jit import inlined
from pedca.models.crowd.rules import ONE, Each, float32

BULK = float32((WHEELCHAIR_WIDTH - SHOULDERS) / 2)  # Two wheelchairs keep their width apart, at the usual `squeeze`.
WALL_GAP = float32(0.3)  # This is under half its width, or it could not steer through the narrowest gap allowed.
RAMP_GRADIENT, ON_A_RAMP = 0.04, 0.5


@inlined
def wall_gap(bulk: float) -> float:
    """Equation 22: return the gap that a conveyance keeps from walls, which grows with its width."""
    return WALL_GAP + (bulk - BULK)


@inlined
def widened_oval(depth: Each, per_width: Each, bulk: Each) -> tuple[Each, Each]:
    """Equation 22: a wheelchair adds its bulk to the oval's depth and width."""
    return depth + bulk, per_width / (per_width * bulk + ONE)


@inlined
def slope_factor(on_foot: float, gradient: float) -> float:
    """Equation 22: a wheelchair goes at most half as fast on a ramp, either way."""
    return min(on_foot, ON_A_RAMP) if gradient > RAMP_GRADIENT else on_foot

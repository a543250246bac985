"""Bodies swap places, are parted where they overlap, and pass on a push."""

from pedca.jit import inlined
from pedca.jit.lanes import minimum
from pedca.models.crowd.parameters import TIME_STEP
from pedca.models.crowd.rules import ONE, Constants, Each, float32

BODY = float32(0.375)  # metres across
ALIGNED = float32(0.5)  # a cosine
SUBSTEPS, FULL_CONTACTS = 4, 3
SWAPS_WITHIN, SWAPS_BELOW = float32(0.6), float32(0.5)  # metres, m/s
PAST, ASIDE = float32(0.22), float32(0.25)  # metres
LEAST_OVERLAP, TOUCHING = float32(0.0005), float32(0.02)  # metres


@inlined
def swap_chance(parameters: Constants, own_gain: float, their_gain: float) -> float:
    """Equation 16: each gain is the cosine between that person's facing and the direction to the other."""
    if min(own_gain, their_gain) < 0:
        return float32(0)
    return (own_gain + their_gain) * float32(TIME_STEP / 2) / parameters.swap_time


@inlined
def step_round(east: float, north: float, distance: float, bulk: float, aside: float) -> tuple[float, float]:
    """Equation 16: each person keeps right, and ends just past the other, who is at (`east`, `north`)."""
    onward, aside = (distance + PAST + bulk) / (distance + distance), aside / (distance + distance)
    return east * onward + north * aside, north * onward - east * aside


@inlined
def is_aligned(same_field: Each, alignment: Each) -> Each:
    """Equation 17: two aligned bodies touch at `BODY`. Others turn sideways, and touch at `squeeze`."""
    return same_field | (alignment > ALIGNED)


@inlined
def share_of_overlap(contacts: Each) -> Each:
    """Equation 17: each of two people moves by half. Someone hemmed in moves by less, or the crowd would shake."""
    return minimum(FULL_CONTACTS / contacts, ONE) * 0.5


@inlined
def load_from(their_load: float, their_push: float, overlap: float, toward_person: float, alignment: float) -> float:
    """Equation 18: return the load that one neighbour passes on. A body bears the greatest of these."""
    return their_load + their_push if overlap > -TOUCHING and min(toward_person, alignment) > ALIGNED else float32(0)

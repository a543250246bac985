"""How a family stays together. All its members have the free speed of the slowest. Distances are in metres of way."""

from pedca.jit import inlined

FARTHEST_AHEAD, A_MEMBER, ROOM_TO_DAWDLE, DAWDLING = 1.5, 0.4, 0.6, 0.4
ENTERS_WITHIN = 1.5
CLOSES_UP_FROM, CLOSING_UP = 2.5, 0.8


@inlined
def share_of_speed(lead: float, members: int, clearance: float) -> float:
    """Equation 23: whoever is ahead of the last slows down, where others can pass. A large family is longer."""
    return DAWDLING if lead > max(FARTHEST_AHEAD, A_MEMBER * members) and clearance >= ROOM_TO_DAWDLE else 1.0


@inlined
def enters_near(squared_metres: float, place_in_family: int) -> bool:
    """Equation 23: from where the first entered. A large family needs more room."""
    return squared_metres <= ENTERS_WITHIN**2 * max(place_in_family / 3, 1.0)


@inlined
def precedence(lag: float) -> float:
    """Equation 23: in who leads whom, someone counts as nearly as far on as the first of their family."""
    return CLOSING_UP * min(lag, CLOSES_UP_FROM)

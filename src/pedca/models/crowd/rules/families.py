"""A family stays together, and has the free speed of its slowest member. Distances are in metres along the route."""

from pedca.jit import inlined

FARTHEST_AHEAD, A_MEMBER, ROOM_TO_DAWDLE, DAWDLING = 1.5, 0.4, 0.6, 0.4
ENTERS_WITHIN = 1.5
CLOSES_UP_FROM, CLOSING_UP = 2.5, 0.8


@inlined
def share_of_speed(lead: float, members: int, clearance: float) -> float:
    """Equation 23: whoever is far ahead of the last member slows down, if others can pass. A large family is longer."""
    return DAWDLING if lead > max(FARTHEST_AHEAD, A_MEMBER * members) and clearance >= ROOM_TO_DAWDLE else 1.0


@inlined
def enters_near(squared_metres: float, place_in_family: int) -> bool:
    """Equation 23: members enter near the place where the first one entered. A large family needs more room."""
    return squared_metres <= ENTERS_WITHIN**2 * max(place_in_family / 3, 1.0)


@inlined
def precedence(lag: float) -> float:
    """Equation 23: in deciding who leads, a person counts as nearly as far on as the first of their family."""
    return CLOSING_UP * min(lag, CLOSES_UP_FROM)

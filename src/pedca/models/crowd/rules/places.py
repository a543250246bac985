"""A person who waits at a stop walks to a place of their own in it, and stands there."""

from pedca.jit import inlined

REACHED_WITHIN, RETURNS_FROM = 0.2, 0.8  # metres from the place
HELD_UP_BELOW = 0.25  # m/s
EXCHANGES_AFTER, GIVES_UP_AFTER, TRIES_AGAIN_AFTER, PAUSES_FOR = 2, 25, 75, 8  # steps
PLACES_WEIGHED, METRES_A_RANK = 64, 0.25  # Of this many of the best free places, a person takes a near one.
STOPS_SHORT_BY = 0.6  # metres. People wait this far from a stop that is full.
LONG_STAY = 300.0  # seconds. People queue for a full stop unless they would stay for longer than this.


@inlined
def exchange_places(to_other_x: float, to_other_y: float, to_own_place_x: float, to_own_place_y: float) -> bool:
    """Equation 27: someone who is held up takes their neighbour's place, if that shortens their two walks.

    The first offset leads to the neighbour, and the second from the neighbour's place to the person's own. The walks
    count by their squares, so people who stand in the way move on, and that is how a crowd makes room.
    """
    return to_other_x * to_own_place_x + to_other_y * to_own_place_y > 0.02

"""How people who block each other get free: some back off, and wait until the others have passed.

Counts are in steps. `dx` and `dy` are from the person to the other.
"""

from typing import NamedTuple

import numpy as np

from pedca.jit import inlined
from pedca.models.crowd.parameters import TIME_STEP
from pedca.models.crowd.rules import ONE, float32

TOO_NARROW_TO_PASS = 1.0  # metres
CLAIMS_WITHIN, STEPS_BACK_WITHIN, WATCHES_WITHIN = 0.7, 0.5, 1.5  # metres
STOOD_BEFORE_CLAIMING, STUCK_BEFORE_CLAIMING = 4, 6
STOOD_BEFORE_A_WALKER_YIELDS = 6
SAME_WAY = 0.7  # a cosine
BACKS_FOR, WAITS_FOR = 6, 8
BACKING_SPEED, ASIDE = float32(0.8), float32(0.6)


class Party(NamedTuple):
    """One of two people who meet."""

    own_way: int
    way: int
    """The one that they follow now: another stream's while they back off, and negative while they stand."""
    gives_way_to: int
    """Negative unless they back off or wait."""
    waits_until: int
    stood: int
    stuck: int
    east: float
    north: float
    is_on_others_goal: bool
    is_at_a_stop: bool
    yields: bool
    """Whether they are bound for a train or a lift."""


def steps_in_a_turn(longest_narrow: float) -> int:
    """Equation 34: a turn must be long enough to clear the longest narrow passage, and to let many through."""
    return round(min(15 + 8 * longest_narrow, 100) / TIME_STEP)


@inlined
def goes_first(me: Party, other: Party, turn: int, seed: int) -> bool:
    """Equation 34: people are let out of a place before others go in. Otherwise the streams take turns."""
    if other.is_on_others_goal != me.is_on_others_goal:
        return other.is_on_others_goal
    if other.yields != me.yields:
        return me.yields
    return (other.way < me.way) == ((turn ^ seed) & 1 == 0)


@inlined
def goes_my_way(alignment: float) -> bool:
    """Equation 35: streams that share a queue do not take turns. `alignment` is of their fields, in one cell."""
    return alignment > SAME_WAY


@inlined
def is_held_up(me: Party, other: Party) -> bool:
    """Equation 35: whether the other is held up by the person."""
    is_opposed = me.east * other.east + me.north * other.north < 0
    both_stand = min(me.stood, other.stood) >= STOOD_BEFORE_CLAIMING
    return (is_opposed and both_stand) or (me.stood > 0 and other.stuck >= STUCK_BEFORE_CLAIMING)


@inlined
def has_a_claim(me: Party, other: Party, dx: float, dy: float, turn: int, seed: int) -> bool:
    """Equation 35: whether the person must back off for the other, who is near."""
    if other.way < 0 or other.way in (me.own_way, me.way) or dx * other.east + dy * other.north >= 0:
        return False
    is_backing = other.gives_way_to >= 0
    if other.is_at_a_stop and not is_backing:  # they have nowhere to go yet
        return False
    if me.way < 0:  # they wait, or rest at a stop
        return is_backing or (other.stood >= STOOD_BEFORE_CLAIMING and not me.is_on_others_goal)
    if is_backing and other.own_way == me.own_way and me.gives_way_to < 0:
        return True
    return is_held_up(me, other) and goes_first(me, other, turn, seed)


@inlined
def is_in_the_way(other: Party, dx: float, dy: float, distance: float, is_wide: bool, is_on_the_way: bool) -> bool:
    """Equation 43: whether someone who is bound for a train or a lift steps aside for the other."""
    is_ahead_of_them = dx * other.east + dy * other.north < 0
    has_stood = other.stood >= (STOOD_BEFORE_A_WALKER_YIELDS if is_on_the_way else 1)
    is_hindered = distance < CLAIMS_WITHIN if is_wide else has_stood and distance < STEPS_BACK_WITHIN
    return other.way >= 0 and is_ahead_of_them and is_hindered


@inlined
def step_aside(for_a_wheelchair: bool, stood: int, step: int) -> tuple[int, int]:
    """Equation 43: for how many steps, and how many times as sharply as someone who backs off.

    Those who have long got nowhere also try the other side, and straight back. They may be pinned against a wall.
    """
    attempt = step // (2 * BACKS_FOR) % 3 if stood >= 2 * BACKS_FOR else 0
    if attempt == 2:
        return BACKS_FOR, 0
    steps, turn = (BACKS_FOR, 2) if for_a_wheelchair else (2, 5)
    return steps, -turn if attempt else turn


@inlined
def backing_direction(east: float, north: float, side: int) -> tuple[float, float]:
    """Equation 36: the other's way, turned off their line."""
    turn = ASIDE * float32(side)
    length = np.sqrt(ONE + turn * turn)
    return (east - north * turn) / length, (north + east * turn) / length


@inlined
def steps_left_to_back(steps: int, is_in_a_narrow: bool, is_blocked: bool) -> int:
    """Equation 36: someone who backs out of a narrow passage goes on to its end."""
    return steps if is_in_a_narrow and not is_blocked else max(steps - 1, 0)


@inlined
def waits_until(me: Party, other: Party, dx: float, dy: float, step: int) -> int:
    """Equation 37: the step until which the other makes the person wait; or 0."""
    is_of_my_stream = other.own_way == me.own_way and other.gives_way_to >= 0
    if me.gives_way_to >= 0:
        if other.gives_way_to < 0 and other.way == me.gives_way_to:
            return step + WAITS_FOR
        return other.waits_until if is_of_my_stream and other.gives_way_to == me.gives_way_to else 0
    is_in_front = dx * dx + dy * dy < CLAIMS_WITHIN**2 and dx * me.east + dy * me.north > 0
    return other.waits_until if is_of_my_stream and is_in_front and me.way >= 0 else 0


@inlined
def needs_room(me: Party, other: Party, has_priority: bool, distance: float) -> bool:
    """Equation 38: whether the person steps back from someone who goes their way."""
    both_walk = me.way >= 0 and other.way >= 0
    return both_walk and has_priority and distance < STEPS_BACK_WITHIN and other.stuck >= STUCK_BEFORE_CLAIMING

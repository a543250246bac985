"""How people choose among queues, are let through, and ride an escalator. Times are in seconds."""

from pedca.jit import inlined
from pedca.models.crowd.rules import STANDING_SPEED, float32

CHOOSES_WITHIN, LEAVES_QUEUE_BEYOND = 25.0, 10.0  # metres
WALKING_COUNTS, WALKING_COUNTS_AT_DOORS = 0.25, 0.1  # again, beside the time until one is through
LEAST_GAIN = 1.5
LONGEST_MOVE_UP = 6.0
RESTS_WITHIN, WAITS_WITHIN = 1.5, 8.0  # metres from the places beside a door
SLOWED = 0.4  # a share of the free speed
READY = float32(0.6)  # of the free speed
BRISK_HURRY, BRISK_WITHIN, BRISK_AT_A_GATE = float32(3.0), 1.5, 1.1  # and metres from an escalator, and from a gate
TURNSTILE_WIDTH, TURNSTILE_FLOW = 0.68, 1.0  # metres, and Fruin's highest rate for one
RIDERS_APART, TAKES_SIDE_FROM, WALKS_FROM = 0.3, 0.4, 1.3  # metres
SIDEWAYS_SPEED = 0.3  # m/s


@inlined
def time_to_pass(
    walk: float, until_free: float, people_ahead: float, headway: float, onward: float, is_door: bool
) -> float:
    """Equation 23: a queue shortens while one walks to it."""
    dislike = WALKING_COUNTS_AT_DOORS if is_door else WALKING_COUNTS
    return max(walk, until_free + people_ahead * headway) + dislike * walk + onward


@inlined
def changes_queue(gain: float, headway: float) -> bool:
    """Equation 23."""
    return gain > max(LEAST_GAIN, 0.75 * headway)


@inlined
def is_in_the_queue(was: bool, is_held_up: bool, metres: float) -> bool:
    """Equation 24: someone who walks freely again, far from it, was held up by something else."""
    return is_held_up or (was and metres < LEAVES_QUEUE_BEYOND)


@inlined
def arrival_time(earlier: float, if_unhindered: float, in_the_queue: bool) -> float:
    """Equation 24: when they would have reached it without the queue. Their wait counts from then."""
    return min(earlier, if_unhindered) if in_the_queue else if_unhindered


@inlined
def next_admission(due: float, now: float, headway: float, slack: float) -> float:
    """Equation 25: only `slack` of unused time is made up."""
    return max(due, now - slack) + headway


def is_taken_briskly(rate: float, width: float) -> bool:
    """Equation 25: a gate that stops people must not cost them more than its rate. But no rate may speed up a door."""
    return rate <= (TURNSTILE_FLOW if width < TURNSTILE_WIDTH else 1.25 * (width - 0.1))


@inlined
def service_start(arrival: float, free_from: float, now: float, mean_service: float) -> float:
    """Equation 26: moving up from the head of the queue is part of the service time."""
    return max(arrival, free_from, now - min(mean_service, LONGEST_MOVE_UP))


@inlined
def waits_here(metres_from_the_side: float, share_of_speed: float) -> bool:
    """Equation 27: beside the door, or as near as those who wait already let them come."""
    return metres_from_the_side == 0 or (metres_from_the_side < RESTS_WITHIN and share_of_speed < SLOWED)


@inlined
def calls_lift(metres_from_the_side: float, speed: float) -> bool:
    """Equation 27: also from the back of the crowd at its door."""
    return metres_from_the_side < WAITS_WITHIN and speed < STANDING_SPEED


@inlined
def ridden(along: float, belt: float, walking: float, on_my_side: float, on_either_side: float) -> float:
    """Equation 28: metres along an escalator after a step, behind the riders ahead. Strides are for one step."""
    if along < WALKS_FROM:
        return max(along, min(along + belt, min(on_my_side, on_either_side) - RIDERS_APART))
    return max(along, min(along + belt + walking, on_my_side - RIDERS_APART))

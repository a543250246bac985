"""These equations of `docs/models/devices.md` say how people choose among queues, wait, and are let through."""

import numpy as np

from pedca.jit import inlined

USUAL_SPEED = 1.34  # m/s
CHOOSES_WITHIN, LEAVES_QUEUE_BEYOND = 25.0, 10.0  # metres
LOOKS_EVERY, SETTLED_LOOKS_EVERY = 5, 15  # steps
WALKING_COUNTS, WALKING_COUNTS_AT_DOORS = 0.25, 0.1  # This share of the walking time is counted again.
LEAST_GAIN = 1.5  # seconds
WIDEST_CROWD = 3.0  # metres. A person in a crowd has to edge sideways by at most this extra distance.
STEPS_AWAY = 0.5  # metres. A person who has been served moves on this far before the next may come.
WAITING_DENSITY, AT_THE_MOUTH, IS_LATE_BEYOND = 3.0, 0.3, 4.0  # people/m², metres, metres
IN_A_CROWD, IN_A_LINE, SETS_OFF_BEFORE = 0.3, 0.7, 1.0  # m/s, m/s and seconds
PATIENCE, MOVING_UP = 1.0, 2.0  # seconds, and places a second
LINE_SPACING, IN_THEIR_PLACE = 0.6, 0.25  # metres
# The first distance is measured in metres from a waiting place, and the other two from the door.
RESTS_WITHIN, AT_THE_BUTTON, CALLS_WITHIN = 0.7, 2.0, 8.0
SLOWED = 0.4  # Below this share of their free speed, a person is held up.
JOSTLED_UP_TO = 2.0  # metres. A person who is jostled this far out of a checkpoint need not queue again.
PRIORITY_AFTER = 4.0  # seconds. With earlier priority, a gate would pass more people than its doorway does.
LONGEST_MOVE_UP = 6.0  # seconds
FOLLOWS_WITHIN, RIDERS_APART, TAKES_SIDE_FROM, WALKS_FROM = 1.5, 0.3, 0.4, 1.3  # metres
SIDEWAYS_SPEED = 0.3  # m/s
SHARE_OF_DESIGN_FLOW = 0.98  # The margin keeps a measured flow from exceeding the design flow by chance.


@inlined
def is_in_the_queue(was_queuing: bool, is_held_up: bool, distance: float) -> bool:
    """Equation 1: a person who walks freely again, far from the checkpoint, was held up by something else."""
    return is_held_up or (was_queuing and distance < LEAVES_QUEUE_BEYOND)


@inlined
def arrival_time(earlier: float, if_unhindered: float, in_the_queue: bool) -> float:
    """Equation 1: return when the person would have reached the checkpoint without the queue."""
    return min(earlier, if_unhindered) if in_the_queue else if_unhindered


@inlined
def time_to_pass(distance: float, speed: float, wait: float, is_door: bool, in_a_crowd: float) -> float:
    """Equation 2: a queue shortens while one walks to it, but people dislike the distance that lies `in_a_crowd`."""
    walk, dislike = distance / speed, WALKING_COUNTS_AT_DOORS if is_door else WALKING_COUNTS
    return max(walk, wait) + dislike * walk + (0.0 if is_door else in_a_crowd / IN_A_CROWD)


@inlined
def changes_queue(gain: float, headway: float) -> bool:
    """Equation 2: people change queues only for a clear gain in time."""
    return gain > max(LEAST_GAIN, headway)


@inlined
def places_gained(idle: float) -> int:
    """Equation 3: the queue moves up while a checkpoint is idle, so that nobody waits for people who do not come."""
    return int(max(idle - PATIENCE, 0.0) * MOVING_UP)


@inlined
def depth_of_crowd(people: int, row_size: int, row_length: float) -> float:
    """Equation 3: return how far back these people reach, if as many wait for each checkpoint of the row."""
    squared = 2 * people / (np.pi * WAITING_DENSITY)
    before_a_row = np.sqrt(row_size * squared + (row_length / np.pi) ** 2) - row_length / np.pi
    return AT_THE_MOUTH + max(np.sqrt(squared), before_a_row)


@inlined
def has_time(distance: float, is_a_line: bool, until_turn: float) -> bool:
    """Equation 3: return whether the person can wait where they are, and still not miss their turn."""
    return distance / (IN_A_LINE if is_a_line else IN_A_CROWD) + SETS_OFF_BEFORE < until_turn


@inlined
def is_in_line(to_place: float, is_deep_enough: bool) -> bool:
    """Equation 3: return whether the person stands in their place. Nobody steps back for half a place."""
    return to_place < (LINE_SPACING if is_deep_enough else IN_THEIR_PLACE)


@inlined
def waits_beside(to_place: float, distance: float, share_of_speed: float, people_ahead: int) -> bool:
    """Equation 4: people rest on their place, or as near as others allow. Without a place they wait as a crowd."""
    if to_place == np.inf:
        return distance < RESTS_WITHIN + depth_of_crowd(people_ahead, 1, 0.0)
    return to_place < (RESTS_WITHIN if share_of_speed < SLOWED else IN_THEIR_PLACE)


@inlined
def calls_lift(distance: float, share_of_speed: float, rests: bool) -> bool:
    """Equation 4: a person calls the lift at its button, or from the back of the crowd at its door."""
    return rests or distance < AT_THE_BUTTON or (distance < CALLS_WITHIN and share_of_speed < SLOWED)


@inlined
def next_admission(due: float, now: float, headway: float, slack: float) -> float:
    """Equation 5: return the earliest time of the next entry. At most `slack` of unused time is made up."""
    return max(due, now - slack) + headway


@inlined
def service_start(arrival: float, free_from: float, now: float, mean_service: float) -> float:
    """Equation 6: moving up from the head of the queue is part of the service time."""
    return max(arrival, free_from, now - min(mean_service, LONGEST_MOVE_UP))


@inlined
def next_allowance(allowance: float, design_flow: float, seconds: float) -> float:
    """Equation 7: return how many people may pass an opening with a cap. Little is saved up while nobody comes."""
    gain = SHARE_OF_DESIGN_FLOW * design_flow * seconds
    return min(allowance + gain, 1 + 2 * gain)


@inlined
def ridden(along: float, stride: float, walking: float, in_own_file: float, in_either_file: float) -> float:
    """Equation 8: return a rider's distance along an escalator after a step. `stride` and `walking` are per step."""
    if along < WALKS_FROM:
        return max(along, min(along + stride, min(in_own_file, in_either_file) - RIDERS_APART))
    return max(along, min(along + stride + walking, in_own_file - RIDERS_APART))

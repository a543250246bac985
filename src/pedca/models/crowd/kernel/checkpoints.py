"""What the kernel keeps of gates, escalators and lifts, and of the people who use them. Times are in seconds."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints, Records

NONE = -1
QUEUE_BINS, BIN_LENGTH = 128, 0.5  # and metres
CHECKPOINT = np.dtype(
    [
        ("headway", np.float64),  # the least between two people; 0 without a rate
        ("slack", np.float64),
        ("usual_headway", np.float64),
        ("mean_service", np.float64),
        ("next_admission", np.float64),
        ("free_from", np.float64),  # when its service ends
        ("opens_at", np.float64),  # infinite while people go round it
        ("blocked", np.float64),  # how long riders could not get off
        ("kind", np.int32),
        ("owner", np.int32),  # its gate or lift, by the first checkpoint of that
        ("row", np.int32),
        ("row_end", np.int32),  # the first of its row, and of the next
        ("cell", np.int32),
        ("service", np.int32),  # a column of `service_times`
        ("belt", np.int32),
        ("capacity", np.int32),
        ("admitted", np.int32),  # in this opening, kept by the owner
        ("granted", np.int32),
        ("granted_by_owner", np.int32),  # in this step
        ("leavers", np.int32),
        ("served_before", np.int32),  # people at a lift's other landings
        ("rank", np.int32),  # a lift serves its landings of a higher or equal rank first
        ("is_out_first", np.int8),
        ("holds", np.int8),  # whether those who would go in must wait aside
    ],
    align=True,
)
PLACE = np.dtype(
    [
        ("checkpoint", np.int32),  # a gate's or an escalator's
        ("front_of", np.int32),
        ("inside", np.int32),  # an owner
        ("is_near", np.int8),  # whether one step can reach any of these
        ("briskness", np.int8),
    ],
    align=True,
)
APPROACH = np.dtype([("checkpoint", np.int32), ("metres", np.float32)])
OPTION = np.dtype(
    [
        ("own_way", np.int32),
        ("shared_way", np.int32),  # to the nearest of its row
        ("waiting_way", np.int32),
        ("leaving_way", np.int32),  # out of the nearest of its row, for those who go first
        ("stage", np.int32),  # how many more of its row lie on the route behind it
        ("onward", np.float32),  # seconds from it to the goal
        ("is_way_out", np.int32),
    ]
)
PASSENGER = np.dtype(
    [
        ("arrival", np.float64),
        ("served_until", np.float64),
        ("next_speed", np.float32),  # as they propose, near a checkpoint
        ("choice", np.int32),
        ("entering", np.int32),
        ("last_passed", np.int32),
        ("route_then", np.int32),
        ("bin", np.int32),  # where `queues` counts them
        ("walks_route", np.int32),  # one on which they have given up on the lifts
        ("in_the_queue", np.int8),
        ("has_called", np.int8),
        ("side", np.int8),  # on an escalator; 1 is the left
        ("walks", np.int8),
    ],
    align=True,
)
BELT = np.dtype(
    [
        *((name, np.float64) for name in ("x", "y", "east", "north", "length", "aside", "stride", "walking")),
        ("is_upward", np.int32),
        ("riders", np.int32),
        ("checkpoint", np.int32),
        ("last_side", np.int32),
    ]
)
PASSAGE = np.dtype([("person", np.int32), ("checkpoint", np.int32), ("arrival", np.float64), ("start", np.float64)])
LOGGED, CALLS = range(2)
BRISK, STEPPING_OFF = 1, 2


class Checkpoints(NamedTuple):
    """All are empty on a site without any."""

    each: Records
    places: Records
    """By cell."""
    approaches: Records
    """By route and cell, the next checkpoint on the way."""
    options: Records
    """By route and checkpoint."""
    on_foot: Ints
    """By route, its like without lifts, or NONE."""
    passengers: Records
    service_times: Floats
    queues: Ints
    """By checkpoint and bin, those who have chosen it and are no farther off."""
    belts: Records
    riders: Ints
    """By belt, in the order in which they stepped on."""
    asking: Ints
    log: Records
    counts: Ints
    """Passages LOGGED, and CALLS of lifts so far."""

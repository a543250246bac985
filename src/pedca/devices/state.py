"""What a run keeps of its checkpoints, and of the people who use them. Times are in seconds."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints, Records
from pedca.devices.turns import Turns

CHECKPOINT = np.dtype(
    [
        ("headway", np.float64),  # the least between two people; 0 without a rate
        ("slack", np.float64),
        ("usual_headway", np.float64),
        ("orderly_headway", np.float64),  # that by which people know their turn; 0 if they keep no order
        ("mean_service", np.float64),
        ("next_admission", np.float64),
        ("free_from", np.float64),  # when the last to enter is done with it
        ("opens_at", np.float64),  # infinite while people go round it
        ("renews_at", np.float64),  # when it next has its whole capacity
        ("blocked", np.float64),  # how long riders could not get off
        ("row_length", np.float64),  # metres
        ("last_x", np.float64),
        ("last_y", np.float64),
        ("last_person", np.int32),  # who entered last, and where
        ("owner", np.int32),  # its gate or lift, by the first checkpoint of that
        ("row", np.int32),
        ("row_end", np.int32),  # the first of its row, and of the next
        ("cell", np.int32),
        ("service", np.int32),  # a column of `service_times`
        ("belt", np.int32),
        ("capacity", np.int32),
        ("admitted", np.int32),  # in this opening, kept by the owner
        ("promised", np.int32),  # the same, of places in this step
        ("chosen", np.int32),
        ("present", np.int32),  # of those, the ones who are there to take their turn
        ("leavers", np.int32),
        ("served_before", np.int32),  # people at a lift's other landings
        ("rank", np.int32),  # a lift serves its landings of a higher or equal rank first
        ("has_front", np.int8),  # whether people wait beside it
        ("is_called", np.int8),  # whether a process takes people from it, and nobody walks in
        ("is_full", np.int8),  # kept by the owner
        ("holds", np.int8),  # whether those who would go in must wait beside it
    ],
    align=True,
)
APPROACH = np.dtype([("checkpoint", np.int32), ("metres", np.float32)])
OPTION = np.dtype(
    [
        ("own_way", np.int32),  # NONE if it stands alone, so that the route itself leads to it
        ("stage", np.int32),  # how many more of its row lie on the route behind it
        ("onward", np.float32),  # seconds from it to the goal
        ("length", np.float32),  # metres of a stair, whose way leads to its far end
        ("first_place", np.int32),
        ("places", np.int32),  # in `lines`
    ]
)
PASSENGER = np.dtype(
    [
        ("arrival", np.float64),  # when they would have reached it unhindered
        ("turn", np.float64),  # the same at the usual speed; the lowest goes first
        ("served_until", np.float64),
        ("metres", np.float32),
        ("route", np.int32),  # their own, or its like without lifts
        ("ahead", np.int32),  # the next checkpoint on that
        ("found", np.int32),  # the next on their quickest way
        ("choice", np.int32),
        ("place", np.int32),  # in `lines`
        ("let_in_by", np.int32),  # until they are through
        ("route_then", np.int32),
        ("walks_route", np.int32),  # one on which they have given up on the lifts
        ("rides", np.int32),  # 1 plus a belt
        ("seen_at", np.int32),  # the last step in which they were bound for a checkpoint
        ("is_listed", np.int8),
        ("in_the_queue", np.int8),
        ("is_leaving", np.int8),
        ("is_off_route", np.int8),  # whether their quickest way leads by other checkpoints than their route
        ("keeps_to_route", np.int8),  # once they are let in
        ("was_resting", np.int8),
        ("has_called", np.int8),
        ("side", np.int8),  # on an escalator; 1 is the left
        ("walks", np.int8),
    ],
    align=True,
)
BELT = np.dtype(
    [
        *(
            (name, np.float64)
            for name in ("x", "y", "east", "north", "length", "room", "aside", "speed", "walking", "share")
        ),
        ("riders", np.int32),
        ("checkpoint", np.int32),
        ("last_side", np.int32),
    ]
)
"""Riders keep within `room` of its axis, and then `aside` from it. `walking` is the share who walk, and `share` that
of their free speed which they then add."""
PASSAGE = np.dtype([("person", np.int32), ("checkpoint", np.int32), ("arrival", np.float64), ("start", np.float64)])
LISTED, LOGGED, CALLS, COUNTS = range(4)


class Queues(NamedTuple):
    """But for `turns`, all are empty on a site without checkpoints."""

    seconds: float
    """Of a step."""
    metres_a_part: float
    """Of a way's `to_go`."""
    each: Records
    places: Records
    """By cell."""
    approaches: Records
    """By route and cell, the next checkpoint on the way."""
    options: Records
    """By route and checkpoint."""
    lines: Ints
    """The cells on which people stand in a line, or beside a door."""
    taken_by: Ints
    taken_until: Ints
    """For each of those beside a door, a person and a step."""
    on_foot: Ints
    """By route, its like without lifts, or NONE."""
    quickest: Ints
    """By route, its quickest way."""
    orders: Records
    passengers: Records
    first_of_family: Ints
    service_times: Floats
    """These four are by person."""
    listed: Ints
    """All who are bound for a checkpoint, in the order of their turns."""
    turns: Turns
    belts: Records
    riders: Ints
    """By belt, in the order in which they stepped on."""
    log: Records
    counts: Ints

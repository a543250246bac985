"""A run keeps this state of its checkpoints and of their customers. Times are in seconds, and distances in metres."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints, Records
from pedca.devices.admission import Admission

CHECKPOINT = np.dtype(
    [
        ("headway", np.float64),  # Two people enter at least this far apart in time. It is 0 without a rate.
        ("slack", np.float64),
        ("usual_headway", np.float64),
        ("orderly_headway", np.float64),  # People foresee their turn by this headway. It is 0 if they keep no order.
        ("mean_service", np.float64),
        ("next_admission", np.float64),
        ("free_from", np.float64),  # The service of the last person to enter ends at this time.
        ("opens_at", np.float64),  # This is infinite while people go round the checkpoint.
        ("renews_at", np.float64),  # The device has its whole capacity again at this time.
        ("blocked", np.float64),  # Riders could not get off for this long.
        ("row_length", np.float64),
        ("last_person", np.int32),  # This person entered last, at the next two coordinates.
        ("last_x", np.float64),
        ("last_y", np.float64),
        ("owner", np.int32),  # The first checkpoint of a gate or lift owns the others, and keeps their capacity.
        ("row", np.int32),  # The checkpoints of its row have the numbers from `row` up to `row_end`.
        ("row_end", np.int32),
        ("cell", np.int32),
        ("service", np.int32),  # This is its column of `service_times`, or NONE.
        ("escalator", np.int32),
        ("capacity", np.int32),
        ("admitted", np.int32),  # The owner has admitted this many people since it opened.
        ("promised", np.int32),  # The owner has promised this many places in this step.
        ("chosen", np.int32),  # This many people have chosen the checkpoint in this step.
        ("present", np.int32),  # Of those people, this many are near enough to take their turn.
        ("alighting", np.int32),
        ("served_before", np.int32),  # The lift first serves this many people at its other landings.
        ("floor_rank", np.int32),  # The lift first serves its other landings of a higher or equal rank.
        ("has_waiting_area", np.int8),  # People wait beside it, as at a train or a lift.
        ("is_landing", np.int8),  # A lift takes people from it, and nobody walks in.
        ("is_full", np.int8),
        ("bars_boarding", np.int8),  # People who would go in must wait beside it for now.
    ],
    align=True,
)
APPROACH = np.dtype([("checkpoint", np.int32), ("distance", np.float32)])
OPTION = np.dtype(
    [
        ("field_id", np.int32),  # This field leads to the checkpoint. With NONE, it stands alone and the route does.
        ("stage", np.int32),  # This many more checkpoints of its row lie on the route behind it.
        ("onward", np.float32),  # The walk from the checkpoint to the goal takes this long.
        ("length", np.float32),  # A stair has a length, because its field leads to its far end.
        ("first_place", np.int32),  # Its waiting places begin at this index of `waiting_cells`.
        ("places", np.int32),
    ]
)
CUSTOMER = np.dtype(
    [
        ("arrival", np.float64),  # Unhindered, the person would have reached the checkpoint at this time.
        ("rank", np.float64),  # This is the same time at the usual speed. The lowest rank goes first.
        ("served_until", np.float64),
        ("distance", np.float32),
        ("route", np.int32),  # This is the person's own route, or its counterpart without lifts.
        ("ahead", np.int32),  # This checkpoint comes next on that route.
        ("ahead_on_quickest", np.int32),  # This checkpoint comes next on their quickest path.
        ("choice", np.int32),
        ("place", np.int32),  # This is an index of `waiting_cells`.
        ("admitted_by", np.int32),  # The person keeps this checkpoint until they are through it.
        ("route_at_admission", np.int32),
        ("skips_lifts_on", np.int32),  # On this route, the person has given up on the lifts.
        ("rides", np.int32),  # This is 1 plus the number of their escalator, or else 0.
        ("seen_at", np.int32),  # The person was last bound for a checkpoint in this step.
        ("is_listed", np.int8),
        ("in_the_queue", np.int8),
        ("is_alighting", np.int8),
        ("is_off_route", np.int8),  # Their quickest path leads through other checkpoints than their route does.
        ("keeps_to_route", np.int8),  # After admission, the person follows their route and not their quickest path.
        ("keeps_to_lifts", np.int8),  # The person never gives up on the lifts.
        ("was_resting", np.int8),
        ("has_called", np.int8),
        ("side", np.int8),  # On an escalator, 1 is the left side.
        ("walks", np.int8),
    ],
    align=True,
)
ESCALATOR_RECORD = np.dtype(
    [
        *((name, np.float64) for name in ("x", "y", "east", "north", "length", "speed")),
        ("room", np.float64),  # Riders stay within this distance of the axis.
        ("aside", np.float64),  # Their two files run at this distance from the axis.
        ("walking", np.float64),  # This share of the riders walk.
        ("stair_factor", np.float64),  # Those riders add this share of their free speed.
        *((name, np.int32) for name in ("riders", "checkpoint", "last_side")),
    ]
)
PASSAGE = np.dtype([("person", np.int32), ("checkpoint", np.int32), ("arrival", np.float64), ("start", np.float64)])
LISTED, LOGGED, CALLS, COUNTS = range(4)


class Queues(NamedTuple):
    """On a site without checkpoints, only `admission` and `smoke_field` are used."""

    step_seconds: float
    metres_a_part: float
    """This converts a cell's `to_go` to metres."""
    checkpoints: Records
    zones: Records
    """Each cell has a `ZONE`."""
    approaches: Records
    """For each route and cell, this gives the next checkpoint and the distance to it."""
    options: Records
    """Each route has an `OPTION` for each checkpoint."""
    waiting_cells: Ints
    """People stand on these cells in a line, or beside a door."""
    taken_by: Ints
    taken_until: Ints
    """A waiting cell beside a door is reserved for one person until a step."""
    on_foot: Ints
    """Each route has this counterpart without lifts, or NONE."""
    quickest: Ints
    """Each route has this field for its quickest path."""
    smoke_field: Ints
    """Each person follows this field round smoke, or NONE. The array is empty unless people avoid smoke."""
    orders: Records
    customers: Records
    first_of_family: Ints
    service_times: Floats
    """These four arrays have an item for each person."""
    listed: Ints
    """This lists everyone who is bound for a checkpoint, in order of rank."""
    admission: Admission
    escalators: Records
    riders: Ints
    """Each escalator lists its riders in the order in which they stepped on."""
    log: Records
    counts: Ints

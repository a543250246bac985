"""The passages at which people queued.

The time that someone loses in a queue is counted for the last passage that they had to wait for before they walked
freely again. So a queue that reaches back through other doors counts for the place that caused it.
"""

from collections.abc import Callable

import numpy as np

from pedca.arrays import Array, Flags, Floats, Ints, Records
from pedca.jit import inlined
from pedca.site.lattice.passages import Passages, design_flow

# Times are in steps.
PASSAGE_COUNTS = np.dtype(
    [
        ("design_flow", np.float64),
        ("waiting", np.float64),
        ("people", np.int32),
        ("queued", np.int32),
        ("last_queued_at", np.int32),
        ("people_since", np.int32),
        ("busy_people", np.int32),
        ("busy_steps", np.int32),  # from one who queued to the next
    ]
)
QUEUING_FIELDS = [
    ("may_turn_back", np.int8),  # whether they have been queuing ever since they last crossed a passage
    ("free_in", np.int8),  # steps of free walking that will end their queuing
    ("queuing", np.int32),  # steps since they last walked freely
    ("longest_queuing", np.int32),
    ("lost", np.float32),  # since they last walked freely
    ("lost_since_passage", np.float32),
    ("waited_for", np.int32),  # 1 plus a passage's number
]
SLOW = 0.6  # of the free speed
FREE_STEPS, NOTABLE_LOSS, LONGEST_PAUSE = 10, 4, 40
QUEUED_AT_A_GOAL = 8.0  # seconds lost since the last passage, by someone who has mostly stood
FEWEST_QUEUED, LEAST_WAITING, LEAST_SHARE, MOST_LISTED = 5, 20.0, 0.01, 50
LEAST_WAIT = 1.0  # seconds, on average over all who pass
LEAST_USE = 0.5  # of its design flow; a passage that carries less only lies in the queue for something else


def start_counts(passages: Passages) -> Records:
    counts = np.zeros(len(passages.width), PASSAGE_COUNTS).view(np.recarray)
    counts.design_flow = design_flow(passages.width, passages.is_stair)
    return counts


@inlined
def count_waiting(counts: Records, walkers: Records, person: int, share_of_free_speed: float) -> None:
    walkers.queuing[person] = (walkers.queuing[person] + 1) * (walkers.free_in[person] > 0)
    if share_of_free_speed < SLOW:
        walkers.longest_queuing[person] = max(walkers.longest_queuing[person], walkers.queuing[person] + 1)
        walkers.lost[person] += 1 - share_of_free_speed
        walkers.lost_since_passage[person] += 1 - share_of_free_speed
        walkers.free_in[person] = FREE_STEPS
    elif walkers.free_in[person]:
        walkers.free_in[person] -= 1
        if not walkers.free_in[person]:
            if walkers.waited_for[person]:
                counts.waiting[walkers.waited_for[person] - 1] += walkers.lost[person]
            walkers.lost[person] = walkers.lost_since_passage[person] = walkers.waited_for[person] = 0
            walkers.may_turn_back[person] = False


@inlined
def forget_queue(walkers: Records, person: int) -> None:
    """The time that they lost was a device's, and counts for no passage."""
    walkers.lost[person] = walkers.lost_since_passage[person] = walkers.waited_for[person] = 0
    walkers.free_in[person] = walkers.queuing[person] = 0


@inlined
def count_crossing(
    counts: Records, has_passed: Array, walkers: Records, person: int, crossing: int, last_crossing: int, step: int
) -> None:
    """A crossing is twice a passage's number, plus 1 for from the right. `has_passed` has a bit for each, by person."""
    passage, byte, bit = crossing // 2, crossing // 8, crossing % 8
    is_forced_back = crossing == last_crossing ^ 1 and walkers.may_turn_back[person]  # to and fro in a crowd is no flow
    walkers.may_turn_back[person] = walkers.free_in[person] > 0
    if is_forced_back or has_passed[person, byte] >> bit & 1:
        return
    counts.people[passage] += 1 - (has_passed[person, byte] >> (bit ^ 1) & 1)
    counts.people_since[passage] += 1
    has_passed[person, byte] |= 1 << bit
    before = walkers.waited_for[person]  # the head of a queue can stand in a wider passage, just short of its door
    is_tighter = before > 0 and counts.design_flow[passage] < counts.design_flow[before - 1]
    if is_tighter or walkers.lost_since_passage[person] > NOTABLE_LOSS:
        if counts.queued[passage] and step - counts.last_queued_at[passage] <= LONGEST_PAUSE:
            counts.busy_people[passage] += counts.people_since[passage]
            counts.busy_steps[passage] += step - counts.last_queued_at[passage]
        counts.queued[passage] += 1
        counts.last_queued_at[passage], counts.people_since[passage] = step, 0
        walkers.waited_for[person] = passage + 1
    walkers.lost_since_passage[person] = 0


def queues_at_passages(
    passages: Passages,
    counts: Records,
    walkers: Records,
    has_arrived: Flags,
    is_capped: bool,
    seconds: float,
    floors_at: Callable[[Floats], Ints],
) -> dict[str, Array]:
    """The one that cost the most waiting first."""
    waiting = (counts.waiting + np.bincount(walkers.waited_for, walkers.lost, len(counts) + 1)[1:]) * seconds
    is_notable = (waiting >= max(LEAST_WAITING, LEAST_SHARE * waiting.sum())) & (counts.busy_steps > 0)
    is_notable &= waiting >= LEAST_WAIT * counts.people
    is_full = counts.busy_people >= LEAST_USE * counts.design_flow * counts.busy_steps * seconds
    listed = np.flatnonzero(is_notable & is_full & (counts.queued >= FEWEST_QUEUED))
    listed = listed[np.argsort(-waiting[listed], kind="stable")][:MOST_LISTED]
    width, is_stair = passages.width[listed], passages.is_stair[listed]
    arrived_from_a_queue = has_arrived & (walkers.lost > SLOW * walkers.queuing)
    queued_at_goal = np.count_nonzero(arrived_from_a_queue & (walkers.lost_since_passage * seconds > QUEUED_AT_A_GOAL))
    if not is_capped:
        queued_at_goal += int(counts.queued[listed[passages.holds_a_goal[listed]]].sum())
    return {
        "queued_at_goal": np.array(queued_at_goal),
        "bottleneck_x": passages.middle[listed, 0],
        "bottleneck_y": passages.middle[listed, 1],
        "bottleneck_level": passages.middle[listed, 2],
        "bottleneck_floor": floors_at(passages.middle[listed]).astype(np.int32),
        "bottleneck_is_stair": is_stair.astype(np.int8),
        "bottleneck_width": width,
        "bottleneck_people": counts.people[listed],
        "bottleneck_flow": counts.busy_people[listed] / (counts.busy_steps[listed] * seconds),
        "bottleneck_design_flow": counts.design_flow[listed],
        "bottleneck_waiting": waiting[listed],
    }

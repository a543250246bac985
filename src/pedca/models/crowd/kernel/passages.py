"""This module finds which passages a step crosses, and counts the time that people lose at them."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Array, Floats, Ints, Records
from pedca.devices.admission import Admission
from pedca.engine.state import CURRENT_STEP, ON_SITE, Run
from pedca.jit import inlined, subkernel
from pedca.measures.bottlenecks import count_crossing, start_counts
from pedca.models.crowd.kernel.ground import LEVEL, PASSAGE
from pedca.models.crowd.kernel.neighbours import Bodies, takes_a_step
from pedca.site.lattice.passages import Passages
from pedca.site.walls import SAME_LEVEL, Walls, bucket_rows, bucket_span

MOST_AT_ONCE = 8  # One step can cross this many passages.


class Passing(NamedTuple):
    lines: Floats
    near: Walls
    """These buckets hold the lines, each with its level and its passage."""
    caps: Floats
    """Each passage lets through at most this many people a second. The array is empty if none has a cap."""
    counts: Records
    has_passed: Array
    """`count_crossing` keeps its bits here."""
    crossed: Ints
    """This scratch space lists one step's crossings, as twice the passage's number, plus 1 from the right."""


def start_passing(passages: Passages, near: Walls, caps: Floats, people: int) -> Passing:
    has_passed = np.zeros((people, -(-len(passages.width) // 4)), np.uint8)
    return Passing(passages.lines, near, caps, start_counts(passages), has_passed, np.zeros(MOST_AT_ONCE, np.int32))


@inlined
def find_crossings(passing: Passing, x: float, y: float, dx: float, dy: float, level: float, last: int) -> int:
    """List and count a step's crossings in `crossed`. The `last` crossing does not count again."""
    ends, count = passing.near.segments, 0
    south, top = bucket_rows(passing.near, y + dy / 2, abs(dy) / 2)
    for row in range(south, top):
        first, end = bucket_span(passing.near, row, x + dx / 2, abs(dx) / 2)
        for index in range(first, end):
            ax, ay, bx, by = ends[index, 0] - x, ends[index, 1] - y, ends[index, 2] - x, ends[index, 3] - y
            before, after = ax * by - ay * bx, (ax - dx) * (by - dy) - (ay - dy) * (bx - dx)
            if (before < 0) == (after < 0) or (dx * ay - dy * ax) * (dx * by - dy * bx) > 0:
                continue
            crossing = 2 * int(ends[index, PASSAGE]) + (before < 0)
            is_new = crossing != last and abs(ends[index, LEVEL] - level) < SAME_LEVEL and count < MOST_AT_ONCE
            for earlier in range(count):
                is_new &= passing.crossed[earlier] != crossing
            if is_new:
                passing.crossed[count], count = crossing, count + 1
    return count


@subkernel
def note_passing(run: Run, passing: Passing, admission: Admission, bodies: Bodies, walkers: Records) -> None:
    """Count waiting and crossings after a step. By then, `next_x` and `next_y` are 0 for people who did not move."""
    step = run.counts[CURRENT_STEP]
    for slot in range(run.counts[ON_SITE]):
        person = bodies.person[slot]
        if bodies.waited_for[slot]:
            passing.counts.waiting[bodies.waited_for[slot] - 1] += bodies.lost[slot]
        if bodies.is_near_a_line[slot] and takes_a_step(bodies, slot):
            dx, dy, last = bodies.next_x[slot], bodies.next_y[slot], walkers.last_crossing[person]
            x, y = run.people.x[person] - dx, run.people.y[person] - dy
            count = find_crossings(passing, x, y, dx, dy, bodies.level[slot], last)
            design_flow, narrowest = passing.counts.design_flow, np.inf
            for crossing in passing.crossed[:count]:
                # Remember the narrowest of several, so that the other face of that door does not count again.
                if design_flow[crossing // 2] <= narrowest:
                    walkers.last_crossing[person], narrowest = crossing, design_flow[crossing // 2]
                count_crossing(passing.counts, passing.has_passed, walkers, person, crossing, last, step)
                if len(admission.allowance) > admission.first_cap:
                    admission.allowance[admission.first_cap + crossing // 2] -= 1

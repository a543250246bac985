"""This process looks at the crowd shortly before a run's `duration`, to tell whether it is still flowing at the end.

It reads only people's places, so it judges all models alike.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from pedca.arrays import Flags, Floats, Ints
from pedca.engine.clock import Clock, Process
from pedca.engine.gates import Cycle
from pedca.measures.bottlenecks import FEWEST_QUEUED, SLOW
from pedca.measures.crushes import FEWEST_IN_A_GRIDLOCK
from pedca.simulation.crowd_grounds import grounds_round
from pedca.simulation.gridlock_report import describe_people

SPEED_SECONDS, STUCK_SECONDS = 4.0, 60.0
GROWTH_SHARE = 0.25  # The growth of the queues is taken over this share of the run.
REACH = 1.0  # metres. A crowd's ground extends this far from its people.


class Look(NamedTuple):
    """Each array is by person."""

    points: Floats
    cell: Ints
    route: Ints
    waits: Flags
    """The person waits by plan: at a stop, or because they are not yet due."""
    is_under_way: Flags
    """The person is on the site, is not in a lift, and does not wait by plan."""
    is_in_backlog: Flags


def _look(clock: Clock) -> Look:
    people = clock.run.people
    is_present = np.zeros(len(people), np.bool_)
    is_present[clock.run.on_site] = True
    waits = (people.start_step >= clock.step) | clock.model.waits_at_a_stop(clock.run, clock.state)
    waits &= people.exit_step < 0
    points, is_outside = np.column_stack([people.x, people.y]), people.entry_step < 0
    return Look(points, people.cell.copy(), people.route.copy(), waits, is_present & ~waits, is_outside & ~waits)


def _stuck(clock: Clock, then: Look, now: Look) -> Flags:
    """Return who stands in a crowd, or waits at a source, from which nobody has got away since the earlier look.

    One person's progress would say little, since the back of a large queue stands still while its front flows.
    """
    known, lattice = len(then.cell), clock.model.lattice
    is_stuck, stays = np.zeros(len(now.cell), np.bool_), now.is_under_way[:known] & (now.route[:known] == then.route)
    if clock.environment.devices.checkpoints:
        stays &= clock.state.queues.customers.served_until[:known] <= clock.time
    # A route's own crowd may be locked beside one that flows. But a few of its people may only be at a queue's back.
    routes = np.unique(then.route[then.is_under_way & stays])
    for chosen, fewest in [(routes[[index]], FEWEST_IN_A_GRIDLOCK) for index in range(len(routes))] + [(then.route, 1)]:
        members = np.flatnonzero(then.is_under_way & np.isin(then.route, chosen))
        crowd_at = grounds_round(clock.run.lattice.links, then.cell[members], math.ceil(REACH / lattice.cell))
        crowd = crowd_at[then.cell[members]]
        moving = crowd[~stays[members] | (crowd_at[now.cell[members]] != crowd)]
        locked = np.setdiff1d(np.flatnonzero(np.bincount(crowd) >= fewest), moving)
        is_stuck |= now.is_under_way & np.isin(now.route, chosen) & np.isin(crowd_at[now.cell], locked)
        del crowd_at  # It is as large as the site.
    source = clock.population.queue
    waited = np.flatnonzero(then.is_in_backlog)
    shut = np.setdiff1d(source[waited], source[waited[~now.is_in_backlog[waited]]])
    return is_stuck | (now.is_in_backlog & np.isin(source, shut))


class EndWatch(Process):
    def __init__(self, clock: Clock) -> None:
        last, schedules = clock.setup.last_step, (gate.schedule for gate in clock.environment.gates)
        cycle = max((each.period for each in schedules if isinstance(each, Cycle)), default=0.0) / clock.seconds
        self._stuck_span = min(math.ceil(STUCK_SECONDS / clock.seconds + cycle), last // 2)
        growth_span = max(GROWTH_SHARE * last, self._stuck_span)
        if 0 < cycle <= growth_span:  # A queue at a signal is compared at the same point of the cycle.
            growth_span -= growth_span % cycle
        self._growth_span, self._speed_span = round(growth_span), math.ceil(SPEED_SECONDS / clock.seconds)
        spans = (self._growth_span + self._speed_span, self._growth_span, self._stuck_span, self._speed_span)
        self._steps = sorted({max(last - span, 0) for span in spans})
        self._looks: dict[int, Look] = {}
        self._queuing_earlier = 0

    def next_step(self, clock: Clock) -> float:
        return self._steps[0] if self._steps else math.inf

    def act(self, clock: Clock) -> None:
        last, step = clock.setup.last_step, self._steps.pop(0)
        self._looks[step] = _look(clock)
        if step == last - self._growth_span:
            self._queuing_earlier = self._queuing(clock, step, self._looks[step])
            # A look at a large crowd takes much memory, so only those that the end needs are kept.
            needed = (last - self._stuck_span, max(last - self._speed_span, 0))
            self._looks = {taken: look for taken, look in self._looks.items() if taken in needed}

    def _queuing(self, clock: Clock, step: int, now: Look) -> int:
        """Count those at a source, and those on the site who are slow, in the look that was taken at this step."""
        before = self._looks[began := max(step - self._speed_span, 0)]
        known = len(before.cell)
        metres = np.hypot(*(now.points[:known] - before.points).T)
        is_slow = metres < SLOW * clock.population.speed[:known] * (step - began) * clock.seconds
        return int((is_slow & before.is_under_way & now.is_under_way[:known]).sum() + now.is_in_backlog.sum())

    def results(self, clock: Clock) -> dict[str, Any]:
        """Return what the run's summary gains if it has reached its duration, and was long enough to judge."""
        if clock.status != "time_limit" or self._stuck_span < self._speed_span:
            return {}
        now = _look(clock)
        is_stuck = _stuck(clock, self._looks[clock.step - self._stuck_span], now)
        queuing = self._queuing(clock, clock.step, now)
        growth = queuing - self._queuing_earlier
        if is_stuck.any():
            state = "stuck"
        elif growth >= max(FEWEST_QUEUED, math.sqrt(queuing)):  # A steady queue varies by about its square root.
            state = "backing_up"
        else:
            state = "waiting" if (now.waits | (clock.run.people.exit_step >= 0)).all() else "flowing"
        on_site, outside = np.flatnonzero(is_stuck & now.is_under_way), int((is_stuck & now.is_in_backlog).sum())
        return {
            "end_state": state,
            "end_waiting": int(now.waits.sum()),
            "end_stuck": int(is_stuck.sum()),
            "end_stuck_seconds": round(self._stuck_span * clock.seconds),
            "end_queuing": queuing,
            "end_backlog": int(now.is_in_backlog.sum()),
            "end_growth": growth,
            "end_growth_seconds": round(self._growth_span * clock.seconds),
        } | ({"stuck": f" Those stuck are: {describe_people(clock, on_site, outside)}."} if is_stuck.any() else {})

"""The log records everyone who passes a checkpoint."""

import math

import numpy as np

from pedca.arrays import Records
from pedca.devices.orders import NONE
from pedca.devices.state import LOGGED, PASSAGE
from pedca.engine.clock import Clock, Process


class PassageLog(Process):
    """This process empties the kernel's log before it is full."""

    def __init__(self) -> None:
        self._kept: list[Records] = []

    def next_step(self, clock: Clock) -> float:
        queues = clock.state.queues
        return clock.step if queues.counts[LOGGED] + len(clock.run.people) > len(queues.log) else math.inf

    def act(self, clock: Clock) -> None:
        queues = clock.state.queues
        self._kept.append(queues.log[: queues.counts[LOGGED]].copy())
        queues.counts[LOGGED] = 0

    def add(self, person: int, checkpoint: int, arrival: float, start: float) -> None:
        self._kept.append(np.array([(person, checkpoint, arrival, start)], PASSAGE))

    def passages(self, clock: Clock) -> Records:
        """Return an ended run's passages in order of start. People who still queue come last, with NaN for it."""
        self.act(clock)
        customers, present = clock.state.queues.customers, clock.run.on_site
        waiting = present[(customers.in_the_queue[present] != 0) & (customers.choice[present] != NONE)]
        waiting = waiting[customers.arrival[waiting] < clock.time]
        unserved = [waiting, customers.choice[waiting], customers.arrival[waiting], np.full(len(waiting), np.nan)]
        log = np.concatenate([*self._kept, np.rec.fromarrays(unserved, PASSAGE)]).view(np.recarray)
        return log[np.argsort(log.start, kind="stable")]

"""This process ends a run in which nobody makes progress any more."""

import math

from pedca.engine.clock import Clock, Process
from pedca.engine.gates import Cycle, first_step_from
from pedca.engine.state import LAST_PROGRESS

PATIENCE_SECONDS, PATIENCE_STEPS = 120.0, 200


class GridlockWatch(Process):
    def __init__(self, clock: Clock) -> None:
        self.ends_run = True
        """This is False while a user may yet open a gate."""
        self.restart(clock)

    def restart(self, clock: Clock) -> None:
        """Count from now, or from when the last person is due and the last gate has opened."""
        schedules = [gate.schedule for gate in clock.environment.gates]
        cycles = [schedule for schedule in schedules if isinstance(schedule, Cycle)]
        openings = [schedule.last_opening for schedule in schedules if not isinstance(schedule, Cycle)]
        openings += [cycle.first_opening for cycle in cycles]
        longest_cycle = max((cycle.period for cycle in cycles), default=0.0)
        self.counts_from = first_step_from(max([clock.time, clock.population.due.max(), *openings]), clock.seconds)
        self.patience = max(PATIENCE_STEPS, math.ceil((PATIENCE_SECONDS + 2 * longest_cycle) / clock.seconds))

    def gives_up_at(self, clock: Clock) -> int:
        return max(int(clock.run.counts[LAST_PROGRESS]), self.counts_from) + self.patience

    def next_step(self, clock: Clock) -> float:
        return self.gives_up_at(clock) if self.ends_run else math.inf

    def act(self, clock: Clock) -> None:
        clock.ended_as = "gridlock"

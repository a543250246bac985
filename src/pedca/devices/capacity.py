"""A gate regains its capacity at each opening, and routes turn away from a gate that is full for good."""

import math

import numpy as np

from pedca.engine.carry_over import carry_over
from pedca.engine.clock import Clock, Process
from pedca.engine.gates import CLOSED_GATE_COST, Cycle, Full, Gate, Timetable, first_step_from
from pedca.engine.processes.routing import cells_or_entrances, take_fallbacks


def _next_opening(schedule: Timetable | Cycle, time: float) -> float:
    change = schedule.next_change(time)
    return schedule.next_change(change) if schedule.is_open(time) and change < math.inf else change


class Capacities(Process):
    """This process renews the capacities. A door that a user holds open still keeps to its timetable for that."""

    def __init__(self, clock: Clock) -> None:
        owners = clock.state.queues.checkpoints.owner
        schedules = enumerate(checkpoint.schedule for checkpoint in clock.environment.devices.checkpoints)
        self.schedules = {number: schedule for number, schedule in schedules if schedule and owners[number] == number}
        self.barred: dict[int, Gate] = {}
        self.renewals = dict.fromkeys(self.schedules, 0.0)

    def _full_for_good(self, clock: Clock) -> list[int]:
        is_full = clock.state.queues.checkpoints.view(np.ndarray)["is_full"]
        return [owner for owner, time in self.renewals.items() if time == math.inf and is_full[owner]]

    def next_step(self, clock: Clock) -> float:
        if self._full_for_good(clock) != list(self.barred):
            return clock.step
        return math.inf if (time := min(self.renewals.values())) == math.inf else first_step_from(time, clock.seconds)

    def act(self, clock: Clock) -> None:
        table, environment = clock.state.queues.checkpoints, clock.environment
        for owner, schedule in self.schedules.items():
            if self.renewals[owner] < math.inf and first_step_from(self.renewals[owner], clock.seconds) <= clock.step:
                table.admitted[owner] = table.is_full[owner] = 0
                table.renews_at[owner] = self.renewals[owner] = _next_opening(schedule, clock.time)
        if (full := self._full_for_good(clock)) != list(self.barred):
            others = [gate for gate in environment.gates if gate not in self.barred.values()]
            owners, links = clock.state.queues.zones.owner, environment.lattice.links
            self.barred = {owner: Gate((), np.flatnonzero(owners == owner), Full((0.0,)), links) for owner in full}
            carry_over(clock, clock.setup.with_environment(gates=[*others, *self.barred.values()]), clock.population)
            clock.run.people.closest[:] = np.inf
            everyone, field = np.arange(len(clock.run.people)), clock.run.lattice.field
            has_another = field[clock.population.fallback, cells_or_entrances(clock, everyone)] < CLOSED_GATE_COST
            take_fallbacks(clock, everyone[has_another], CLOSED_GATE_COST)

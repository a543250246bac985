"""People of `crowd` at the landings of lifts, and the log of all who pass a checkpoint."""

import math

import numpy as np

from pedca.arrays import Ints, Records
from pedca.engine.clock import Clock
from pedca.engine.devices import WHEELCHAIR_PLACES, Lift
from pedca.engine.processes.lifts import Call
from pedca.engine.riders import put_on_the_floor, take_off_the_floor
from pedca.engine.state import ON_SITE
from pedca.models.crowd.approaches import ride_costs
from pedca.models.crowd.kernel.checkpoints import CALLS, LOGGED, NONE, PASSAGE
from pedca.models.crowd.kernel.state import State
from pedca.site.walls import SAME_LEVEL

AT_THE_DOOR = 2.0  # metres; within this, whoever came first gets in first
ROOM_TO_STEP_OUT, CLEAR_OF_WALLS = 0.45, 0.2  # metres


def _present(clock: Clock) -> Ints:
    return clock.run.present[: clock.run.counts[ON_SITE]]


class PassageLog:
    """A process that empties the kernel's log before it is full."""

    def __init__(self) -> None:
        self._kept: list[Records] = []

    def next_step(self, clock: Clock) -> float:
        checkpoints = clock.state.checkpoints
        return clock.step if checkpoints.counts[LOGGED] + len(clock.run.people) > len(checkpoints.log) else math.inf

    def act(self, clock: Clock) -> None:
        checkpoints = clock.state.checkpoints
        self._kept.append(checkpoints.log[: checkpoints.counts[LOGGED]].copy())
        checkpoints.counts[LOGGED] = 0

    def add(self, person: int, checkpoint: int, arrival: float, start: float) -> None:
        self._kept.append(np.array([(person, checkpoint, arrival, start)], PASSAGE))

    def passages(self, clock: Clock) -> Records:
        """At a run's end, in order of their start. Those who are still in a queue come last, with a start of NaN."""
        self.act(clock)
        passengers, present = clock.state.checkpoints.passengers, _present(clock)
        waiting = present[(passengers.in_the_queue[present] != 0) & (passengers.choice[present] != NONE)]
        waiting = waiting[passengers.arrival[waiting] < clock.time]
        unserved = [waiting, passengers.choice[waiting], passengers.arrival[waiting], np.full(len(waiting), np.nan)]
        log = np.concatenate([*self._kept, np.rec.fromarrays(unserved, PASSAGE)]).view(np.recarray)
        return log[np.argsort(log.start, kind="stable")]


class CrowdLandings:
    def __init__(self, log: PassageLog, clock: Clock) -> None:
        self.log, checkpoints = log, clock.setup.model.environment.devices.checkpoints
        self._floors: dict[Lift, Ints] = {}
        """By checkpoint, the lift's floor that it is the landing on; or NONE, as is the extra last."""
        for number, each in enumerate(checkpoints):
            if each.lift:
                floors = self._floors.setdefault(each.lift, np.full(len(checkpoints) + 1, NONE))
                floors[number] = each.lift.landings.tolist().index(each.cells[0])

    def calls_made(self, clock: Clock) -> int:
        return int(clock.state.checkpoints.counts[CALLS])

    def calls(self, clock: Clock, lift: Lift) -> list[Call]:
        run, state, present = clock.run, clock.state, _present(clock)
        passengers, people = state.checkpoints.passengers.view(np.ndarray), run.people.view(np.ndarray)
        callers = present[passengers["has_called"][present] != 0]
        callers = callers[self._floors[lift][passengers["choice"][callers]] != NONE]
        floor, own = self._floors[lift][passengers["choice"][callers]], people[callers]
        onward = run.lattice.field[own["route"][:, None], lift.landings]
        by_destination = ride_costs(lift, state.cell_size)[floor] + onward
        door = run.lattice.points[lift.landings[floor]]
        distance = np.maximum(np.hypot(own["x"] - door[:, 0], own["y"] - door[:, 1]), AT_THE_DOOR)
        order = np.lexsort((passengers["arrival"][callers], distance))
        order = order[np.isfinite(by_destination.min(axis=1))[order]]
        is_wide = state.bulk[callers] > 0 if len(state.bulk) else np.zeros(len(callers), np.bool_)
        places = np.where(is_wide, min(WHEELCHAIR_PLACES, lift.capacity), 1)
        columns = np.column_stack([callers, floor, by_destination.argmin(axis=1), places])[order]
        return list(map(Call._make, columns.tolist()))

    def board(self, clock: Clock, lift: Lift, call: Call, time: float) -> None:
        state: State = clock.state
        passenger = state.checkpoints.passengers[call.person]
        self.log.add(call.person, passenger.choice, min(passenger.arrival, time), time)
        passenger.choice = passenger.last_passed = NONE
        passenger.has_called = passenger.in_the_queue = False
        take_off_the_floor(clock, call.person)
        clock.run.people.cell[call.person] = lift.landings[call.destination]
        state.observations.seen_at[call.person : call.person + 1] = np.nan
        queued_for = state.walkers.longest_queuing[call.person]
        state.walkers[call.person] = np.zeros((), state.walkers.dtype)
        state.walkers.longest_queuing[call.person] = queued_for

    def alight(self, clock: Clock, lift: Lift, call: Call) -> bool:
        run, state, present, cells = clock.run, clock.state, _present(clock), lift.lobbies[call.destination]
        people, points, landing = run.people.view(np.ndarray), run.lattice.points, lift.landings[call.destination]
        bulk = state.bulk if len(state.bulk) else np.zeros(len(people))
        others = present[np.abs(run.lattice.levels[people["cell"][present]] - run.lattice.levels[landing]) < SAME_LEVEL]
        places = np.column_stack([people["x"][others], people["y"][others]])
        is_near = np.hypot(*(places - points[landing]).T) < 4
        gaps = np.hypot(*(points[cells][:, None] - places[is_near]).T) - bulk[others[is_near], None] - bulk[call.person]
        field = run.lattice.field[people["route"][call.person]]
        clearance = (state.cells.clearance_and_jump[0, cells] & 255) / 100
        has_a_way = np.isfinite(field[cells]) | np.isinf(field[landing])
        is_open = ~run.lattice.closed[cells] & (state.checkpoints.places.checkpoint[cells] == NONE) | (cells == landing)
        free = cells[(gaps >= ROOM_TO_STEP_OUT).all(axis=0) & (clearance >= CLEAR_OF_WALLS) & has_a_way & is_open]
        if len(free):
            put_on_the_floor(clock, call.person, free[0])
            walker = state.walkers[call.person]
            walker.free_speed = walker.speed = clock.population.speed[call.person]
            walker.last_crossing = NONE
        return bool(len(free))

"""People call lifts from landings. Lifts side by side form a bank with one queue, and any car takes the next person."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Array, Ints
from pedca.devices.approaches import ride_costs
from pedca.devices.log import PassageLog
from pedca.devices.orders import NONE
from pedca.devices.state import CALLS, LISTED
from pedca.engine.clock import Clock
from pedca.engine.conveyances import bulks
from pedca.engine.devices import Lift
from pedca.engine.gates import CLOSED_GATE_COST
from pedca.engine.riders import put_on_the_floor, take_off_the_floor
from pedca.engine.teams import CHARGE, JOINS
from pedca.site.walls import SAME_LEVEL

ROOM_TO_STEP_OUT = 0.45  # metres


class Call(NamedTuple):
    person: int
    floor: int
    destination: int
    places: int
    """The person takes this many places in the car."""
    family_places: int
    """This many places must be free, for the person and the family members who get in after them."""
    transfers: int
    """Getting in or out takes the person as long as this many people on foot."""


class Landings:
    def __init__(self, log: PassageLog, clock: Clock) -> None:
        checkpoints, lifts = clock.environment.devices.checkpoints, clock.environment.devices.lifts
        self.log, self.clock, self._releases = log, clock, 0
        self._expected: dict[Lift, list[int]] = {lift: [] for lift in lifts}
        self._boarding: dict[Lift, int] = {}
        """A team has begun to get into each of these cars."""
        self._landings = {lift: np.full(len(checkpoints) + 1, NONE) for lift in lifts}
        """For each checkpoint, this gives the lift's own landing in the same bank. The extra last item is NONE."""
        self._floors = np.array([checkpoint.floor for checkpoint in checkpoints])
        rows = np.array([*(checkpoint.row for checkpoint in checkpoints), NONE])
        for number, checkpoint in enumerate(checkpoints):
            if checkpoint.lift:
                self._landings[checkpoint.lift][rows == checkpoint.row] = number

    def changes(self) -> tuple[int, int]:
        """Return a value that changes whenever an idle car may have something to do."""
        return int(self.clock.state.queues.counts[CALLS]), self._releases

    def expect(self, lift: Lift, people: list[int]) -> None:
        self._releases += bool(self._expected[lift])
        self._expected[lift] = people
        self._boarding.pop(lift, None)

    def unanswered(self, lift: Lift) -> list[Call]:
        taken = {person for other, people in self._expected.items() if other is not lift for person in people}
        return [call for call in self.calls(lift) if call.person not in taken]

    def _of_conveyances(self, name: str, people: Ints | int) -> Array:
        return self.clock.population.extras.get(name, np.zeros(len(self.clock.run.people)))[people]

    def _teams_of(self, people: Ints) -> Ints:
        """Return the charge with whom each person travels, which may be themselves, or else NONE."""
        if not len(teams := self.clock.state.teams):
            return np.full(len(people), NONE)
        duty = teams.duty[people]
        return np.select([duty == CHARGE, duty >= JOINS], [people, teams.charge[people]], NONE)

    def _in_line(self, lift: Lift) -> tuple[Ints, Ints]:
        """Return the people who may take this car, and their teams. Nobody comes between the members of a team."""
        queues = self.clock.state.queues
        teams = self._teams_of(people := queues.listed[: queues.counts[LISTED]])
        if not self._boarding:
            return people, teams
        elsewhere = [team for other, team in self._boarding.items() if other is not lift]
        order = np.argsort(teams != self._boarding.get(lift, NONE - 1), kind="stable")
        order = order[~np.isin(teams[order], elsewhere)]
        return people[order], teams[order]

    def calls(self, lift: Lift) -> list[Call]:
        """Return, in order, the calls of the people whom this lift helps. A family or team calls as a whole."""
        run, queues = self.clock.run, self.clock.state.queues
        people, teams = self._in_line(lift)
        customers = queues.customers.view(np.ndarray)[people]
        landing, route = self._landings[lift][customers["choice"]], run.people.view(np.ndarray)["route"][people]
        floor = self._floors[landing]
        onward = run.lattice.field[route[:, None], lift.landings]
        by_destination = ride_costs(lift, self.clock.model.lattice.cell)[floor] + onward
        by_destination += CLOSED_GATE_COST * run.lattice.closed[lift.landings]
        destination, everyone = by_destination.argmin(axis=1), np.arange(len(people))
        helps = np.isfinite(queues.options.onward[route, landing]) & ~run.lattice.closed[lift.landings[floor]]
        helps &= onward[everyone, destination] < onward[everyone, floor]
        places = np.clip(self._of_conveyances("places", people), 1, lift.capacity)
        firsts = np.where(teams == NONE, queues.first_of_family[people], teams)
        parties = np.unique(firsts * len(self._floors) + floor, return_inverse=True)[1]
        is_bound = (landing != NONE) & helps
        family_places = np.bincount(parties, places * is_bound)[parties]
        is_whole = np.bincount(parties, is_bound & (customers["has_called"] == 0))[parties] == 0
        is_too_large = family_places > lift.capacity
        is_ready = is_bound & np.where(is_too_large, customers["has_called"] != 0, is_whole)
        columns = [people, floor, destination, places, np.where(is_too_large, places, family_places)]
        columns.append(np.where(teams == people, places, 1))
        return list(map(Call._make, np.column_stack(columns)[is_ready].astype(int).tolist()))

    def board(self, lift: Lift, call: Call, time: float) -> None:
        customer = self.clock.state.queues.customers[call.person]
        self.log.add(call.person, self._landings[lift][customer.choice], min(customer.arrival, time), time)
        customer.choice = customer.admitted_by = customer.ahead_on_quickest = NONE
        customer.has_called = customer.in_the_queue = False
        if (team := int(self._teams_of(np.array([call.person]))[0])) != NONE:
            self._boarding[lift] = team
        take_off_the_floor(self.clock, call.person)
        self.clock.run.people.cell[call.person] = lift.landings[call.destination]

    def alight(self, lift: Lift, call: Call) -> bool:
        """Put a rider on the landing. Return False if there is no room to step out."""
        run, cells, landing = self.clock.run, lift.lobbies[call.destination], lift.landings[call.destination]
        people, points, present = run.people.view(np.ndarray), run.lattice.points, run.on_site
        others = present[np.abs(run.lattice.levels[people["cell"][present]] - run.lattice.levels[landing]) < SAME_LEVEL]
        places = np.column_stack([people["x"][others], people["y"][others]])
        is_near = np.hypot(*(places - points[landing]).T) < 4
        own, theirs = (bulks(self._of_conveyances("width", each)) for each in (call.person, others[is_near]))
        room = ROOM_TO_STEP_OUT + (own + theirs)
        has_room = (np.hypot(*(points[cells][:, None] - places[is_near]).T) >= room[:, None]).all(axis=0)
        field = run.lattice.field[people["route"][call.person]]
        can_go_on = np.isfinite(field[cells]) | np.isinf(field[landing])
        is_open = ~run.lattice.closed[cells] & (self.clock.state.queues.zones.checkpoint[cells] == NONE)
        if len(free := cells[has_room & can_go_on & (is_open | (cells == landing))]):
            put_on_the_floor(self.clock, call.person, free[0])
        return bool(len(free))

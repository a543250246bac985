"""These processes switch the gates, and update the routes when the gates have changed."""

import math

import numpy as np

from pedca.arrays import Ints
from pedca.engine.clock import Clock, Process
from pedca.engine.gates import apply_gates, first_step_from


def cells_or_entrances(clock: Clock, people: Ints) -> Ints:
    """Return the cells in which these people are, or by which they will enter."""
    entrance = np.array([source[0] for source in clock.setup.sources] + [0])[clock.population.queue[people]]
    return np.where(clock.run.people.entry_step[people] < 0, entrance, clock.run.people.cell[people])


def take_fallbacks(clock: Clock, people: Ints, too_long: float = math.inf) -> None:
    """Send any of these people whose own goal is too far away to the nearest goal of their group."""
    run, population, cell = clock.run, clock.population, cells_or_entrances(clock, people)
    cut_off = people[run.lattice.field[run.people.route[people], cell] >= too_long]
    run.people.route[cut_off] = population.fallback[cut_off]


class RouteUpdates(Process):
    """This process gives the run the floor fields for the gates as they now stand."""

    def act(self, clock: Clock) -> None:
        lattice, fields = clock.run.lattice, clock.setup.fields_at(clock.time)
        if fields is not lattice.field:
            clock.run = clock.run._replace(lattice=lattice._replace(field=fields))
            clock.run.people.closest[:] = np.inf
        if fields is not lattice.field or clock.step == 0:
            take_fallbacks(clock, np.arange(len(clock.run.people)))
        clock.model.reroute(clock.run, clock.state, clock.time)
        self.due = math.inf


class GateSwitching(Process):
    def __init__(self, routes: RouteUpdates) -> None:
        self.routes = routes

    def next_step(self, clock: Clock) -> float:
        return self.due if clock.status == "running" else math.inf

    def act(self, clock: Clock) -> None:
        gates, lattice = clock.environment.gates, clock.run.lattice
        apply_gates(gates, clock.time, lattice.links, lattice.closed)
        change = min((gate.schedule.next_change(clock.time) for gate in gates), default=math.inf)
        self.due = math.inf if change == math.inf else max(first_step_from(change, clock.seconds), clock.step + 1)
        self.routes.due = clock.step

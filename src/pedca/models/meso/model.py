from functools import lru_cache

import numpy as np
from scipy.special import betainc

from pedca.arrays import Floats
from pedca.engine.model import Environment, Model, Population
from pedca.engine.state import Run, records
from pedca.fields.navigation import log_lowest_modes, log_navigation
from pedca.models.meso.kernel import WALKER, State, advance
from pedca.models.meso.parameters import Parameters

FAR_BELOW = 50.0  # This is a difference of logarithms.


class Meso(Model):
    advance = advance
    persistent = ("walkers.crossed", "walkers.highest")
    lengths = (1.0,) * 8

    def __init__(self, parameters: Parameters, environment: Environment) -> None:
        super().__init__(parameters, environment)
        law = 1 - betainc(parameters.alpha, parameters.beta, np.linspace(0, 1, self.traits.capacity + 1))
        self.entry = np.array(parameters.entry_table or law, np.float64)
        self.slowing = np.array(parameters.speed_table or law, np.float64)
        self.slowing /= self.slowing[0]
        self.navigation = lru_cache(4 * len(environment.goals) + 8)(self._navigation)

    def _navigation(self, route: int, closed: tuple[int, ...]) -> Floats:
        """Return log Q with these gates closed."""
        links, environment = self.lattice.links, self.environment
        allowed, in_gate = np.ones(len(links), np.bool_), np.zeros(len(links), np.bool_)
        allowed[environment.avoided[route]] = False
        for gate in closed:
            in_gate[environment.gates[gate].cells] = True
        logs = log_navigation(links, environment.goals[route], allowed & ~in_gate)
        if closed:
            initial = self.navigation(route, ())
            floor = initial[np.isfinite(initial)].min() - FAR_BELOW
            sealed = np.isinf(logs) & np.isfinite(initial) & ~in_gate
            logs[sealed] = floor + log_lowest_modes(links, sealed)[sealed]
            # This leads the people inside a closed gate out of it.
            logs[in_gate] = logs[np.isfinite(logs)].min(initial=floor) + initial[in_gate] - FAR_BELOW
        return logs

    def mixed_navigation(self, route: int, gamma: float, time: float) -> Floats:
        """Return log Q as a person with this gamma knows it, by equation 5."""
        closed = tuple(index for index, gate in enumerate(self.environment.gates) if not gate.schedule.is_open(time))
        with np.errstate(divide="ignore"):
            initial, current = np.log([1 - gamma, gamma])
        if not closed:
            return self.navigation(route, ())
        return np.logaddexp(initial + self.navigation(route, ()), current + self.navigation(route, closed))

    def initial_state(self, run: Run, population: Population) -> State:
        walkers = records(len(population.speed), WALKER)
        walkers.pace = population.speed * self.traits.step / self.lattice.cell
        by_person = np.nan_to_num(population.extras["gamma"], nan=self.parameters.gamma)
        gammas, kind = np.unique(by_person, return_inverse=True)
        walkers.field_row = kind * len(self.environment.goals)
        with np.errstate(divide="ignore"):
            log_entry = np.log(self.entry)
        navigation = np.zeros((len(gammas) * len(self.environment.goals), len(self.lattice)))
        deciding = np.zeros(len(walkers) + 1, np.int32)
        return State(self.traits.capacity, log_entry, self.slowing, gammas, navigation, walkers, deciding)

    def reroute(self, run: Run, state: State, time: float) -> None:
        routes = len(self.environment.goals)
        state.walkers.field_row += run.people.route - state.walkers.field_row % routes
        state.walkers.highest = -np.inf
        for row in np.unique(state.walkers.field_row):
            state.log_navigation[row] = self.mixed_navigation(int(row % routes), state.gammas[row // routes], time)


MODEL = Meso

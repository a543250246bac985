from functools import lru_cache

import numpy as np
from scipy.special import betainc

from pedca.arrays import Floats
from pedca.engine.model import Cast, Model, Surroundings
from pedca.engine.state import Run, records
from pedca.fields.navigation import log_lowest_modes, log_navigation
from pedca.models.meso.kernel import WALKER, Rules, advance
from pedca.models.meso.parameters import Parameters

FAR_BELOW = 50.0  # in logarithms


class Meso(Model):
    advance = advance
    lengths = (1.0,) * 8

    def __init__(self, parameters: Parameters, surroundings: Surroundings) -> None:
        super().__init__(parameters, surroundings)
        law = 1 - betainc(parameters.alpha, parameters.beta, np.linspace(0, 1, self.traits.capacity + 1))
        self.entry = np.array(parameters.entry_table or law, np.float64)
        self.slowing = np.array(parameters.speed_table or law, np.float64)
        self.slowing /= self.slowing[0]
        self.navigation = lru_cache(4 * len(surroundings.goals) + 8)(self._navigation)

    def _navigation(self, route: int, closed: tuple[int, ...]) -> Floats:
        """log Q with these gates closed."""
        links, around = self.lattice.links, self.surroundings
        allowed, shut = np.ones(len(links), np.bool_), np.zeros(len(links), np.bool_)
        allowed[around.avoided[route]] = False
        for gate in closed:
            shut[around.gates[gate].cells] = True
        logs = log_navigation(links, around.goals[route], allowed & ~shut)
        if closed:
            initial = self.navigation(route, ())
            floor = initial[np.isfinite(initial)].min() - FAR_BELOW
            sealed = np.isinf(logs) & np.isfinite(initial) & ~shut
            logs[sealed] = floor + log_lowest_modes(links, sealed)[sealed]
            logs[shut] = (
                logs[np.isfinite(logs)].min(initial=floor) + initial[shut] - FAR_BELOW
            )  # a way out for those inside
        return logs

    def mixed_navigation(self, route: int, gamma: float, time: float) -> Floats:
        """Equation 5."""
        closed = tuple(index for index, gate in enumerate(self.surroundings.gates) if not gate.schedule.is_open(time))
        with np.errstate(divide="ignore"):
            initial, current = np.log([1 - gamma, gamma])
        if not closed:
            return self.navigation(route, ())
        return np.logaddexp(initial + self.navigation(route, ()), current + self.navigation(route, closed))

    def rules(self, run: Run, cast: Cast) -> Rules:
        walkers = records(len(cast.speed), WALKER)
        walkers.pace = cast.speed * self.traits.step / self.lattice.cell
        gammas, kind = np.unique(np.nan_to_num(cast.extras["gamma"], nan=self.parameters.gamma), return_inverse=True)
        walkers.outlook = kind * len(self.surroundings.goals)
        with np.errstate(divide="ignore"):
            log_entry = np.log(self.entry)
        navigation = np.zeros((len(gammas) * len(self.surroundings.goals), len(self.lattice)))
        return Rules(
            self.traits.capacity,
            log_entry,
            self.slowing,
            gammas,
            navigation,
            walkers,
            np.zeros(len(walkers) + 1, np.int32),
        )

    def reroute(self, run: Run, rules: Rules, time: float) -> None:
        routes = len(self.surroundings.goals)
        rules.walkers.outlook += run.people.route - rules.walkers.outlook % routes
        rules.walkers.highest = -np.inf
        for outlook in np.unique(rules.walkers.outlook):
            rules.log_navigation[outlook] = self.mixed_navigation(
                int(outlook % routes), rules.gammas[outlook // routes], time
            )


MODEL = Meso

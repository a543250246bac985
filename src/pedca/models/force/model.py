import numpy as np

from pedca.arrays import Array, Floats, Ints
from pedca.engine.model import Environment, Model, Population
from pedca.engine.state import NOBODY, Run, records
from pedca.fields.eikonal import eikonal_field
from pedca.models.force.falls import Falls
from pedca.models.force.kernel import NO_MOVE, WALKER, State, advance
from pedca.models.force.parameters import Parameters
from pedca.site.lattice.cells import NO_CELL


class Force(Model):
    advance = advance
    persistent = ("walkers", "neighbour_counts", "falls.up_at", "falls.by_person")

    def __init__(self, parameters: Parameters, environment: Environment) -> None:
        super().__init__(parameters, environment)
        hindrances = [parameters.hindrance("barrier", self.lattice.cell * apart) for apart in (1, 2**0.5)]
        self.barriers = (self.lattice.links == NO_CELL) @ np.repeat(hindrances, 4)

    def floor_field(self, goal: Ints, costs: Floats | None) -> Floats:
        return eikonal_field(self.lattice.links, goal, costs)

    def _falls(self, people: int) -> Falls:
        parameters: Parameters = self.parameters
        in_area = np.zeros(len(self.lattice), np.bool_)
        in_area[self.environment.inputs.get("fall_area", [])] = True
        return Falls(
            steps=max(1, round(parameters.fall_time / self.traits.step)) if parameters.fall_area else 0,
            most_people=parameters.fall_density * int(in_area.sum()) * self.lattice.cell**2 + 1e-6,
            in_area=in_area,
            up_at=np.zeros(people, np.int32),
            by_person=np.zeros(people, np.int32),
        )

    def initial_state(self, run: Run, population: Population) -> State:
        parameters: Parameters = self.parameters
        walkers, cells = records(len(population.speed), WALKER), len(self.lattice)
        walkers.heading = walkers.noted_heading = NO_MOVE
        walkers.noted_cell, walkers.nearest = NO_CELL, np.inf
        return State(
            baseline=float(parameters.baseline),
            following=float(parameters.following),
            patience=parameters.patience,
            beside=parameters.hindrance("person", self.lattice.cell),
            at_corner=parameters.hindrance("person", self.lattice.cell * 2**0.5),
            barriers=self.barriers,
            neighbour_counts=np.zeros(cells + 1, np.int64),
            walkers=walkers,
            claimant=np.full(cells, NOBODY, np.int32),
            score_sums=np.zeros(cells),
            contested=np.zeros(len(walkers) + 1, np.int32),
            falls=self._falls(len(walkers)),
        )

    def reroute(self, run: Run, state: State, time: float) -> None:
        state.walkers.nearest[np.isinf(run.people.closest)] = np.inf  # Progress starts afresh on a changed route.

    def model_results(self, run: Run, state: State) -> dict[str, Array]:
        return {"falls": state.falls.by_person} if state.falls.steps else {}


MODEL = Force

import numpy as np

from pedca.arrays import Array, Floats
from pedca.engine.model import Environment, Model, Population
from pedca.engine.state import Run
from pedca.fields.bearings import bearing_field
from pedca.models.greedy.model import basic_state
from pedca.models.terrain.kernel import TRAIL_LENGTH, State, advance
from pedca.models.terrain.parameters import Parameters
from pedca.site.lattice.cells import NO_CELL
from pedca.survey.network import Network

QUARTER_TURN = np.pi / 2


class Terrain(Model):
    advance = advance
    persistent = ("basic.left_in", "basic.stops", "stalled", "nearest", "pacing", "trail", "overruled")

    def __init__(self, parameters: Parameters, environment: Environment) -> None:
        super().__init__(parameters, environment)
        self.network: Network = environment.inputs["network"]
        self.slopes = np.arctan(self.lattice.rises() / self.lattice.cell) / QUARTER_TURN

    def initial_state(self, run: Run, population: Population) -> State:
        people = len(population.speed)
        return State(
            basic=basic_state(self.parameters, people, len(self.lattice)),
            network=self.network,
            signals=np.zeros((len(self.network.sizes), self.network.sizes.max())),
            slopes=self.slopes,
            bearings=np.zeros(run.lattice.field.shape),
            patience=self.parameters.patience,
            stalled=np.zeros(people, np.int32),
            nearest=np.full(people, np.inf),
            pacing=np.zeros(people, np.bool_),
            trail=np.full((people, TRAIL_LENGTH), NO_CELL, np.int32),
            overruled=np.zeros(people, np.int32),
        )

    def reroute(self, run: Run, state: State, time: float) -> None:
        def bearings() -> Floats:
            return np.stack([bearing_field(self.lattice, field) for field in run.lattice.field]) / QUARTER_TURN

        state.bearings[:] = self.cached("bearings", self.environment.gate_costs(time), bearings)
        state.nearest[np.isinf(run.people.closest)] = np.inf  # Progress starts afresh on a changed route.

    def model_results(self, run: Run, state: State) -> dict[str, Array]:
        return {"stops": state.basic.stops, "overruled": state.overruled}


MODEL = Terrain

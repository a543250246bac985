import numpy as np

from pedca.arrays import Array
from pedca.engine.model import Model, Population
from pedca.engine.state import Run
from pedca.models.greedy.kernel import State, advance
from pedca.models.greedy.parameters import Parameters


def basic_state(parameters: Parameters, people: int, cells: int) -> State:
    return State(
        synchronous=parameters.update == "synchronous",
        arrived_stay=parameters.arrived == "stay",
        order=np.zeros(people, np.int32),
        left_in=np.full(cells, -1, np.int32),
        stops=np.zeros(people, np.int32),
    )


class Greedy(Model):
    advance = advance
    persistent = ("left_in", "stops")

    def initial_state(self, run: Run, population: Population) -> State:
        return basic_state(self.parameters, len(population.speed), len(self.lattice))

    def model_results(self, run: Run, state: State) -> dict[str, Array]:
        return {"stops": state.stops}


MODEL = Greedy

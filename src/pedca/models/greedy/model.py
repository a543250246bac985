import numpy as np

from pedca.arrays import Array
from pedca.engine.model import Cast, Model
from pedca.engine.state import Run
from pedca.models.greedy.kernel import Rules, advance
from pedca.models.greedy.parameters import Parameters


def basic_rules(parameters: Parameters, people: int, cells: int) -> Rules:
    return Rules(
        synchronous=parameters.update == "synchronous",
        arrived_stay=parameters.arrived == "stay",
        order=np.zeros(people, np.int32),
        left_in=np.full(cells, -1, np.int32),
        stops=np.zeros(people, np.int32),
    )


class Greedy(Model):
    advance = advance

    def rules(self, run: Run, cast: Cast) -> Rules:
        return basic_rules(self.parameters, len(cast.speed), len(self.lattice))

    def person_results(self, run: Run, rules: Rules) -> dict[str, Array]:
        return {"stops": rules.stops}


MODEL = Greedy

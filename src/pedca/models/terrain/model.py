import numpy as np

from pedca.arrays import Array, Floats
from pedca.engine.gates import gate_tolls
from pedca.engine.model import Cast, Model, Surroundings
from pedca.engine.state import Run
from pedca.fields.bearings import bearing_field
from pedca.models.greedy.model import basic_rules
from pedca.models.terrain.kernel import MEMORY, Rules, advance
from pedca.models.terrain.network import Network
from pedca.models.terrain.parameters import Parameters
from pedca.site.lattice import NO_CELL

QUARTER_TURN = np.pi / 2


class Terrain(Model):
    advance = advance

    def __init__(self, parameters: Parameters, surroundings: Surroundings) -> None:
        super().__init__(parameters, surroundings)
        self.network: Network = surroundings.inputs["network"]
        self.slopes = np.arctan(self.lattice.rises() / self.lattice.cell) / QUARTER_TURN
        self._bearings: tuple[tuple[float, ...], Floats] | None = None

    def rules(self, run: Run, cast: Cast) -> Rules:
        people = len(cast.speed)
        return Rules(
            basic=basic_rules(self.parameters, people, len(self.lattice)),
            network=self.network,
            signals=np.zeros((len(self.network.sizes), self.network.sizes.max())),
            slopes=self.slopes,
            bearings=np.zeros(run.ground.field.shape),
            patience=self.parameters.patience,
            stalled=np.zeros(people, np.int32),
            nearest=np.full(people, np.inf),
            pacing=np.zeros(people, np.bool_),
            trail=np.full((people, MEMORY), NO_CELL, np.int32),
            overruled=np.zeros(people, np.int32),
        )

    def reroute(self, run: Run, rules: Rules, time: float) -> None:
        tolls = gate_tolls(self.surroundings.gates, time)
        if self._bearings is None or self._bearings[0] != tolls:
            bearings = [bearing_field(self.lattice, field) for field in run.ground.field]
            self._bearings = (tolls, np.stack(bearings) / QUARTER_TURN)
        rules.bearings[:] = self._bearings[1]
        rules.nearest[np.isinf(run.people.closest)] = np.inf  # the way has changed, so progress starts afresh

    def person_results(self, run: Run, rules: Rules) -> dict[str, Array]:
        return {"stops": rules.basic.stops, "overruled": rules.overruled}


MODEL = Terrain

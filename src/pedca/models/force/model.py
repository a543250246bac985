import numpy as np

from pedca.arrays import Array, Floats, Ints
from pedca.engine.model import Cast, Model, Surroundings
from pedca.engine.state import NOBODY, Run, records
from pedca.fields.eikonal import eikonal_field
from pedca.models.force.falls import Falls
from pedca.models.force.kernel import STANDING, WALKER, Rules, advance
from pedca.models.force.parameters import Parameters
from pedca.site.lattice import NO_CELL


class Force(Model):
    advance = advance

    def __init__(self, parameters: Parameters, surroundings: Surroundings) -> None:
        super().__init__(parameters, surroundings)
        links, side = self.lattice.links, self.lattice.cell
        self.barriers = (links == NO_CELL) @ np.repeat(
            [parameters.hindrance("barrier", side * apart) for apart in (1, 2**0.5)], 4
        )

    def floor_field(self, goal: Ints, tolls: Floats | None) -> Floats:
        return eikonal_field(self.lattice.links, goal, tolls)

    def _falls(self, people: int) -> Falls:
        given: Parameters = self.parameters
        in_area = np.zeros(len(self.lattice), np.bool_)
        in_area[self.surroundings.inputs.get("fall_area", [])] = True
        return Falls(
            steps=max(1, round(given.fall_time / self.traits.step)) if given.fall_area else 0,
            most_people=given.fall_density * int(in_area.sum()) * self.lattice.cell**2 + 1e-6,
            in_area=in_area,
            up_at=np.zeros(people, np.int32),
            by_person=np.zeros(people, np.int32),
        )

    def rules(self, run: Run, cast: Cast) -> Rules:
        given: Parameters = self.parameters
        walkers, cells = records(len(cast.speed), WALKER), len(self.lattice)
        walkers.heading = walkers.noted_heading = STANDING
        walkers.noted_cell, walkers.nearest = NO_CELL, np.inf
        return Rules(
            baseline=float(given.baseline),
            following=float(given.following),
            patience=given.patience,
            beside=given.hindrance("person", self.lattice.cell),
            at_corner=given.hindrance("person", self.lattice.cell * 2**0.5),
            barriers=self.barriers,
            links=self.lattice.links,
            company=np.zeros(cells + 1, np.int64),
            walkers=walkers,
            claimant=np.full(cells, NOBODY, np.int32),
            stakes=np.zeros(cells),
            contested=np.zeros(len(walkers) + 1, np.int32),
            falls=self._falls(len(walkers)),
        )

    def reroute(self, run: Run, rules: Rules, time: float) -> None:
        rules.walkers.nearest[np.isinf(run.people.closest)] = np.inf  # the way has changed, so progress starts afresh

    def person_results(self, run: Run, rules: Rules) -> dict[str, Array]:
        return {"falls": rules.falls.by_person} if rules.falls.steps else {}


MODEL = Force

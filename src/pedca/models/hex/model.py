import numpy as np

from pedca.arrays import Array, Ints
from pedca.engine.model import Environment, Model, Population
from pedca.engine.state import NOBODY, Run, records
from pedca.models.hex.kernel import WALKER, State, advance
from pedca.models.hex.parameters import Parameters
from pedca.site.lattice.cells import NO_CELL, find


def with_spare_point(near: Ints) -> Ints:
    padded = np.vstack([near, np.full(6, NO_CELL)])
    return np.where(padded == NO_CELL, len(near), padded).astype(np.int32)


class Hex(Model):
    advance = advance
    lengths = (1.0,) * 6

    def __init__(self, parameters: Parameters, environment: Environment) -> None:
        super().__init__(parameters, environment)
        grid, numbers = self.lattice.grid, self.lattice.numbers
        self.near = with_spare_point(np.column_stack([find(numbers, grid.step(numbers, way)) for way in range(6)]))

    def standing_cells(self, cells: Ints) -> Ints:
        """Every third point: the hexagons then tile the floor."""
        row, column = np.divmod(self.lattice.numbers[cells], self.lattice.grid.columns)
        tiling = cells[(column - row % 2) % 3 == 0]
        return tiling if len(tiling) else cells[:1]

    def initial_state(self, run: Run, population: Population) -> State:
        given: Parameters = self.parameters
        walkers = records(len(population.speed), WALKER)
        walkers.top_speed = np.maximum(np.round(population.speed * self.traits.step / self.lattice.cell), 1)
        walkers.heading = NO_CELL
        return State(
            halt=float(given.halt),
            follow=float(given.halt + given.follow),
            slow=float(given.halt + given.follow + given.slow),
            turns=given.turns,
            prevent=given.collisions == "prevent",
            along_rows=False,
            near=self.near,
            who=np.full(len(self.near), NOBODY, np.int32),
            walkers=walkers,
            moving=np.zeros(len(walkers) + 1, np.int32),
        )

    def person_results(self, run: Run, state: State) -> dict[str, Array]:
        top_speed = state.walkers.top_speed * self.lattice.cell / self.traits.step
        return {"collisions": state.walkers.collisions.copy(), "free_speed": top_speed}


MODEL = Hex

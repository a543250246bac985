import numpy as np

from pedca.arrays import Array, Floats, Ints
from pedca.engine.model import Environment, Model, Population
from pedca.engine.state import NOBODY, Run, records
from pedca.models.hex.kernel import WALKER, State, advance, move
from pedca.models.hex.parameters import Parameters
from pedca.site.lattice.cells import NO_CELL, find


def _with_spare_point(near: Ints) -> Ints:
    padded = np.vstack([near, np.full(6, NO_CELL)])
    return np.where(padded == NO_CELL, len(near), padded).astype(np.int32)


class Hex(Model):
    advance = advance
    lengths = (1.0,) * 6

    def __init__(self, parameters: Parameters, environment: Environment) -> None:
        super().__init__(parameters, environment)
        grid, numbers = self.lattice.grid, self.lattice.numbers
        self.near = _with_spare_point(np.column_stack([find(numbers, grid.step(numbers, side)) for side in range(6)]))

    def standing_cells(self, cells: Ints) -> Ints:
        """Return every third point, so that the hexagons tile the floor."""
        row, column = np.divmod(self.lattice.numbers[cells], self.lattice.grid.columns)
        tiling = cells[(column - row % 2) % 3 == 0]
        return tiling if len(tiling) else cells[:1]

    def initial_state(self, run: Run, population: Population) -> State:
        parameters: Parameters = self.parameters
        walkers = records(len(population.speed), WALKER)
        walkers.top_speed = np.maximum(np.round(population.speed * self.traits.step / self.lattice.cell), 1)
        walkers.heading = NO_CELL
        return State(
            halt=float(parameters.halt),
            follow=float(parameters.halt + parameters.follow),
            slow=float(parameters.halt + parameters.follow + parameters.slow),
            turns=parameters.turns,
            prevent=parameters.collisions == "prevent",
            along_rows=False,
            near=self.near,
            who=np.full(len(self.near), NOBODY, np.int32),
            walkers=walkers,
            moving=np.zeros(len(walkers) + 1, np.int32),
        )

    def model_results(self, run: Run, state: State) -> dict[str, Array]:
        top_speed = state.walkers.top_speed * self.lattice.cell / self.traits.step
        return {"collisions": state.walkers.collisions.copy(), "free_speed": top_speed}

    def step_with_draws(self, run: Run, state: State, draws: Floats) -> None:
        """Make one step in which each person's R, from 0 to 100, is given instead of drawn."""
        state.walkers.chance[:] = draws
        move(run, state)

    def as_ring(self, run: Run, state: State, columns: int) -> tuple[Run, State]:
        """Close the columns from 1 to `columns` into a ring without a goal, round which everyone walks east."""
        grid, numbers = self.lattice.grid, self.lattice.numbers
        row, column = np.divmod(numbers, grid.columns)
        on_ring = np.flatnonzero((column >= 1) & (column <= columns))
        cell_at = np.full((row.max() + 2, columns), NO_CELL)
        cell_at[row[on_ring], column[on_ring] - 1] = on_ring
        adjacent = [np.divmod(grid.step(numbers, side), grid.columns) for side in range(6)]
        links = np.column_stack([cell_at[rows, (places - 1) % columns] for rows, places in adjacent]).astype(np.int32)
        lattice = run.lattice._replace(links=links, field=np.ones_like(run.lattice.field))
        return run._replace(lattice=lattice), state._replace(near=_with_spare_point(links), along_rows=True)


MODEL = Hex

import math
from collections.abc import Callable
from copy import copy
from functools import cached_property
from typing import Self

import numpy as np

from pedca.arrays import Array, Floats, Ints, Records
from pedca.engine.gates import gate_costs, link_costs
from pedca.engine.model import Environment, Model, Population
from pedca.engine.state import CURRENT_STEP, ON_SITE, Run, records
from pedca.fields.eikonal import eikonal_field
from pedca.measures.bottlenecks import bottleneck_results
from pedca.models.crowd.kernel.cells import CELL_RECORD, PARTS_OF_A_CELL, jump_table, mark_ways
from pedca.models.crowd.kernel.delays import LATEST, blocks_of, start_observations
from pedca.models.crowd.kernel.ground import ground_of, lines_in_buckets, longest_narrow
from pedca.models.crowd.kernel.marching import close_ways, ways_for
from pedca.models.crowd.kernel.neighbours import start_search
from pedca.models.crowd.kernel.passing import start_passing
from pedca.models.crowd.kernel.slopes import GREATEST_FACTOR, gradient_of, slopes_for, slow_by_slope
from pedca.models.crowd.kernel.state import WALKER, State, new_scratch
from pedca.models.crowd.kernel.step import advance
from pedca.models.crowd.kernel.stops import NOT_WAITING, stops_for
from pedca.models.crowd.parameters import TIME_STEP, Parameters
from pedca.models.crowd.rules import Constants
from pedca.models.crowd.rules.giving_way import steps_in_a_turn
from pedca.models.crowd.rules.ground import slowness_near_walls
from pedca.models.crowd.rules.neighbours import BEYOND_A_WALL
from pedca.models.crowd.rules.queues import WORST_DELAY
from pedca.site.passages import passages_of
from pedca.site.rasterise import SMALLEST_BUCKET
from pedca.site.stacking import BuildingLattice, levels_of
from pedca.site.walls import clearances

SEEN_WITHIN = 1.6  # metres; clearances are kept up to here
STANDING_APART = 0.4  # metres


class Crowd(Model):
    advance = advance
    remembered = (
        "walkers",
        "stops.leg",
        "stops.until",
        "observations.seen_at",
        "observations.crowd",
        "ways.delay",
        "passing.counts",
        "passing.allowance",
    )

    def __init__(self, parameters: Parameters, environment: Environment) -> None:
        super().__init__(parameters, environment)
        self.clearance = clearances(
            self.lattice.walls, self.lattice.points, SEEN_WITHIN, levels_of(self.lattice)
        ).astype(np.float32)
        self.gradient = gradient_of(self.lattice)
        special = [np.empty(0, np.int64), *(gate.cells for gate in environment.gates), *environment.avoided]
        special += [self.lattice.portal_cells()] if isinstance(self.lattice, BuildingLattice) else []
        self.clearance_and_jump, self.jumps = jump_table(self.lattice.links, self.clearance, np.concatenate(special))
        self.passages = passages_of(self.lattice, environment.exits)
        self.ground, self._lines = (
            ground_of(self.lattice, self.clearance, self.passages),
            lines_in_buckets(self.passages, SMALLEST_BUCKET),
        )
        self._route_of_way = [*range(len(environment.goals)), *environment.quickest]
        self._cells: dict[tuple[float, ...], Records] = {}

    def step_until(self, run: Run, state: State, until: int, threads: int) -> None:
        if threads == 1:
            advance(run, state, until)
        else:
            from pedca.models.crowd.kernel.threads import advance_on_threads

            advance_on_threads(run, state, until, threads)

    def with_parameters(self, parameters: Parameters) -> Self:
        model = copy(self)  # of the parameters, only the stair speeds and `shy_distance` shape a table
        model.parameters = parameters
        return model

    def _slowness(self) -> Floats:
        """By cell, or on a slope by cell and direction."""
        on_stairs = np.asarray(isinstance(self.lattice, BuildingLattice) and self.lattice.uphill.any(axis=1))
        slowness = slowness_near_walls(self.clearance, self.parameters.shy_distance, on_stairs)[:, None]
        if len(self.gradient):
            slowness = np.repeat(slowness, 8, axis=1)
            slow_by_slope(slopes_for(self.gradient, self.parameters), slowness)
        return slowness

    @cached_property
    def _greatest_lead(self) -> Ints:
        """By way. The field rises faster where people are slower."""
        by_way = np.repeat([1, 1 + WORST_DELAY], [len(self.environment.goals), len(self.environment.quickest)])
        if len(self.gradient):
            slowness = np.ones((len(self.gradient), 8), np.float32)
            slow_by_slope(slopes_for(self.gradient, self.parameters), slowness)
            by_way *= slowness.max()
        return (by_way * max(BEYOND_A_WALL / self.lattice.cell, 4) * PARTS_OF_A_CELL).astype(np.int32)

    @cached_property
    def _steps_in_a_turn(self) -> int:
        return steps_in_a_turn(longest_narrow(self.lattice, self.ground))

    @cached_property
    def _ground_to_weigh(self) -> tuple[Ints, Floats]:
        """Each cell's block, and its slowness toward the sides; both empty if nobody takes the quickest way."""
        if not self.environment.quickest:
            return np.empty(0, np.int32), np.empty((0, 1), np.float32)
        return blocks_of(self.lattice), self._slowness()[:, :4]

    def floor_field(self, goal: Ints, costs: Floats | None) -> Floats:
        return eikonal_field(self.lattice.links, goal, costs, self._slowness())

    def standing_cells(self, cells: Ints) -> Ints:
        """Staggered rows: 6.25 people a square metre at the default cell."""
        apart = math.ceil(STANDING_APART / self.lattice.cell - 1e-9)
        row, column = np.divmod(self.lattice.numbers[cells], self.lattice.grid.columns)
        chosen = cells[(row % apart == 0) & ((column + row // apart * (apart // 2)) % apart == 0)]
        return chosen if len(chosen) else cells[:1]

    def _cells_at(self, run: Run, time: float) -> Records:
        gates, fields = self.environment.gates, run.lattice.field
        costs = gate_costs(gates, time)
        if costs not in self._cells:
            cells, by_link = records(fields.size, CELL_RECORD).reshape(fields.shape), link_costs(gates, costs)
            cells.clearance_and_jump, cells.tile = self.clearance_and_jump, run.lattice.tile
            for field, row in zip(fields, cells, strict=True):
                mark_ways(self.lattice.links, field, np.empty((0, 8), np.float32) if by_link is None else by_link, row)
            self._cells.clear()
            self._cells[costs] = cells
        return self._cells[costs]

    def initial_state(self, run: Run, population: Population) -> State:
        grid, people, cells = (
            self.lattice.grid,
            len(population.speed),
            self._cells_at(run, run.counts[CURRENT_STEP] * TIME_STEP),
        )
        walkers = records(people, WALKER)
        walkers.free_speed = walkers.speed = population.speed
        walkers.last_crossing = -1
        walkers.off_x, walkers.off_y = (population.points - self.lattice.points[population.cell]).T
        quickest = np.arange(len(cells), dtype=np.int32)
        quickest[list(self.environment.quickest)] = np.arange(len(cells), len(self._route_of_way))
        block, slowness = self._ground_to_weigh
        ways = ways_for(self.environment, block, slowness.shape[1])
        return State(
            given=Constants(*np.array([getattr(self.parameters, name) for name in Constants._fields], np.float32)),
            cell_size=float(grid.cell),
            longest_step=float(population.speed.max() * TIME_STEP * (GREATEST_FACTOR if len(self.gradient) else 1)),
            steps_in_a_turn=self._steps_in_a_turn,
            entry_room=round(STANDING_APART / grid.cell),
            greatest_lead=self._greatest_lead,
            cells=cells[self._route_of_way] if self.environment.gates or self.environment.quickest else cells,
            quickest=quickest,
            jumps=self.jumps,
            ground=self.ground,
            passing=start_passing(self.passages, self._lines, self.parameters.pace == "design", people),
            slopes=slopes_for(self.gradient, self.parameters),
            stops=stops_for(population),
            ways=ways,
            observations=start_observations(ways, grid.cell, population.extras["alertness"]),
            links=self.lattice.links,
            walls=self.lattice.walls,
            search=start_search(grid, people, isinstance(self.lattice, BuildingLattice)),
            walkers=walkers,
            scratch=new_scratch(people),
        )

    def reroute(self, run: Run, state: State, time: float) -> None:
        if self.environment.gates:
            state.cells[:] = self._cells_at(run, time)[self._route_of_way]
        if self.environment.quickest:
            close_ways(state.ways, self.environment, self._ground_to_weigh[1], time)
            state.observations.crowd.marched_at[0] = -LATEST

    def resume(self, run: Run, population: Population, earlier: State) -> State:
        state = super().resume(run, population, earlier)
        if state.jumps is earlier.jumps:  # the quickest ways still hold
            state = state._replace(cells=earlier.cells)
        else:
            state.observations.crowd.marched_at[0] = -LATEST
            state.walkers.backs_for[:] = state.walkers.waits_until[:] = 0  # the ways may have other numbers now
        # The kernel counts people by cell only while there are sources.
        present = run.present[: run.counts[ON_SITE]]
        run.lattice.occupants[:] = np.bincount(run.people.cell[present], minlength=len(self.lattice))
        return state

    def redirect(self, run: Run, state: State, people: Ints) -> None:
        state.walkers.rests[people] = False
        if len(state.stops.leg):
            state.stops.leg[people], state.stops.until[people] = 0, NOT_WAITING

    def bottlenecks(self, run: Run, state: State, floor_of: Callable[[Ints], Ints]) -> dict[str, Array]:
        def floors(middles: Floats) -> Ints:
            if not isinstance(self.lattice, BuildingLattice):
                return np.zeros(len(middles), np.int32)
            return floor_of(np.array([self.lattice.cell_at(*middle) for middle in middles], np.int64))

        counts, has_arrived = state.passing.counts, run.people.exit_step >= 0
        is_capped = self.parameters.pace == "design"
        return bottleneck_results(self.passages, counts, state.walkers, has_arrived, is_capped, TIME_STEP, floors)

    def ways_taken(self, run: Run, state: State, people: Ints, routes: Ints) -> tuple[Array, Ints]:
        return state.cells.to_go, np.where(state.walkers.weighs_queues[people], state.quickest[routes], routes)


MODEL = Crowd

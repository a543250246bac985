import math
from copy import copy
from functools import cached_property
from typing import Self

import numpy as np

from pedca.arrays import Floats, Ints, Records
from pedca.engine.gates import gate_costs, link_costs
from pedca.engine.model import Environment, Model, Population
from pedca.engine.state import Run, records
from pedca.fields.eikonal import eikonal_field
from pedca.models.crowd.kernel import advance
from pedca.models.crowd.neighbours import neighbours_for
from pedca.models.crowd.parameters import TIME_STEP, Parameters
from pedca.models.crowd.queues import LATEST, MARCHED_AT, WORST_DELAY, blocks_of, queues_for
from pedca.models.crowd.quickest import close_ways, ways_for
from pedca.models.crowd.rules import WALKER, Habits, State, new_scratch
from pedca.models.crowd.slopes import FASTEST_PACE, gradient_of, slopes_for, slow_by_slope
from pedca.models.crowd.spots import PARTS, SPOT, jump_table, mark_ways
from pedca.models.crowd.stops import stops_for
from pedca.site.stacking import BuildingLattice, levels_of
from pedca.site.walls import clearances

SHY_WITHIN, SHYNESS = 0.3, 3.0  # ways count up to 1 + SHYNESS times as long within this many metres of a wall
SEEN_WITHIN = 1.6  # metres; clearances are kept up to here
STANDING_APART = 0.4  # metres
BEYOND_A_WALL = 4.0  # metres of level way


class Crowd(Model):
    advance = advance

    def __init__(self, parameters: Parameters, environment: Environment) -> None:
        super().__init__(parameters, environment)
        self.clearance = clearances(
            self.lattice.walls, self.lattice.points, SEEN_WITHIN, levels_of(self.lattice)
        ).astype(np.float32)
        self.gradient = gradient_of(self.lattice)
        special = [np.empty(0, np.int64), *(gate.cells for gate in environment.gates), *environment.avoided]
        special += [self.lattice.portal_cells()] if isinstance(self.lattice, BuildingLattice) else []
        self.openings, self.jumps = jump_table(self.lattice.links, self.clearance, np.concatenate(special))
        self._route_of_way = [*range(len(environment.goals)), *environment.quickest]
        self._spots: dict[tuple[float, ...], Records] = {}

    def step_until(self, run: Run, state: State, until: int, threads: int) -> None:
        if threads == 1:
            advance(run, state, until)
        else:
            from pedca.models.crowd.threads import advance_on_threads

            advance_on_threads(run, state, until, threads)

    def with_parameters(self, parameters: Parameters) -> Self:
        model = copy(self)  # of the parameters, only the stair speeds shape a table
        model.parameters = parameters
        return model

    def _slowness(self) -> Floats:
        """By cell, or on a slope by cell and direction."""
        slowness = 1 + SHYNESS * np.maximum(1 - self.clearance / SHY_WITHIN, 0)[:, None] ** 2
        if len(self.gradient):
            slowness = np.repeat(slowness, 8, axis=1)
            slow_by_slope(slopes_for(self.gradient, self.parameters), slowness)
        return slowness

    @cached_property
    def _beyond_a_wall(self) -> Ints:
        """By way. The field rises faster where people are slower."""
        by_way = np.repeat([1, 1 + WORST_DELAY], [len(self.environment.goals), len(self.environment.quickest)])
        if len(self.gradient):
            slowness = np.ones((len(self.gradient), 8), np.float32)
            slow_by_slope(slopes_for(self.gradient, self.parameters), slowness)
            by_way *= slowness.max()
        return (by_way * max(BEYOND_A_WALL / self.lattice.cell, 4) * PARTS).astype(np.int32)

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
        spots = cells[(row % apart == 0) & ((column + row // apart * (apart // 2)) % apart == 0)]
        return spots if len(spots) else cells[:1]

    def _spots_at(self, run: Run, time: float) -> Records:
        gates, fields = self.environment.gates, run.lattice.field
        costs = gate_costs(gates, time)
        if costs not in self._spots:
            spots, by_link = records(fields.size, SPOT).reshape(fields.shape), link_costs(gates, costs)
            spots.opening, spots.tile = self.openings, run.lattice.tile
            for field, row in zip(fields, spots, strict=True):
                mark_ways(self.lattice.links, field, np.empty((0, 8), np.float32) if by_link is None else by_link, row)
            self._spots.clear()
            self._spots[costs] = spots
        return self._spots[costs]

    def initial_state(self, run: Run, population: Population) -> State:
        grid, people, spots = self.lattice.grid, len(population.speed), self._spots_at(run, 0)
        walkers = records(people, WALKER)
        walkers.free_speed = walkers.speed = population.speed
        walkers.off_x, walkers.off_y = (population.points - self.lattice.points[population.cell]).T
        quickest = np.arange(len(spots), dtype=np.int32)
        quickest[list(self.environment.quickest)] = np.arange(len(spots), len(self._route_of_way))
        block, slowness = self._ground_to_weigh
        ways = ways_for(self.environment, block, slowness.shape[1])
        return State(
            habits=Habits(*np.array([getattr(self.parameters, name) for name in Habits._fields], np.float32)),
            cell_size=float(grid.cell),
            longest_step=float(population.speed.max() * TIME_STEP * (FASTEST_PACE if len(self.gradient) else 1)),
            entry_room=round(STANDING_APART / grid.cell),
            beyond_a_wall=self._beyond_a_wall,
            spots=spots[self._route_of_way] if self.environment.gates or self.environment.quickest else spots,
            quickest=quickest,
            jumps=self.jumps,
            slopes=slopes_for(self.gradient, self.parameters),
            stops=stops_for(population),
            ways=ways,
            queues=queues_for(ways, grid.cell, population.extras["alertness"]),
            links=self.lattice.links,
            walls=self.lattice.walls,
            near=neighbours_for(grid, people, isinstance(self.lattice, BuildingLattice)),
            walkers=walkers,
            scratch=new_scratch(people),
        )

    def reroute(self, run: Run, state: State, time: float) -> None:
        if self.environment.gates:
            state.spots[:] = self._spots_at(run, time)[self._route_of_way]
        if self.environment.quickest:
            close_ways(state.ways, self.environment, self._ground_to_weigh[1], time)
            state.queues.state[MARCHED_AT] = -LATEST


MODEL = Crowd

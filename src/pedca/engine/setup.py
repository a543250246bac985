"""A setup holds all that the runs of one scenario share, and builds the state that each run begins with."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pedca.arrays import Floats, Ints, Records, sparse_zeros
from pedca.engine.gates import MOMENT, first_step_from
from pedca.engine.model import Model, Population
from pedca.engine.state import COUNTS, PERSON, TRACK_ROW, LatticeState, Run, SourceQueues, records
from pedca.engine.stepping import place_standing
from pedca.measures.recorders import Measures
from pedca.site.lattice.cells import NO_CELL

TRACK_ROWS_AT_ONCE = 500_000
KEPT_FIELD_BYTES = 200_000_000


@dataclass
class Setup:
    model: Model
    sources: list[Ints]
    measures: Measures
    duration: float
    snapshots: list[float]
    fields: dict[tuple[float, ...], Floats] = field(default_factory=dict)
    """The fields that have been built are kept here, by the gates' costs."""

    @property
    def last_step(self) -> int:
        return max(1, first_step_from(self.duration, self.model.traits.step))

    def with_environment(self, **changes: Any) -> "Setup":
        """Return a copy with other routes or gates, for one run."""
        environment = replace(self.model.environment, **changes)
        model = type(self.model)(self.model.parameters, replace(environment, gates=list(environment.gates)))
        return replace(self, model=model, fields={})

    def _field(self, route: int, costs: tuple[float, ...]) -> Floats:
        avoided = self.model.environment.kept_out_of(route)
        field = self.model.route_field(route, self.model.environment.link_costs(costs, avoided))
        field[avoided] = np.inf
        return field

    def fields_at(self, time: float) -> Floats:
        """Return the floor field of each route, as the gates stand at this time."""
        environment = self.model.environment
        costs = environment.gate_costs(time)
        if costs in self.fields:
            return self.fields[costs]
        by_route = [self._field(route, costs) for route in range(len(environment.goals))]
        fields = by_route[0][None] if len(by_route) == 1 else np.stack(by_route)
        if len(self.fields) * fields.nbytes < KEPT_FIELD_BYTES:
            self.fields[costs] = fields
        return fields

    def move_goal(self, run: Run, state: Any, route: int, goal: Ints, time: float) -> None:
        """Give a route another goal during a run. The setup must be that run's own, from `with_environment`."""
        costs, self.model.environment.goals[route] = self.model.environment.gate_costs(time), goal
        run.lattice.field[route], self.fields = self._field(route, costs), {costs: run.lattice.field}
        self.model.renew_route(run, state, route, time)

    def start(self, population: Population, seed: int, track_every: int) -> Run:
        lattice, seconds, everyone = self.model.lattice, self.model.traits.step, len(population.cell)
        links = lattice.links.copy() if self.model.environment.gates else lattice.links
        closed, occupants = sparse_zeros(len(lattice), np.bool_), np.zeros(len(lattice), np.int32)
        fields, tiles = self.fields_at(0), self.measures.tiling.of_cell
        lattice_state = LatticeState(
            lattice.points, links, lattice.links, lattice.walls, closed, fields, occupants, tiles, lattice.levels
        )
        waiting = _entry_order(population, seed) if self.sources else np.arange(everyone)
        run = Run(
            seed=seed,
            counts=np.zeros(COUNTS, np.int64),
            lattice=lattice_state,
            people=people_of(population, seconds, self.last_step),
            present=np.zeros(everyone, np.int32),
            leaving=np.zeros(everyone, np.int32),
            moved=np.zeros(everyone, np.int32),
            sources=source_queues(population, self.sources, waiting),
            recorders=self.measures.start(everyone, self.last_step + 1, seconds, self.model.densest),
            track_every=track_every,
            tracks=records(track_rows(everyone) if track_every else 0, TRACK_ROW),
            head_counts=np.zeros(self.last_step + 1, np.int32),
            levels=np.zeros(everyone if len(lattice_state.levels) else 0),
        )
        place_standing(run)
        if self.sources or self.model.counts_occupants:
            return run
        return run._replace(lattice=lattice_state._replace(occupants=sparse_zeros(len(lattice), np.int32)))


def track_rows(everyone: int) -> int:
    return max(TRACK_ROWS_AT_ONCE, everyone) + everyone


def people_of(population: Population, seconds: float, last_step: int) -> Records:
    people = records(len(population.cell), PERSON)
    people.cell, people.route, (people.x, people.y) = population.cell, population.route, population.points.T
    people.start_step = np.minimum(np.ceil((population.due - MOMENT) / seconds), last_step + 1)
    people.entry_step, people.exit_step, people.closest = -1, -1, np.inf
    return people


def _entry_order(population: Population, seed: int) -> Ints:
    """Order people by source and due time. Groups that share a source mingle, and each keeps its own order."""
    lots = np.random.default_rng(seed).random(len(population.group))
    return np.lexsort((lots[np.lexsort((lots, population.group))], population.due, population.queue))


def source_queues(population: Population, sources: list[Ints], waiting: Ints) -> SourceQueues:
    """Queue the `waiting` people, who must be sorted by source."""
    bounds, sizes = np.searchsorted(population.queue[waiting], np.arange(len(sources) + 1)), list(map(len, sources))
    return SourceQueues(
        entrances=np.concatenate([np.empty(0, np.int32), *sources]).astype(np.int32),
        source_of=np.repeat(np.arange(len(sources)), sizes),
        first_entrance=np.cumsum([0, *sizes]),
        waiting=waiting.astype(np.int32),
        head=bounds[:-1].copy(),
        end=bounds[1:].copy(),
        entered_at=np.full(len(population.due), NO_CELL, np.int32),
    )

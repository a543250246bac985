"""All that the runs of one scenario share, and the state that each begins with."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pedca.arrays import Floats, Ints, Records
from pedca.engine.gates import MOMENT, first_step_from, gate_costs
from pedca.engine.model import Model, Population
from pedca.engine.state import COUNTS, PERSON, LatticeState, Run, SourceQueues, Tracks, records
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
    """Those that have been built, by the gates' costs."""

    @property
    def last_step(self) -> int:
        return max(1, first_step_from(self.duration, self.model.traits.step))

    def with_environment(self, **changes: Any) -> "Setup":
        """With other routes or gates, for one run. This one is left as it is."""
        environment = replace(self.model.environment, **changes)
        model = type(self.model)(self.model.parameters, replace(environment, gates=list(environment.gates)))
        return replace(self, model=model, fields={})

    def _field(self, route: int, costs: tuple[float, ...]) -> Floats:
        avoided = self.model.environment.kept_out_of(route)
        field = self.model.route_field(route, self.model.environment.link_costs(costs, avoided))
        field[avoided] = np.inf
        return field

    def fields_at(self, time: float) -> Floats:
        """The floor field of each route, as the gates then stand."""
        environment = self.model.environment
        costs = gate_costs(environment.gates, time)
        if costs in self.fields:
            return self.fields[costs]
        each = [self._field(route, costs) for route in range(len(environment.goals))]
        fields = each[0][None] if len(each) == 1 else np.stack(each)
        if len(self.fields) * fields.nbytes < KEPT_FIELD_BYTES:
            self.fields[costs] = fields
        return fields

    def start(self, population: Population, seed: int, track_every: int) -> Run:
        lattice, seconds, everyone = self.model.lattice, self.model.traits.step, len(population.cell)
        environment = self.model.environment
        links = lattice.links.copy() if environment.gates else lattice.links
        is_counted = bool(self.model.needs_occupants or self.sources or environment.devices.lifts)
        closed, occupants = np.zeros(len(lattice), np.bool_), np.zeros(len(lattice) * is_counted, np.int32)
        lattice_state = LatticeState(
            lattice.points,
            links,
            closed,
            self.fields_at(0),
            occupants,
            self.measures.tiling.of_cell,
            lattice.levels,
        )
        rows = track_rows(everyone) if track_every else 0
        person, step, cell = np.empty((3, rows), np.int32)
        run = Run(
            seed=seed,
            counts=np.zeros(COUNTS, np.int64),
            lattice=lattice_state,
            people=people_of(population, seconds, self.last_step),
            present=np.zeros(everyone, np.int32),
            leaving=np.zeros(everyone, np.int32),
            moved=np.zeros(everyone, np.int32),
            queues=_queues(population, self.sources, seed),
            recorders=self.measures.start(everyone, self.last_step + 1, seconds),
            tracks=Tracks(track_every, person, step, cell, np.empty(rows), np.empty(rows)),
            on_site=np.zeros(self.last_step + 1, np.int32),
            levels=np.zeros(everyone if len(lattice_state.levels) else 0),
        )
        place_standing(run)
        return run


def track_rows(everyone: int) -> int:
    return max(TRACK_ROWS_AT_ONCE, everyone) + everyone


def people_of(population: Population, seconds: float, last_step: int) -> Records:
    people = records(len(population.cell), PERSON)
    people.cell, people.route, (people.x, people.y) = population.cell, population.route, population.points.T
    people.start_step = np.minimum(np.ceil((population.due - MOMENT) / seconds), last_step + 1)
    people.entry_step, people.exit_step, people.closest = -1, -1, np.inf
    return people


def _queues(population: Population, sources: list[Ints], seed: int) -> SourceQueues:
    # Groups that share a source mingle in its queue; within a group, people keep their order.
    waiting = np.arange(len(population.group), dtype=np.int32)
    if sources:
        turn = np.random.default_rng(seed).random(len(waiting))
        turn = turn[np.lexsort((turn, population.group))]
        waiting = np.lexsort((turn, population.due, population.queue)).astype(np.int32)
    bounds = np.searchsorted(population.queue[waiting], np.arange(len(sources) + 1))
    entrances = np.concatenate([np.empty(0, np.int32), *sources]).astype(np.int32)
    first_entrance, entered_at = np.cumsum([0, *map(len, sources)]), np.full(len(waiting), NO_CELL, np.int32)
    return SourceQueues(entrances, first_entrance, waiting, bounds[:-1].copy(), bounds[1:].copy(), entered_at)

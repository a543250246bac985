"""All that the runs of one scenario share, and the state that each begins with."""

from dataclasses import dataclass, field

import numpy as np

from pedca.arrays import Floats, Ints, Records
from pedca.engine.gates import MOMENT, first_step_from, gate_tolls, link_tolls
from pedca.engine.model import Cast, Model
from pedca.engine.state import PERSON, Ground, Queues, Run, Tracks, records
from pedca.engine.stepping import place_standing
from pedca.measures.meter import Measures
from pedca.site.stacking import levels_of

TRACK_ROWS_AT_ONCE = 500_000
KEPT_FIELD_BYTES = 200_000_000


@dataclass
class Stage:
    model: Model
    sources: list[Ints]
    measures: Measures
    duration: float
    snapshots: list[float]
    _fields: dict[tuple[float, ...], Floats] = field(default_factory=dict)

    @property
    def last_step(self) -> int:
        return max(1, first_step_from(self.duration, self.model.traits.step))

    def _field(self, route: int, tolls: Floats | None) -> Floats:
        links, avoided = self.model.lattice.links, self.model.surroundings.avoided[route]
        if len(avoided):
            tolls = np.where(np.isin(links, avoided), np.float32(np.inf), 0.0 if tolls is None else tolls)
        field = self.model.floor_field(self.model.surroundings.goals[route], tolls)
        field[avoided] = np.inf
        return field

    def fields_at(self, time: float) -> Floats:
        """The floor field of each route, as the gates then stand."""
        around = self.model.surroundings
        tolls = gate_tolls(around.gates, time)
        if tolls in self._fields:
            return self._fields[tolls]
        by_link = link_tolls(around.gates, tolls)
        fields = np.stack([self._field(route, by_link) for route in range(len(around.goals))])
        if len(self._fields) * fields.nbytes < KEPT_FIELD_BYTES:
            self._fields[tolls] = fields
        return fields

    def start(self, cast: Cast, seed: int, track_every: int) -> Run:
        lattice, seconds, everyone = self.model.lattice, self.model.traits.step, len(cast.cell)
        links = lattice.links.copy() if self.model.surroundings.gates else lattice.links
        shut, occupants = np.zeros(len(lattice), np.bool_), np.zeros(len(lattice), np.int32)
        ground = Ground(
            lattice.points, links, shut, self.fields_at(0), occupants, self.measures.tiling.of_cell, levels_of(lattice)
        )
        rows = max(TRACK_ROWS_AT_ONCE, everyone) + everyone if track_every else 0
        person, step, cell = np.empty((3, rows), np.int32)
        run = Run(
            seed=seed,
            counts=np.zeros(6, np.int64),
            ground=ground,
            people=_people(cast, seconds, self.last_step),
            present=np.zeros(everyone, np.int32),
            leaving=np.zeros(everyone, np.int32),
            queues=_queues(cast, self.sources, seed),
            meter=self.measures.start(everyone, self.last_step + 1, seconds),
            tracks=Tracks(track_every, person, step, cell, np.empty(rows), np.empty(rows)),
            on_site=np.zeros(self.last_step + 1, np.int32),
            levels=np.zeros(everyone if len(ground.levels) else 0),
        )
        place_standing(run)
        return run


def _people(cast: Cast, seconds: float, last_step: int) -> Records:
    people = records(len(cast.cell), PERSON)
    people.cell, people.route, (people.x, people.y) = cast.cell, cast.route, cast.points.T
    people.start_step = np.minimum(np.ceil((cast.due - MOMENT) / seconds), last_step + 1)
    people.entry_step, people.exit_step, people.closest = -1, -1, np.inf
    return people


def _queues(cast: Cast, sources: list[Ints], seed: int) -> Queues:
    # Groups that share a source mingle in its queue; within a group, people keep their order.
    turn = np.random.default_rng(seed).random(len(cast.group))
    turn = turn[np.lexsort((turn, cast.group))]
    waiting = np.lexsort((turn, cast.due, cast.queue)).astype(np.int32)
    bounds = np.searchsorted(cast.queue[waiting], np.arange(len(sources) + 1))
    entrances = np.concatenate([np.empty(0, np.int32), *sources]).astype(np.int32)
    return Queues(entrances, np.cumsum([0, *map(len, sources)]), waiting, bounds[:-1].copy(), bounds[1:].copy())

"""Carrying a run over to more people, routes or gates than it began with."""

import numpy as np

from pedca.arrays import Array, Ints, padded
from pedca.engine.clock import Clock
from pedca.engine.model import Population
from pedca.engine.setup import Setup, people_of, track_rows
from pedca.engine.state import Run, SourceQueues, Tracks
from pedca.site.lattice.cells import NO_CELL


def _longer_queues(queues: SourceQueues, sources: list[Ints], population: Population) -> SourceQueues:
    """The newcomers take their places by when they are due."""
    still_waiting = [queues.waiting[head:end] for head, end in zip(queues.head, queues.end, strict=True)]
    waiting = np.concatenate([*still_waiting, np.arange(len(queues.entered_at), len(population.due))])
    waiting = waiting[np.lexsort((population.due[waiting], population.queue[waiting]))].astype(np.int32)
    bounds = np.searchsorted(population.queue[waiting], np.arange(len(sources) + 1))
    return SourceQueues(
        entrances=np.concatenate([queues.entrances, *sources[len(queues.head) :]]).astype(np.int32),
        first_entrance=np.cumsum([0, *map(len, sources)]),
        waiting=waiting,
        head=bounds[:-1].copy(),
        end=bounds[1:].copy(),
        entered_at=padded(queues.entered_at, len(population.due), NO_CELL),
    )


def _with_more_people(run: Run, setup: Setup, population: Population) -> Run:
    everyone, tracks = len(population.due), run.tracks
    people = people_of(population, setup.model.traits.step, setup.last_step)
    people[: len(run.people)] = run.people
    if tracks.every and len(tracks.person) < 2 * everyone:
        buffers: tuple[Array, ...] = tracks[1:]
        tracks = Tracks(tracks.every, *(padded(each, track_rows(everyone)) for each in buffers))
    return run._replace(
        people=people,
        present=padded(run.present, everyone),
        leaving=padded(run.leaving, everyone),
        moved=padded(run.moved, everyone),
        levels=padded(run.levels, everyone if len(run.levels) else 0),
        queues=_longer_queues(run.queues, setup.sources, population),
        recorders=run.recorders.with_people(everyone),
        tracks=tracks,
    )


def carry_over(clock: Clock, setup: Setup, population: Population) -> None:
    """The setup and the population must begin with all that the clock's have. Nobody moves or forgets anything."""
    run, lattice = clock.run, clock.run.lattice
    if setup.model is not clock.setup.model:
        run = run._replace(lattice=lattice._replace(links=lattice.links.copy(), field=setup.fields_at(clock.time)))
    if not len(lattice.occupants):  # the model fills them in
        run = run._replace(lattice=run.lattice._replace(occupants=np.zeros(len(lattice.points), np.int32)))
    if len(population.due) > len(run.people):
        run = _with_more_people(run, setup, population)
    state = setup.model.resume(run, population, clock.state)
    clock.setup, clock.population, clock.run, clock.state = setup, population, run, state

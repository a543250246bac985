"""A run can be carried over to more people, routes or gates than it began with."""

import numpy as np

from pedca.arrays import Ints, padded
from pedca.engine.clock import Clock
from pedca.engine.model import Population
from pedca.engine.setup import Setup, people_of, source_queues, track_rows
from pedca.engine.state import TRACK_ROW, Run, SourceQueues, records


def _longer_queues(queues: SourceQueues, sources: list[Ints], population: Population) -> SourceQueues:
    """Return the sources' queues with the newcomers, who take their places by when they are due."""
    still_waiting = [queues.waiting[head:end] for head, end in zip(queues.head, queues.end, strict=True)]
    waiting = np.concatenate([*still_waiting, np.arange(len(queues.entered_at), len(population.due))])
    order = np.lexsort((population.due[waiting], population.queue[waiting]))
    longer = source_queues(population, sources, waiting[order])
    longer.entrances[: len(queues.entrances)] = queues.entrances  # The next shuffle starts from this order.
    longer.entered_at[: len(queues.entered_at)] = queues.entered_at
    return longer


def _with_more_people(run: Run, setup: Setup, population: Population) -> Run:
    everyone, tracks = len(population.due), run.tracks
    people = people_of(population, setup.model.traits.step, setup.last_step)
    people[: len(run.people)] = run.people
    if run.track_every and len(tracks) < 2 * everyone:
        tracks = records(track_rows(everyone), TRACK_ROW)
        tracks[: len(run.tracks)] = run.tracks
    return run._replace(
        people=people,
        present=padded(run.present, everyone),
        leaving=padded(run.leaving, everyone),
        moved=padded(run.moved, everyone),
        levels=padded(run.levels, everyone if len(run.levels) else 0),
        sources=_longer_queues(run.sources, setup.sources, population),
        recorders=run.recorders.with_people(everyone),
        tracks=tracks,
    )


def carry_over(clock: Clock, setup: Setup, population: Population) -> None:
    """Move a run to a setup and a population that begin with all that it has. Nobody moves or forgets anything."""
    run, lattice = clock.run, clock.run.lattice
    if setup.model is not clock.model:
        run = run._replace(lattice=lattice._replace(links=lattice.links.copy(), field=setup.fields_at(clock.time)))
    if len(population.due) > len(run.people):
        run = _with_more_people(run, setup, population)
    state = setup.model.resume(run, population, clock.state)
    clock.setup, clock.population, clock.run, clock.state = setup, population, run, state

"""A lift takes people out of the model's sight while they stay on the site, and later puts them back."""

import numpy as np

from pedca.engine.clock import Clock
from pedca.engine.state import ON_SITE
from pedca.jit import kernel
from pedca.measures.areas import close_tracks
from pedca.measures.maps import TileCounts, note_tile
from pedca.site.lattice.cells import NO_CELL


@kernel
def _move_to_tile(tile_counts: TileCounts, person: int, tile: int, frame: int) -> None:
    note_tile(tile_counts, person, tile, frame)


def take_off_the_floor(clock: Clock, person: int) -> None:
    run, samples = clock.run, clock.run.recorders.samples
    present = run.on_site
    present[:-1] = present[present != person]
    run.counts[ON_SITE] -= 1
    run.lattice.occupants[run.people.cell[person]] -= 1
    _move_to_tile(run.recorders.tile_counts, int(person), NO_CELL, clock.step)
    if len(samples.size):
        close_tracks(samples, clock.step - 1, np.array([person], np.int32))
        samples.first_frame[person] = -1


def put_on_the_floor(clock: Clock, person: int, cell: int) -> None:
    run, record = clock.run, clock.run.people[person]
    record.cell, record.closest = cell, np.inf
    record.x, record.y = record.last_x, record.last_y = run.lattice.points[cell]
    run.present[run.counts[ON_SITE]] = person
    run.counts[ON_SITE] += 1
    clock.model.set_down(clock.state, person, clock.population.speed[person])
    run.lattice.occupants[cell] += 1
    _move_to_tile(run.recorders.tile_counts, int(person), int(run.lattice.tile[cell]), clock.step)

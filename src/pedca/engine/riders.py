"""Those in lifts. They are on the site, but no model sees them, so their frames are made from the cars' records."""

import numpy as np

from pedca.arrays import Array, Floats, Ints
from pedca.engine.clock import Clock
from pedca.engine.processes.lifts import LiftCar
from pedca.engine.state import ON_SITE
from pedca.jit import kernel
from pedca.measures.areas import close_tracks
from pedca.measures.maps import TileCounts, note_tile
from pedca.site.lattice import NO_CELL


@kernel
def _move_to_tile(tile_counts: TileCounts, person: int, tile: int, frame: int) -> None:
    note_tile(tile_counts, person, tile, frame)


def take_off_the_floor(clock: Clock, person: int) -> None:
    run, samples = clock.run, clock.run.recorders.samples
    present = run.present[: run.counts[ON_SITE]]
    present[:-1] = present[present != person]
    run.counts[ON_SITE] -= 1
    run.lattice.occupants[run.people.cell[person]] -= 1
    _move_to_tile(run.recorders.tile_counts, int(person), NO_CELL, clock.step)
    if len(samples.size):
        close_tracks(samples, clock.step - 1, np.array([person], np.int32))
        samples.first_frame[person] = -1


def put_on_the_floor(clock: Clock, person: int, cell: int) -> None:
    run, own = clock.run, clock.run.people[person]
    own.cell, own.closest = cell, np.inf
    own.x, own.y = own.last_x, own.last_y = run.lattice.points[cell]
    run.present[run.counts[ON_SITE]] = person
    run.counts[ON_SITE] += 1
    run.lattice.occupants[cell] += 1
    _move_to_tile(run.recorders.tile_counts, int(person), int(run.lattice.tile[cell]), clock.step)


def rider_frames(cars: list[LiftCar], steps: Ints) -> dict[str, Array]:
    """For these steps, in rising order: `person`, `step`, `z`, the `car`, and the `cell` of the nearest landing."""
    columns: list[tuple[Ints, Ints, Floats, Ints, Ints]] = []
    for number, car in enumerate(cars if len(steps) else ()):
        rides = [ride for ride in car.rides if ride.first_step <= steps[-1] and ride.end_step > steps[0]]
        if rides:
            spans = [steps[slice(*np.searchsorted(steps, [ride.first_step, ride.end_step]))] for ride in rides]
            step, lift = np.concatenate(spans), car.lift
            level = car.level_at(step * car.clock.seconds)
            floor = np.abs(level[:, None] - lift.levels).argmin(axis=1)
            z = level + (car.clock.setup.model.lattice.heights[lift.landings] - lift.levels)[floor]
            person = np.repeat([ride.call.person for ride in rides], [len(span) for span in spans])
            columns.append((person, step, z, np.full(len(step), number), lift.landings[floor]))
    empty = (*np.empty((2, 0), np.int64), np.empty(0), *np.empty((2, 0), np.int64))
    return dict(
        zip(("person", "step", "z", "car", "cell"), map(np.concatenate, zip(empty, *columns, strict=True)), strict=True)
    )

"""This module notes where people are held up, and marches the quickest paths again."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints, Records
from pedca.engine.state import CURRENT_STEP, ON_SITE, Run, records
from pedca.engine.stepping import has_started, on_site
from pedca.jit import subkernel
from pedca.models.crowd.kernel.quickest_paths import QuickestPaths, march
from pedca.models.crowd.kernel.slopes import Slopes, factor_at
from pedca.models.crowd.rules.queues import BLOCK, LOOK_EVERY, next_awareness, next_delay, progress_share
from pedca.site.lattice.cells import Lattice

SOONEST, LATEST = 10, 50  # The interval between two marches lies within these limits, in steps.
CELLS_A_PERSON_STEP = 2.5  # Within those limits, marches are spaced so that they cost less than the walking.
OF_THE_CROWD = np.dtype([("awareness", np.float64), ("marched_at", np.int64), ("person_steps_since", np.int64)])


class Observations(NamedTuple):
    block_area: float
    people: Floats
    progress: Floats
    """The present look sums these two for each block."""
    alertness: Floats
    """A person weighs the queues while the crowd's awareness is above their value here."""
    seen_at: Floats
    """Each person was at this x and y at the last look."""
    crowd: Records
    """This holds a single record."""


def blocks_of(lattice: Lattice, cells: Ints) -> Ints:
    side = max(1, round(BLOCK / lattice.cell))
    row, column = (index // side for index in np.divmod(lattice.numbers[cells], lattice.grid.columns))
    places = (lattice.surface_of(cells) * (row.max(initial=0) + 1) + row) * lattice.grid.columns + column
    return np.unique(places, return_inverse=True)[1].astype(np.int32)


def start_observations(paths: QuickestPaths, cell: float, alertness: Floats) -> Observations:
    people, summed_progress = np.zeros((2, len(paths.delay)))
    seen_at = np.full((len(alertness) if len(paths.block) else 0, 2), np.nan)
    area = (max(1, round(BLOCK / cell)) * cell) ** 2
    return Observations(area, people, summed_progress, alertness, seen_at, records(1, OF_THE_CROWD))


@subkernel
def _note_delays(run: Run, seen: Observations, paths: QuickestPaths, slopes: Slopes, walkers: Records) -> float:
    """Update each block's delay, and return the worst."""
    people, seen_at, worst = run.people, seen.seen_at, 0.0
    for person in on_site(run):
        east, north = people.x[person] - seen_at[person, 0], people.y[person] - seen_at[person, 1]
        walked, cell = np.sqrt(east * east + north * north), people.cell[person]
        if walked >= 0:  # It is NaN at the first look.
            may_climb = len(slopes.gradient) > 0 and walked > 0
            factor = factor_at(slopes, person, cell, east / walked, north / walked) if may_climb else 1.0
            is_waiting = not has_started(run, person) or walkers.rests[person] != 0
            seen.people[paths.block[cell]] += 1
            seen.progress[paths.block[cell]] += progress_share(walked, walkers.free_speed[person], factor, is_waiting)
        seen_at[person, 0], seen_at[person, 1] = people.x[person], people.y[person]
    for block in range(len(paths.delay)):
        paths.delay[block] = next_delay(paths.delay[block], seen.people[block], seen.progress[block], seen.block_area)
        seen.people[block] = seen.progress[block] = 0
        worst = max(worst, paths.delay[block])
    return worst


@subkernel
def weigh_queues(
    run: Run, seen: Observations, paths: QuickestPaths, slopes: Slopes, walkers: Records, cells: Records, first: int
) -> None:
    """Update who weighs the queues and, when it is due, the quickest paths, which are the fields from `first` on."""
    crowd, step, present = seen.crowd, run.counts[CURRENT_STEP], run.counts[ON_SITE]
    crowd.awareness[0] = next_awareness(crowd.awareness[0], _note_delays(run, seen, paths, slopes, walkers), present)
    for person in on_site(run):
        walkers.weighs_queues[person] = seen.alertness[person] < crowd.awareness[0]
    crowd.person_steps_since[0] += LOOK_EVERY * present
    count, elapsed = len(paths.slowness), step - crowd.marched_at[0]
    is_paid_for = CELLS_A_PERSON_STEP * crowd.person_steps_since[0] >= count * len(paths.block)
    if crowd.awareness[0] and elapsed >= (SOONEST if is_paid_for else LATEST):
        for path in range(count):
            march(paths, path, cells, first + path)
        crowd.marched_at[0], crowd.person_steps_since[0] = step, 0

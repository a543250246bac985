"""How people on the quickest way notice queues, and when they think again."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints, Records
from pedca.engine.state import CURRENT_STEP, ON_SITE, Run
from pedca.engine.stepping import has_started, on_site
from pedca.jit import subkernel
from pedca.models.crowd.parameters import TIME_STEP
from pedca.models.crowd.quickest import Ways, march
from pedca.models.crowd.slopes import Slopes, pace_at
from pedca.site.lattice import Lattice
from pedca.site.stacking import BuildingLattice

BLOCK = 1.0  # metres; delays are noted in squares of this side
LOOK_EVERY, SOONEST, LATEST = 5, 10, 50  # steps between two looks at the crowd, and between two marches
CELLS_A_PERSON_STEP = 2.5  # between those limits, marches are spaced so that they cost less than the walking
MEMORY = 0.6  # what is left of one look's delays in the next
THRONG = 2.0  # people/m²; fewer can be walked round, and delay others less
WORST_DELAY, NOTICEABLE = 40.0, 0.5
# People come to weigh a queue one by one: within these seconds, or these for each person on the site, all but a third
# have. If all did at once, they would overfill the free door before any queue showed there, and many would turn back.
NOTICING, NOTICING_A_PERSON = (8.0, 120.0), 0.1
FORGETTING, FORGOTTEN = 0.85, 0.02  # what is left of their awareness after a look that shows no queue
AWARENESS, MARCHED_AT, WALKED_SINCE = range(3)


class Queues(NamedTuple):
    block_size: float
    heads: Floats
    paces: Floats
    """By block: the people in it, and their summed shares of the way that they could have walked."""
    alertness: Floats
    """By person: they weigh the queues while the awareness is above this."""
    seen_at: Floats
    """By person, x and y at the last look."""
    state: Floats


def blocks_of(lattice: Lattice) -> Ints:
    cells = max(1, round(BLOCK / lattice.cell))
    row, column = (index // cells for index in np.divmod(lattice.numbers, lattice.grid.columns))
    surface = lattice.surface_of(np.arange(len(lattice))) if isinstance(lattice, BuildingLattice) else 0
    places = (surface * (row.max() + 1) + row) * lattice.grid.columns + column
    return np.unique(places, return_inverse=True)[1].astype(np.int32)


def queues_for(ways: Ways, cell: float, alertness: Floats) -> Queues:
    heads, paces = np.zeros((2, len(ways.delay)))
    seen_at = np.full((len(alertness) if len(ways.block) else 0, 2), np.nan)
    return Queues((max(1, round(BLOCK / cell)) * cell) ** 2, heads, paces, alertness, seen_at, np.zeros(3))


@subkernel
def _note_delays(run: Run, queues: Queues, ways: Ways, slopes: Slopes, walkers: Records) -> bool:
    """Returns whether anyone is noticeably held up."""
    people, seen_at, worst = run.people, queues.seen_at, 0.0
    for person in on_site(run):
        east, north = people.x[person] - seen_at[person, 0], people.y[person] - seen_at[person, 1]
        way, cell = np.sqrt(east * east + north * north), people.cell[person]
        if way >= 0:  # not at the first look
            pace = pace_at(slopes, cell, east / way, north / way) if len(slopes.gradient) and way else 1.0
            share = min(way / (LOOK_EVERY * TIME_STEP * walkers.free_speed[person] * pace), 1.0)
            queues.heads[ways.block[cell]] += 1
            queues.paces[ways.block[cell]] += share if has_started(run, person) and not walkers.rests[person] else 0.5
        seen_at[person, 0], seen_at[person, 1] = people.x[person], people.y[person]
    for block in range(len(ways.delay)):
        heads, delay = queues.heads[block], 0.0
        if heads:
            thronged = min(heads / (THRONG * queues.block_size), 1.0) ** 2
            delay = min(heads / max(queues.paces[block], 1e-9) - 1, WORST_DELAY) * thronged
            queues.heads[block] = queues.paces[block] = 0
        ways.delay[block] = max(MEMORY * ways.delay[block] + (1 - MEMORY) * delay, 1e-9)
        worst = max(worst, ways.delay[block])
    return worst > NOTICEABLE


@subkernel
def weigh_queues(run: Run, queues: Queues, ways: Ways, slopes: Slopes, walkers: Records, spots: Records) -> None:
    """The last rows of `spots` are the quickest ways."""
    state, step, present = queues.state, run.counts[CURRENT_STEP], run.counts[ON_SITE]
    if _note_delays(run, queues, ways, slopes, walkers):
        seconds = min(max(NOTICING_A_PERSON * present, NOTICING[0]), NOTICING[1])
        state[AWARENESS] += (1 - state[AWARENESS]) * LOOK_EVERY * TIME_STEP / seconds
    else:
        state[AWARENESS] *= FORGETTING * (state[AWARENESS] > FORGOTTEN)
    for person in on_site(run):
        walkers.weighs_queues[person] = queues.alertness[person] < state[AWARENESS]
    state[WALKED_SINCE] += LOOK_EVERY * present
    count, elapsed = len(ways.slowness), step - state[MARCHED_AT]
    is_paid_for = CELLS_A_PERSON_STEP * state[WALKED_SINCE] >= count * len(ways.block)
    if state[AWARENESS] and elapsed >= (SOONEST if is_paid_for else LATEST):
        for way in range(count):
            march(ways, way, spots, len(spots) - count + way)
        state[MARCHED_AT], state[WALKED_SINCE] = step, 0

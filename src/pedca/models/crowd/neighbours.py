"""Everyone on the site, sorted by place in each step so that neighbours lie side by side in memory."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints
from pedca.engine.state import ON_SITE, Run
from pedca.engine.stepping import on_site
from pedca.jit import inlined, subkernel
from pedca.jit.lanes import LANES, Lanes, floats, load, prefetch
from pedca.site.grid import Grid
from pedca.site.walls import SAME_LEVEL

# In millimetres. A row's buckets are read in one sweep, and rows are so tall that a search meets two.
BUCKET_WIDTH, BUCKET_HEIGHT = 256, 2420
BUCKETS_A_PERSON = 3
FEWEST_BUCKETS = 1024  # with rows an odd multiple of 64 apart, no search of up to 16 rows and 16 m meets anyone twice
BORDER = 50.0  # metres round the site, so that no bucket's number is negative
STOREY = 4.0  # metres; each band of this height has buckets of its own
ROWS_A_STOREY = 597  # 5 more than a multiple of 16, so that the searches of two neighbouring bands stay apart
AHEAD, OUTGROWS_CACHE = 12, 4000  # in a crowd of more than the second, memory is asked for this many people early
COUNTING = np.arange(LANES, dtype=np.int32)


class Bodies(NamedTuple):
    """By slot, which is a person's place in the sorted order."""

    person: Ints
    x: Ints
    y: Ints
    """Millimetres from the corner of the border."""
    to_go: Ints
    """As in `SPOT`. Lower has the right of way."""
    route: Ints
    """The way that they follow; -1 for those who stand and wait."""
    cell: Ints
    opening: Ints
    tile: Ints
    next_tile: Ints
    stood: Ints
    """Steps of standing, less two for each of walking."""
    stuck: Ints
    """As `stood`, but 0 while they queue behind someone."""
    holds_back: Ints
    """Whether the step that they propose would collide."""
    east: Floats
    north: Floats
    """The way to their goal."""
    level: Floats
    free_speed: Floats
    speed: Floats
    """In their last step. All speeds are as they would be on the flat."""
    lean: Floats
    """How far they turn to the left from the fuller side, as a tangent. It follows what they see, slowly."""
    next_speed: Floats
    next_x: Floats
    next_y: Floats
    """The step that they mean to take, in metres."""


class Neighbours(NamedTuple):
    west: float
    south: float
    columns: int
    has_floors: bool
    mask: Ints
    """One number. Buckets wrap round by it, so that there are as many as suit the crowd."""
    first: Ints
    """The slot at which each bucket begins."""
    bucket: Ints
    bodies: Bodies


def neighbours_for(grid: Grid, people: int, has_floors: bool) -> Neighbours:
    columns = int(1000 * grid.columns * grid.cell / BUCKET_WIDTH) // 128 * 128 + 192  # see FEWEST_BUCKETS
    first = np.zeros(2 * max(BUCKETS_A_PERSON * people, FEWEST_BUCKETS) + 1, np.int32)
    slots = (people + LANES + 2 * AHEAD) // 32 * 32 + 48  # so that the arrays fall in different sets of the cache
    bodies = Bodies(*np.zeros((12, slots), np.int32), *np.zeros((9, slots), np.float32))
    mask, bucket = np.zeros(1, np.int64), np.zeros(slots, np.int32)
    return Neighbours(grid.west - BORDER, grid.south - BORDER, columns, has_floors, mask, first, bucket, bodies)


@inlined
def centimetres_clear(bodies: Bodies, slot: int) -> int:
    """From the point of their cell to the nearest wall."""
    return bodies.opening[slot] & 255


@inlined
def millimetres(near: Neighbours, x: float, y: float) -> tuple[int, int]:
    return int((x - near.west) * 1000), int((y - near.south) * 1000)


@inlined
def _bucket(near: Neighbours, x: int, y: int) -> int:
    return int(np.uint32(y) // np.uint32(BUCKET_HEIGHT)) * near.columns + int(np.uint32(x) // np.uint32(BUCKET_WIDTH))


@inlined
def _add_batches(batches: Ints, found: int, first: int, last: int) -> int:
    slot = first
    while slot < last:
        batches[2 * found], batches[2 * found + 1] = slot, last - slot
        found, slot = found + 1, slot + LANES
    return found


@inlined
def _add_row(near: Neighbours, west: int, span: int, batches: Ints, found: int) -> int:
    mask = near.mask[0]
    begin = west & mask
    first, last = near.first[begin], near.first[min(begin + span, mask + 1)]
    batches[2 * found], batches[2 * found + 1] = first, last - first
    if (last - first <= LANES) & (begin + span <= mask + 1):
        return found + 1
    found = _add_batches(batches, found + 1, first + LANES, last)
    return _add_batches(batches, found, 0, near.first[max(begin + span - mask - 1, 0)])


@inlined
def _storey(near: Neighbours, level: float) -> int:
    """What to add to a bucket's number at this level."""
    return int(np.floor(level / STOREY)) * ROWS_A_STOREY * near.columns if near.has_floors else 0


@inlined
def find_batches(near: Neighbours, me: int, x: int, y: int, radius: int, batches: Ints) -> int:
    """List, as first slot and count, batches of up to LANES that hold everyone in a square. Returns how many."""
    corner, level, found = _bucket(near, x - radius, y - radius), near.bodies.level[me], 0
    span, top = _bucket(near, x + radius, y - radius) + 1 - corner, _bucket(near, x - radius, y + radius)
    storey, last_storey = _storey(near, level - SAME_LEVEL), _storey(near, level + SAME_LEVEL)
    while True:
        found, west = _add_row(near, storey + corner, span, batches, found), corner
        while True:  # always a second row: to look at it costs less than to guess wrong whether there is one
            west += near.columns
            found = _add_row(near, storey + west, span, batches, found)
            if west >= top:
                break
        if storey == last_storey:
            return found
        storey = last_storey


@inlined
def others_in(near: Neighbours, batches: Ints, batch: int, me: int) -> tuple[int, Lanes]:
    """A batch's first slot, and which of its lanes hold someone else on the same level."""
    first, counting = batches[2 * batch], load(COUNTING, 0)
    others = (counting < batches[2 * batch + 1]) & (counting != me - first)
    if near.has_floors:
        above = load(near.bodies.level, first) - near.bodies.level[me]
        others = others & (above < SAME_LEVEL) & (above > -SAME_LEVEL)
    return first, others


@inlined
def offsets(bodies: Bodies, first: int, me: int) -> tuple[Lanes, Lanes]:
    """Millimetres east and north, from one slot to a batch."""
    return floats(load(bodies.x, first) - bodies.x[me]), floats(load(bodies.y, first) - bodies.y[me])


@subkernel
def lay_buckets(run: Run, near: Neighbours) -> None:
    buckets = FEWEST_BUCKETS
    while buckets < BUCKETS_A_PERSON * run.counts[ON_SITE] and 2 * buckets < len(near.first):
        buckets *= 2
    near.mask[0] = buckets - 1
    for bucket in range(buckets + 1):
        near.first[bucket] = 0


@subkernel
def find_buckets(run: Run, near: Neighbours, first: int, last: int) -> None:
    """For these places in the list of those present."""
    for index in range(first, last):
        person = run.present[index]
        x, y = millimetres(near, run.people.x[person], run.people.y[person])
        storey = _storey(near, run.levels[person] if near.has_floors else 0)
        near.bucket[index] = (_bucket(near, x, y) + storey) & near.mask[0]


@subkernel
def sort_by_place(run: Run, near: Neighbours) -> None:
    """A counting sort, which fills `first` and `bodies.person`."""
    present, buckets = on_site(run), near.mask[0] + 1
    for index in range(len(present)):
        near.first[near.bucket[index]] += 1
    total = 0
    for bucket in range(buckets + 1):
        total += near.first[bucket]
        near.first[bucket] = total
    for index, person in enumerate(present):
        prefetch(near.first, near.bucket[index + AHEAD])
        near.first[near.bucket[index]] -= 1
        near.bodies.person[near.first[near.bucket[index]]] = person

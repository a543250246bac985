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
FETCH_AHEAD, OUTGROWS_CACHE = 12, 4000  # in a crowd of more than the second, memory is asked for this many people early
STANDS, RESTS, CARRIED = -1, -2, -3
IS_CARRIED = STANDS - CARRIED  # as a walker's `rests`
COUNTING = np.arange(LANES, dtype=np.int32)


class Bodies(NamedTuple):
    """By slot, which is a person's place in the sorted order."""

    person: Ints
    x: Ints
    y: Ints
    """Millimetres from the corner of the border."""
    to_go: Ints
    """As in `CELL_RECORD`. Lower has the right of way."""
    route: Ints
    """The way that they follow; STANDS for those who wait, RESTS at a stop or a door, or CARRIED on an escalator."""
    own_way: Ints
    """It differs from `route` while they give way."""
    gives_way_to: Ints
    """-1 unless they back off or wait for another stream."""
    waits_until: Ints
    needs_heeding: Ints
    """Whether they give way or are stuck, so that those round them may have to give way."""
    cell: Ints
    clearance_and_jump: Ints
    tile: Ints
    next_tile: Ints
    stood: Ints
    """Steps of standing, less two for each of walking."""
    stuck: Ints
    """As `stood`, but 0 while they queue behind someone."""
    queues: Ints
    holds_back: Ints
    """Whether the step that they propose would collide."""
    awaits_turn: Ints
    """Whether it would pass a passage that has no allowance left, or a checkpoint that holds them."""
    stream: Ints
    """A number that those share who are bound for one row of checkpoints from the same side; or else 0."""
    yields: Ints
    """ON_THE_WAY or AT_THE_DOOR if they are bound for a door or a lift whose passengers get out first; or else 0."""
    metres: Floats
    """To their checkpoint."""
    east: Floats
    north: Floats
    """The way to their goal."""
    level: Floats
    bulk: Floats
    free_speed: Floats
    speed: Floats
    """In their last step. All speeds are as they would be on the level."""
    lean: Floats
    """How far they turn to the left from the fuller side, as a tangent. It follows what they see, slowly."""
    next_speed: Floats
    next_x: Floats
    next_y: Floats
    """The step that they mean to take, in metres."""


class NeighbourSearch(NamedTuple):
    west: float
    south: float
    columns: int
    has_floors: bool
    mask: Ints
    """One number. Buckets wrap round by it, so that there are as many as suit the crowd."""
    first: Ints
    """The slot at which each bucket begins."""
    bucket: Ints
    """By place in the list of those present."""
    changing_tile: Ints
    """The slots of those who step into another tile."""
    bodies: Bodies


def start_search(grid: Grid, people: int, has_floors: bool) -> NeighbourSearch:
    columns = int(1000 * grid.columns * grid.cell / BUCKET_WIDTH) // 128 * 128 + 192  # see FEWEST_BUCKETS
    first = np.zeros(2 * max(BUCKETS_A_PERSON * people, FEWEST_BUCKETS) + 1, np.int32)
    slots = (people + LANES + 2 * FETCH_AHEAD) // 32 * 32 + 48  # so that the arrays fall in different sets of the cache
    bodies = Bodies(*np.zeros((20, slots), np.int32), *np.zeros((11, slots), np.float32))
    mask, (bucket, changing) = np.zeros(1, np.int64), np.zeros((2, slots), np.int32)
    return NeighbourSearch(
        grid.west - BORDER, grid.south - BORDER, columns, has_floors, mask, first, bucket, changing, bodies
    )


@inlined
def centimetres_clear(bodies: Bodies, slot: int) -> int:
    """From the point of their cell to the nearest wall."""
    return bodies.clearance_and_jump[slot] & 255


@inlined
def millimetres(search: NeighbourSearch, x: float, y: float) -> tuple[int, int]:
    return int((x - search.west) * 1000), int((y - search.south) * 1000)


@inlined
def _bucket(search: NeighbourSearch, x: int, y: int) -> int:
    return int(np.uint32(y) // np.uint32(BUCKET_HEIGHT)) * search.columns + int(np.uint32(x) // np.uint32(BUCKET_WIDTH))


@inlined
def _add_batches(batches: Ints, found: int, first: int, last: int) -> int:
    slot = first
    while slot < last:
        batches[2 * found], batches[2 * found + 1] = slot, last - slot
        found, slot = found + 1, slot + LANES
    return found


@inlined
def _add_row(search: NeighbourSearch, west: int, span: int, batches: Ints, found: int) -> int:
    mask = search.mask[0]
    begin = west & mask
    first, last = search.first[begin], search.first[min(begin + span, mask + 1)]
    batches[2 * found], batches[2 * found + 1] = first, last - first
    if (last - first <= LANES) & (begin + span <= mask + 1):
        return found + 1
    found = _add_batches(batches, found + 1, first + LANES, last)
    return _add_batches(batches, found, 0, search.first[max(begin + span - mask - 1, 0)])


@inlined
def _storey(search: NeighbourSearch, level: float) -> int:
    """What to add to a bucket's number at this level."""
    return int(np.floor(level / STOREY)) * ROWS_A_STOREY * search.columns if search.has_floors else 0


@inlined
def find_batches(search: NeighbourSearch, me: int, x: int, y: int, radius: int, batches: Ints) -> int:
    """List, as first slot and count, batches of up to LANES that hold everyone in a square. Returns how many."""
    corner, level, found = _bucket(search, x - radius, y - radius), search.bodies.level[me], 0
    span, top = _bucket(search, x + radius, y - radius) + 1 - corner, _bucket(search, x - radius, y + radius)
    storey, last_storey = _storey(search, level - SAME_LEVEL), _storey(search, level + SAME_LEVEL)
    while True:
        found, west = _add_row(search, storey + corner, span, batches, found), corner
        while True:  # always a second row: to look at it costs less than to guess wrong whether there is one
            west += search.columns
            found = _add_row(search, storey + west, span, batches, found)
            if west >= top:
                break
        if storey == last_storey:
            return found
        storey = last_storey


@inlined
def others_in(search: NeighbourSearch, batches: Ints, batch: int, me: int) -> tuple[int, Lanes]:
    """A batch's first slot, and which of its lanes hold someone else on the same level."""
    first, counting = batches[2 * batch], load(COUNTING, 0)
    others = (counting < batches[2 * batch + 1]) & (counting != me - first)
    if search.has_floors:
        above = load(search.bodies.level, first) - search.bodies.level[me]
        others = others & (above < SAME_LEVEL) & (above > -SAME_LEVEL)
    return first, others


@inlined
def offsets(bodies: Bodies, first: int, me: int) -> tuple[Lanes, Lanes]:
    """Millimetres east and north, from one slot to a batch."""
    return floats(load(bodies.x, first) - bodies.x[me]), floats(load(bodies.y, first) - bodies.y[me])


@subkernel
def lay_buckets(run: Run, search: NeighbourSearch) -> None:
    buckets = FEWEST_BUCKETS
    while buckets < BUCKETS_A_PERSON * run.counts[ON_SITE] and 2 * buckets < len(search.first):
        buckets *= 2
    search.mask[0] = buckets - 1
    for bucket in range(buckets + 1):
        search.first[bucket] = 0


@subkernel
def find_buckets(run: Run, search: NeighbourSearch, first: int, last: int) -> None:
    """For these places in the list of those present."""
    for index in range(first, last):
        person = run.present[index]
        x, y = millimetres(search, run.people.x[person], run.people.y[person])
        storey = _storey(search, run.levels[person] if search.has_floors else 0)
        search.bucket[index] = (_bucket(search, x, y) + storey) & search.mask[0]


@subkernel
def sort_by_place(run: Run, search: NeighbourSearch) -> None:
    """A counting sort, which fills `first` and `bodies.person`."""
    present, buckets = on_site(run), search.mask[0] + 1
    for index in range(len(present)):
        search.first[search.bucket[index]] += 1
    total = 0
    for bucket in range(buckets + 1):
        total += search.first[bucket]
        search.first[bucket] = total
    for index, person in enumerate(present):
        prefetch(search.first, search.bucket[index + FETCH_AHEAD])
        search.first[search.bucket[index]] -= 1
        search.bodies.person[search.first[search.bucket[index]]] = person

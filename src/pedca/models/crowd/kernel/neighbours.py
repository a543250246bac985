"""In each step, everyone on the site is sorted by position, so that neighbours lie side by side in memory."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints, Records
from pedca.engine.state import NOBODY, ON_SITE, Run
from pedca.engine.stepping import on_site
from pedca.jit import inlined, subkernel
from pedca.jit.lanes import LANES, WIDE, Lanes, floats, load, prefetch, store
from pedca.models.crowd.rules import float32
from pedca.site.lattice.grid import Grid
from pedca.site.walls import SAME_LEVEL

# The sizes are in millimetres. A row's buckets are read in one sweep, and rows are so tall that a search meets two.
BUCKET_WIDTH, BUCKET_HEIGHT = 256, 2420
BUCKETS_A_PERSON = 3
FEWEST_BUCKETS = 1024  # With rows an odd multiple of 64 apart, no search of 16 rows and 16 m meets anyone twice.
BORDER = 50.0  # metres. This margin round the site keeps every bucket's number from being negative.
STOREY = 4.0  # metres. Each band of this height has buckets of its own.
ROWS_A_STOREY = 597  # This is 5 more than a multiple of 16, which keeps the searches of adjacent bands apart.
FETCH_AHEAD, OUTGROWS_CACHE = 12, 500  # A crowd that outgrows the cache is prefetched this many people ahead.
AWAITS_HELP, PAST_THE_GOAL, IN_NO_TEAM = range(2**31 - 3, 2**31)
COUNTING = np.arange(WIDE, dtype=np.int32)
Box = tuple[int, int, int, int]  # These are its western, southern, eastern and northern edges, in millimetres.


class Bodies(NamedTuple):
    """Each array has an item for each slot, which is a person's place in the sorted order."""

    person: Ints
    x: Ints
    y: Ints
    """Positions are in millimetres from the corner of the border."""
    field_id: Ints
    stream: Ints
    """This is the person's field, unless they stand in their place at a stop."""
    queue: Ints
    """The person also stays behind this stream of people who rest in their queue. Without a queue it is their own."""
    may_enter: Ints
    priority: Ints
    """These two come from the person's orders."""
    team: Ints
    """A charge has 1 more than their own number, their helpers have the negative of that.
    Others have AWAITS_HELP, PAST_THE_GOAL or IN_NO_TEAM, or 0 in a run where nobody is helped."""
    passes: Ints
    """Unless this is 0, those who await help do not hinder the person."""
    activity: Ints
    """The person is SEATED until their start, and then does as their orders say."""
    is_undisturbed: Ints
    """The person rests at a stop, and nobody near them moves. So they need not look for contacts or partners."""
    cell: Ints
    to_go: Ints
    clearance_and_jump: Ints
    """These two come from the cell's record."""
    tile: Ints
    opening: Ints
    block: Ints
    is_near_a_line: Ints
    """These three come from the record of the ground."""
    next_tile: Ints
    partner: Ints
    """The person swaps places with the body in this slot, unless it is NOBODY."""
    waited_for: Ints
    lost: Floats
    """These two are what `count_waiting` returned after the step. One thread sums them, in a fixed order."""
    east: Floats
    north: Floats
    """The person faces this direction. It is zero unless they walk."""
    turn: Floats
    """This is the cosine of the angle from their facing in the last step."""
    precedence: Floats
    """The person counts as this many metres farther on, to keep up with their family."""
    level: Floats
    bulk: Floats
    push: Floats
    load: Floats
    next_load: Floats
    free_speed: Floats
    speed: Floats
    """The person made good this speed in the last step. All speeds are as they would be on the level."""
    seconds: Floats
    """This step is worth this many seconds of walking on the level."""
    lean: Floats
    """The person turns left by this tangent, away from the fuller side. It slowly follows what they see."""
    wall_east: Floats
    wall_north: Floats
    to_wall: Floats
    to_other_walls: Floats
    """The nearest wall lies in this direction, and no wall is nearer than these distances. The last is 0 if unknown."""
    next_x: Floats
    next_y: Floats
    """The person means to take this step, in metres."""


class NeighbourSearch(NamedTuple):
    west: float
    south: float
    columns: int
    has_floors: bool
    has_ranks: bool
    """Some people may be in a team, or have priority."""
    mask: Ints
    """The buckets' numbers wrap round by this one number, so that there are as many buckets as suit the crowd."""
    first: Ints
    """Each bucket begins at this slot."""
    bucket: Ints
    """Each item of `Run.present` falls into this bucket."""
    changing_tile: Ints
    """This lists the slots of the people who step into another tile."""
    bodies: Bodies


class Batches(NamedTuple):
    """A batch holds up to LANES consecutive slots."""

    first: Ints
    end: Ints
    """The batch's row of buckets ends at this slot."""
    searcher: Ints
    """The search that found the batch had this number."""


def start_search(grid: Grid, people: int, has_floors: bool, has_ranks: bool) -> NeighbourSearch:
    columns = int(1000 * grid.columns * grid.cell / BUCKET_WIDTH) // 128 * 128 + 192  # See FEWEST_BUCKETS.
    first = np.zeros(2 ** (max(BUCKETS_A_PERSON * people, FEWEST_BUCKETS) - 1).bit_length() + 1, np.int32)
    slots = (people + LANES + 2 * FETCH_AHEAD) // 32 * 32 + 48  # The arrays then fall in different cache sets.
    bodies = Bodies(*np.zeros((22, slots), np.int32), *np.zeros((20, slots), np.float32))
    mask, (bucket, changing) = np.zeros(1, np.int64), np.zeros((2, slots), np.int32)
    west, south = grid.west - BORDER, grid.south - BORDER
    return NeighbourSearch(west, south, columns, has_floors, has_ranks, mask, first, bucket, changing, bodies)


@inlined
def centimetres_clear(bodies: Bodies, slot: int) -> int:
    """Return the distance from the centre of the person's cell to the nearest wall."""
    return bodies.clearance_and_jump[slot] & 255


@inlined
def expect_walker(walkers: Records, person: int) -> None:
    """Prefetch a person's record, which lies on two lines of memory."""
    prefetch(walkers, person)
    prefetch(walkers, person + 1)


@inlined
def millimetres(search: NeighbourSearch, x: float, y: float) -> tuple[int, int]:
    return int((x - search.west) * 1000), int((y - search.south) * 1000)


@inlined
def _bucket(search: NeighbourSearch, x: int, y: int) -> int:
    return int(np.uint32(y) // np.uint32(BUCKET_HEIGHT)) * search.columns + int(np.uint32(x) // np.uint32(BUCKET_WIDTH))


@inlined
def add_batches(batches: Batches, count: int, searcher: int, first: int, end: int) -> int:
    """Write the batches LANES at a time. That nearly always suffices, and a loop of unforeseen length costs more."""
    counting, place = load(COUNTING, 0), count
    count += (end - first + LANES - 1) // LANES
    while True:
        store(batches.first, place, counting * LANES + first)
        store(batches.end, place, counting * 0 + end)
        store(batches.searcher, place, counting * 0 + searcher)
        place, first = place + LANES, first + LANES * LANES
        if place >= count:
            return count


@inlined
def _storey(search: NeighbourSearch, level: float) -> int:
    """Return what to add to a bucket's number at this level."""
    return int(np.floor(level / STOREY)) * ROWS_A_STOREY * search.columns if search.has_floors else 0


@subkernel
def _add_rows(
    search: NeighbourSearch, level: float, searcher: int, corner: int, span: int, top: int, batches: Batches, count: int
) -> int:
    storey, last_storey = _storey(search, level - SAME_LEVEL), _storey(search, level + SAME_LEVEL)
    while True:
        west, buckets = corner, search.mask[0] + 1
        while west <= top:
            begin, west = (storey + west) & search.mask[0], west + search.columns
            count = add_batches(batches, count, searcher, search.first[begin], search.first[min(begin + span, buckets)])
            if begin + span > buckets:
                count = add_batches(batches, count, searcher, 0, search.first[begin + span - buckets])
        if storey == last_storey:
            return count
        storey = last_storey


@inlined
def square(x: int, y: int, radius: int) -> Box:
    return x - radius, y - radius, x + radius, y + radius


@inlined
def find_batches(search: NeighbourSearch, slot: int, box: Box, searcher: int, batches: Batches, count: int) -> int:
    """Append the batches that hold everyone in a box to the first `count`, and return the new count."""
    (west, south, east, north), mask = box, search.mask[0]
    corner, top = _bucket(search, west, south), _bucket(search, west, north)
    span = _bucket(search, east, south) + 1 - corner
    # A second row is always read, because that costs less than guessing wrongly whether there is one.
    second = corner + search.columns
    if search.has_floors | (top > second) | (max(corner & mask, second & mask) + span > mask):
        return _add_rows(search, search.bodies.level[slot], searcher, corner, span, max(top, second), batches, count)
    count = add_batches(batches, count, searcher, search.first[corner & mask], search.first[(corner & mask) + span])
    return add_batches(batches, count, searcher, search.first[second & mask], search.first[(second & mask) + span])


@inlined
def others_in(search: NeighbourSearch, batches: Batches, batch: int, slot: int) -> tuple[int, Lanes]:
    """Return a batch's first slot, and the lanes that hold others on the same level."""
    bodies, first = search.bodies, batches.first[batch]
    slots = load(COUNTING, 0) + first
    others = (slots < batches.end[batch]) & (slots != slot)
    if search.has_floors:
        above = load(bodies.level, first) - bodies.level[slot]
        others = others & (above < SAME_LEVEL) & (above > -SAME_LEVEL)
    return first, others


@inlined
def offsets(bodies: Bodies, first: int, x: int, y: int) -> tuple[Lanes, Lanes]:
    """Return the millimetres east and north from a point to each person of a batch."""
    return floats(load(bodies.x, first) - x), floats(load(bodies.y, first) - y)


@inlined
def hindering(search: NeighbourSearch, slot: int, first: int, others: Lanes) -> Lanes:
    """Return the lanes that can hinder this person. A checkpoint's queue does not hinder someone with priority."""
    bodies = search.bodies
    if not search.has_ranks:
        return others
    if bodies.team[slot]:  # Helpers work round their own charge, even in a doorway.
        teams = load(bodies.team, first)
        others = others & (teams != -bodies.team[slot]) & (teams != PAST_THE_GOAL)
        if bodies.team[slot] == PAST_THE_GOAL:  # Nobody hinders them either, so this leaves no lane.
            others = others & (teams == PAST_THE_GOAL)
        if bodies.passes[slot]:
            others = others & (teams != AWAITS_HELP)
    if bodies.priority[slot] > 0:
        return others & (load(bodies.priority, first) != -bodies.priority[slot])
    return others


@inlined
def offset(bodies: Bodies, slot: int, other: int) -> tuple[float, float]:
    """Return the metres east and north from one slot to another."""
    metres = float32(0.001)
    return float32(bodies.x[other] - bodies.x[slot]) * metres, float32(bodies.y[other] - bodies.y[slot]) * metres


@inlined
def share_a_stream(bodies: Bodies, one: int, other: int) -> bool:
    stream, other_stream = bodies.stream[one], bodies.stream[other]
    return (stream == other_stream) | (stream == bodies.queue[other]) | (other_stream == bodies.queue[one])


@inlined
def takes_a_step(bodies: Bodies, slot: int) -> bool:
    return (bodies.next_x[slot] != 0) | (bodies.next_y[slot] != 0)


@inlined
def refuse_step(bodies: Bodies, slot: int) -> None:
    """Cancel a person's step. If they were to swap places, their partner stays too."""
    for body in (np.int64(slot), np.int64(slot if bodies.partner[slot] == NOBODY else bodies.partner[slot])):
        bodies.next_x[body] = bodies.next_y[body] = 0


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
    """Find the buckets of this range of `Run.present`."""
    for index in range(first, last):
        person = run.present[index]
        x, y = millimetres(search, run.people.x[person], run.people.y[person])
        storey = _storey(search, run.levels[person] if search.has_floors else 0)
        search.bucket[index] = (_bucket(search, x, y) + storey) & search.mask[0]


@subkernel
def sort_by_place(run: Run, search: NeighbourSearch) -> None:
    """Fill `first` and `bodies.person` by a counting sort."""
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

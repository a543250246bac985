"""All models share these parts of a step. A model's loop admits people, calls `record`, moves, and calls `end_step`."""

import numpy as np

from pedca.arrays import Ints
from pedca.engine.draws import ENTRANCE, FILL, draw, draw_into, step_key
from pedca.engine.state import (
    ARRIVED,
    CURRENT_STEP,
    INCAPACITATED,
    LAST_PROGRESS,
    LEAVING,
    NOBODY,
    ON_SITE,
    PAUSED,
    TRACK_ROWS,
    Run,
)
from pedca.jit import inlined, kernel, returns_slice, subkernel
from pedca.jit.lanes import prefetch
from pedca.measures.areas import close_tracks, note_frame
from pedca.measures.clearance import note_zone
from pedca.measures.crushes import look_for_crushes
from pedca.measures.distances import note_distance
from pedca.measures.lines import note_move
from pedca.measures.maps import expect_tile, note_tile
from pedca.site.lattice.cells import NO_CELL

ANY_NUMBER = 2**30  # This stands for a capacity without a limit.


@returns_slice
def on_site(run: Run) -> Ints:
    return run.present[: run.counts[ON_SITE]]


@returns_slice
def just_arrived(run: Run) -> Ints:
    return run.leaving[: run.counts[LEAVING]]


@inlined
def has_started(run: Run, person: int) -> bool:
    return run.people.start_step[person] <= run.counts[CURRENT_STEP]


@inlined
def may_step(run: Run, until: int) -> bool:
    """Return whether there is time left, someone left, and room to record another frame."""
    has_room = run.track_every == 0 or run.counts[TRACK_ROWS] + len(run.people) <= len(run.tracks)
    is_unfinished = run.counts[CURRENT_STEP] < until and run.counts[ARRIVED] + run.counts[INCAPACITATED] < len(
        run.people
    )
    return is_unfinished and has_room and not run.counts[PAUSED]


@inlined
def place(run: Run, person: int, cell: int, x: float, y: float) -> None:
    """Put someone on the site."""
    people, step = run.people, run.counts[CURRENT_STEP]
    people.cell[person], people.entry_step[person] = cell, step
    people.x[person] = people.last_x[person] = x
    people.y[person] = people.last_y[person] = y
    run.present[run.counts[ON_SITE]] = person
    run.counts[ON_SITE] += 1
    run.counts[LAST_PROGRESS] = step
    run.lattice.occupants[cell] += 1
    note_tile(run.recorders.tile_counts, person, run.lattice.tile[cell], step)


@kernel
def place_standing(run: Run) -> None:
    for person in range(len(run.people.cell)):
        if run.people.cell[person] != NO_CELL:
            place(run, person, run.people.cell[person], run.people.x[person], run.people.y[person])


@inlined
def first_waiting(run: Run, source: int) -> int:
    """Return the person at the head of a source's queue, or NOBODY if no one is due."""
    sources, head = run.sources, run.sources.head[source]
    return sources.waiting[head] if head < sources.end[source] and has_started(run, sources.waiting[head]) else NOBODY


@inlined
def next_entrance(run: Run, slot: int) -> int:
    """Return the next slot whose entrance is open and has someone due, or NO_CELL. This shuffles the entrances."""
    sources, key = run.sources, step_key(run.seed, run.counts[CURRENT_STEP], ENTRANCE)
    while slot < len(sources.entrances):
        end = sources.first_entrance[sources.source_of[slot] + 1]
        is_due = first_waiting(run, sources.source_of[slot]) != NOBODY
        if is_due and not run.lattice.closed[draw_into(sources.entrances, slot, end, key)]:
            return slot
        slot = slot + 1 if is_due else end
    return NO_CELL


@inlined
def enter(run: Run, slot: int) -> None:
    """Put the first person of a source's queue on the entrance in this slot."""
    source, cell = run.sources.source_of[slot], run.sources.entrances[slot]
    person = run.sources.waiting[run.sources.head[source]]
    run.sources.head[source] += 1
    run.sources.entered_at[person] = cell
    place(run, person, cell, run.lattice.points[cell, 0], run.lattice.points[cell, 1])


@subkernel
def admit(run: Run, capacity: int, fill: float) -> None:
    """Let each source cell with room take the next person who is due, with the probability `fill`."""
    key, slot = step_key(run.seed, run.counts[CURRENT_STEP], FILL), next_entrance(run, 0)
    while slot != NO_CELL:
        if run.lattice.occupants[run.sources.entrances[slot]] < capacity and draw(key, slot) < fill:
            enter(run, slot)
        slot = next_entrance(run, slot + 1)


@inlined
def move_to(run: Run, person: int, cell: int) -> None:
    people, lattice = run.people, run.lattice
    lattice.occupants[people.cell[person]] -= 1
    lattice.occupants[cell] += 1
    people.cell[person], people.x[person], people.y[person] = cell, lattice.points[cell, 0], lattice.points[cell, 1]
    people.walked[person] += 1


@kernel
def record(run: Run) -> None:
    """Take the frame with which this step begins. Those who have just arrived are in it for the last time."""
    people, tracks, step = run.people, run.tracks, run.counts[CURRENT_STEP]
    run.head_counts[step] = run.counts[ON_SITE]
    for index in range(run.counts[LEAVING]):
        run.present[run.counts[ON_SITE] + index] = run.leaving[index]
    seen = run.present[: run.counts[ON_SITE] + run.counts[LEAVING]]
    for person in seen[: len(seen) if len(run.levels) else 0]:
        run.levels[person] = run.lattice.levels[people.cell[person]]
        note_zone(run.recorders.zones, people.cell[person], step + (people.exit_step[person] < 0))
    note_frame(run.recorders.samples, step, seen, people.x, people.y, run.levels)
    close_tracks(run.recorders.samples, step, just_arrived(run))
    if step % run.recorders.crushes.every == 0:
        look_for_crushes(run.recorders.crushes, step, on_site(run), people)
    if run.track_every and step % run.track_every == 0:
        for index, person in enumerate(seen):
            row = run.counts[TRACK_ROWS] + index
            tracks.person[row], tracks.step[row], tracks.cell[row] = person, step, people.cell[person]
            tracks.x[row], tracks.y[row] = people.x[person], people.y[person]
        run.counts[TRACK_ROWS] += len(seen)


@inlined
def note_place(run: Run, person: int, to_go: float) -> bool:
    """Measure the move just made. Return whether the person is nearer to their goal than ever before."""
    people, x, y = run.people, run.people.x[person], run.people.y[person]
    level = run.lattice.levels[people.cell[person]] if len(run.levels) else 0.0
    step, last_x, last_y = run.counts[CURRENT_STEP], people.last_x[person], people.last_y[person]
    note_move(run.recorders.crossings, person, step, last_x, last_y, x, y, level)
    note_distance(run.recorders.distances, person, people.cell[person], x - last_x, y - last_y)
    progress = to_go < people.closest[person]
    people.last_x[person], people.last_y[person], people.closest[person] = x, y, min(to_go, people.closest[person])
    return progress


@subkernel
def close_step(run: Run, progress: bool) -> None:
    """Let out those who have reached their goal, and advance the clock."""
    people, step = run.people, run.counts[CURRENT_STEP]
    staying = leaving = 0
    for person in on_site(run):
        if people.closest[person] == 0 and has_started(run, person):
            people.exit_step[person] = step + 1
            run.lattice.occupants[people.cell[person]] -= 1
            note_tile(run.recorders.tile_counts, person, NO_CELL, step + 1)
            run.leaving[leaving] = person
            leaving += 1
        else:
            run.present[staying] = person
            staying += 1
    if progress:
        run.counts[LAST_PROGRESS] = step + 1
    run.counts[CURRENT_STEP], run.counts[ON_SITE], run.counts[LEAVING] = step + 1, staying, leaving
    run.counts[ARRIVED] += leaving


@subkernel
def end_step(run: Run) -> None:
    people, lattice, tile_counts, progress = run.people, run.lattice, run.recorders.tile_counts, False
    moved, count = run.moved, 0
    for person in on_site(run):
        moved[count] = person
        has_moved = (people.x[person] != people.last_x[person]) | (people.y[person] != people.last_y[person])
        count += has_moved | (people.closest[person] == np.inf)
    for index, person in enumerate(moved[:count]):
        soon, later = moved[min(index + 6, count - 1)], moved[min(index + 14, count - 1)]
        prefetch(lattice.tile, people.cell[later])
        prefetch(lattice.field, people.route[later] * lattice.field.shape[1] + people.cell[later])
        prefetch(people, moved[min(index + 24, count - 1)])
        expect_tile(tile_counts, lattice.tile[people.cell[soon]])
        expect_tile(tile_counts, tile_counts.tile_of[soon])
        progress |= note_place(run, person, lattice.field[people.route[person], people.cell[person]])
        note_tile(tile_counts, person, lattice.tile[people.cell[person]], run.counts[CURRENT_STEP] + 1)
    close_step(run, progress)

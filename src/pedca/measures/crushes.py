"""A crush is a place where a crowd stays dangerously dense, or where opposite streams could lock.

People are counted in squares of about a metre. A patch is the 4 m² of walkable ground nearest to a square's north-east
corner, and has that square's number. People who have not started yet are there by choice, and so make no crush alone.
"""

import sys
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pedca.arrays import Array, Floats, Ints, RecordArray, Records, sparse_zeros
from pedca.jit import inlined, subkernel
from pedca.jit.lanes import prefetch
from pedca.measures.measure import Measure, Results, Total, Variable
from pedca.measures.places import place_of, places_in
from pedca.measures.tiling import Tiling

UNRELIABLE = "People could be hurt there, and the egress time is unreliable."
SQUARE_SIDE, PATCH_AREA = 1.0, 4.0
LASTING, LOCK_LASTING, LOOK_EVERY = 10.0, 30.0, 2.0  # seconds
LOCKED_DENSITY = 5.0  # people/m². Half or more of them must have just squeezed past someone of another stream.
FEWEST_IN_A_GRIDLOCK = 8  # With fewer in one patch, people are shut in but not crushed.
# These steps lead from a patch's own square to its block of four, and then to the ring round that.
STEPS = np.array(sorted(np.ndindex(4, 4), key=lambda step: np.hypot(step[0] - 1.5, step[1] - 1.5))) - 1
SQUARE = np.dtype([("heads", np.int32), ("opposed", np.int32), ("started", np.int32)])
INCAPACITATED = np.iinfo(np.int32).max  # People with this `start_step` stay where they are, but not by choice.
# Times are in looks, counted from 1.
PATCH = np.dtype(
    [*((name, np.int32) for name in ("since", "seen_at", "counted_to", "start", "looks")), ("density", np.float32)]
)


@dataclass(frozen=True)
class Squares:
    tiling: Tiling
    of_cell: Ints
    area: Floats
    """This holds the walkable area of each square, by floor, row and column."""


def squares_of(tiling: Tiling) -> Squares:
    shape = (max(len(tiling.floors), 1), len(tiling.y), len(tiling.x))
    area = np.zeros(shape, np.float32)
    area.ravel()[tiling.numbers] = tiling.floor_area
    is_whole = len(tiling.numbers) == area.size
    return Squares(tiling, tiling.of_cell if is_whole else tiling.numbers.astype(np.int32)[tiling.of_cell], area)


class CrushWatch(NamedTuple):
    limit: float
    every: int
    """The watch looks at the crowd at this interval, in steps."""
    lasting: int
    lock_lasting: int
    """A crush and a lock must last for this many looks."""
    rows: int
    columns: int
    square_of_cell: Ints
    area: Floats
    squares: Records
    patches: Records
    held: Ints
    """This is scratch space for listing the occupied squares."""
    opposed_until: Ints
    """A person counts as opposed until this step. A model sets it when they squeeze past someone of another stream."""


def start_crush_watch(
    squares: Squares, people: int, limit: float, seconds: float, densest: float = np.inf
) -> CrushWatch:
    """The watch does not look again after the start if the crowd can be no denser than the limit."""
    every, (_, rows, columns) = max(1, round(LOOK_EVERY / seconds)), squares.area.shape
    every = every if densest > limit - 1e-3 else sys.maxsize
    counts, patches = (sparse_zeros(squares.area.size, kind).view(RecordArray) for kind in (SQUARE, PATCH))
    lasting, lock_lasting = (int(np.ceil(time / (every * seconds) - 1e-6)) for time in (LASTING, LOCK_LASTING))
    area, held, opposed = squares.area.ravel(), np.empty(squares.area.size + 1, np.int32), np.zeros(people, np.int32)
    return CrushWatch(
        limit, every, lasting, lock_lasting, rows, columns, squares.of_cell, area, counts, patches, held, opposed
    )


@inlined
def _look_at_patch(watch: CrushWatch, floor: int, row: int, column: int, look: int) -> None:
    heads, opposed, started, area, patches = 0, 0, 0, 0.0, watch.patches
    for step in range(len(STEPS)):
        north, east = row + STEPS[step, 0], column + STEPS[step, 1]
        if area < PATCH_AREA - 1e-3 and 0 <= north < watch.rows and 0 <= east < watch.columns:
            square = (floor * watch.rows + north) * watch.columns + east
            heads, opposed = heads + watch.squares.heads[square], opposed + watch.squares.opposed[square]
            started, area = started + watch.squares.started[square], area + watch.area[square]
    patch, area = (floor * watch.rows + row) * watch.columns + column, max(area, PATCH_AREA / 2)
    is_dense = started > 0 and heads > watch.limit * area + 1e-3
    is_locked = heads > LOCKED_DENSITY * area + 1e-3 and 2 * opposed >= heads
    if patches.seen_at[patch] != look and (is_dense or is_locked):
        if not patches.seen_at[patch] or patches.seen_at[patch] < look - 1:
            patches.since[patch] = patches.counted_to[patch] = look
        patches.seen_at[patch] = look
        if look - patches.since[patch] >= (watch.lasting if is_dense else watch.lock_lasting):
            patches.start[patch] = patches.start[patch] or patches.since[patch]
            patches.looks[patch] += look - patches.counted_to[patch]
            patches.counted_to[patch] = look
            patches.density[patch] = max(patches.density[patch], heads / area)


@subkernel
def look_for_crushes(watch: CrushWatch, step: int, present: Ints, people: Records) -> None:
    look, squares, held = step // watch.every + 1, watch.squares, 0
    for index, person in enumerate(present):
        prefetch(watch.square_of_cell, people.cell[present[min(index + 16, len(present) - 1)]])
        prefetch(squares, watch.square_of_cell[people.cell[present[min(index + 8, len(present) - 1)]]])
        square = watch.held[held] = watch.square_of_cell[people.cell[person]]
        held += squares.heads[square] == 0
        squares.heads[square] += 1
        squares.opposed[square] += watch.opposed_until[person] > step
        squares.started[square] += (people.start_step[person] <= step) | (people.start_step[person] == INCAPACITATED)
    for square in watch.held[:held]:
        least = min(watch.limit, LOCKED_DENSITY) if squares.opposed[square] else watch.limit
        if squares.heads[square] > least * watch.area[square]:
            floor, place = divmod(square, watch.rows * watch.columns)
            row, column = divmod(place, watch.columns)
            for north in range(max(row - 1, 0), row + 1):
                for east in range(max(column - 1, 0), column + 1):
                    _look_at_patch(watch, floor, north, east, look)
    for square in watch.held[:held]:
        squares.heads[square] = squares.opposed[square] = squares.started[square] = 0


def _lasting_crushes(watch: CrushWatch, squares: Squares, seconds: float) -> list[tuple[float, ...]]:
    """Return each crush's densest patch, start, duration and density. Patches that touch form one crush."""
    crushes: list[tuple[float, ...]] = []
    patches, crushed = watch.patches, np.flatnonzero(watch.patches.looks)
    if len(crushed):
        from scipy import ndimage

        on_one_floor = np.pad(np.ones((1, 3, 3)), ((1, 1), (0, 0), (0, 0)))
        labels = ndimage.label(patches.looks.reshape(squares.area.shape), on_one_floor)[0].ravel()[crushed]
        for members in (crushed[labels == label] for label in np.unique(labels)):
            start, looks = (patches.start[members].min() - 1) * watch.every, patches.looks[members].max() * watch.every
            densest = members[patches.density[members].argmax()]
            crushes.append((densest, start * seconds, looks * seconds, patches.density[densest]))
    return crushes


def _gridlock(squares: Squares, cells: Ints, start: float, end: float) -> list[tuple[float, ...]]:
    from scipy import ndimage

    heads = np.bincount(squares.of_cell[cells], minlength=squares.area.size).reshape(squares.area.shape)
    heads, area = (
        ndimage.correlate(grid, np.ones((1, 2, 2)), mode="constant", origin=(0, -1, -1))
        for grid in (heads, squares.area)
    )
    patch = heads.argmax()
    density = heads.flat[patch] / max(area.flat[patch], PATCH_AREA / 2)
    return [(patch, start, end - start, density)] if heads.flat[patch] >= FEWEST_IN_A_GRIDLOCK else []


def crush_results(
    watch: CrushWatch, squares: Squares, seconds: float, locked: tuple[Ints, float, float] | None
) -> dict[str, Array]:
    """Return the crushes, longest first. In a gridlock, `locked` gives the people's cells, its start and its end."""
    crushes = _lasting_crushes(watch, squares, seconds) or (_gridlock(squares, *locked) if locked else [])
    patch, start, lasted, density = np.array(sorted(crushes, key=lambda crush: -crush[2]), float).reshape(-1, 4).T
    (floor, row, column), tiling = np.unravel_index(patch.astype(int), squares.area.shape), squares.tiling
    return {
        "crush_x": tiling.x[column] + tiling.side / 2,
        "crush_y": tiling.y[row] + tiling.side / 2,
        "crush_floor": floor.astype(np.int32),
        "crush_start": start,
        "crush_seconds": lasted,
        "crush_density": density,
    }


def crushes_in(results: Results) -> list[dict[str, Any]]:
    return places_in(results, "crush", ("x", "y", "floor", "start", "seconds", "density"))


def _warnings(results: Results) -> list[str]:
    crushes = crushes_in(results)
    more = f", and {len(crushes) - 1} more" * (len(crushes) > 1)
    return [
        f"a crush at {place_of(worst)}, from {worst['start']:,.0f} s for {worst['seconds']:,.0f} s, with up to "
        f"{worst['density']:.1f} people/m2{more}. {UNRELIABLE}"
        for worst in crushes[:1]
    ]


BY_CRUSH = ("crush",)
VARIABLES = {
    "crush_x": Variable(BY_CRUSH, "m", "east, where a crush was densest; the longest crush is first"),
    "crush_y": Variable(BY_CRUSH, "m", "north"),
    "crush_floor": Variable(BY_CRUSH, "1", "its place in `floor`"),
    "crush_start": Variable(BY_CRUSH, "s", "when it began"),
    "crush_seconds": Variable(BY_CRUSH, "s", "how long it lasted in all, at its worst place"),
    "crush_density": Variable(BY_CRUSH, "m-2", "its highest density over 4 m2"),
}
TOTALS = {
    "crushes": Total(
        "the number of crushes",
        Variable((), "1", "places with a crush; with any, the egress time is unreliable"),
        lambda results: len(results.get("crush_x", ())),
    ),
    "longest_crush": Total(
        "the longest crush",
        Variable((), "s", "how long the longest crush lasted; 0 if there was none"),
        lambda results: max(results.get("crush_seconds", ()), default=0.0),
    ),
}
MEASURE = Measure(VARIABLES, TOTALS, warnings=_warnings, summary=lambda results: {"crushes": crushes_in(results)})

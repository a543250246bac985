"""This measure grades each tile on Fruin's scale for its use: a walkway, a stair or a queue."""

import numpy as np

from pedca.arrays import Array, Flags, Floats, Ints
from pedca.measures.maps import SERVICE_LEVELS, TileCounts
from pedca.measures.measure import BY_TILE, Measure, Results, Variable
from pedca.measures.tiling import Tiling
from pedca.site.lattice.cells import Lattice

# The levels A to F part at these densities, in people/m². Fruin gives square feet a person, taken here at second hand.
SCALES = {
    "walkway": SERVICE_LEVELS,
    "stair": tuple(1 / (square_feet * 0.3048**2) for square_feet in (20, 15, 10, 7, 4)),
    "queue": tuple(1 / (square_feet * 0.3048**2) for square_feet in (13, 10, 7, 3, 2)),
}
WALKWAY, STAIR, QUEUE = range(3)
QUEUING_STAY = 5.0  # In a queue, people stay for more than this many seconds for each metre of a tile's side.


def stair_tiles(tiling: Tiling, lattice: Lattice) -> Flags:
    """Return which tiles lie mostly on flights of steps."""
    on_steps = np.flatnonzero(lattice.uphill.any(axis=1))
    return 2 * np.bincount(tiling.of_cell[on_steps], minlength=len(tiling.cells)) > tiling.cells


def scales_in(maps: Results) -> Ints:
    """Return each tile's place in SCALES. A study takes that of most seeds, and an older file has only walkways."""
    if "is_queue" not in maps:
        return np.full(np.shape(maps["busiest_density"]), WALKWAY)
    is_stair, is_queue = np.asarray(maps["is_stair"]) > 0.5, np.asarray(maps["is_queue"]) > 0.5
    return np.where(is_stair, STAIR, np.where(is_queue, QUEUE, WALKWAY))


def levels_of(density: Floats, scales: Ints) -> Floats:
    """Return the levels, from 1 for A to 6 for F. They are NaN where the density is."""
    levels = np.choose(scales, [np.searchsorted(limits, density) + 1 for limits in SCALES.values()])
    return np.where(np.isnan(density), np.nan, levels).astype(np.float32)


def scales_in_words(maps: Results) -> str:
    """Return the sentences with which a caption explains the grades of these maps."""
    limits = {name: ", ".join(f"{limit:.2f}" for limit in scale) for name, scale in SCALES.items()}
    if "is_queue" not in maps:
        return f"All tiles are graded as walkways, whose levels part at {limits['walkway']} people/m²."
    return (
        f"Fruin's levels, taken at second hand, part at {limits['walkway']} people/m² on walkways; at "
        f"{limits['stair']} on stairs; and at {limits['queue']} in queues. A dot marks a queue: a tile off the stairs "
        f"in which people then stay for over {QUEUING_STAY:g} s a metre on average. A crowd that stands can thus have "
        "a better level than a thinner one that walks."
    )


def service_results(
    counts: TileCounts, tiling: Tiling, is_stair: Flags, busiest_density: Floats, seconds: float
) -> dict[str, Array]:
    """Return each tile's use and its level. The last interval must be closed."""
    stay = counts.busiest * seconds / np.maximum(counts.busiest_visits, 1)
    is_queue = (stay > QUEUING_STAY * tiling.side) & ~is_stair
    maps = {"is_stair": tiling.spread(is_stair), "is_queue": tiling.spread(is_queue)}
    return maps | {"level_of_service_by_use": levels_of(busiest_density, scales_in(maps))}


VARIABLES = {
    "is_stair": Variable(BY_TILE, "1", "1 where most of the tile lies on steps"),
    "is_queue": Variable(BY_TILE, "1", "1 off the stairs where people mostly stood in the tile's busiest interval"),
    "level_of_service_by_use": Variable(
        BY_TILE, "1", "Fruin's level for busiest_density, as a walkway, a stair or a queue: 1 is A, 6 is F"
    ),
}
MEASURE = Measure(VARIABLES)

"""A run's results from its fire alone, which are the same for every seed."""

import numpy as np

from pedca.arrays import Array, Floats
from pedca.engine.clock import Clock
from pedca.hazards.fire import NO_POINT, SiteFire
from pedca.measures.tiling import Tiling

MOST_FRAMES, MOST_VALUES = 120, 8_000_000  # A run's file keeps at most this much of the smoke.


def highest_by_tile(fire: SiteFire, tiling: Tiling, by_point: Floats, in_clear_air: float) -> Floats:
    """Return a map of the highest value in each tile, for each row of values by point."""
    points = len(fire.history.untenable_at)
    tile, point = np.divmod(np.unique(tiling.of_cell * np.int64(points + 1) + fire.point_of_cell + 1), points + 1)
    starts, point = np.flatnonzero(np.diff(tile, prepend=-1)), point - 1
    rows = (np.where(point == NO_POINT, in_clear_air, row[point]) for row in by_point)
    return np.stack([tiling.spread(np.maximum.reduceat(row, starts)) for row in rows])


def available_times(fire: SiteFire, tiling: Tiling) -> Floats:
    return -highest_by_tile(fire, tiling, -fire.history.untenable_at[None], -np.inf)[0]


def smoke_frames(fire: SiteFire, tiling: Tiling, until: float) -> dict[str, Array]:
    """Return the smoke on the tiles, in the fire's frames up to this time, or in evenly spaced ones of them."""
    times, tiles = fire.history.times, max(len(tiling.floors), 1) * len(tiling.x) * len(tiling.y)
    first, last = np.searchsorted(times, [0, until], "right") - 1
    count = min(last - first + 1, MOST_FRAMES, max(MOST_VALUES // tiles, 2))
    frames = np.linspace(first, last, count).round().astype(int)
    smoke = highest_by_tile(fire, tiling, fire.history.extinction[frames], 0.0)
    return {"smoke_time": np.maximum(times[frames], 0), "smoke": smoke}


def fire_results(clock: Clock) -> dict[str, Array]:
    if (fire := clock.environment.fire) is None:
        return {}
    tiling, source = clock.setup.measures.tiling, fire.source
    return {
        "available_time": clock.model.cached("available_time", (), lambda: available_times(fire, tiling)).copy(),
        "fire_data_end": np.array(source.span[1]),
        "fire_frame_gap": np.array(source.frame_gap),
    } | (
        smoke_frames(fire, tiling, clock.time) if clock.run.track_every and "time_in_smoke" not in fire.unknown else {}
    )

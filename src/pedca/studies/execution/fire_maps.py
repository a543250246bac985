"""Pool a fire's maps over the seeds, by the method of Schröder, Arnold and Seyfried (2020).

A percentile of each tile's clear time needs only its latest few, so only those are kept. How many depends on the map
alone, so the result does not depend on how the seeds are batched, and a study can gain seeds or change its percentile.
"""

import numpy as np

from pedca.arrays import Array
from pedca.measures.fire import margins
from pedca.studies.statistics.ranks import rank_of_quantile

LATEST, AREAS = "latest_clear_times", "tile_areas"
KEPT = ("available_time", AREAS, LATEST)
MOST_RUNS, MOST_VALUES = 128, 1_000_000


def pooled(maps: dict[str, Array], more: dict[str, Array]) -> dict[str, Array]:
    """Join the kept maps of two sets of runs. The clear times of each tile descend."""
    if LATEST not in more:
        return {}
    times = np.concatenate([each[LATEST] for each in (maps, more) if LATEST in each])
    count = np.clip(MOST_VALUES // times[0].size, 1, MOST_RUNS)
    return {name: more[name] for name in KEPT} | {LATEST: -np.sort(-times, axis=0)[:count]}


def at_percentile(maps: dict[str, Array], runs: int, share: float) -> tuple[dict[str, Array], int]:
    """Return the maps and their summaries, with the rank that the clear times have among the runs.

    If there are too few runs, the latest is taken. If too few were kept, the rank is higher than was asked.
    """
    later = int(np.clip(runs - rank_of_quantile(share, runs), 0, len(maps[LATEST]) - 1))
    available, clear = maps["available_time"], maps[LATEST][later]
    margin = margins(available, clear)
    return {
        "available_time": available,
        "clear_time": clear,
        "time_margin": margin,
        "least_margin": np.array(float(margin[clear > 0].min(initial=np.inf))).round(3),
        "failing_area": np.array(float(maps[AREAS][(clear > 0) & (margin < 0)].sum())).round(3),
    }, runs - later

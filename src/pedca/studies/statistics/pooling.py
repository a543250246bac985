"""Pool the results of one case over its seeds."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from pedca.arrays import Floats
from pedca.measures.bottlenecks import name_of
from pedca.studies.statistics.intervals import Estimate, mean_of, quantile_of

HIGH_SHARE = 0.95
MOST_PLACES, LEAST_SHARE = 4, 0.03  # A bottleneck is listed when it causes this share of all waiting.
PLACE = ["x", "y", "floor", "width", "kind", "name"]


class CaseSummary(NamedTuple):
    people: int
    arrived: Estimate
    mean: Estimate
    percentile: Estimate
    """`mean` and `percentile` are the mean and the 95th percentile of the egress time."""
    congestion: Estimate
    flows: dict[str, Estimate]


def summarise_runs(runs: xr.Dataset) -> CaseSummary:
    people, lines = int(runs["people"].max()), runs["line"].values.tolist() if "line" in runs.coords else []
    return CaseSummary(
        people,
        mean_of(runs["arrived"]).within(0, people),
        mean_of(runs["egress_time"]),
        quantile_of(runs["egress_time"], HIGH_SHARE),
        mean_of(runs["mean_time_in_congestion"]).within(0),
        {line: mean_of(runs["flow"].sel(line=line)).within(0) for line in lines},
    )


def mean_egress_times(runs: xr.Dataset) -> pd.DataFrame:
    """Return the mean egress time at each value of the one swept key that `runs` has beside `seed`."""
    was_run = runs["status"].values != "not_run"
    return pd.DataFrame([mean_of(times[ran]) for times, ran in zip(runs["egress_time"].values, was_run, strict=True)])


def band_of(by_seed: Floats) -> pd.DataFrame:
    """Return the median and the 90% band of each column. The median is NaN unless half of the seeds have a value."""
    ordered, counts = np.sort(by_seed, axis=0), (~np.isnan(by_seed)).sum(axis=0)
    band = np.full((3, len(counts)), np.nan, by_seed.dtype if np.isnan(by_seed).any() else np.float64)  # as in pandas
    for count in np.unique(counts[counts > 0]):  # `nanquantile` would take the columns one by one.
        band[:, counts == count] = np.quantile(ordered[:count, counts == count], [0.05, 0.5, 0.95], axis=0)
    low, median, high = band
    median[np.isfinite(by_seed).mean(axis=0) < 0.5] = np.nan
    return pd.DataFrame({"median": median, "p05": low, "p95": high})


def pooled_waits(runs: xr.Dataset) -> dict[str, Any]:
    """Pool the waits at all the gate areas in `runs`. The flow and the queue are those of one area."""
    people = runs["gate_people"].sum("gate")
    waits = (runs["gate_mean_wait"] * runs["gate_people"]).sum("gate") / people.where(people > 0)
    return {
        "people": float(people.mean()),
        "flow": float(runs["gate_flow"].mean()),
        "mean_wait": mean_of(waits.fillna(0)).within(0),
        "longest_wait": mean_of(runs["gate_longest_wait"].fillna(0).max("gate")).within(0),
        "longest_queue": float(runs["gate_longest_queue"].max("gate").mean()),
    }


def pooled_bottlenecks(bottlenecks: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Return the places that cause the most waiting, from the rows that `bottlenecks_in` gives for all runs."""
    table, places = pd.DataFrame(bottlenecks).fillna({"floor": ""}), list[dict[str, Any]]()
    for values, runs in table.groupby(PLACE) if bottlenecks else ():
        place = dict(zip(PLACE, (np.asarray(value).item() for value in values), strict=True))
        place |= {
            "name": name_of(place),
            "runs": len(runs),
            "share": float(runs["waiting"].sum() / table["waiting"].sum()),
            "people": float(runs["people"].mean()),
            "waiting": float(runs["waiting"].sum() / runs["people"].sum()),
            "flow": mean_of(runs["flow"]).within(0),
            "mean_flow": float(runs["flow"].mean()),
            "design_flow": float(runs["design_flow"].iloc[0]),
        }
        if place["share"] >= LEAST_SHARE:
            places.append(place)
    return sorted(places, key=lambda place: -place["share"])[:MOST_PLACES]

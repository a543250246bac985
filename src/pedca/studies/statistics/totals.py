"""The totals of a run, which a study keeps and a question can ask about."""

import math
from typing import Any

import numpy as np

from pedca.store.records import VARIABLES, Record, Variable

BY_GATE = ("gate_people", "gate_flow", "gate_mean_wait", "gate_longest_wait", "gate_longest_queue")
AS_IN_A_RUN = ("egress_time", "people", "arrived", "steps", "person_steps", "person_seconds", "flow", *BY_GATE)
TOTALS = {name: VARIABLES[name] for name in AS_IN_A_RUN} | {
    "half_out_time": Variable((), "s", "when half of the people had arrived"),
    "most_out_time": Variable((), "s", "when 95% of the people had arrived"),
    "mean_waiting_fraction": Variable((), "1", "waiting_fraction, averaged over the people who started"),
    "mean_time_in_congestion": Variable((), "s", "time_in_congestion, averaged over the people"),
    "queued_at_goal": VARIABLES["queued_at_goal"],
    "longest_queue_time": Variable((), "s", "the greatest queue_time (crowd)"),
    "queued_too_long": VARIABLES["queued_too_long"],
    "crushes": Variable((), "1", "places with a crush; with any, the egress time is unreliable"),
    "longest_crush": Variable((), "s", "how long the longest crush lasted; 0 if there was none"),
    "highest_density": Variable(("area",), "m-2", "the area's highest density in any one step"),
}


def totals_of(record: Record) -> dict[str, Any]:
    """Those with a dimension are in the order of the record's own labels, and absent if it has none."""
    summary, arrays = record.summary, record.arrays
    exits = np.sort(arrays["exit_time"])
    waiting = arrays["waiting_fraction"][np.isfinite(arrays["waiting_fraction"])]
    values: dict[str, Any] = {name: summary[name] for name in AS_IN_A_RUN if name in summary} | {
        "half_out_time": exits[math.ceil(0.5 * len(exits)) - 1],
        "most_out_time": exits[math.ceil(0.95 * len(exits)) - 1],
        "mean_waiting_fraction": waiting.mean() if len(waiting) else np.nan,
        "mean_time_in_congestion": arrays["time_in_congestion"].mean(),
        "crushes": len(arrays.get("crush_x", ())),
        "longest_crush": max(arrays.get("crush_seconds", ()), default=0.0),
        "longest_queue_time": np.max(arrays.get("queue_time", np.nan)),
        "queued_too_long": arrays.get("queued_too_long", np.nan),
        "queued_at_goal": arrays.get("queued_at_goal", np.nan),
    }
    values |= {name: arrays[name] for name in ("flow", *BY_GATE) if name in arrays}
    if "density" in arrays:
        values["highest_density"] = arrays["density"].max(axis=0)
    return values

"""This measure tells who was helped, when, and by whom."""

import numpy as np

from pedca.measures.measure import BY_PERSON, Measure, Results, Rows, Variable

VARIABLES = {
    "helpers_needed": Variable(BY_PERSON, "1", "the helpers that they need; 0 if they move alone (with helped_by)"),
    "reached_time": Variable(BY_PERSON, "s", "when their whole team was with them; NaN if it never was"),
    "helper": Variable(BY_PERSON, "1", "the number of the first helper in that team; -1 without one"),
    "trips": Variable(BY_PERSON, "1", "the people with whom they set off as a helper"),
}


def _rows(results: Results) -> Rows:
    if "trips" not in results:
        return []
    trips, is_helped = results["trips"], results["helpers_needed"] > 0
    text = f"{np.isfinite(results['exit_time'][is_helped]).sum():,} of {is_helped.sum():,} taken out"
    if trips.any():
        text += f", by {np.count_nonzero(trips):,} of the helpers in up to {trips.max():,} trips each"
        text += f"; the last was reached at {np.nanmax(results['reached_time']):.1f} s"
    return [("helped", text.replace("up to 1 trips", "1 trip"))]


MEASURE = Measure(VARIABLES, rows=_rows)

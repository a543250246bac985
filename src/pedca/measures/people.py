"""This measure declares the results for each person, and the positions in snapshots and trajectories."""

import numpy as np

from pedca.measures.measure import BY_PERSON, Measure, Results, Total, Variable

BY_SAMPLE = ("sample",)
VARIABLES = {
    "person": Variable(BY_PERSON, "1", "a person's number"),
    "group": Variable(BY_PERSON, "1", "their group"),
    "goal": Variable(BY_PERSON, "1", "the goal that they reached or were bound for"),
    "free_speed": Variable(BY_PERSON, "m s-1", "their free speed"),
    "start_time": Variable(BY_PERSON, "s", "when they entered, or their delay ended; NaN if that never came"),
    "exit_time": Variable(BY_PERSON, "s", "when they arrived; NaN if they did not"),
    "waiting_fraction": Variable(BY_PERSON, "1", "the share of their steps since start_time in which they stood"),
    "stops": Variable(BY_PERSON, "1", "steps in which they decided to stop (greedy, terrain)"),
    "overruled": Variable(BY_PERSON, "1", "steps in which the greedy rule broke a loop (terrain)"),
    "collisions": Variable(BY_PERSON, "1", "moves that ended with their body overlapping another (hex)"),
    "most_in_cell": Variable(BY_PERSON, "1", "the most people in their cell after any step (floor_field, as_coded)"),
    "falls": Variable(BY_PERSON, "1", "times that they fell (force, with fall_area)"),
    "family": Variable(BY_PERSON, "1", "the number of their family's first member (with together)"),
    "wheelchair": Variable(BY_PERSON, "1", "1 for those in a wheelchair, evacuation chair or bed (if there are any)"),
    "snapshot": Variable(("snapshot",), "s", "a snapshot's time"),
    "snapshot_x": Variable(("snapshot", "person"), "m", "east; NaN if not on the site"),
    "snapshot_y": Variable(("snapshot", "person"), "m", "north; NaN if not on the site"),
    "snapshot_floor": Variable(("snapshot", "person"), "1", "their place in `floor`; NaN if not on the site"),
    "track_person": Variable(BY_SAMPLE, "1", "whose position this sample of the trajectories is"),
    "track_frame": Variable(BY_SAMPLE, "1", "its frame; the time is this over the attribute frame_rate"),
    "track_x": Variable(BY_SAMPLE, "m", "east"),
    "track_y": Variable(BY_SAMPLE, "m", "north"),
    "track_z": Variable(BY_SAMPLE, "m", "height"),
    "track_floor": Variable(BY_SAMPLE, "1", "its place in `floor`"),
}


def _mean_waiting(results: Results) -> float:
    waiting = results["waiting_fraction"][np.isfinite(results["waiting_fraction"])]
    return waiting.mean() if len(waiting) else np.nan


_MEAN_WAITING = Variable((), "1", "waiting_fraction, averaged over the people who started")
MEASURE = Measure(
    VARIABLES, {"mean_waiting_fraction": Total("the share of the time spent standing", _MEAN_WAITING, _mean_waiting)}
)

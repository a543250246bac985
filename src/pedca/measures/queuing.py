"""This measure reports how long people queue at a stretch."""

import numpy as np

from pedca.arrays import Array
from pedca.measures.bottlenecks import bottlenecks_in, name_of
from pedca.measures.measure import BY_PERSON, EndedRun, Measure, Results, Total, Variable

LONG_QUEUE = (
    "people queue for longer than measure.longest_queue. A crowd that waits so long grows restless and may push, which "
    "ours does only if it is given groups[].push."
)
VARIABLES = {
    "queue_time": Variable(BY_PERSON, "s", "the longest that they queued at a stretch (crowd)"),
    "queued_too_long": Variable((), "1", "people whose queue_time is over measure.longest_queue (crowd)"),
}


def _derive(arrays: dict[str, Array], run: EndedRun) -> dict[str, Array]:
    if "queue_time" not in arrays:
        return {}
    # At a lift or a train people stand aside, so the model does not see that they queue.
    longest = np.fmax.reduce([arrays["queue_time"], *arrays.get("gate_wait", ())])
    return {"queue_time": longest, "queued_too_long": np.array(np.count_nonzero(longest > run.settings.longest_queue))}


def _warnings(results: Results) -> list[str]:
    if not (people := int(results.get("queued_too_long", 0))):
        return []
    places = "".join(f" The worst bottleneck is the {name_of(worst)}." for worst in bottlenecks_in(results)[:1])
    return [f"{LONG_QUEUE} Here {people:,} do, for up to {float(np.max(results['queue_time'])) / 60:,.1f} min.{places}"]


TOTALS = {
    "longest_queue_time": Total(
        "the longest time in a queue",
        Variable((), "s", "the greatest queue_time (crowd)"),
        lambda results: np.max(results.get("queue_time", np.nan)),
    ),
    "queued_too_long": Total("the number who queue too long", VARIABLES["queued_too_long"]),
}
MEASURE = Measure(VARIABLES, TOTALS, derive=_derive, warnings=_warnings)

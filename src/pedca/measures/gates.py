"""This measure takes the throughput, queues and waiting times at gates, escalators and lifts.

Someone is in a queue from when they would have reached it unhindered until they are let in, or their service begins.
"""

from typing import Any

import numpy as np

from pedca.arrays import Array, Floats, Ints, Records
from pedca.measures.measure import Measure, Results, Rows, Total, Variable, known

GATE_KEYS = ("kind", "people", "flow", "mean_wait", "longest_wait", "longest_queue")
FEWEST_FOR_FLOW, STANDING_QUEUE = 5, 2.0  # people, and seconds
ROWS_SHOWN = 24
PAUSE = 8  # A pause between batches lasts at least this many usual headways.
BELOW_ITS_RATE, FEWEST_TO_TELL, BLOCKED_FOR = 0.9, 30, 5.0  # a share, people, seconds


def _flow_under_a_queue(arrival: Floats, start: Floats, takes_batches: bool) -> float:
    """Return the flow over the headways that began with a standing queue. `start` must be sorted."""
    waits = np.minimum.accumulate(arrival[::-1])[::-1][1:] < start[:-1] - STANDING_QUEUE
    if takes_batches and len(waits):  # A batch counts only together with the pause after it.
        pauses = np.flatnonzero(np.diff(start) > max(PAUSE * float(np.median(np.diff(start))), 2.0))
        waits &= np.append(waits[pauses], False)[np.searchsorted(pauses, np.arange(len(waits)))]
    seconds = np.diff(start)[waits].sum()
    return float(waits.sum() / seconds) if waits.sum() >= FEWEST_FOR_FLOW and seconds else np.nan


def gate_results(
    names: list[str], takes_batches: list[bool], gate: Ints, passages: Records, people: int, times: Floats
) -> dict[str, Array]:
    """Return the results for passages that are sorted by `start`, which is NaN for people who are still in a queue."""
    person, arrival, start = passages.person, passages.arrival, passages.start
    entered, wait = np.full((2, len(names), people), np.nan, np.float32)
    passed, queue = np.zeros((2, len(times), len(names)), np.int32)
    flow, mean_wait, longest_wait = np.full((3, len(names)), np.nan)
    for number in range(len(names)):
        here = gate == number
        served, waits = here & np.isfinite(start), np.nan_to_num(start[here], nan=times[-1]) - arrival[here]
        entered[number, person[served][::-1]] = start[served][::-1]
        wait[number, person[here]] = np.bincount(person[here], waits, people)[person[here]]
        passed[:, number] = np.searchsorted(start[served], times, side="right")
        queue[:, number] = np.searchsorted(np.sort(arrival[here]), times, side="right") - passed[:, number]
        flow[number] = _flow_under_a_queue(arrival[served], start[served], takes_batches[number])
        if len(waits):
            mean_wait[number], longest_wait[number] = waits.mean(), waits.max()
    return {
        "gate": np.array(names),
        "gate_people": np.bincount(gate[np.isfinite(start)], minlength=len(names)).astype(np.int32),
        "gate_flow": flow,
        "gate_mean_wait": mean_wait,
        "gate_longest_wait": longest_wait,
        "gate_longest_queue": queue.max(axis=0),
        "gate_passed": passed,
        "gate_queue": queue,
        "gate_time": entered,
        "gate_wait": wait,
    }


def gates_in(arrays: Results) -> dict[str, dict[str, Any]]:
    """Return each gate's figures, with None for unknown ones. The arrays may be a record's or a dataset's."""
    if "gate_people" not in arrays:
        return {}
    columns = {key: np.asarray(arrays[f"gate_{key}"]).tolist() for key in GATE_KEYS}
    return {
        name: {key: known(values[row]) for key, values in columns.items()}
        for row, name in enumerate(np.asarray(arrays["gate"]).tolist())
    }


def gate_warnings(arrays: Results) -> list[str]:
    if "gate_people" not in arrays:
        return []
    warnings, slow = [], []
    columns = (np.asarray(arrays[f"gate{key}"]).tolist() for key in ("", "_people", "_flow", "_limit", "_blocked"))
    for name, people, flow, limit, blocked in zip(*columns, strict=True):
        if blocked > BLOCKED_FOR:
            warnings.append(
                f'people could not get off the escalator "{name}" for {blocked:,.0f} s in all. Ours holds them, but a '
                "real one would push them into the crowd."
            )
        elif people >= FEWEST_TO_TELL and flow < BELOW_ITS_RATE * limit:
            slow.append((flow / limit, name, flow, limit))
    if slow:
        _, name, flow, limit = min(slow)
        others = f" {len(slow) - 1} more fell short too." if len(slow) > 1 else ""
        warnings.append(
            f'"{name}" passed {60 * flow:.0f} people a minute while it had a queue, and not its {60 * limit:.0f}. '
            f"Its width, or the way to or from it, sets the flow.{others}"
        )
    return warnings


def _rows(results: Results) -> Rows:
    """Return a row for each gate. If there are many, only those with the longest waits are shown."""
    gates = gates_in(results)
    rows, shown = [], sorted(gates, key=lambda name: -(gates[name]["longest_wait"] or 0))[:ROWS_SHOWN]
    for name, gate in ((name, gate) for name, gate in gates.items() if name in shown):
        text = f"{gate['people']:,} people"
        text += "" if gate["flow"] is None else f", {60 * gate['flow']:.1f} a minute under a queue"
        if gate["mean_wait"] is not None:
            text += f"; wait {gate['mean_wait']:,.0f} s, at most {gate['longest_wait']:,.0f} s"
            text += f"; queue of up to {gate['longest_queue']:,}"
        rows.append((f"{gate['kind']} {name}", text))
    return rows + [("", f"and {len(gates) - len(shown)} more, with shorter waits")] * (len(gates) > len(shown))


BY_GATE = ("gate",)
VARIABLES = {
    "gate": Variable(BY_GATE, "1", "an escalator, a lift, or an area of a gate that limits or directs people"),
    "gate_kind": Variable(BY_GATE, "1", "gate, escalator or lift"),
    "gate_people": Variable(BY_GATE, "1", "people who entered it"),
    "gate_flow": Variable(BY_GATE, "s-1", "people a second while it had a queue; NaN for under five"),
    "gate_limit": Variable(BY_GATE, "s-1", "its rate, or an escalator's capacity; NaN with a schedule or a service"),
    "gate_mean_wait": Variable(BY_GATE, "s", "the mean wait for it; an unfinished one counts up to the run's end"),
    "gate_longest_wait": Variable(BY_GATE, "s", "the longest wait for it"),
    "gate_longest_queue": Variable(BY_GATE, "1", "the most who waited for it at once"),
    "gate_blocked": Variable(BY_GATE, "s", "how long an escalator's riders were held up by a crowd at its end"),
    "gate_passed": Variable(("time", "gate"), "1", "people who have entered it"),
    "gate_queue": Variable(("time", "gate"), "1", "people who wait for it"),
    "gate_time": Variable(("gate", "person"), "s", "when they first entered it, or their service began"),
    "gate_wait": Variable(
        ("gate", "person"), "s", "their wait for it, from when they would have reached it unhindered"
    ),
    "lift": Variable(("lift",), "1", "a lift"),
    "lift_level": Variable(("time", "lift"), "m", "the level of its car"),
    "lift_load": Variable(("time", "lift"), "1", "people in its car"),
}
TOTALS = {
    "gate_people": Total("the number who enter", VARIABLES["gate_people"], is_known_at_time_limit=True),
    "gate_flow": Total("the flow through", VARIABLES["gate_flow"], is_known_at_time_limit=True),
    "gate_mean_wait": Total("the mean wait for", VARIABLES["gate_mean_wait"]),
    "gate_longest_wait": Total("the longest wait for", VARIABLES["gate_longest_wait"]),
    "gate_longest_queue": Total("the longest queue for", VARIABLES["gate_longest_queue"]),
}
MEASURE = Measure(
    VARIABLES,
    TOTALS,
    ("gate_queue",),
    warnings=gate_warnings,
    rows=_rows,
    summary=lambda results: {"gates": gates} if (gates := gates_in(results)) else {},
)

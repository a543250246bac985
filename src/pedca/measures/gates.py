"""Throughput, queues and waiting times at gates, escalators and lifts.

Someone is in a queue from when they would have reached it unhindered until they are let in, or their service begins.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pedca.arrays import Array, Floats, Ints

GATE_KEYS = ("kind", "people", "flow", "mean_wait", "longest_wait", "longest_queue")
FEWEST_FOR_FLOW, STANDING_QUEUE = 5, 2.0  # people, and seconds
PAUSE = 8  # usual gaps between two people
BELOW_ITS_RATE, FEWEST_TO_TELL, BLOCKED_FOR = 0.9, 30, 5.0  # a share, people, seconds


def _flow_under_a_queue(arrival: Floats, start: Floats, takes_batches: bool) -> float:
    """From each start to the next, if somebody had waited for a while at the first. `start` is in rising order."""
    waits = np.minimum.accumulate(arrival[::-1])[::-1][1:] < start[:-1] - STANDING_QUEUE
    if takes_batches and len(waits):  # a batch counts only with the pause after it
        pauses = np.flatnonzero(np.diff(start) > max(PAUSE * float(np.median(np.diff(start))), 2.0))
        waits &= np.append(waits[pauses], False)[np.searchsorted(pauses, np.arange(len(waits)))]
    seconds = np.diff(start)[waits].sum()
    return float(waits.sum() / seconds) if waits.sum() >= FEWEST_FOR_FLOW and seconds else np.nan


def gate_results(
    names: list[str],
    takes_batches: list[bool],
    gate: Ints,
    person: Ints,
    arrival: Floats,
    start: Floats,
    people: int,
    times: Floats,
) -> dict[str, Array]:
    """From each passage, in order of `start`, which is NaN for those who are still in a queue."""
    entered, wait = np.full((2, len(names), people), np.nan, np.float32)
    passed, queue = np.zeros((2, len(times), len(names)), np.int32)
    flow, mean_wait, longest_wait = np.full((3, len(names)), np.nan)
    for number in range(len(names)):
        own = gate == number
        served, waits = own & np.isfinite(start), np.nan_to_num(start[own], nan=times[-1]) - arrival[own]
        entered[number, person[served][::-1]] = start[served][::-1]
        wait[number, person[own]] = np.bincount(person[own], waits, people)[person[own]]
        passed[:, number] = np.searchsorted(start[served], times, side="right")
        queue[:, number] = np.searchsorted(np.sort(arrival[own]), times, side="right") - passed[:, number]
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


def gates_in(arrays: Mapping[Any, Any]) -> dict[str, dict[str, Any]]:
    """By name, with None for what is not known. The arrays may be a record's or a dataset's."""
    if "gate_people" not in arrays:
        return {}
    columns = {key: np.asarray(arrays[f"gate_{key}"]).tolist() for key in GATE_KEYS}
    return {
        name: {key: None if (value := values[row]) != value else value for key, values in columns.items()}
        for row, name in enumerate(np.asarray(arrays["gate"]).tolist())
    }


def gate_warnings(arrays: Mapping[Any, Any]) -> list[str]:
    if "gate_people" not in arrays:
        return []
    found, slow = [], []
    columns = (np.asarray(arrays[f"gate{key}"]).tolist() for key in ("", "_people", "_flow", "_limit", "_blocked"))
    for name, people, flow, limit, blocked in zip(*columns, strict=True):
        if blocked > BLOCKED_FOR:
            found.append(
                f'people could not get off the escalator "{name}" for {blocked:,.0f} s in all. Ours holds them, but a '
                "real one would push them into the crowd."
            )
        elif people >= FEWEST_TO_TELL and flow < BELOW_ITS_RATE * limit:
            slow.append((flow / limit, name, flow, limit))
    if slow:
        _, name, flow, limit = min(slow)
        others = f" {len(slow) - 1} more fell short too." if len(slow) > 1 else ""
        found.append(
            f'"{name}" passed {60 * flow:.0f} people a minute while it had a queue, and not its {60 * limit:.0f}. '
            f"Its width, or the way to or from it, sets the flow.{others}"
        )
    return found

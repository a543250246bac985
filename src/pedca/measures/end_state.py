"""This measure tells what the crowd was doing when a run reached its `duration` with people left."""

from typing import Any

from pedca.measures.measure import Measure, Results, Rows, Variable

# The worst state comes first. Each phrase completes "the crowd was".
STATES = {"stuck": "stuck", "backing_up": "backing up", "flowing": "still flowing", "waiting": "waiting as planned"}
VARIABLES = {
    "end_state": Variable((), "1", "stuck, backing_up, flowing or waiting; only with the status time_limit"),
    "end_waiting": Variable((), "1", "people who then waited by plan: at a stop, or before they were due"),
    "end_stuck": Variable((), "1", "people in crowds from which nobody got away in the last end_stuck_seconds"),
    "end_stuck_seconds": Variable((), "s", "the time over which crowds were watched for that"),
    "end_queuing": Variable((), "1", "people who then queued, on the site or at a source"),
    "end_backlog": Variable((), "1", "those of end_queuing who were due at a source, and had not entered"),
    "end_growth": Variable((), "1", "how much end_queuing rose in the last end_growth_seconds"),
    "end_growth_seconds": Variable((), "s", "the time over which end_growth is taken"),
}


def end_state_in_words(results: Results) -> str:
    """Give the figures behind the state, as a clause."""
    value = {name.removeprefix("end_"): int(results[name]) for name in VARIABLES if name != "end_state"}
    clauses = []
    if value["stuck"]:
        clauses.append(f"{value['stuck']:,} stood where nobody had got through for {value['stuck_seconds']:,} s")
    if value["queuing"]:
        outside = f" ({value['backlog']:,} of them at a source)" * bool(value["backlog"])
        change = f"{abs(value['growth']):,} {'more' if value['growth'] > 0 else 'fewer'} than"
        earlier = f"{change if value['growth'] else 'as many as'} {value['growth_seconds']:,} s earlier"
        clauses.append(f"{value['queuing']:,} queued{outside}, {earlier}")
    elif not value["stuck"]:
        clauses.append("nobody queued")
    if value["waiting"]:
        clauses.append(f"{value['waiting']:,} waited at a stop or were not yet due")
    return "; ".join(clauses)


def end_state_sentence(results: Results) -> str:
    if "end_state" not in results:
        return ""
    state = results["end_state"]
    return f"The crowd was {STATES[state if isinstance(state, str) else state.item()]}: {end_state_in_words(results)}."


def _rows(results: Results) -> Rows:
    if "end_state" not in results:
        return []
    return [("at the end", f"{STATES[results['end_state']]}: {end_state_in_words(results)}")]


def _summary(results: Results) -> dict[str, Any]:
    return {name: results[name] for name in VARIABLES if name in results}


MEASURE = Measure(VARIABLES, rows=_rows, summary=_summary)

"""This measure tells how a run ended, and when people got out."""

import math
from typing import Any

import numpy as np

from pedca.measures.end_state import end_state_sentence
from pedca.measures.measure import BY_TIME, Measure, Results, Rows, Total, Variable, known

VARIABLES = {
    "status": Variable((), "1", "complete, time_limit, gridlock or incapacitated"),
    "people": Variable((), "1", "people in the scenario"),
    "arrived": Variable((), "1", "people who reached a goal"),
    "egress_time": Variable((), "s", "when the last person arrived; NaN unless the run is complete"),
    "steps": Variable((), "1", "steps taken"),
    "person_steps": Variable((), "1", "people on the site, summed over the steps"),
    "person_seconds": Variable((), "s", "time on the site, summed over the people"),
    "time": Variable(BY_TIME, "s", "time since the start"),
    "queued": Variable(BY_TIME, "1", "people yet to enter"),
    "on_site": Variable(BY_TIME, "1", "people on the site, with those in lifts"),
    "out": Variable(BY_TIME, "1", "people who have arrived"),
}
UNFINISHED = {
    "time_limit": "the run reached its duration with {left:,} of {people:,} people not out.",
    "gridlock": "gridlock: {left:,} of {people:,} people can make no more progress.",
    "incapacitated": "the fire incapacitates people, and {left:,} of {people:,} do not get out.",
}


def ending_warnings(summary: Results) -> list[str]:
    if summary.get("status") not in UNFINISHED:
        return []
    left = summary["people"] - summary["arrived"]
    warning = f"{UNFINISHED[summary['status']].format(left=left, **summary)} {end_state_sentence(summary)}".rstrip()
    could_finish = summary["status"] == "time_limit" and summary.get("end_state") != "stuck"
    return [warning + summary.get("stuck", "") + " For an egress time, raise `duration`." * could_finish]


def _time_until_out(share: float, words: str, meaning: str) -> Total:
    def value(results: Results) -> float:
        return np.sort(results["exit_time"])[math.ceil(share * len(results["exit_time"])) - 1]

    return Total(words, Variable((), "s", meaning), value, has_known_error=True)


def _rows(results: Results) -> Rows:
    egress = results["egress_time"]
    return [
        ("status", results["status"]),
        ("arrived", f"{results['arrived']:,} of {results['people']:,}"),
        ("egress time", "none" if math.isnan(egress) else f"{egress:,.1f} s ({egress / 60:,.1f} min)"),
    ]


def _summary(results: Results) -> dict[str, Any]:
    return {name: known(results[name]) for name, variable in VARIABLES.items() if not variable.dimensions}


TOTALS = {
    "egress_time": Total("the egress time", VARIABLES["egress_time"], has_known_error=True),
    "people": Total("the number of people", VARIABLES["people"], is_known_at_time_limit=True),
    "arrived": Total("the number who arrive", VARIABLES["arrived"], is_known_at_time_limit=True),
    "steps": Total("the number of steps", VARIABLES["steps"], has_known_error=True),
    "person_steps": Total("the number of person-steps", VARIABLES["person_steps"], has_known_error=True),
    "person_seconds": Total("everyone's time on the site", VARIABLES["person_seconds"], has_known_error=True),
    "half_out_time": _time_until_out(0.5, "the time until half are out", "when half of the people had arrived"),
    "most_out_time": _time_until_out(0.95, "the time until 95% are out", "when 95% of the people had arrived"),
}
MEASURE = Measure(VARIABLES, TOTALS, ("out", "on_site"), rows=_rows, summary=_summary)

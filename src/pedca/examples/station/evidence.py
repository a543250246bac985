import numpy as np
import pandas as pd

from pedca.claims.verdicts import Evidence
from pedca.store.records import Record
from pedca.studies.results import StudyResults

EXIT_GATES, ALIGHTING = "out_", ("alighting", "alighting_wheelchairs")


def _clearing_time(record: Record, first_opening: float, period: float, trains: int) -> float:
    """From a train's doors opening until its last passenger is on an escalator or in the lift; the worst train's."""
    arrays, worst = record.arrays, []
    leaves_at = np.fmin.reduce(arrays["gate_time"][arrays["gate_kind"] != "gate"])
    for group in np.flatnonzero(np.isin(arrays["group_names"], ALIGHTING)):
        by_train = leaves_at[arrays["group"] == group].reshape(trains, -1)
        worst.append((by_train - (first_opening + period * np.arange(trains))[:, None]).max())
    return float(np.max(worst))


def _left_on_board(record: Record, first_opening: float, period: float, trains: int) -> int:
    """How many do not get off before their train's doors shut. In the model they do at the next opening."""
    arrays, late = record.arrays, 0
    gets_off_at = np.fmin.reduce(arrays["gate_time"])
    for group in np.flatnonzero(np.isin(arrays["group_names"], ALIGHTING)):
        by_train = gets_off_at[arrays["group"] == group].reshape(trains, -1)
        late += int((by_train >= (first_opening + period * np.arange(1, trains + 1))[:, None]).sum())
    return late


def gather(results: StudyResults) -> Evidence:
    rows = []
    for case in results.study.cases:
        settings = results.study.spec(case).settings
        cycle, repeat = next(gate.cycle for gate in settings.gates if gate.cycle), settings.groups[0].repeat
        period, trains = cycle.open + cycle.closed, repeat.times if repeat else 1
        for record in results.records(case):
            arrays, is_complete = record.arrays, record.summary["status"] == "complete"
            is_exit = np.char.startswith(arrays["gate"], EXIT_GATES) & (arrays["gate_people"] > 0)
            rows.append(
                {
                    "case": results.study.label(case),
                    "gates": int(is_exit.sum()),
                    "longest_wait": arrays["gate_longest_wait"][is_exit].max() if is_complete else np.nan,
                    "clearing_time": _clearing_time(record, cycle.offset, period, trains) if is_complete else np.nan,
                    "left_on_board": _left_on_board(record, cycle.offset, period, trains),
                    "period": period,
                    "has_crush": len(arrays["crush_x"]) > 0,
                }
            )
    return {"runs": pd.DataFrame(rows)}

"""Read the measured crowds that a study names."""

from pathlib import Path

import pandas as pd

from pedca.store.experiments import read_experiments
from pedca.studies.execution.results import StudyResults

DIAGRAM_LABELS = {"speed": "speed (m/s)", "specific_flow": "flow (people per m and s)"}


def measured_crowds(results: StudyResults) -> pd.DataFrame:
    """Return the table without its shapes, and with `specific_flow` in people per metre and second."""
    if results.study.settings.measured is None:
        raise results.study.document.problem(("paper",), "this paper needs `measured`, the table of measured crowds.")
    table = read_experiments(Path(results.study.settings.measured))
    table = table[["run", "role", "kind", "width", "flow", "density", "speed"]]
    return table.assign(specific_flow=table["flow"] / table["width"])

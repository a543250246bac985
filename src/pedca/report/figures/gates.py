"""Draw a study's queues at gates, escalators and lifts."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd
import yaml

from pedca.report.captions import BAND, first_cases
from pedca.report.figures.paging import sheets_of
from pedca.report.figures.runs import MOST_CURVES, MOST_PANELS
from pedca.report.figures.theme import Plot, draw_band, panels, wrapped
from pedca.scenario.schema import QUEUE_KEYS
from pedca.studies.design.cases import Case
from pedca.studies.design.words import name_in_words
from pedca.studies.execution.results import StudyResults


def _is_called(name: str, written: str, names: list[str]) -> bool:
    """The name of a row, or of an area on repeated floors, stands for its numbered copies."""
    return name == written if written in names else bool(re.fullmatch(rf"{re.escape(written)}(_\d+)+", name))


def gate_sets(results: StudyResults, case: Case) -> dict[str, list[str]]:
    """Group the areas of each of the case's gates under one label. Each escalator and lift stands alone."""
    runs = results.of(case)
    left = [name for name in results.names("gate") if runs["gate_people"].sel(gate=name).notnull().any()]
    sets = {}
    for gate in yaml.safe_load(results.provenance[case.index]["scenario"])["gates"] if left else ():
        limits = any(key in gate for key in QUEUE_KEYS)
        if limits and (areas := [name for area in gate["area"] for name in left if _is_called(name, area, left)]):
            sets[", ".join(areas) if len(areas) < 3 else f"{areas[0]} to {areas[-1]}"] = areas
            left = [name for name in left if name not in areas]
    return sets | {name: [name] for name in left}


def gate_figures(results: StudyResults) -> Iterator[Plot]:
    cases, note = first_cases(results, MOST_CURVES)
    queues = {
        (label, case.index): results.of(case)["gate_queue"].sel(gate=names).sum("gate", skipna=False).values
        for case in cases
        for label, names in gate_sets(results, case).items()
    }
    longest = pd.Series({key: np.nanmax(values) for key, values in queues.items()}, dtype=float)
    if not (longest > 0).any():
        return
    labels = longest[longest > 0].groupby(level=0).max().sort_values(ascending=False).index.tolist()
    note += " Places without a queue are left out." * (len(labels) < len({label for label, _ in queues}))
    for sheet in sheets_of(labels, MOST_PANELS, "places"):
        (figure, axes), times, tables = panels(len(sheet.items), 2, 2.6), results.dataset["time"].values, []
        for panel, label in zip(axes, sheet.items, strict=True):
            for case in (case for case in cases if (label, case.index) in queues):
                band = draw_band(panel, times, queues[label, case.index], results.title(case), case.index, "time_s")
                tables.append(band.assign(gate=label))
            panel.set_title(wrapped(name_in_words(label), 40))
            panel.set(xlabel="time (s)", ylabel="people waiting", xlim=(0, None), ylim=(0, None))
        title = "Queues at gates, escalators and lifts"
        yield sheet.of(Plot("gate_queues", title, BAND + note, figure, pd.concat(tables)))

"""Draw where people queue in a study's runs."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from pedca.report.captions import first_cases
from pedca.report.figures.paging import sheets_of
from pedca.report.figures.site import draw_site, site_panels
from pedca.report.figures.theme import INK, Plot, colour, wrapped
from pedca.report.floors import floors_of
from pedca.studies.design.words import name_in_words
from pedca.studies.execution.results import StudyResults

MOST_PANELS = 6
LABELS_APART = 0.15  # Labels stay this share of a panel's width apart.


def _draw_marks(panel: Axes, marks: pd.DataFrame) -> None:
    labelled: list[tuple[float, float]] = []
    for mark in marks.itertuples():
        style: dict[str, Any] = {"color": colour(1), "alpha": 0.7, "zorder": 6, "label": "bottleneck"}
        panel.plot(mark.x, mark.y, "o", markersize=5 + 11 * mark.share**0.5, **style)
        offset: dict[str, Any] = {"xytext": (0, 9), "textcoords": "offset points", "ha": "center", "zorder": 8}
        if all(math.dist((mark.x, mark.y), other) > LABELS_APART * np.ptp(panel.get_xlim()) for other in labelled):
            panel.annotate(f"{mark.share:.0%}", (mark.x, mark.y), color=INK, **offset)
            labelled.append((mark.x, mark.y))


def queue_figures(results: StudyResults) -> Iterator[Plot]:
    cases, note = first_cases(results, MOST_PANELS)
    marks = [
        {"index": case.index, "case": results.title(case), "share": place["share"]}
        | {"floor": place["floor"] or "", "x": place["x"], "y": place["y"], "flow": place["mean_flow"]}
        for case in cases
        for place in results.bottlenecks(case)
    ]
    if not marks:
        return
    caption = f"A label is that bottleneck's share of the time that people lose in queues.{note}"
    for sheet in sheets_of(list(pd.DataFrame(marks).groupby(["index", "floor"], sort=False)), MOST_PANELS, "panels"):
        figure, axes = site_panels(results.site(cases[0]), len(sheet.items))
        for panel, ((index, floor), on_floor) in zip(axes, sheet.items, strict=True):
            draw_site(panel, floors_of(results.site(results.study.cases[index]))[floor])
            names = [on_floor["case"].iloc[0] * (len(cases) > 1), name_in_words(floor)]
            panel.set_title(wrapped(", ".join(filter(None, names)), 34))
            _draw_marks(panel, on_floor)
        table = pd.concat(on_floor for _, on_floor in sheet.items).drop(columns="index")
        yield sheet.of(Plot("queues", "Where people queue", caption, figure, table))

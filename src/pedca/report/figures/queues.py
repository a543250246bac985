"""Where a study's runs lose their time, and where they have crushes."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from pedca.measures.bottlenecks import bottlenecks_in, name_of
from pedca.measures.crushes import UNRELIABLE, crushes_in
from pedca.measures.places import place_of
from pedca.report.figures.runs import first_cases
from pedca.report.figures.site import draw_site, floors_of, site_panels
from pedca.report.figures.theme import INK, Plot, colour, legend_below, wrapped
from pedca.report.pages.summary import crushed
from pedca.studies.design.cases import Case
from pedca.studies.execution.results import StudyResults
from pedca.studies.statistics.intervals import mean_of

MOST_CASES, MOST_PLACES, MOST_PANELS = 12, 4, 6
LEAST_SHARE = 0.03  # of the time that a case loses
LABELS_APART = 0.15  # of a panel's width
CRUSH_COLOUR = "#d7301f"
PLACE = ["x", "y", "floor", "width", "kind", "name"]


def bottlenecks_of(results: StudyResults, case: Case) -> list[dict[str, Any]]:
    """The places that cost the most waiting, over all seeds."""
    rows = [row for record in results.records(case) for row in bottlenecks_in(record.arrays, ("waiting",))]
    if not rows:
        return []
    places: list[dict[str, Any]] = []
    table = pd.DataFrame(rows).fillna({"floor": ""})
    for place, own in table.groupby(PLACE):
        found = dict(zip(PLACE, (np.asarray(value).item() for value in place), strict=True))
        places.append(
            found
            | {
                "name": name_of(found),
                "runs": len(own),
                "share": float(own["waiting"].sum() / table["waiting"].sum()),
                "people": float(own["people"].mean()),
                "waiting": float(own["waiting"].sum() / own["people"].sum()),
                "flow": mean_of(own["flow"]).within(0).text(),
                "mean_flow": float(own["flow"].mean()),
                "design_flow": float(own["design_flow"].iloc[0]),
            }
        )
    notable = [place for place in places if place["share"] >= LEAST_SHARE]
    return sorted(notable, key=lambda place: -place["share"])[:MOST_PLACES]


def longest_crushes(results: StudyResults, case: Case) -> list[dict[str, Any]]:
    """Of each run that has one."""
    found = [(record.summary["seed"], crushes_in(record.arrays)) for record in results.records(case)]
    return [crushes[0] | {"seed": seed} for seed, crushes in found if crushes]


def crush_sentences(results: StudyResults) -> list[str]:
    found, sentences = [(case, runs) for case in results.study.cases if (runs := crushed(results, case))], []
    for case, runs in found[:MOST_CASES]:
        worst = max(longest_crushes(results, case), key=lambda crush: crush["seconds"])
        sentences.append(
            f'In "{results.study.label(case)}", {runs}. The longest, with seed '
            f"{worst['seed']}, is at {place_of(worst)} for {worst['seconds']:,.0f} s, with up to "
            f"{worst['density']:.1f} people/m². {UNRELIABLE}"
        )
    more = len(found) - MOST_CASES
    return sentences + [f"{more} more cases have runs with a crush: see `crushes` in study.nc."] * (more > 0)


def bottleneck_rows(results: StudyResults) -> list[dict[str, Any]]:
    return [
        place | {"case": results.study.label(case), "seeds": len(case.seeds)}
        for case in first_cases(results, MOST_CASES)[0]
        for place in bottlenecks_of(results, case)
    ]


def queue_figures(results: StudyResults) -> Iterator[Plot]:
    cases, note = first_cases(results, MOST_PANELS)
    marks = [
        {"index": case.index, "case": results.study.label(case), "kind": kind, "share": place.get("share", np.nan)}
        | {"floor": place["floor"] or "", "x": place["x"], "y": place["y"], "flow": place.get("mean_flow", np.nan)}
        for case in cases
        for kind, places in (("bottleneck", bottlenecks_of(results, case)), ("crush", longest_crushes(results, case)))
        for place in places
    ]
    if not marks:
        return
    table = pd.DataFrame(marks)
    shown = list(table.groupby(["index", "floor"], sort=False))[:MOST_PANELS]
    figure, axes = site_panels(results.site(cases[0]), len(shown))
    for panel, ((index, floor), own) in zip(axes, shown, strict=True):
        draw_site(panel, floors_of(results.site(results.study.cases[index]))[floor])
        panel.set_title(wrapped(", ".join(filter(None, [own["case"].iloc[0] * (len(cases) > 1), floor])), 34))
        labelled: list[tuple[float, float]] = []
        for mark in own.query("kind == 'bottleneck'").itertuples():
            style: dict[str, Any] = {"color": colour(1), "alpha": 0.7, "zorder": 6, "label": "bottleneck"}
            panel.plot(mark.x, mark.y, "o", markersize=5 + 11 * mark.share**0.5, **style)
            offset: dict[str, Any] = {"xytext": (0, 9), "textcoords": "offset points", "ha": "center", "zorder": 8}
            if all(math.dist((mark.x, mark.y), other) > LABELS_APART * np.ptp(panel.get_xlim()) for other in labelled):
                panel.annotate(f"{mark.share:.0%}", (mark.x, mark.y), color=INK, **offset)
                labelled.append((mark.x, mark.y))
        if len(crushes := own.query("kind == 'crush'")):
            panel.plot(crushes["x"], crushes["y"], "x", color=CRUSH_COLOUR, zorder=7, label="a run's longest crush")
    legend_below(figure)
    caption = f"A label is that bottleneck's share of the time that people lose in queues.{note}"
    yield Plot("queues", "Where people queue", caption, figure, table.drop(columns="index"))

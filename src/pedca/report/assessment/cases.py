"""Describe the results of one case."""

from dataclasses import replace
from itertools import chain

import numpy as np
import xarray as xr

from pedca.measures.registry import warnings_of_runs
from pedca.report.assessment.document import Report, seconds_text
from pedca.report.captions import BAND
from pedca.report.figures.fire import fire_figures
from pedca.report.figures.maps import maps_of
from pedca.report.figures.theme import Plot, colour, draw_band, draw_published, panels
from pedca.studies.assessment.cases import Assessment
from pedca.studies.design.cases import Case
from pedca.studies.design.words import capitalised
from pedca.studies.execution.results import StudyResults
from pedca.studies.statistics.intervals import mean_of, quantile_of

CLEARED = {"floor_clear_time": "floor", "stair_clear_time": "stair", "group_clear_time": "group"}
MAPS = ("busiest_density", "clear_time")


def _curve(results: StudyResults, case: Case, judged: Assessment, name: str) -> Plot:
    (figure, (panel,)), runs = panels(), results.of(case)
    table = draw_band(panel, results.dataset["time"].values, runs["out"].values, "people out", 0, "time_s")
    draw_published(panel, x=judged["available"], label="available")
    if judged["required"] is not None:
        panel.axvline(judged["required"], color=colour(1), linewidth=1.2, label="required")
    panel.set(xlabel="time from ignition (s)", ylabel="people out", xlim=(0, None), ylim=(0, None))
    return Plot(name, f"Egress curve: {judged['title']}", BAND, figure, table)


def _summary(values: xr.DataArray, share: float) -> list[str]:
    return [seconds_text(mean_of(values).value), seconds_text(quantile_of(values, share).value)]


def _clearance(runs: xr.Dataset, share: float) -> list[list[str]]:
    rows = []
    for variable, kind in (item for item in CLEARED.items() if item[0] in runs):
        (dimension,) = set(runs[variable].dims) - {"seed"}
        for label in runs[dimension].values:
            if (
                not (times := runs[variable].sel({dimension: label})).isnull().all()
                or (runs["status"] != "complete").any()
            ):
                rows.append([str(label), kind, *(["not used", ""] if (times == 0).all() else _summary(times, share))])
    return rows


def _exit_use(runs: xr.Dataset, exits: list[str]) -> list[list[str]]:
    rows = []
    for name in (name for name in exits if "line" in runs.coords and name in runs["line"]):
        people, flows = (
            float(runs["crossings"].sel(line=name).max("time").mean()),
            runs["flow"].sel(line=name).dropna("seed"),
        )
        rows.append(
            [
                name,
                f"{people:,.0f}",
                f"{people / float(runs['people'].max()):.0%}",
                f"{float(flows.mean()):.2f}" if len(flows) else "",
            ]
        )
    return rows


def describe_case(
    report: Report, results: StudyResults, case: Case, judged: Assessment, exits: list[str], share: float
) -> None:
    runs, prefix, title = results.of(case), f"case_{case.index + 1}", judged["title"]
    high = f"Percentile {100 * share:g}"
    report.bullets(map(capitalised, warnings_of_runs(runs)))
    report.figure(_curve(results, case, judged, f"{prefix}_curve"))
    caption = "This is when the last person leaves each, or when a group is out, counted from ignition."
    report.table(
        f"{prefix}_clear",
        f"Clearance: {title}",
        caption,
        ["Name", "Kind", "Mean (s)", f"{high} (s)"],
        _clearance(runs, share),
    )
    caption = "These are means over the runs. The flow is that of the middle 60% of an exit's people."
    header = ["Exit", "People", "Share", "Flow (people/s)"]
    report.table(f"{prefix}_exits", f"Use of each exit: {title}", caption, header, _exit_use(runs, exits))
    worst = {
        "Longest time in one queue (s)": runs["longest_queue_time"],
        "Mean time in congestion (s)": runs["mean_time_in_congestion"],
        "Longest distance walked (m)": runs["longest_distance_walked"],
    }
    rows = [[name, *_summary(values, share)] for name, values in worst.items() if np.isfinite(values).any()]
    caption = "The distance is that of whoever walks farthest in a run, and includes steps to the side in queues."
    report.table(f"{prefix}_worst", f"Queuing and travel: {title}", caption, ["Of a run", "Mean", high], rows)
    rows = [
        [
            capitalised(place["name"]),
            f"{place['people']:,.0f}",
            f"{place['waiting']:,.0f}",
            f"{place['mean_flow']:.2f}",
            f"{place['design_flow']:.2f}",
        ]
        for place in results.bottlenecks(case)
    ]
    header = ["Place", "People", "Mean wait (s)", "Flow (people/s)", "SFPE flow (people/s)"]
    report.table(f"{prefix}_queues", f"Where people queue: {title}", "Up to four places are listed.", header, rows)
    # With one case, the conclusion has shown the fire's maps already.
    of_fire = fire_figures(results, [case]) if len(results.study.cases) > 1 else ()
    for plot in chain(of_fire, maps_of(results, [case], MAPS)):
        report.figure(replace(plot, name=f"{prefix}_{plot.name}", title=f"{plot.title}: {title}"))

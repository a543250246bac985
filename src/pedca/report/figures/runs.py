"""Draw the times, curves and differences that every study gets from its runs."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from pedca.arrays import Floats
from pedca.quantities import with_unit
from pedca.report.captions import BAND, first_cases, unfinished, widened_for
from pedca.report.figures.theme import FAINT, INK, Plot, colour, draw_band, panels, wrapped
from pedca.studies.design.cases import Case
from pedca.studies.execution.results import StudyResults
from pedca.studies.statistics.intervals import mean_of
from pedca.studies.statistics.pooling import mean_egress_times

MOST_ROWS, MOST_CURVES, MOST_PANELS, MOST_DOTS = 40, 10, 6, 300


def draw_rows(panel: Axes, rows: dict[str, Floats], quantity: str, among: int = 1) -> pd.DataFrame:
    """Draw a row for each label, with a dot for each seed, and the mean with its interval."""
    for row, values in enumerate(rows.values()):
        shown, mean = values[:MOST_DOTS], mean_of(values, among)
        spread = (np.arange(len(shown)) * 0.618 % 1 - 0.5) * 0.5 * (len(shown) > 1)
        panel.plot(shown, row + spread, "o", color=colour(0), alpha=0.45, markersize=3.5, markeredgewidth=0)
        panel.plot([mean.low, mean.high], [row, row], color=INK, linewidth=2, solid_capstyle="butt")
        panel.plot(mean.value, row, "|", color=INK, markersize=11, markeredgewidth=1.5)
    panel.set_yticks(range(len(rows)), [wrapped(label, 38) for label in rows])
    panel.set(ylim=(len(rows) - 0.5, -0.5), xlabel=quantity)
    panel.grid(axis="x", color="#eeeeee")
    return pd.concat(pd.DataFrame({"case": label, quantity: values}) for label, values in rows.items())


def rows_plot(name: str, title: str, caption: str, rows: dict[str, Floats], quantity: str, among: int = 1) -> Plot:
    figure, (panel,) = panels(height=0.8 + 0.42 * len(rows))
    caption += f" A dot is a seed; the bar is the mean with its 95% interval. {widened_for(among)}".rstrip()
    return Plot(name, title, caption, figure, draw_rows(panel, rows, quantity, among))


def _row_label(results: StudyResults, case: Case) -> str:
    trouble = unfinished(results, case)
    return results.study.label(case) + (f" ({trouble})" if trouble else "")


def _egress(results: StudyResults) -> Iterator[Plot]:
    cases, note = first_cases(results, MOST_ROWS)
    rows = {_row_label(results, case): results.of(case)["egress_time"].values for case in cases}
    rows = {label: times for label, times in rows.items() if np.isfinite(times).any()}
    if len(rows) < len(cases):
        note += " Cases in which no run finished are left out."
    if rows:
        caption = f"When the last person arrives. A case with an unfinished run has no mean.{note}"
        yield rows_plot("egress_time", "Egress time", caption, rows, "egress time (s)")


def _sweeps(results: StudyResults) -> Iterator[Plot]:
    times = results.dataset["egress_time"]
    for number, key in enumerate({} if results.study.chooses_designs else results.study.sweep, 1):
        if times[key].dtype.kind not in "if" or times.sizes[key] < 2 or times.isnull().all():
            continue
        figure, (panel,) = panels()
        others = {other: 0 for other in results.study.sweep if other != key}
        tables = []
        for index, variant in enumerate(times["variant"].values[:MOST_CURVES]):
            runs = results.dataset[["egress_time", "status"]].sel(variant=variant).isel(others).sortby(key)
            table = mean_egress_times(runs).assign(variant=variant, **{key: runs[key].values})
            panel.plot(table[key], table["value"], "o-", color=colour(index), label=str(variant), markersize=3)
            panel.fill_between(table[key], table["low"], table["high"], color=colour(index), alpha=0.2, linewidth=0)
            tables.append(table.rename(columns={"value": "mean_egress_time_s"}))
        if not pd.concat(tables)["mean_egress_time_s"].notna().any():
            continue
        panel.set(xlabel=with_unit(key, times[key].attrs["units"]), ylabel="mean egress time (s)")
        caption = "Means with 95% intervals. A point is missing where a run did not finish."
        caption += " Other swept keys are at their first value." if others else ""
        yield Plot(f"sweep_{number}", f"Egress time against {key}", caption, figure, pd.concat(tables))


def _differences(results: StudyResults) -> Iterator[Plot]:
    rows = [
        (f"{results.study.label(case)} less {baseline.variant}", difference.by_seed)
        for case, baseline, difference in results.comparisons
        if np.isfinite(difference.estimate.value)
    ]
    if rows:
        caption = "Runs with the same seed are compared. Left of zero is faster."
        quantity = "difference in egress time (s)"
        plot = rows_plot("differences", "Paired differences", caption, dict(rows[:MOST_ROWS]), quantity, len(rows))
        plot.figure.axes[0].axvline(0, color=FAINT, linewidth=1)
        yield plot


def _curves(results: StudyResults, panel: Axes, cases: list[Case], variable: str, **where: str) -> pd.DataFrame:
    times, tables = results.dataset["time"].values, []
    for case in cases:
        by_seed = results.of(case)[variable].sel(where).values
        if np.isfinite(by_seed).any():
            tables.append(draw_band(panel, times, by_seed, results.study.label(case), case.index, "time_s"))
    panel.set(xlabel="time (s)", xlim=(0, None), ylim=(0, None))
    return pd.concat(tables or [pd.DataFrame()]).assign(quantity=variable, **where)


def _people_out(results: StudyResults) -> Iterator[Plot]:
    cases, note = first_cases(results, MOST_CURVES)
    # Times on different sites can differ by orders of magnitude, so each site has its own panel.
    scenarios = list(dict.fromkeys(case.scenario for case in cases))
    figure, axes = panels(len(scenarios), 3)
    tables = []
    for panel, scenario in zip(axes, scenarios, strict=True):
        on_site = [case for case in cases if case.scenario == scenario]
        tables.append(_curves(results, panel, on_site, "out"))
        ends = [float((results.of(case)["steps"] * results.provenance[case.index]["step"]).max()) for case in on_site]
        panel.set(ylabel="people out", xlim=(0, 1.03 * max(ends)))
    yield Plot("people_out", "People out against time", BAND + note, figure, pd.concat(tables))


def _flows(results: StudyResults) -> Iterator[Plot]:
    cases, note = first_cases(results, MOST_ROWS)
    lines = results.names("line")
    rows = {
        f"{line}: {_row_label(results, case)}": results.of(case)["flow"].sel(line=line).values
        for line in lines
        for case in cases
    }
    rows = dict([(label, flows) for label, flows in rows.items() if np.isfinite(flows).any()][:MOST_ROWS])
    if rows:
        caption = f"The flow while the middle 60% of those who cross a line do so.{note}"
        yield rows_plot("flows", "Flow through the lines", caption, rows, "flow (people/s)")


def _areas(results: StudyResults) -> Iterator[Plot]:
    cases, note = first_cases(results, MOST_CURVES)
    areas = results.names("area")[:MOST_PANELS]
    areas = [area for area in areas if results.dataset["speed"].sel(area=area).notnull().any()]
    if areas:
        figure, axes = panels(2 * len(areas), 2, 2.8)
        tables = []
        for row, area in enumerate(areas):
            for panel, variable, unit in zip(axes[2 * row :], ("density", "speed"), ("people/m²", "m/s"), strict=False):
                tables.append(_curves(results, panel, cases, variable, area=area))
                panel.set(ylabel=f"{variable} ({unit})", title=wrapped(str(area), 40))
        yield Plot("areas", "Density and speed in the measured areas", BAND + note, figure, pd.concat(tables))


def run_figures(results: StudyResults) -> Iterator[Plot]:
    for figures in (_egress, _differences, _sweeps, _people_out, _flows, _areas):
        yield from figures(results)

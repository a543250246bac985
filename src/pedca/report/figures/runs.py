"""Draw the times, curves and differences that every study gets from its runs."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
import yaml
from matplotlib.axes import Axes

from pedca.arrays import Floats
from pedca.quantities import with_unit
from pedca.report.captions import BAND, baseline_in_words, first_cases, first_of, lines_shown, unfinished, widened_for
from pedca.report.figures.journeys import journey_figures
from pedca.report.figures.paging import MOST_SHEETS, sheets_of
from pedca.report.figures.theme import FAINT, INK, Plot, colour, draw_band, draw_published, panels, wrapped
from pedca.studies.design.cases import Case
from pedca.studies.design.words import capitalised, key_in_words, name_in_words
from pedca.studies.execution.results import StudyResults
from pedca.studies.statistics.comparisons import MOST_COMPARISONS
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
    dots = f", for the first {MOST_DOTS} seeds" * any(len(values) > MOST_DOTS for values in rows.values())
    caption += f" A dot is a seed{dots}; the bar is the mean with its 95% interval. {widened_for(among)}".rstrip()
    return Plot(name, title, caption, figure, draw_rows(panel, rows, quantity, among))


def _rows_plots(
    name: str, title: str, caption: str, rows: dict[str, Floats], quantity: str, among: int = 1
) -> Iterator[Plot]:
    for sheet in sheets_of(list(rows.items()), MOST_ROWS, "rows"):
        yield sheet.of(rows_plot(name, title, caption, dict(sheet.items), quantity, among))


def _row_label(results: StudyResults, case: Case) -> str:
    trouble = unfinished(results, case)
    return results.title(case) + (f" ({trouble})" if trouble else "")


def _egress(results: StudyResults) -> Iterator[Plot]:
    cases, note = first_cases(results, MOST_ROWS * MOST_SHEETS)
    rows = {_row_label(results, case): results.of(case)["egress_time"].values for case in cases}
    rows = {label: times for label, times in rows.items() if np.isfinite(times).any()}
    if len(rows) < len(cases):
        note += " Cases in which no run finished are left out."
    caption = f"When the last person arrives. A case with an unfinished run has no mean.{note}"
    yield from _rows_plots("egress_time", "Egress time", caption, rows, "egress time (s)")


def _sweeps(results: StudyResults) -> Iterator[Plot]:
    times = results.dataset["egress_time"]
    for number, key in enumerate({} if results.study.chooses_designs else results.study.sweep, 1):
        if times[key].dtype.kind not in "if" or times.sizes[key] < 2 or times.isnull().all():
            continue
        figure, (panel,) = panels()
        others = {other: 0 for other in results.study.sweep if other != key}
        tables, (variants, note) = [], first_of(times["variant"].values.tolist(), MOST_CURVES, "variants")
        for index, variant in enumerate(variants):
            runs = results.dataset[["egress_time", "status"]].sel(variant=variant).isel(others).sortby(key)
            table = mean_egress_times(runs).assign(variant=variant, **{key: runs[key].values})
            label = capitalised(name_in_words(variant)) * (len(variants) > 1)
            panel.plot(table[key], table["value"], "o-", color=colour(index), label=label, markersize=3)
            panel.fill_between(table[key], table["low"], table["high"], color=colour(index), alpha=0.2, linewidth=0)
            tables.append(table.rename(columns={"value": "mean_egress_time_s"}))
        if not pd.concat(tables)["mean_egress_time_s"].notna().any():
            continue
        panel.set(xlabel=with_unit(key_in_words(key), results.units[key]), ylabel="mean egress time (s)")
        caption = f"Means with 95% intervals. A point is missing where a run did not finish.{note}"
        caption += " Other swept keys are at their first value." if others else ""
        yield Plot(f"sweep_{number}", f"Egress time against {key_in_words(key)}", caption, figure, pd.concat(tables))


def _differences(results: StudyResults) -> Iterator[Plot]:
    rows = {
        f"{results.title(each.case)}, against {baseline_in_words(results, each)}": each.difference.by_seed
        for each in results.comparisons
        if np.isfinite(each.difference.estimate.value)
    }
    caption, quantity = "Runs with the same seed are compared. Left of zero is faster.", "difference in egress time (s)"
    caption += " Comparisons with an unfinished run are left out." * (len(rows) < len(results.comparisons))
    caption += f" Only the first {MOST_COMPARISONS} comparisons are made." * (
        len(results.comparisons) == MOST_COMPARISONS
    )
    for plot in _rows_plots("differences", "Paired differences", caption, rows, quantity, len(rows)):
        plot.figure.axes[0].axvline(0, color=FAINT, linewidth=1)
        yield plot


def _curves(results: StudyResults, panel: Axes, cases: Sequence[Case], variable: str, **where: str) -> pd.DataFrame:
    times, tables = results.dataset["time"].values, []
    for case in cases:
        by_seed = results.of(case)[variable].sel(where).values
        if np.isfinite(by_seed).any():
            tables.append(draw_band(panel, times, by_seed, results.title(case), case.index, "time_s"))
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
    cases, note = first_cases(results, MOST_ROWS * MOST_SHEETS)
    lines, left_out = lines_shown(results)
    flows = {
        f"{name_in_words(line)}: {_row_label(results, case)}": results.of(case)["flow"].sel(line=line).values
        for line in lines
        for case in cases
    }
    rows = {label: values for label, values in flows.items() if np.isfinite(values).any()}
    caption = f"The flow while the middle 60% of those who cross a line do so.{note}{left_out}"
    caption += " A line that too few cross is left out." * (len(rows) < len(flows))
    yield from _rows_plots("flows", "Flow through the lines", caption, rows, "flow (people/s)")


def _areas(results: StudyResults) -> Iterator[Plot]:
    cases, note = first_cases(results, MOST_CURVES)
    areas = [area for area in results.names("area") if results.dataset["speed"].sel(area=area).notnull().any()]
    note += " An area that nobody enters is left out." * (len(areas) < len(results.names("area")))
    limits = {yaml.safe_load(results.provenance[case.index]["scenario"])["measure"]["crush"] for case in cases if areas}
    if has_limit := len(limits) == 1 and bool((results.dataset["crushes"] > 0).any()):
        note += " A crush takes only 4 m² above the limit, so it can occur while a larger area's mean stays below it."
    for sheet in sheets_of(areas, MOST_PANELS, "areas"):
        figure, axes = panels(2 * len(sheet.items), 2, 2.8)
        tables = []
        for row, area in enumerate(sheet.items):
            for panel, variable, unit in zip(axes[2 * row :], ("density", "speed"), ("people/m²", "m/s"), strict=False):
                tables.append(_curves(results, panel, cases, variable, area=area))
                panel.set(ylabel=f"{variable} ({unit})", title=wrapped(name_in_words(area), 40))
            if has_limit:
                draw_published(axes[2 * row], y=min(limits), label="limit for a crush")
                axes[2 * row].set_ylim(top=max(axes[2 * row].get_ylim()[1], 1.05 * min(limits)))
        yield sheet.of(Plot("areas", "Density and speed in the measured areas", BAND + note, figure, pd.concat(tables)))


def run_figures(results: StudyResults) -> Iterator[Plot]:
    for figures in (_sweeps, _egress, _differences, _people_out, _flows, _areas, journey_figures):
        yield from figures(results)

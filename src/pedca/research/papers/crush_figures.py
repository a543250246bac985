"""Draw the figures that the hall and the underpass share."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from pedca.report.captions import BAND
from pedca.report.figures.runs import draw_rows
from pedca.report.figures.theme import FAINT, INK, Plot, colour, draw_band, draw_published, panels
from pedca.research.claims.readings import reading_text
from pedca.research.claims.verdicts import Evidence
from pedca.research.papers.belt_runs import CALIBRATED_PAIR, PAIR, SERIES_STEPS, Pair, best_first, pairs_in
from pedca.research.papers.crush import COUNTS
from pedca.studies.design.cases import Case
from pedca.studies.execution.results import StudyResults
from pedca.studies.statistics.intervals import Estimate, mean_of

Marks = dict[tuple[str, str], tuple[list[float], list[float]]]
"""Each variant and quantity has the paper's steps and values."""
Levels = dict[str, tuple[str, float | None]]
"""Each quantity has a label, and the paper's value with belts."""
BEST = "best reading (fitted)"


def best_cases(results: StudyResults, evidence: Evidence) -> tuple[list[Case], str]:
    """Return the best reading's cases without and with belts, and a sentence which says that the reading is fitted."""
    (best,) = pairs_in(evidence["best_runs"])
    note = f" The best reading is fitted: it was chosen as the nearest to the paper ({reading_text(best.reading)})."
    return [results.case(variant, reading=best.reading) for variant in PAIR], note if best.reading else ""


def series_plot(evidence: Evidence, quantities: dict[str, str], marks: Marks, caption: str) -> Plot:
    """Draw the measured area against the step, with a row for each quantity and columns without and with belts."""
    figure, axes = panels(2 * len(quantities), 2, 2.3, sharex=True, sharey="row")
    all_curves, best_curves = (evidence[name].groupby(["variant", "quantity"]) for name in ("series", "best_series"))
    for column, variant in enumerate(PAIR):
        for panel, (name, label) in zip(axes[column::2], quantities.items(), strict=True):
            others = all_curves.get_group((variant, name)).pivot(index="step", columns="reading", values="median")
            best = best_curves.get_group((variant, name))
            if len(evidence["series"]["reading"].unique()) > 1:
                panel.plot(others, color=FAINT, lw=0.4, alpha=0.8 if others.shape[1] < 10 else 0.35, rasterized=True)
                panel.plot([], [], color=FAINT, linewidth=0.8, label="each other reading")
            panel.fill_between(best["step"], best["p05"], best["p95"], color=colour(0), alpha=0.25, lw=0, zorder=3)
            panel.plot(best["step"], best["median"], color=colour(0), linewidth=1.4, label=BEST, zorder=4)
            if (variant, name) in marks:
                panel.plot(*marks[variant, name], "D--", color=INK, lw=1, markersize=4, label="published", zorder=5)
            panel.set(xlabel="step (1/3 s)", ylabel=label, xlim=(0, SERIES_STEPS))
            panel.label_outer()
        axes[column].set_title("without belts" if variant == "open" else "with belts")
    table = pd.concat([evidence["best_series"].assign(best=True), evidence["series"].assign(best=False)])
    return Plot("series", "Density and speed against time", f"{caption} {BAND}", figure, table)


def exposure_plot(evidence: Evidence, published: dict[int, int], limit: float, note: str) -> Plot:
    figure, axes = panels(len(COUNTS))
    steps, tables = np.array(list(published), float), []
    (best,) = pairs_in(evidence["best_runs"])
    for panel, (kind, label) in zip(axes, COUNTS.items(), strict=True):
        for index, (name, runs) in enumerate((("without belts", best.plain), ("with belts", best.belted))):
            by_seed = runs[[f"{kind}_{step}" for step in published]].to_numpy()
            tables.append(draw_band(panel, steps, by_seed, name, index, "step").assign(quantity=label))
        panel.plot(steps, list(published.values()), "D--", color=INK, linewidth=1, label="published, without belts")
        panel.set(xlabel="step (1/3 s)", ylabel=label, xticks=steps)
    caption = (
        f"Three ways to count what the paper calls casualties, above {limit:g} people/m². All are exposure, and none "
        f"predicts injuries.{note} {BAND}"
    )
    return Plot("exposure", "Exposure", caption, figure, pd.concat(tables))


def _draw_layouts(panel: Axes, estimates: list[tuple[str, str, Estimate]], best: tuple[str, str] | None) -> None:
    """Draw the estimates, with a colour for each series and a column for each layout."""
    series, layouts = (list(dict.fromkeys(str(row[part]) for row in estimates)) for part in range(2))
    for index, name in enumerate(series):
        points = [(layouts.index(layout), *estimate[:3]) for each, layout, estimate in estimates if each == name]
        column, value, low, high = np.array(points).T
        column += 0.16 * (index - (len(series) - 1) / 2)
        panel.vlines(column, low, high, color=colour(index), linewidth=1)
        panel.plot(column, value, "osv^"[index % 4], color=colour(index), markersize=3.5, label=name or None)
        if best and best[0] == name:
            place = [layout for each, layout, _ in estimates if each == name].index(best[1])
            panel.plot(column[place], value[place], "o", color=INK, fillstyle="none", markersize=10, label=BEST)
    panel.set_xticks(range(len(layouts)), layouts, rotation=90 * (sum(map(len, layouts)) > 60), fontsize=8)
    panel.grid(axis="x", color="#f2f2f2")


def _layouts_plot(
    name: str, title: str, caption: str, pairs: list[Pair], levels: Levels, effects: dict[str, str], best: Pair | None
) -> Plot:
    """Draw the results with belts, and the changes that belts make. With `best`, the first family is the series."""

    def place(pair: Pair) -> tuple[str, str]:
        choices = list(pair.reading.values())
        series = choices.pop(0) if best and len(choices) > 1 else ""
        return series, ", ".join(choices) or "with belts"

    figure, axes = panels(len(levels) + len(effects), 1, 1.5, sharex=True)
    figure.set_figheight(figure.get_figheight() + 0.8)
    rows = []
    quantities = [(quantity, label, published, False) for quantity, (label, published) in levels.items()]
    quantities += [(quantity, f"change in\n{label}", None, True) for quantity, label in effects.items()]
    for panel, (quantity, label, published, is_change) in zip(axes, quantities, strict=True):
        estimates = [
            (*place(pair), mean_of(pair.effect(quantity) if is_change else pair.belted[quantity])) for pair in pairs
        ]
        _draw_layouts(panel, estimates, place(best) if best and best.reading else None)
        if is_change:
            panel.axhline(0, color=FAINT, linewidth=1)
        elif best is None:
            panel.axhline(pairs[0].plain[quantity].mean(), color=FAINT, linewidth=1, label="without belts")
        draw_published(panel, y=published)
        panel.set_ylabel(label, fontsize=8)
        rows += [(label.replace("\n", " "), series, layout, *estimate) for series, layout, estimate in estimates]
    axes[-1].set_xlabel(", ".join(list(pairs[0].reading)[best is not None and len(pairs[0].reading) > 1 :]))
    caption += (
        " A change is with belts less without, seed by seed. Bars are 95% intervals; a run that locks has no time."
    )
    table = pd.DataFrame(rows, columns=["quantity", "series", "layout", "mean", "low", "high", "seeds"])
    return Plot(name, title, caption, figure, table)


def _sensitivity_plot(pair: Pair, effects: dict[str, str], note: str) -> Plot:
    figure, axes = panels(len(effects), height=5.3, sharey=True)
    tables = []
    for panel, (quantity, label) in zip(axes, effects.items(), strict=True):
        rows = {str(name): runs.to_numpy() for name, runs in pair.effect(quantity).groupby("unknowns", sort=False)}
        table = draw_rows(panel, rows, label)
        panel.axvline(0, color=FAINT, linewidth=1)
        tables.append(table.rename(columns={label: "difference"}).assign(quantity=label.replace("\n", " ")))
    caption = (
        f"Each unknown is moved down and up in turn.{note} A dot is with belts less without, for one seed, and is "
        "missing where a run did not finish. Bars are means with 95% intervals."
    )
    return Plot("unknowns", "How the effect of belts moves with the unknowns", caption, figure, pd.concat(tables))


def belt_figures(
    evidence: Evidence, levels: Levels, effects: dict[str, str], claimed: str, note: str
) -> Iterator[Plot]:
    best = best_first(evidence)[0]
    pairs = [best if pair.reading == best.reading else pair for pair in pairs_in(evidence["runs"])]
    yield _layouts_plot("belts", "Belts against no belts", claimed + note, pairs, levels, effects, best)
    if calibrated := pairs_in(evidence["runs"], CALIBRATED_PAIR):
        caption = "The same belts in the crowd model at its laboratory pace, which has no falls."
        yield _layouts_plot(
            "calibrated", "What our calibrated model makes of the belts", caption, calibrated, levels, effects, None
        )
    yield _sensitivity_plot(pairs_in(evidence["sensitivity"])[0], effects, note)

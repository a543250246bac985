"""The figures that the hall and the underpass share."""

import numpy as np
import pandas as pd

from pedca.papers.crush import belts_effect, of_variant
from pedca.report.run_figures import BAND, draw_rows
from pedca.report.theme import FAINT, INK, Plot, draw_band, legend_below, panels
from pedca.studies.results import StudyResults

Marks = dict[tuple[str, str], tuple[list[float], list[float]]]
"""By variant and quantity, the paper's steps and values."""


def effects_plot(name: str, title: str, caption: str, effects: dict[str, dict[str, pd.Series]]) -> Plot:
    """A panel for each quantity, and in it a row for each paired difference."""
    rows = len(next(iter(effects.values())))
    figure, axes = panels(len(effects), height=0.9 + 0.34 * rows, sharey=True)
    tables = []
    for panel, (quantity, differences) in zip(axes, effects.items(), strict=True):
        table = draw_rows(panel, {label: values.to_numpy() for label, values in differences.items()}, quantity)
        panel.axvline(0, color=FAINT, linewidth=1)
        tables.append(table.rename(columns={quantity: "difference"}).assign(quantity=quantity.replace("\n", " ")))
    caption += " Each dot is with belts less without, for one seed; bars are means with 95% intervals."
    return Plot(name, title, caption, figure, pd.concat(tables))


def sensitivity_plot(runs: pd.DataFrame, quantities: dict[str, str]) -> Plot:
    effects = {
        label: {
            str(unknowns): values for unknowns, values in belts_effect(runs, quantity).groupby("unknowns", sort=False)
        }
        for quantity, label in quantities.items()
    }
    caption = "Each unknown is moved down and up in turn. A dot is missing where a run did not finish."
    return effects_plot("unknowns", "How the effect of belts moves with the unknowns", caption, effects)


def series_plot(results: StudyResults, quantities: dict[str, str], steps: int, marks: Marks, caption: str) -> Plot:
    """The measured area against the step: a row for each quantity, and a column without and with belts."""
    figure, axes = panels(2 * len(quantities), 2, 2.3, sharex=True, sharey="row")
    tables = []
    for column, variant in enumerate(("open", "belts")):
        records = list(results.records(results.case(variant)))
        for panel, (name, label) in zip(axes[column::2], quantities.items(), strict=True):
            series = [np.pad(each.arrays[name][:, 0], (0, steps), constant_values=np.nan)[:steps] for each in records]
            tables.append(
                draw_band(panel, np.arange(steps, dtype=float), np.array(series), "ours", 0).assign(
                    quantity=name, variant=variant
                )
            )
            if (variant, name) in marks:
                panel.plot(*marks[variant, name], "D--", color=INK, linewidth=1, markersize=4, label="published")
            panel.set(xlabel="step (1/3 s)", ylabel=label, xlim=(0, steps))
            panel.label_outer()
        axes[column].set_title("without belts" if variant == "open" else "with belts")
    legend_below(figure)
    return Plot(
        "series",
        "Density and speed against time",
        f"{caption} {BAND}",
        figure,
        pd.concat(tables).rename(columns={"x": "step"}),
    )


def exposure_plot(runs: pd.DataFrame, published: dict[int, int], limit: float) -> Plot:
    figure, axes = panels(2)
    steps = np.array(list(published), float)
    tables = []
    for panel, kind, label in zip(
        axes, ("steps_above", "exposed"), ("steps above the limit", "people exposed"), strict=True
    ):
        for index, variant in enumerate(("open", "belts")):
            by_seed = of_variant(runs, variant)[[f"{kind}_{step}" for step in published]].to_numpy()
            tables.append(draw_band(panel, steps, by_seed, variant, index).assign(quantity=label))
        panel.plot(steps, list(published.values()), "D--", color=INK, linewidth=1, label="published, without belts")
        panel.set(xlabel="step (1/3 s)", ylabel=label, xticks=steps)
    legend_below(figure)
    caption = (
        f"Two ways to count what the paper calls casualties, above {limit:g} people/m². Both are exposure, not "
        f"injuries. {BAND}"
    )
    return Plot("exposure", "Exposure", caption, figure, pd.concat(tables).rename(columns={"x": "step"}))

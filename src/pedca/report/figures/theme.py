"""Give all figures one look."""

import math
import re
import textwrap
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pedca.arrays import Floats
from pedca.studies.statistics.pooling import band_of

PALETTE = sns.color_palette("colorblind")
INK, FAINT, CRUSH_COLOUR = "#222222", "#8a8a8a", "#d7301f"
WIDTH, DPI = 8.0, 150  # The width is in inches.
THEME = {
    "text.parse_math": False,  # A "$" in a user's name is not a formula.
    "svg.hashsalt": "pedca",
    "savefig.dpi": DPI,
    "axes.titley": 1.0,  # Otherwise each title would measure its panel's tick labels whenever it is drawn.
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 8),
    "legend.frameon": False,
}


@dataclass(frozen=True)
class Plot:
    name: str
    title: str
    caption: str
    """The caption says what to see in the figure."""
    figure: Figure
    data: pd.DataFrame
    legend_columns: int = 3
    reading: str = ""
    """This sentence says which reading of a paper the figure shows, if the study has several."""


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    caption: str
    header: list[str]
    rows: list[list[Any]]


def verdict_of(passes: bool) -> str:
    return "passes" if passes else "fails"


def colour(index: int) -> Any:
    return PALETTE[index % len(PALETTE)]


def new_figure(height: float) -> Figure:
    """Make a figure. The theme is set here, since setting it on import would restyle a user's own figures."""
    sns.set_theme("paper", "ticks", PALETTE, font="DejaVu Sans", font_scale=1.1, rc=THEME)
    return Figure((WIDTH, height), layout="constrained")


def panels(count: int = 1, columns: int | None = None, height: float = 3.2, **shared: Any) -> tuple[Figure, list[Axes]]:
    """Make a figure with exactly this many panels, each `height` inches high."""
    columns = min(count, columns or count)
    rows = math.ceil(count / columns)
    figure = new_figure(height * rows + 0.3)
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).ravel())
    for index in range(count, len(axes)):
        axes[index].remove()
        axes[index - columns].tick_params(labelbottom=True)
    for panel in axes[:count]:
        panel.spines[["top", "right"]].set_visible(False)
    return figure, axes[:count]


def wrapped(text: str, width: int = 28) -> str:
    """Break the text into lines, but never between a number and its unit."""
    joined = re.sub(r"(?<=\d) (?=(m|s|m/s)\b)", "\N{NO-BREAK SPACE}", text)
    return textwrap.fill(joined, width, max_lines=3, placeholder="...").replace("\N{NO-BREAK SPACE}", " ")


def legend_below(figure: Figure, columns: int = 3) -> None:
    """Add one legend for all panels, with each label once."""
    artists: list[Any] = []
    for panel in figure.axes:
        artists += [*panel.lines, *panel.collections, *panel.patches, *panel.containers]
    entries = {
        label: artist
        for artist in artists
        if (label := wrapped(str(artist.get_label()), 96 // columns))
        and not label.startswith(("_child", "_nolegend", "_container"))
    }
    if entries:
        figure.set_figheight(figure.get_figheight() + 0.18 * ((len(entries) - 1) // columns))
        figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=min(columns, len(entries)))


def draw_published(panel: Axes, *, x: float | None = None, y: float | None = None, label: str = "published") -> None:
    style: dict[str, Any] = {"color": INK, "linestyle": "--", "linewidth": 1, "label": label}
    if x is not None:
        panel.axvline(x, **style)
    if y is not None:
        panel.axhline(y, **style)


def draw_band(panel: Axes, x: Floats, by_seed: Floats, label: str, index: int, x_name: str = "x") -> pd.DataFrame:
    """Draw the median over the seeds with a band from the 5th to the 95th percentile, and return their table."""
    band, dashes = band_of(by_seed), ("-", "--", ":")[index // len(PALETTE) % 3]
    panel.plot(x, band["median"], color=colour(index), label=label, linewidth=1.4, linestyle=dashes)
    is_known = list(np.isfinite(band["median"]))
    panel.fill_between(x, band["p05"], band["p95"], where=is_known, color=colour(index), alpha=0.2, linewidth=0)
    return pd.DataFrame({"series": label, x_name: x}).join(band)


def draw_runs(panel: Axes, runs: pd.DataFrame, x: str, y: str, label: str, index: int) -> pd.DataFrame:
    """Draw the band of the column `y` against the column `x`, from a table with a row for each run."""
    by_seed = runs.pivot(index="seed", columns=x, values=y)
    return draw_band(panel, by_seed.columns.to_numpy(), by_seed.to_numpy(), label, index, x)

"""Draw the maps of a fire's margin: the time that is available, the time that is needed, and their difference."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib import colormaps
from matplotlib.colors import ListedColormap

from pedca.measures.fire import LATER_THAN_THE_DATA, NEVER_CLEAR
from pedca.report.figures.maps import MOST_PANELS, FloorPanel, case_panels, floor_panels
from pedca.report.figures.paging import sheets_of
from pedca.report.figures.site import draw_map, draw_site, map_table
from pedca.report.figures.theme import INK, Plot, wrapped
from pedca.studies.design.cases import Case
from pedca.studies.execution.results import StudyResults

LABELS = {
    "time_margin": (
        "The margin",
        "The available time less the time until clear. In red tiles people are too late. White tiles are not used.",
    ),
    "available_time": ("Available time", "When any point of each tile first reaches one of the fire's limits."),
    "clear_time": ("Time until clear", "When the last person leaves each tile. White tiles are not used."),
}
# No scale has the colour of its own infinite values.
LATER = (LATER_THAN_THE_DATA, "#a6dba0")
KEYED = {
    "time_margin": {np.inf: LATER, -np.inf: (NEVER_CLEAR, "#000000")},
    "available_time": {np.inf: LATER},
    "clear_time": {np.inf: (NEVER_CLEAR, "#d7301f")},
}
# The colours jump at 0, so that a tile that only just fails does not look like one that only just passes.
DIVERGING = ListedColormap(
    np.vstack([colormaps["Reds"](np.linspace(0.9, 0.3, 128)), colormaps["Blues"](np.linspace(0.15, 0.8, 128))])
)
Shown = Sequence[tuple[FloorPanel, xr.Dataset]]


def _values(maps: xr.Dataset, variable: str) -> np.ndarray:
    return (maps[variable] if variable == "available_time" else maps[variable].where(maps["clear_time"] > 0)).values


def _style(variable: str, shown: Shown) -> dict[str, Any]:
    values = np.concatenate([_values(maps, variable).ravel() for _, maps in shown])
    finite = values[np.isfinite(values)]
    if variable != "time_margin":
        return {"cmap": "mako_r" if variable == "clear_time" else "magma", "vmin": 0, "vmax": finite.max(initial=1)}
    # Large margins would leave the failing tiles, which matter most, too pale to see.
    reach = max(-finite.min(initial=0), min(finite.max(initial=1), 60))
    return {"cmap": DIVERGING, "vmin": -reach, "vmax": reach}


def _map(results: StudyResults, variable: str, shown: Shown, style: dict[str, Any], note: str) -> Plot:
    (title, caption), tables, is_beyond = LABELS[variable], [], False
    figure, axes = case_panels(results, shown[0][0].case, len(shown))
    for panel, ((case, name, label, floor), maps) in zip(axes, shown, strict=True):
        x, y, values = maps["x"].values, maps["y"].values, _values(maps, variable)
        draw_site(panel, floor)
        image = draw_map(panel, x, y, finite := np.where(np.isfinite(values), values, np.nan), **style)
        is_beyond |= bool((finite > style["vmax"]).any())
        for value, (words, colour) in KEYED[variable].items():
            if (values == value).any():
                draw_map(panel, x, y, np.where(values == value, 1, np.nan), cmap=ListedColormap([colour]))
                panel.plot([], [], "s", color=colour, markersize=9, label=words)
        least = np.isclose(values, maps["least_margin"].item(), atol=1e-3) & np.isfinite(values)
        for row, column in np.argwhere(least)[:1] if variable == "time_margin" else ():
            ring: dict[str, Any] = {"markerfacecolor": "none", "markersize": 12, "markeredgewidth": 1.5, "zorder": 9}
            panel.plot(x[column], y[row], "o", color=INK, label="the least margin", **ring)
        panel.set_title(wrapped(label, 30))
        place = {"case": results.title(case)} | ({"floor": name} if name else {})
        tables.append(map_table(x, y, values, variable).assign(**place))
    quantity = f"{title.lower().removeprefix('the ')} (s)"
    figure.colorbar(image, ax=axes, label=quantity, shrink=0.7, aspect=25, extend="max" if is_beyond else "neither")
    if variable != "available_time":
        ranks = dict.fromkeys("{rank} of {runs}".format(**maps["clear_time"].attrs) for _, maps in shown)
        caption += f" Each tile has the time until clear of rank {' or '.join(ranks)} runs, counted from the earliest."
    return Plot(f"fire_{variable}", title, caption + note, figure, pd.concat(tables))


def fire_figures(results: StudyResults, cases: Sequence[Case], note: str = "") -> Iterator[Plot]:
    maps = {case.index: results.maps(case) for case in cases if results.has_fire(case) and results.has_maps(case)}
    panels = floor_panels(results, [case for case in cases if case.index in maps])
    shown = [(panel, maps[panel.case.index].sel({"floor": panel.name} if panel.name else {})) for panel in panels]
    for variable in LABELS:
        for sheet in sheets_of(shown, MOST_PANELS, "panels"):
            yield sheet.of(_map(results, variable, sheet.items, _style(variable, shown), note))

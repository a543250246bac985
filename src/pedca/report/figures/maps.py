"""Draw every study's plan, and the maps of the crowd on it."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure

from pedca.measures.maps import SERVICE_LEVELS
from pedca.report.captions import first_cases
from pedca.report.figures.site import draw_map, draw_site, map_table, site_panels
from pedca.report.figures.theme import Plot, wrapped
from pedca.report.floors import SiteDescription, floors_of
from pedca.studies.design.cases import Case
from pedca.studies.execution.results import StudyResults

MOST_MAPS, MOST_PANELS = 6, 12
MAP_LABELS = {
    "mean_density": ("Mean density", "people/m²", "Density over the whole run."),
    "busiest_density": (
        "Level of service",
        "Fruin's level for walkways",
        "Each tile's level in its busiest interval, from A (free walking) to F (over 2.15 people/m², shuffling).",
    ),
    "congested_time": ("Time in congestion", "s", "How long each tile is above the density of congestion."),
    "clear_time": ("Time until clear", "s", "When the last person leaves each tile."),
    "peak_load": ("Load from pushing", "people at full push", "The most that one body bears in each tile."),
}
NEVER = ListedColormap(["#d7301f"])


def _titled(results: StudyResults, cases: list[Case]) -> list[tuple[Case, str, str, SiteDescription]]:
    """Return the case, the floor's name, a title and the floor, for each floor of each case."""
    return [
        (case, name, ", ".join(filter(None, [results.study.label(case) * (len(cases) > 1), name])), floor)
        for case in cases
        for name, floor in floors_of(results.site(case)).items()
    ]


def _panels(results: StudyResults, case: Case, count: int) -> tuple[Figure, list[Axes]]:
    """Make the panels. Several cases of a building with two or three floors get a row each."""
    site, count = results.site(case), min(count, MOST_PANELS)
    floors = len(floors_of(site))
    return site_panels(site, count, columns=floors if floors in (2, 3) and count > floors else None)


def _sites(results: StudyResults) -> Plot:
    distinct = {results.provenance[case.index]["site"]: case for case in reversed(results.study.cases)}
    cases = sorted(distinct.values(), key=lambda case: case.index)[:MOST_MAPS]
    floors, rows = _titled(results, cases), []
    figure, axes = _panels(results, cases[0], len(floors))
    for panel, (_, _, title, floor) in zip(axes, floors, strict=False):
        draw_site(panel, floor, areas=True)
        panel.set_title(wrapped(title, 34))
    for case, name, _, floor in floors:
        shapes = {"walkable": floor["walkable"]} | floor["areas"]
        rows += [(results.study.label(case), name, *shape) for shape in shapes.items()]
    caption = (
        "White is walkable. Starts are blue, goals green, gates orange, stops yellow, and what is measured is pink."
    )
    caption += " Arrows point down the stairs." * bool(floors[0][1]) + _cut_short(len(floors))
    return Plot("site", "The site", caption, figure, pd.DataFrame(rows, columns=["case", "floor", "shape", "wkt"]))


def _cut_short(panels: int) -> str:
    return f" The first {MOST_PANELS} of {panels} panels are drawn; the CSV has all." if panels > MOST_PANELS else ""


def _style(variable: str, highest: float) -> dict[str, Any]:
    if variable == "busiest_density":
        colours = ListedColormap(sns.color_palette("rocket_r", 6))
        return {"cmap": colours, "norm": BoundaryNorm([0, *SERVICE_LEVELS, 100], 6)}
    return {"cmap": "mako_r" if variable == "clear_time" else "rocket_r", "vmin": 0, "vmax": highest}


def map_figures(results: StudyResults) -> Iterator[Plot]:
    yield _sites(results)
    cases, note = first_cases(results, MOST_MAPS)
    maps, panels = {case.index: results.maps(case) for case in cases}, _titled(results, cases)
    for variable, (title, unit, caption) in MAP_LABELS.items():
        floors = [floor for floor in panels if variable in maps[floor[0].index]]
        grids = [maps[case.index][variable].sel({"floor": name} if name else {}) for case, name, _, _ in floors]
        grids = [grid.where(grid > 0) for grid in grids]
        shown = [(*floor, grid) for floor, grid in zip(floors, grids, strict=True) if grid.notnull().any()]
        if not shown:
            continue
        caption += " Maps that are at zero everywhere are left out." * (len(shown) < len(floors))
        caption += _cut_short(len(shown))
        if any(np.isinf(grid).any() for *_, grid in shown):
            caption += " Red tiles still held someone at the end of at least one run."
        style = _style(variable, max(grid.values[np.isfinite(grid.values)].max(initial=0) for *_, grid in shown) or 1)
        figure, axes = _panels(results, cases[0], len(shown))
        for panel, (_, _, label, floor, grid) in zip(axes, shown, strict=False):
            draw_site(panel, floor)
            image = draw_map(panel, grid["x"].values, grid["y"].values, grid.values, **style)
            if np.isinf(grid).any():
                draw_map(panel, grid["x"].values, grid["y"].values, np.where(np.isinf(grid), 1, np.nan), cmap=NEVER)
            panel.set_title(wrapped(label, 30))
        tables = [
            map_table(grid["x"].values, grid["y"].values, grid.values, variable).assign(
                case=results.study.label(case), **({"floor": name} if name else {})
            )
            for case, name, _, _, grid in shown
        ]
        scale = figure.colorbar(image, ax=axes, label=unit, shrink=0.7, aspect=25)
        if variable == "busiest_density":
            edges = np.array([0, *SERVICE_LEVELS, 100])
            scale.set_ticks(list((edges[1:] + edges[:-1]) / 2), labels=list("ABCDEF"))
            scale.minorticks_off()
        name = "level_of_service" if variable == "busiest_density" else variable
        caption += f" Means over the seeds; white tiles are at zero.{note}"
        yield Plot(name, title, caption, figure, pd.concat(tables))

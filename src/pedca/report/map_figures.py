"""The figures that every study gets of its site: the plan, and maps of the crowd on it."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.colors import BoundaryNorm, ListedColormap

from pedca.measures.maps import SERVICE_LEVELS
from pedca.report.run_figures import first_cases
from pedca.report.site_plot import draw_map, draw_site, map_table, site_panels
from pedca.report.theme import Plot, wrapped
from pedca.studies.results import StudyResults

MOST_MAPS = 6
MAPS = {
    "mean_density": ("Mean density", "people/m²", "Density over the whole run."),
    "busiest_density": (
        "Level of service",
        "Fruin's level for walkways",
        "Each tile's level in its busiest interval, from A (free walking) to F (over 2.15 people/m², shuffling).",
    ),
    "congested_time": ("Time in congestion", "s", "How long each tile is above the density of congestion."),
    "clear_time": ("Time until clear", "s", "When the last person leaves each tile. One that never clears is blank."),
}


def _sites(results: StudyResults) -> Plot:
    distinct = {results.provenance[case.index]["site"]: case for case in reversed(results.study.cases)}
    cases = sorted(distinct.values(), key=lambda case: case.index)[:MOST_MAPS]
    figure, axes = site_panels(results.site(cases[0]), len(cases))
    rows = []
    for panel, case in zip(axes, cases, strict=True):
        site, label = results.site(case), results.study.label(case)
        draw_site(panel, site, areas=True)
        panel.set_title(wrapped(label, 34) if len(cases) > 1 else "")
        rows += [(label, name, shape) for name, shape in ({"walkable": site["walkable"]} | site["areas"]).items()]
    caption = "White is walkable. Starts are blue, goals green, gates orange, and what is measured is pink."
    return Plot("site", "The site", caption, figure, pd.DataFrame(rows, columns=["case", "shape", "wkt"]))


def _style(variable: str, highest: float) -> dict[str, Any]:
    if variable == "busiest_density":
        colours = ListedColormap(sns.color_palette("rocket_r", 6))
        return {"cmap": colours, "norm": BoundaryNorm([0, *SERVICE_LEVELS, 100], 6)}
    return {"cmap": "mako_r" if variable == "clear_time" else "rocket_r", "vmin": 0, "vmax": highest}


def map_figures(results: StudyResults) -> Iterator[Plot]:
    yield _sites(results)
    cases, note = first_cases(results, MOST_MAPS)
    maps = [results.maps(case) for case in cases]
    for variable, (title, unit, caption) in MAPS.items():
        grids = [each[variable].where((each[variable] > 0) & np.isfinite(each[variable])) for each in maps]
        shown = [(case, grid) for case, grid in zip(cases, grids, strict=True) if grid.notnull().any()]
        if not shown:
            continue
        if len(shown) < len(cases):
            caption += " Cases that are at zero everywhere are left out."
        highest = max(float(grid.max()) for _, grid in shown)
        figure, axes = site_panels(results.site(cases[0]), len(shown))
        tables = []
        for panel, (case, tiles) in zip(axes, shown, strict=True):
            grid = tiles.values
            draw_site(panel, results.site(case))
            image = draw_map(panel, tiles["x"].values, tiles["y"].values, grid, **_style(variable, highest))
            panel.set_title(wrapped(results.study.label(case), 30) if len(cases) > 1 else "")
            tables.append(
                map_table(tiles["x"].values, tiles["y"].values, grid, variable).assign(case=results.study.label(case))
            )
        scale = figure.colorbar(image, ax=axes, label=unit, shrink=0.7, aspect=25)
        if variable == "busiest_density":
            edges = np.array([0, *SERVICE_LEVELS, 100])
            scale.set_ticks(list((edges[1:] + edges[:-1]) / 2), labels=list("ABCDEF"))
            scale.minorticks_off()
        name = "level_of_service" if variable == "busiest_density" else variable
        yield Plot(
            name, title, f"{caption} Means over the seeds; white tiles are at zero.{note}", figure, pd.concat(tables)
        )

"""Draw every study's plan, and the maps of the crowd on it."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from pedca.measures.service import scales_in_words
from pedca.report.captions import first_cases, first_of
from pedca.report.figures.paging import sheets_of
from pedca.report.figures.service import LEVEL_LABEL, draw_levels, label_levels
from pedca.report.figures.site import draw_map, draw_site, map_table, site_panels
from pedca.report.figures.theme import Plot, wrapped
from pedca.report.floors import SiteDescription, floors_of
from pedca.studies.design.cases import Case
from pedca.studies.design.words import name_in_words
from pedca.studies.execution.results import StudyResults

MOST_MAPS, MOST_PANELS = 6, 12
MAP_LABELS = {
    "mean_density": ("Mean density", "people/m²", "Density over the whole run."),
    "busiest_density": (
        "Level of service",
        LEVEL_LABEL,
        "Each tile's level in its busiest interval, from A (free) to F (packed).",
    ),
    "congested_time": ("Time in congestion", "s", "How long each tile is above the density of congestion."),
    "clear_time": ("Time until clear", "s", "When the last person leaves each tile."),
    "peak_load": ("Load from pushing", "people at full push", "The most that one body bears in each tile."),
}
NEVER = ListedColormap(["#d7301f"])


class FloorPanel(NamedTuple):
    case: Case
    name: str
    title: str
    floor: SiteDescription


def floor_panels(results: StudyResults, cases: Sequence[Case]) -> list[FloorPanel]:
    return [
        FloorPanel(
            case, name, ", ".join(filter(None, [results.title(case) * (len(cases) > 1), name_in_words(name)])), floor
        )
        for case in cases
        for name, floor in floors_of(results.site(case)).items()
    ]


def case_panels(results: StudyResults, case: Case, count: int) -> tuple[Figure, list[Axes]]:
    """Make the panels. Several cases of a building with two or three floors get a row each."""
    site = results.site(case)
    floors = len(floors_of(site))
    return site_panels(site, count, columns=floors if floors in (2, 3) and count > floors else None)


def _sites(results: StudyResults) -> Iterator[Plot]:
    distinct = {results.provenance[case.index]["site"]: case for case in reversed(results.study.cases)}
    cases, note = first_of(sorted(distinct.values(), key=lambda case: case.index), MOST_MAPS, "sites")
    floors = floor_panels(results, cases)
    caption = (
        "White is walkable. Starts are blue, goals green, gates orange, stops yellow, and what is measured is pink."
    )
    caption += " What people face is brown." * any("faced" in panel.floor["roles"].values() for panel in floors)
    caption += " Arrows point down the stairs." * bool(floors[0].name) + note
    for sheet in sheets_of(floors, MOST_PANELS, "panels"):
        (figure, axes), rows = case_panels(results, cases[0], len(sheet.items)), []
        for panel, (case, name, title, floor) in zip(axes, sheet.items, strict=True):
            draw_site(panel, floor, areas=True)
            panel.set_title(wrapped(title, 34))
            shapes = {"walkable": floor["walkable"]} | floor["areas"]
            rows += [(results.title(case), name, *shape) for shape in shapes.items()]
        table = pd.DataFrame(rows, columns=["case", "floor", "shape", "wkt"])
        yield sheet.of(Plot("site", "The site", caption, figure, table))


def _style(variable: str, highest: float) -> dict[str, Any]:
    return {"cmap": "mako_r" if variable == "clear_time" else "rocket_r", "vmin": 0, "vmax": highest}


def _map(
    results: StudyResults, variable: str, shown: Sequence[tuple[FloorPanel, xr.DataArray]], highest: float, note: str
) -> Plot:
    title, unit, caption = MAP_LABELS[variable]
    (figure, axes), tables = case_panels(results, shown[0][0].case, len(shown)), []
    is_graded, cases = variable == "busiest_density", {panel.case.index: panel.case for panel, _ in shown}
    maps = {index: results.maps(case) for index, case in cases.items() if is_graded}
    for panel, ((case, name, label, floor), grid) in zip(axes, shown, strict=True):
        x, y = grid["x"].values, grid["y"].values
        draw_site(panel, floor)
        if is_graded:
            image, table = draw_levels(panel, grid, maps[case.index].sel({"floor": name} if name else {}))
        else:
            image = draw_map(panel, x, y, grid.values, **_style(variable, highest))
            table = map_table(x, y, grid.values, variable)
        if np.isinf(grid).any():
            draw_map(panel, x, y, np.where(np.isinf(grid), 1, np.nan), cmap=NEVER)
        panel.set_title(wrapped(label, 30))
        place = {"case": results.title(case)} | ({"floor": name} if name else {})
        tables.append(table.assign(**place))
    scale = figure.colorbar(image, ax=axes, label=unit, shrink=0.7, aspect=25)
    if is_graded:
        label_levels(scale)
        caption += f" {scales_in_words(maps[shown[0][0].case.index])}"
    if any(np.isinf(grid).any() for _, grid in shown):
        caption += " Red tiles still held someone at the end of at least one run."
    caption += f" Means over the seeds; white tiles are at zero.{note}"
    return Plot("level_of_service" if is_graded else variable, title, caption, figure, pd.concat(tables))


def map_figures(results: StudyResults) -> Iterator[Plot]:
    yield from _sites(results)
    cases, note = first_cases(results, MOST_MAPS)
    yield from maps_of(results, cases, MAP_LABELS, note)


def maps_of(results: StudyResults, cases: Sequence[Case], variables: Iterable[str], note: str = "") -> Iterator[Plot]:
    maps, panels = {case.index: results.maps(case) for case in cases}, floor_panels(results, cases)
    for case in filter(results.has_fire, cases):  # Its clear times are no means, and are drawn beside its margin.
        maps[case.index] = maps[case.index].drop_vars("clear_time")
    for variable in variables:
        floors = [panel for panel in panels if variable in maps[panel.case.index]]
        grids = [maps[case.index][variable].sel({"floor": name} if name else {}) for case, name, _, _ in floors]
        shown = [(floor, grid.where(grid > 0)) for floor, grid in zip(floors, grids, strict=True) if (grid > 0).any()]
        highest = max((grid.values[np.isfinite(grid.values)].max(initial=0) for _, grid in shown), default=0) or 1
        left_out = " Maps that are at zero everywhere are left out." * (len(shown) < len(floors))
        for sheet in sheets_of(shown, MOST_PANELS, "panels"):
            yield sheet.of(_map(results, variable, sheet.items, highest, left_out + note))

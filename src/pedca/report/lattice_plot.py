"""The site as a model sees it, for `pedca check --plot`."""

from pathlib import Path

import numpy as np
import shapely
from matplotlib.collections import LineCollection

from pedca.report.site_plot import ROLE_COLOURS, draw_site, site_panels
from pedca.report.theme import FAINT, WIDTH, colour, legend_below, save_figure
from pedca.simulation.preparing import Scenario
from pedca.simulation.running import site_description
from pedca.site.areas import cells_of
from pedca.site.lattice import NO_CELL

SMALLEST_DOT = 0.5  # points
MOST_DOTS, MOST_LINKED_CELLS = 400_000, 20_000


def plot_lattice(scenario: Scenario, path: Path) -> None:
    site, lattice = site_description(scenario), scenario.stage.model.lattice
    figure, (panel,) = site_panels(site, 1)
    figure.set_size_inches(1.4 * figure.get_size_inches())
    draw_site(panel, site, areas=True)
    west, south, east, north = shapely.from_wkt(site["walkable"]).bounds
    dot = float(np.clip(0.45 * 72 * WIDTH * lattice.cell / max(east - west, north - south), SMALLEST_DOT, 6))

    def dots(cells: np.ndarray, tint: object, label: str) -> None:
        points = lattice.points[cells[:: len(cells) // MOST_DOTS + 1]]
        panel.plot(*points.T, "o", color=tint, markersize=dot, markeredgewidth=0, zorder=2, rasterized=True)
        panel.plot([], [], "o", color=tint, markersize=6, label=label)

    if len(lattice) <= MOST_LINKED_CELLS:
        cell, direction = np.nonzero(lattice.links[:, : lattice.sides // 2] != NO_CELL)
        links = np.stack([lattice.points[cell], lattice.points[lattice.links[cell, direction]]], axis=1)
        panel.add_collection(LineCollection(list(links), colors="#d4d4d4", linewidths=0.4, zorder=1), autolim=False)
    if dot > SMALLEST_DOT:  # or they would only grey the floor
        dots(np.arange(len(lattice)), FAINT, "cell")
    for name, role in site["roles"].items():
        dots(cells_of(lattice, scenario.plan.areas[name], scenario.plan.free), ROLE_COLOURS[role], role)
    if scenario.parties and (cut_off := np.isinf(scenario.stage.fields_at(0)).all(axis=0)).any():
        dots(np.flatnonzero(cut_off), colour(3), "no way to a goal")
    panel.set_title(f"{scenario.script.parameters.name}: {len(lattice):,} cells of {lattice.cell:.3g} m")
    legend_below(figure, 5)
    save_figure(figure, path)

"""Draw the site as a model sees it, over its source drawing, for `pedca check --plot` and `pedca init`."""

from collections.abc import Collection
from pathlib import Path

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from pedca.arrays import Flags, Ints
from pedca.files.packed import kind_of_file
from pedca.report.figures.saving import save_figure
from pedca.report.figures.site import ROLE_COLOURS, draw_shape, draw_site, site_panels
from pedca.report.figures.smoke import add_smoke_key, draw_fire, telling_frames
from pedca.report.figures.theme import FAINT, INK, WIDTH, colour, legend_below, wrapped
from pedca.report.floors import SiteDescription, floors_of, shut_areas
from pedca.report.smoke_scale import SmokeScale
from pedca.scenario.preparing import Scenario
from pedca.scenario.site.exits import SCENARIO, exits_of
from pedca.simulation.provenance import site_description
from pedca.site.building import Surface
from pedca.site.lattice.cells import NO_CELL
from pedca.site.shapes import Shape, parts

DRAWING, FLOOR, SHUT = (0.0, 0.45, 0.9, 0.7), "#fff3cd", "#d7301f"
FILES_WITH_FRAMES = (".dxf", ".ifc", ".ifczip")
PLAIN_OUTLINES = 200  # A drawing with at most this many corners and no doors shows well enough under the cells.
TALLEST = 200  # inches
SMALLEST_DOT = 0.5  # points
MOST_DOTS, MOST_LINKED_CELLS = 400_000, 20_000


def _draw_backdrop(panel: Axes, backdrop: Shape) -> None:
    lines = [shapely.get_coordinates(part) for part in parts(backdrop) if part.length]
    drawn = LineCollection(lines, colors=[DRAWING], linewidths=0.35, zorder=3.5, rasterized=len(lines) > 5000)
    panel.add_collection(drawn, autolim=False)
    panel.plot([], [], color=DRAWING, linewidth=1, label="the drawing")
    panel.plot([], [], color=INK, linewidth=1.5, label="wall, as understood")


def _draw_cells(
    panel: Axes, scenario: Scenario, site: SiteDescription, is_here: Flags, dot: float, plain: bool
) -> None:
    """Draw the cells of one floor. `plain` leaves out the ordinary cells, which would hide a drawing."""
    lattice = scenario.setup.model.lattice

    def dots(cells: Ints, tint: object, label: str) -> None:
        if len(cells := cells[is_here[cells]]):
            points = lattice.points[cells[:: len(cells) // MOST_DOTS + 1]]
            panel.plot(*points.T, "o", color=tint, markersize=dot, markeredgewidth=0, zorder=2, rasterized=True)
            panel.plot([], [], "o", color=tint, markersize=6, label=label)

    if not plain and is_here.sum() <= MOST_LINKED_CELLS:
        cell, direction = np.nonzero((lattice.links[:, : lattice.sides // 2] != NO_CELL) & is_here[:, None])
        links = np.stack([lattice.points[cell], lattice.points[lattice.links[cell, direction]]], axis=1)
        panel.add_collection(LineCollection(list(links), colors="#d4d4d4", linewidths=0.4, zorder=1), autolim=False)
    if not plain and dot > SMALLEST_DOT:  # Smaller dots would only turn the floor grey.
        dots(np.arange(len(lattice)), FAINT, "cell")
    for name in site["roles"].keys() & site["areas"].keys():
        dots(scenario.named_areas.cells_of(name), ROLE_COLOURS[site["roles"][name]], site["roles"][name])
    if scenario.groups:
        dots(np.flatnonzero(np.isinf(scenario.setup.fields_at(0)).all(axis=0)), colour(3), "no way to a goal")


def draw_exits(panel: Axes, surfaces: list[Surface], shut: Collection[str] = ()) -> None:
    for way_out in exits_of(surfaces):
        tint, label = (SHUT, "shut exit") if way_out.name in shut else (ROLE_COLOURS["goal"], "exit")
        panel.plot(*way_out.line.xy, color=tint, linewidth=3, zorder=6, solid_capstyle="butt", label=label)
    for opening in (opening for surface in surfaces for opening in surface.plan.shut):
        panel.plot(*opening.line.xy, color=SHUT, linewidth=3, zorder=6, solid_capstyle="butt", label="shut opening")


def _list_exits(figure: Figure, scenario: Scenario) -> None:
    """Write each exit's width and source under the picture, with the allowance for frames."""
    lines, site = [way_out.text for way_out in exits_of(scenario.plan.surfaces)], scenario.spec.settings.site
    has_exits_of_a_file = any(set(part.plan.sources.values()) - {SCENARIO} for part in scenario.plan.surfaces)
    for _, plan in map(site.plan_of, [None, *site.floors]):
        if has_exits_of_a_file and plan.file and kind_of_file(scenario.spec.path_of(plan.file)) in FILES_WITH_FRAMES:
            allowance = f"a door is {plan.door_frame:g} m narrower than its gap (site.door_frame)"
            lines.append(f"Where the file states no clear width, {allowance}.")
    for legend in figure.legends if lines else ():
        legend.set_title("\n".join(dict.fromkeys(lines)))
        figure.set_figheight(figure.get_figheight() + 0.17 * len(lines))


def plot_lattice(scenario: Scenario, path: Path) -> None:
    site, lattice = site_description(scenario), scenario.setup.model.lattice
    floors, floor_of_cell = floors_of(site), scenario.setup.measures.tiling.floor_of(np.arange(len(lattice)))
    frames = telling_frames(fire := scenario.setup.model.environment.fire, len(floors))
    per_floor = 1 + len(frames)  # A floor's own panel is followed by those of its smoke.
    columns = (3 if per_floor == 3 else 2) if len(floors) > 1 and len(frames) else None
    figure, panels = site_panels(site, len(floors) * per_floor, columns=columns)
    axes = panels[::per_floor]
    plan = scenario.plan
    sheets = list(plan.sheets.values())
    plans = [sheet[0].plan for sheet in sheets]
    corners = shapely.get_num_coordinates([each.backdrop for each in plans]).sum()
    is_drawn = bool(corners > (0 if plan.doorways else PLAIN_OUTLINES))
    figure.set_size_inches((2.0 if is_drawn else 1.4) * figure.get_size_inches())
    if (excess := figure.get_figheight() / TALLEST) > 1:
        figure.set_size_inches(figure.get_size_inches() / excess)
    west, south, east, north = shapely.from_wkt(site["walkable"]).bounds
    width = WIDTH * axes[0].get_position().width / 0.775  # A lone panel takes 0.775 of a figure.
    dot = float(np.clip(0.45 * 72 * width * lattice.cell / max(east - west, north - south), SMALLEST_DOT, 6))
    for number, (panel, (name, floor)) in enumerate(zip(axes, floors.items(), strict=True)):
        widths = {each.name: f"{each.name}, {each.line.length:.2f} m" for each in exits_of(sheets[number])}
        draw_site(panel, floor, areas=True, labels=widths)
        draw_exits(panel, sheets[number], shut_areas(floor))
        _draw_cells(panel, scenario, floor, floor_of_cell == number, dot, is_drawn)
        if (backdrop := plans[number].backdrop) is not None:
            _draw_backdrop(panel, backdrop)
            if is_drawn:
                draw_shape(panel, shapely.from_wkt(floor["walkable"]), facecolor=FLOOR, edgecolor="none", zorder=0.6)
        panel.set_title(wrapped(f"{name}, at {floor['level']:.4g} m", 40) if name else "")
    if fire and len(frames):
        by_floor = [panels[first + 1 : first + per_floor] for first in range(0, len(panels), per_floor)]
        draw_fire(by_floor, scenario, floors, frames)
        add_smoke_key(figure, panels, SmokeScale(fire.limits))
    figure.suptitle(f"{scenario.spec.parameters.name}: {len(lattice):,} cells of {lattice.cell:.3g} m")
    legend_below(figure, 5)
    _list_exits(figure, scenario)
    save_figure(figure, path)

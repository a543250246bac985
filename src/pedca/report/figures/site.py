"""Draw a site, and maps on it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline
from matplotlib.ticker import MaxNLocator

from pedca.arrays import Floats
from pedca.report.figures.labels import Label, PlanLabels
from pedca.report.figures.theme import FAINT, INK, WIDTH, colour, panels
from pedca.report.floors import SiteDescription, areas_of, is_passage, named_flights, shut_areas
from pedca.report.relief import contour_levels, heights_of, shaded
from pedca.site.shapes import Shape, parts, polygons

ROLE_COLOURS = {
    "start": colour(0),
    "goal": colour(2),
    "gate": colour(1),
    "stop": colour(8),
    "faced": colour(5),
    "": colour(7),
}
# A plan may be all rooms, and they must not look like the grey outside.
OPACITIES = {"start": 0.12, "stop": 0.15, "faced": 0.6, "": 0.04}
OUTSIDE, SCENERY, MEASURE, DEVICE = "#e4e4e4", "#cfcfcf", colour(4), "#5b3a9e"
CLOSED = "#b3261e"
MOST_LABELS, TREAD = 60, 0.3  # A tread is in metres.


def outline_of(shape: Shape) -> Outline:
    rings = shapely.get_rings(shapely.orient_polygons(polygons(shape))) if polygons(shape) else []
    return Outline.make_compound_path(*(Outline(shapely.get_coordinates(ring), closed=True) for ring in rings))


def draw_shape(panel: Axes, shape: Shape, **style: Any) -> None:
    if len(outline := outline_of(shape)):
        panel.add_artist(PathPatch(outline, **style))
    for part in parts(shape):
        if part.geom_type != "Polygon":
            marker = "o" if part.geom_type == "Point" else ""
            panel.plot(
                *shapely.get_coordinates(part).T, color=style["edgecolor"], marker=marker, linewidth=1.6, zorder=5
            )


def _draw_arrow(panel: Axes, start: Floats, end: Floats, tint: Any = INK, width: float = 0.7) -> None:
    arrow = {"arrowstyle": "->", "color": tint, "linewidth": width, "shrinkA": 0, "shrinkB": 0}
    panel.annotate("", tuple(end), tuple(start), arrowprops=arrow, zorder=4).set_in_layout(False)


def _draw_devices(panel: Axes, site: SiteDescription) -> None:
    for middle, direction in np.reshape(site.get("one_way", []), (-1, 2, 2)):
        _draw_arrow(panel, middle - direction / 2, middle + direction / 2, DEVICE)
    for x, y, _ in site.get("lifts", {}).values():
        draw_shape(panel, lift_square(x, y), facecolor="none", edgecolor=DEVICE, linewidth=1.2, hatch="xx", zorder=4)


def lift_square(x: float, y: float) -> Shape:
    return shapely.box(x - 0.5, y - 0.5, x + 0.5, y + 0.5)


def _draw_stair(panel: Axes, edges: Floats, mapped: list[float] | None, escalator: str | None) -> None:
    """Draw a stair's treads, and an arrow down it or along an escalator. A stair on another floor's map is outlined."""
    if not mapped:
        outline = shapely.Polygon([*edges[0], *edges[1][::-1]])
        draw_shape(panel, outline, facecolor="none", edgecolor=FAINT, linewidth=0.6, linestyle=":", zorder=0.4)
        return
    edges = edges[0] + np.reshape(mapped, (2, 1, 1)) * (edges[1] - edges[0])
    bottom, top = edges.mean(axis=1)
    shares = np.linspace(0, 1, max(2, round(float(np.hypot(*(top - bottom))) / TREAD)) + 1)[:, None, None]
    treads = LineCollection(list(edges[0] + shares * (edges[1] - edges[0])), colors=FAINT, linewidths=0.4, zorder=2)
    panel.add_collection(treads, autolim=False)
    ends = (bottom, top) if escalator == "up" else (top, bottom)
    _draw_arrow(panel, *ends, *((DEVICE, 1.4) if escalator else ()))


def _draw_relief(panel: Axes, site: SiteDescription) -> None:
    if (heights := heights_of(site)) is None:
        return
    side, corner = site["relief"]["side"], site["relief"]["corner"]
    x, y = (start + (np.arange(count) + 0.5) * side for start, count in zip(corner, heights.shape[::-1], strict=True))
    image = draw_map(panel, x, y, shaded(heights, side) / 255)
    image.set(zorder=0.6, interpolation="bilinear")
    image.set_clip_path(outline_of(shapely.from_wkt(site["walkable"])), panel.transData)
    levels = contour_levels(heights)
    panel.contour(x, y, heights, levels, colors="#8a7555", linewidths=0.3, linestyles="solid", zorder=0.7)


def _labels_of(site: SiteDescription, areas: dict[str, Shape], texts: Mapping[str, str]) -> list[Label]:
    """Return the labels in order of importance. Areas that nothing uses are named only if there are few."""
    measured = {name: shapely.from_wkt(text) for name, text in (site["lines"] | site["measured_areas"]).items()}
    lifts = {name: lift_square(x, y) for name, (x, y, _) in site.get("lifts", {}).items()}
    escalators = {name for name, stair in site.get("stairs", {}).items() if "escalator" in stair}
    shapes, shut = measured | named_flights(site) | areas | lifts, shut_areas(site)
    needed = {name for name in areas if is_passage(site, name)} | escalators | set(lifts) | set(texts)
    is_crowded = len(shapes) > MOST_LABELS // 2
    names = [name for name in shapes if name in needed or name in site["roles"] or name in measured or not is_crowded]
    names.sort(key=lambda name: (name not in texts, site["roles"].get(name) != "goal", name not in needed))
    return [
        Label(
            texts.get(name, name) + " (shut)" * (name in shut),
            shapes[name],
            name in needed,
            CLOSED if name in shut else INK,
        )
        for name in names[: max(MOST_LABELS, len(texts))]
        if not shapes[name].is_empty
    ]


def draw_site(
    panel: Axes,
    site: SiteDescription,
    *,
    areas: bool = False,
    labels: Mapping[str, str] | None = None,
    window: tuple[float, ...] | None = None,
) -> None:
    """Draw the plan. `labels` replace the names of some areas, and those are placed first."""
    walkable = shapely.from_wkt(site["walkable"])
    west, south, east, north = window or site.get("bounds") or walkable.bounds
    margin = 0.02 * max(east - west, north - south)
    panel.set(xlim=(west - margin, east + margin), ylim=(south - margin, north + margin), aspect="equal")
    panel.set(xlabel="x (m)", ylabel="y (m)", facecolor=OUTSIDE)
    panel.xaxis.set_major_locator(MaxNLocator(3 if max(abs(west), abs(east)) > 1e4 else "auto", steps=[1, 2, 5, 10]))
    draw_shape(panel, shapely.from_wkt(site["scenery"]), facecolor=SCENERY, edgecolor="none", zorder=0)
    draw_shape(panel, walkable, facecolor="white", edgecolor="none", zorder=0.5)
    line_width = 0.3 if east - west > 200 else 0.7
    if "walls" in site:
        walls = shapely.get_coordinates(shapely.from_wkt(site["walls"])).reshape(-1, 2, 2)
        panel.add_collection(LineCollection(list(walls), colors=INK, linewidths=line_width, zorder=4), autolim=False)
        for stair in site["stairs"].values():
            _draw_stair(panel, np.array(stair["edges"]), stair["mapped"], stair.get("escalator"))
    else:
        draw_shape(panel, walkable, facecolor="none", edgecolor=INK, linewidth=line_width, zorder=4)
    for edges in site.get("aisles", ()):
        _draw_stair(panel, np.array(edges), [0, 1], None)
    _draw_devices(panel, site)
    if not areas:
        return
    _draw_relief(panel, site)
    named, shut = areas_of(site), shut_areas(site)
    for name, area in named.items():
        role, width = site["roles"].get(name, ""), 1 if name in site["roles"] else 0.5
        tint = ROLE_COLOURS[role]
        if name in shut:
            draw_shape(panel, area, facecolor=f"{CLOSED}55", edgecolor=CLOSED, hatch="xxxx", linewidth=1, zorder=5.5)
        else:
            fill = (*tint, OPACITIES.get(role, 0.3) * ("relief" not in site))
            draw_shape(panel, area, facecolor=fill, edgecolor=tint, linewidth=width, zorder=3)
    for text in site.get("shut", ()):
        draw_shape(panel, shapely.from_wkt(text), edgecolor=CLOSED)
    for text in (site["lines"] | site["measured_areas"]).values():
        draw_shape(panel, shapely.from_wkt(text), facecolor="none", edgecolor=MEASURE, linewidth=1.4, zorder=5)
    panel.add_artist(PlanLabels(panel, _labels_of(site, named, labels or {})))


def site_panels(
    site: SiteDescription, count: int, window: tuple[float, ...] | None = None, columns: int | None = None
) -> tuple[Figure, list[Axes]]:
    """Make panels in as many columns as suit the site's shape."""
    west, south, east, north = window or shapely.from_wkt(site["walkable"]).bounds
    tallness = (north - south) / (east - west)
    columns = columns or min(
        count, 1 if tallness < (0.45 if count <= 3 else 0.25) else 2 if tallness < 0.9 or count in (2, 4) else 3
    )
    return panels(count, columns, float(np.clip((WIDTH / columns - 1.0) * tallness + 0.95, 1.6, 6.5)))


def draw_map(panel: Axes, x: Floats, y: Floats, values: Floats, **style: Any) -> Any:
    side = float(max(np.ptp(x) / max(len(x) - 1, 1), np.ptp(y) / max(len(y) - 1, 1))) or 1.0
    extent = (x[0] - side / 2, x[-1] + side / 2, y[0] - side / 2, y[-1] + side / 2)
    limits = panel.get_xlim(), panel.get_ylim()
    image = panel.imshow(values, origin="lower", extent=extent, interpolation="nearest", zorder=1, **style)
    panel.set(xlim=limits[0], ylim=limits[1])
    return image


def map_table(x: Floats, y: Floats, values: Floats, name: str) -> pd.DataFrame:
    row, column = np.nonzero(~np.isnan(values))
    return pd.DataFrame({"x_m": x[column], "y_m": y[row], name: values[row, column].astype(float).round(4)})

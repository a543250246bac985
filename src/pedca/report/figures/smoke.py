"""Draw smoke over a floor, for videos and for `pedca check --plot`."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from pedca.arrays import Array, Floats, Ints
from pedca.hazards.fire import NO_POINT, SiteFire
from pedca.measures.tiling import tile_lattice
from pedca.report.figures.site import draw_map, draw_site, outline_of
from pedca.report.figures.theme import colour, wrapped
from pedca.report.floors import SiteDescription
from pedca.report.smoke_scale import SMOKE, SmokeScale
from pedca.scenario.preparing import Scenario
from pedca.simulation.fire_results import highest_by_tile

LIMIT, MESH, NO_DATA = "#b3261e", colour(9), "#f6c9e6"
SHARES = (0.0, 0.5, 1.0)  # The smoke is drawn when it first covers more than these shares of its greatest area.
FEW_FLOORS = 4  # A building with more floors is drawn only at the last of those times.


def draw_veil(panel: Axes, floor: SiteDescription, x: Floats, y: Floats, shades: Array, scale: SmokeScale) -> Any:
    veil = ListedColormap([(*np.divide(SMOKE, 255), opacity) for opacity in scale.opacities])
    image = draw_map(panel, x, y, shades, cmap=veil, vmin=-0.5, vmax=veil.N - 0.5)
    image.set_clip_path(outline_of(shapely.from_wkt(floor["walkable"])), panel.transData)
    return image


def add_smoke_key(figure: Figure, axes: list[Axes], scale: SmokeScale) -> None:
    on_white = ListedColormap(scale.on_white)
    shades = ScalarMappable(Normalize(0, on_white.N), on_white)
    height = min(0.8, 2.6 / figure.get_figheight())
    bar = figure.colorbar(shades, ax=axes, label="visibility (m)", shrink=height, aspect=16, pad=0.02)
    bar.set_ticks(list(range(1, on_white.N)), labels=scale.labels)
    bar.ax.axhline(scale.first_untenable, color=LIMIT, linewidth=2.5)


def telling_frames(fire: SiteFire | None, floors: int) -> Ints:
    """Choose frames that show where the smoke begins and how it spreads. There are none without data on smoke."""
    if fire is None or "time_in_smoke" in fire.unknown:
        return np.empty(0, np.int64)
    history, scale = fire.history, SmokeScale(fire.limits)
    cells = np.bincount(fire.point_of_cell[fire.point_of_cell != NO_POINT], minlength=len(history.untenable_at))
    first = int(np.searchsorted(history.times, 0, "right")) - 1
    for visibility in (fire.limits.visibility, scale.visibilities[0]):
        least = fire.limits._replace(visibility=visibility).extinction
        covered = np.array([cells[frame >= least].sum() for frame in history.extinction[first:]])
        if covered.any():
            shares = SHARES if floors <= FEW_FLOORS else SHARES[-1:]
            return first + np.unique([np.argmax(covered >= max(share * covered.max(), 1)) for share in shares])
    return np.array([len(history.times) - 1])


def _draw_meshes(panel: Axes, fire: SiteFire, level: float, shift: tuple[float, float, float]) -> None:
    for plane in fire.source.planes:
        if abs(plane.level + shift[2] - level) < 1e-3:
            corner = plane.x[0] + shift[0], plane.y[0] + shift[1]
            size = float(np.ptp(plane.x)), float(np.ptp(plane.y))
            panel.add_artist(Rectangle(corner, *size, fill=False, edgecolor=MESH, linestyle="--", zorder=5))
            panel.plot([], [], "--", color=MESH, label="the fire's meshes")


def draw_fire(panels: list[list[Axes]], scenario: Scenario, floors: dict[str, SiteDescription], frames: Ints) -> None:
    """Draw the smoke on the model's own cells. The panels are by floor and frame."""
    fire, settings, lattice = (
        scenario.setup.model.environment.fire,
        scenario.spec.settings,
        scenario.setup.model.lattice,
    )
    assert fire is not None and settings.fire is not None
    tiling, scale = tile_lattice(scenario.plan, lattice, lattice.cell), SmokeScale(fire.limits)
    without_data = 0.0 if fire.source.kind == "table" else -1.0  # What a table leaves out is clear air.
    smoke = highest_by_tile(fire, tiling, fire.history.extinction[frames], without_data)
    by_floor = smoke.reshape(len(frames), -1, len(tiling.y), len(tiling.x)).swapaxes(0, 1)
    for row, (name, floor), maps in zip(panels, floors.items(), by_floor, strict=True):
        for panel, time, extinction in zip(row, fire.history.times[frames], maps, strict=True):
            draw_site(panel, floor)
            draw_veil(panel, floor, tiling.x, tiling.y, scale.shades(extinction), scale)
            if (extinction < 0).any():
                draw_map(panel, tiling.x, tiling.y, np.where(extinction < 0, 0, np.nan), cmap=ListedColormap([NO_DATA]))
                panel.plot([], [], "s", color=NO_DATA, label="no data on the fire")
            _draw_meshes(panel, fire, floor.get("level", scenario.plan.surfaces[0].level), settings.fire.shift)
            panel.set_title(wrapped(f"{name}: " * bool(name) + f"smoke at {max(time, 0):,.0f} s", 40))

"""Draw figures of a scenario, a run or a study.

Each function but `replay` draws on the matplotlib `Axes` that it is given, or on a new one, and returns it.
"""

import html
import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from pedca.errors import InputError, suggestion
from pedca.files.atomic import write_text
from pedca.report.figures.service import LEVEL_LABEL, draw_levels, label_levels
from pedca.report.figures.site import draw_map, draw_site
from pedca.report.figures.theme import FAINT, PALETTE, colour, draw_band
from pedca.report.floors import SiteDescription, floors_of
from pedca.report.replay.frames import replay_of
from pedca.report.replay.page import RAMPS, replay_page
from pedca.scenario.preparing import Scenario
from pedca.simulation.provenance import site_description

__all__ = ["density", "egress", "fundamental_diagram", "level_of_service", "replay", "site", "trajectories"]
_DENSITIES = {"mean": "mean density", "peak": "peak density", "busiest": "density in the busiest interval"}
_MOST_CASES, _MOST_PATHS = 10, 2000
_WEIDMANN = 1.34, 1.913, 5.4  # These are the free speed, the exponent's factor, and the density of a standstill.


def _axes(ax: Axes | None) -> Axes:
    if ax is not None and not isinstance(ax, Axes):
        raise TypeError(f"ax should be matplotlib's Axes, but is a {type(ax).__name__}.")
    from matplotlib import pyplot

    return ax or pyplot.figure(layout="constrained").add_subplot()


def _check_kind(source: object, function: str, *kinds: str) -> None:
    if not isinstance(source, xr.Dataset) or source.attrs.get("pedca_kind") not in kinds:
        sources = {"run": "a run, from simulate or open_run", "study": "a study, from run_study"}
        raise TypeError(f"plot.{function} takes {'; or '.join(sources[kind] for kind in kinds)}.")


def _choice(name: str | None, names: list[str], what: str) -> str:
    if name is not None and name not in names:
        raise InputError(f'there is no {what} "{name}". {suggestion(str(name), filter(None, names))}')
    return names[0] if name is None else name


def _floor(source: Scenario | xr.Dataset, name: str | None) -> tuple[str, SiteDescription]:
    floors = floors_of(site_description(source) if isinstance(source, Scenario) else json.loads(source.attrs["site"]))
    name = _choice(name, list(floors), "floor")
    return name, floors[name]


def _check_trajectories(run: xr.Dataset, function: str) -> None:
    _check_kind(run, function, "run")
    if "track_x" not in run:
        raise InputError(f"plot.{function}: the run has no trajectories. Simulate it with trajectories=True.")


def _notes(data: xr.Dataset) -> str:
    """Return a note on unfinished runs, so that a figure never passes off a run that jammed as one that ended."""
    statuses = data["status"].values.ravel() if "status" in data else np.array([])
    ran = statuses[statuses != "not_run"]
    unfinished = int((ran != "complete").sum())
    if not unfinished:
        return ""
    return f"unfinished: {ran[0]}" if len(ran) == 1 else f"{unfinished} of {len(ran)} runs are unfinished"


def site(scenario: Scenario | xr.Dataset, ax: Axes | None = None, *, floor: str | None = None) -> Axes:
    """Draw the walls and the named areas. Starts are blue, goals green, gates orange, and what is measured pink.

    Args:
        scenario: A scenario, or a run.
        ax: Where to draw.
        floor: In a building, which floor. By default the lowest.

    Example:
        >>> pedca.plot.site(scenario)
    """
    if not isinstance(scenario, Scenario):
        _check_kind(scenario, "site", "run")
    (name, described), ax = _floor(scenario, floor), _axes(ax)
    draw_site(ax, described, areas=True)
    ax.set_title(name)
    return ax


def egress(run: xr.Dataset, ax: Axes | None = None, *, label: str | None = None) -> Axes:
    """Draw how many people are out against time.

    Args:
        run: A run; or a study, whose first ten cases each get their median, and a band that holds 90% of the seeds.
        ax: Where to draw. Several runs can share one.
        label: A run's name in the legend.

    Example:
        >>> ax = pedca.plot.egress(first, label="as built")
        >>> pedca.plot.egress(second, ax, label="wider door")
    """
    _check_kind(run, "egress", "run", "study")
    ax, out = _axes(ax), run["out"]
    swept = [str(name) for name in out.dims if name not in ("seed", "time")]
    if "seed" not in out.dims:
        ax.plot(run["time"], out, color=colour(len(ax.lines)), label=label)
    for place in list(np.ndindex(*(out.sizes[name] for name in swept)))[:_MOST_CASES] if "seed" in out.dims else ():
        case = out.isel(dict(zip(swept, place, strict=True))).transpose("seed", "time").dropna("seed", how="all")
        names = [
            f"{'' if name == 'variant' else name + ' = '}{case[name].item()}" for name in swept if out.sizes[name] > 1
        ]
        draw_band(ax, run["time"].values, case.values, ", ".join(names) or label or "", len(ax.lines))
    ax.set(xlabel="time (s)", ylabel="people out", title=_notes(run) or ax.get_title())
    if ax.get_legend_handles_labels()[0]:
        ax.legend(frameon=False)
    return ax


def density(run: xr.Dataset, ax: Axes | None = None, *, kind: str = "mean", floor: str | None = None) -> Axes:
    """Draw a map of density over the site, in people/m².

    Args:
        run: A run.
        ax: Where to draw.
        kind: `mean` over the run, `peak` in any step, or `busiest`: the mean over each tile's busiest interval.
        floor: In a building, which floor. By default the lowest.

    Example:
        >>> pedca.plot.density(run, kind="peak")
    """
    _check_kind(run, "density", "run")
    kind, (name, described) = _choice(kind, list(_DENSITIES), "kind"), _floor(run, floor)
    ax, grid = _axes(ax), run[f"{kind}_density"].sel({"floor": name} if name else {})
    draw_site(ax, described)
    image = draw_map(ax, grid["x"].values, grid["y"].values, grid.where(grid > 0).values, cmap="rocket_r", vmin=0)
    ax.figure.colorbar(image, cax=ax.inset_axes((1.03, 0, 0.03, 1)), label=f"{_DENSITIES[kind]} (people/m²)")
    ax.set_title(", ".join(filter(None, [name, _notes(run)])))
    return ax


def level_of_service(run: xr.Dataset, ax: Axes | None = None, *, floor: str | None = None) -> Axes:
    """Draw each tile's level of service in its busiest interval, on Fruin's scale for walkways, stairs or queues.

    Dots mark the queues. A run from an earlier release knows no stairs or queues, and is graded as walkways.

    Args:
        run: A run.
        ax: Where to draw.
        floor: In a building, which floor. By default the lowest.

    Example:
        >>> pedca.plot.level_of_service(run)
    """
    _check_kind(run, "level_of_service", "run")
    (name, described), ax = _floor(run, floor), _axes(ax)
    maps = run.sel({"floor": name} if name else {})
    draw_site(ax, described)
    image, _ = draw_levels(ax, maps["busiest_density"].where(maps["busiest_density"] > 0), maps)
    label = LEVEL_LABEL if "is_queue" in run else "Fruin's level for walkways"
    label_levels(ax.figure.colorbar(image, cax=ax.inset_axes((1.03, 0, 0.03, 1)), label=label))
    ax.set_title(", ".join(filter(None, [name, _notes(run)])))
    return ax


def trajectories(run: xr.Dataset, ax: Axes | None = None, *, floor: str | None = None) -> Axes:
    """Draw people's paths over the site, coloured by group. Of a large crowd, 2,000 are drawn, evenly spread.

    Args:
        run: A run with trajectories.
        ax: Where to draw.
        floor: In a building, which floor. By default the lowest.

    Example:
        >>> pedca.plot.trajectories(pedca.simulate(scenario, trajectories=True))
    """
    _check_trajectories(run, "trajectories")
    (name, described), ax, people = _floor(run, floor), _axes(ax), run.sizes["person"]
    is_drawn = np.isin(run["track_person"], np.linspace(0, people - 1, min(people, _MOST_PATHS)).round())
    if name:
        is_drawn &= run["track_floor"].values == run["floor"].values.tolist().index(name)
    rows = pd.DataFrame({column: run[f"track_{column}"].values[is_drawn] for column in ("person", "frame", "x", "y")})
    rows = rows.sort_values(["person", "frame"])
    draw_site(ax, described)
    groups = list(dict.fromkeys(run["group"].values))
    for index, group in enumerate(groups):
        members = rows[run["group"].values[rows["person"]] == group]
        breaks = np.flatnonzero((np.diff(members["person"]) != 0) | (np.diff(members["frame"]) != 1)) + 1
        paths = np.split(members[["x", "y"]].to_numpy(), breaks)
        ax.add_collection(LineCollection(paths, colors=colour(index), linewidths=0.5, alpha=0.5, label=group), False)
    if 1 < len(groups) <= len(PALETTE):  # With more groups, a colour does not tell which one it is.
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    thinned = f"{_MOST_PATHS:,} of {people:,} people" * (people > _MOST_PATHS)
    ax.set_title(", ".join(filter(None, [name, thinned, _notes(run)])))
    return ax


def fundamental_diagram(
    run: xr.Dataset, ax: Axes | None = None, *, area: str | None = None, quantity: str = "speed"
) -> Axes:
    """Draw speed or specific flow against density, with a dot for each moment, and Weidmann's (1993) curve.

    Args:
        run: A run or a study, whose scenario has `measure.areas`.
        ax: Where to draw.
        area: One of those areas. By default all of them.
        quantity: `speed`, or `specific_flow`: density times speed, in people per metre and second.

    Example:
        >>> pedca.plot.fundamental_diagram(run, quantity="specific_flow")
    """
    _check_kind(run, "fundamental_diagram", "run", "study")
    if not run.sizes.get("area"):
        raise InputError("plot.fundamental_diagram: nothing was measured. Give the scenario measure.areas.")
    is_flow, areas = _choice(quantity, ["speed", "specific_flow"], "quantity") != "speed", run["area"].values.tolist()
    areas, ax = areas if area is None else [_choice(area, areas, "measured area")], _axes(ax)
    for index, name in enumerate(areas):
        densities, speeds = (run[variable].sel(area=name).values.ravel() for variable in ("density", "speed"))
        densities, speeds = densities[np.isfinite(speeds)], speeds[np.isfinite(speeds)]
        style: dict[str, Any] = {"color": colour(index), "alpha": 0.5, "markeredgewidth": 0, "rasterized": True}
        ax.plot(densities, speeds * densities if is_flow else speeds, ".", label=name, **style)
    free_speed, factor, standstill = _WEIDMANN
    densities = np.linspace(0.05, standstill)
    speeds = free_speed * (1 - np.exp(-factor * (1 / densities - 1 / standstill)))
    ax.plot(densities, speeds * densities if is_flow else speeds, "--", color=FAINT, label="Weidmann (1993)")
    ax.set(xlabel="density (people/m²)", ylabel="specific flow (people per m and s)" if is_flow else "speed (m/s)")
    ax.set(xlim=(0, None), ylim=(0, None))
    ax.legend(frameon=False)
    return ax


@dataclass(frozen=True, repr=False)
class _ReplayPage:
    page: str

    def __repr__(self) -> str:
        return "<pedca replay: it shows in a notebook; or call .save('replay.html')>"

    def _repr_html_(self) -> str:
        style = "width:100%;height:34rem;border:0"
        return f'<iframe title="Replay" srcdoc="{html.escape(self.page)}" style="{style}"></iframe>'

    def save(self, path: str | os.PathLike[str]) -> None:
        write_text(Path(path), self.page)


def replay(run: xr.Dataset, *, colour: str = "group", floor: str | None = None) -> _ReplayPage:
    """Play a run in a notebook, as the last value of a cell.

    Args:
        run: A run with trajectories.
        colour: By `group`, `speed` or `density`.
        floor: In a building, the floor to show first.

    Returns:
        An object that a notebook shows. Its method `save(path)` writes it as a web page.

    Example:
        >>> pedca.plot.replay(run, colour="speed")
    """
    _check_trajectories(run, "replay")
    _choice(colour, ["group", *RAMPS], "colouring")
    _floor(run, floor)
    return _ReplayPage(replay_page(replay_of(run, Path("run")), colour, floor))

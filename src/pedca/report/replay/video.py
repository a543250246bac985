"""Write a replay as an MP4 or a GIF."""

import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_rgb
from PIL import Image

from pedca.arrays import Array
from pedca.engine.conveyances import WHEELCHAIR_WIDTH
from pedca.engine.gates import Cycle, Timetable
from pedca.files.atomic import whole_file
from pedca.report.figures.labels import PlanLabels
from pedca.report.figures.site import CLOSED, OUTSIDE, draw_shape, draw_site, site_panels
from pedca.report.figures.smoke import add_smoke_key, draw_veil
from pedca.report.figures.theme import PALETTE, legend_below, wrapped
from pedca.report.floors import floors_of
from pedca.report.replay.frames import Replay
from pedca.report.replay.mp4 import write_mp4
from pedca.report.replay.page import RAMPS
from pedca.report.replay.smoke import MOMENT

# Each format has a frame rate, a greatest length in seconds, and a resolution in dots per inch.
KINDS = {".mp4": (25, 30, 140), ".gif": (10, 12, 100)}
CROSS: dict[str, Any] = {"marker": "X", "facecolor": CLOSED, "edgecolor": "white", "linewidth": 0.7}
MOST_FLOORS, MOST_GROUPS = 6, 10


class Scene:
    """The site is drawn once. Each picture puts only the smoke, the closed gates, the people and the labels over it."""

    def __init__(self, replay: Replay, colour: str, floor: str | None, dpi: int) -> None:
        self.replay, self.colour, site = replay, colour, json.loads(replay.run.attrs["site"])
        floors = floors_of(site)
        shown = list(floors)[:MOST_FLOORS] if floor is None else [floor]
        self.figure, axes = site_panels(site, len(shown))
        self.figure.set_dpi(dpi)
        self.canvas, self.gates = FigureCanvasAgg(self.figure), []
        self.dots: dict[int, Any] = {}
        self.veils: dict[int, Any] = {}
        self.crosses: dict[int, Any] = {}
        for panel, name in zip(axes, shown, strict=True):
            draw_site(panel, floors[name], areas=True)
            panel.set_title(wrapped(name, 34))
            number = list(floors).index(name)
            self.dots[number] = panel.scatter([], [], linewidths=0, zorder=9, animated=True)
            self.crosses[number] = panel.scatter([], [], 60, animated=True, **CROSS)
            if smoke := replay.smoke:
                self.veils[number] = draw_veil(panel, floors[name], smoke.x, smoke.y, smoke.shades[0, 0], smoke.scale)
                self.veils[number].set_animated(True)
                self.dots[number].set(edgecolor="white", linewidth=0.6)  # The rim keeps people visible in thick smoke.
            for gate in site["gates"]:
                schedule = Cycle(**gate["cycle"]) if "cycle" in gate else Timetable(tuple(gate["timetable"]["changes"]))
                before = set(panel.get_children())
                for area in set(gate["areas"]) & set(floors[name]["areas"]):
                    draw_shape(panel, shapely.from_wkt(site["areas"][area]), facecolor=CLOSED, edgecolor=CLOSED)
                self.gates += [(schedule, artist) for artist in set(panel.get_children()) - before]
        labels = [artist for panel in axes for artist in panel.artists if isinstance(artist, PlanLabels)]
        for artist in (*labels, *(artist for _, artist in self.gates)):
            artist.set_animated(True)
        self.groups, names = replay.groups()
        self._add_key(axes, names)
        # The smoke's key narrows the panels, and their titles meet the caption unless a line of text keeps it room.
        self.clock = self.figure.suptitle(" \nT" if replay.smoke else " \n ", fontsize=10)
        self.clock.set_alpha(0)
        self.canvas.draw()
        self.clock.set_alpha(1)
        self.figure.set_layout_engine("none")
        self.background = self.in_clear_air = self.canvas.copy_from_bbox(self.figure.bbox)
        self.smoke_frame = -1
        self._keep_labels(labels)
        points = np.ptp(axes[0].transData.transform([(0, 0), (1, 0)])[:, 0]) * 72 / dpi
        widths = np.where(replay.by_person("wheelchair", 0 * self.groups), WHEELCHAIR_WIDTH, 0.34)
        self.sizes = np.maximum(points * widths, 1.6) ** 2

    def _keep_labels(self, labels: list[PlanLabels]) -> None:
        """Keep the labels' pixels, since drawing text anew would take most of each picture's time."""
        self.canvas.get_renderer().clear()
        for artist in labels:
            self.figure.draw_artist(artist)
        pixels = np.asarray(self.canvas.buffer_rgba())
        self.label_places = np.nonzero(pixels[..., 3])
        self.label_colours, self.label_opacity = np.split(pixels[self.label_places].astype(np.float32), [3], axis=1)
        self.label_opacity /= 255

    def _add_key(self, axes: list[Any], names: list[str]) -> None:
        if self.colour in RAMPS:
            colours, most, label = RAMPS[self.colour]
            self.ramp = ScalarMappable(Normalize(0, most), sns.color_palette(colours, as_cmap=True))
            self.figure.colorbar(self.ramp, ax=axes, label=label, shrink=0.7, aspect=25, extend="max")
        elif len(names) > 1:
            for name, tint in zip(names[:MOST_GROUPS], PALETTE, strict=False):
                axes[0].plot([], [], "o", color=tint, label=name)
        if any(schedule != Timetable((0.0,)) for schedule, _ in self.gates):
            axes[0].plot([], [], "s", color=CLOSED, label="closed gate")
        if self.replay.smoke:
            add_smoke_key(self.figure, axes, self.replay.smoke.scale)
        if np.isfinite(self.replay.incapacitated_times).any():
            axes[0].scatter([], [], 60, label="incapacitated", **CROSS)
        legend_below(self.figure, 4)

    def _update_smoke(self, time: float) -> None:
        """Draw the smoke into the background, which then serves until the fire's next frame."""
        if (smoke := self.replay.smoke) and (frame := smoke.frame_at(time)) != self.smoke_frame:
            self.canvas.restore_region(self.in_clear_air)
            for floor, veil in self.veils.items():
                veil.set_data(smoke.shades[frame, floor])
                self.figure.draw_artist(veil)
            self.background, self.smoke_frame = self.canvas.copy_from_bbox(self.figure.bbox), frame

    def picture(self, people: pd.DataFrame, time: float, text: str) -> Array:
        self._update_smoke(time)
        self.canvas.restore_region(self.background)
        for schedule, artist in self.gates:
            if not schedule.is_open(time):
                self.figure.draw_artist(artist)
        for floor, dots in self.dots.items():
            shown = people[people["floor"] == floor]
            dots.set_offsets(shown[["x", "y"]].to_numpy())
            dots.set_sizes(self.sizes[shown["person"]])
            by_group = np.array(PALETTE)[self.groups[shown["person"]] % len(PALETTE)]
            dots.set_facecolor(self.ramp.to_rgba(shown[self.colour].to_numpy()) if self.colour in RAMPS else by_group)
            self.figure.draw_artist(dots)
            if (is_incapacitated := self.replay.incapacitated_times[shown["person"]] <= time + MOMENT).any():
                self.crosses[floor].set_offsets(shown[["x", "y"]].to_numpy()[is_incapacitated])
                self.figure.draw_artist(self.crosses[floor])
        self.clock.set_text(text)
        self.figure.draw_artist(self.clock)
        pixels = np.asarray(self.canvas.buffer_rgba())[..., :3].copy()
        under = pixels[self.label_places]
        pixels[self.label_places] = np.rint(under + self.label_opacity * (self.label_colours - under))
        return pixels[: len(pixels) // 2 * 2, : pixels.shape[1] // 2 * 2].copy()  # H.264 needs even sides.


def _pictures(replay: Replay, scene: Scene, rate: int, longest: int) -> Iterator[Array]:
    samples, end = replay.samples, float(replay.run["time"][-1])
    moves = samples.groupby("person")[["x", "y"]].diff(-1).fillna(0) * -1
    samples = samples.assign(dx=moves["x"], dy=moves["y"], speed=np.hypot(moves["x"], moves["y"]) / replay.seconds)
    samples = samples.sort_values("frame", kind="stable")
    first, out = np.searchsorted(samples["frame"], np.arange(replay.frames + 1)), replay.series("out")
    loads = replay.series("lift_load").sum(axis=1) if "lift_load" in replay.run else None
    faster, notes = max(1, math.ceil(end / longest)), replay.caption()
    for time in np.arange(math.ceil(end / faster * rate) + 1) * faster / rate:
        frame, share = divmod(min(time, end) / replay.seconds + 1e-9, 1)
        people = samples.iloc[first[int(frame)] : first[int(frame) + 1]]
        people = people.assign(x=people["x"] + share * people["dx"], y=people["y"] + share * people["dy"])
        arrived = int(replay.run["arrived"]) if time >= end else out[int(frame)]
        in_lifts = f", {loads[int(frame)]} in lifts" if loads is not None else ""
        pace = f", at {faster} times real time" * (faster > 1)
        clock = f"{min(time, end):,.0f} s{pace}: {arrived:,} of {int(replay.run['people']):,} out{in_lifts}"
        if incapacitated := np.count_nonzero(replay.incapacitated_times <= time + MOMENT):
            clock += f", {incapacitated:,} incapacitated"
        yield scene.picture(people, time, f"{clock}\n{notes} ")


def write_video(replay: Replay, out: Path, colour: str = "group", floor: str | None = None) -> None:
    rate, longest, dpi = KINDS[out.suffix.lower()]
    pictures = _pictures(replay, Scene(replay, colour, floor, dpi), rate, longest)
    if out.suffix.lower() == ".mp4":
        write_mp4(pictures, rate, out)
        return
    with whole_file(out) as draft:
        frames = [Image.fromarray(picture) for picture in pictures]
        both = np.vstack([np.asarray(frames[0]), np.asarray(frames[len(frames) // 2])])
        palette = Image.fromarray(both).quantize(128, Image.Quantize.MAXCOVERAGE)
        # The palette would otherwise tint the grey outside, and merge neighbouring shades of smoke.
        greys = np.vstack([to_rgb(OUTSIDE), *(replay.smoke.scale.on_white if replay.smoke else ())])
        palette.putpalette(
            [*(palette.getpalette() or ())[: 3 * 128], *np.rint(255 * greys).astype(int).ravel().tolist()]
        )
        frames = [frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames]
        frames[0].save(draft, "GIF", save_all=True, append_images=frames[1:], duration=1000 // rate, loop=0)

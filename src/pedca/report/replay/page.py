"""Write a replay as one web page, with all its data inside."""

import json
import re
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from pedca.arrays import Array, Ints
from pedca.files.atomic import write_text
from pedca.measures.bottlenecks import bottlenecks_in
from pedca.measures.crushes import crushes_in
from pedca.measures.loads import greatest_load_in
from pedca.report.floors import SiteDescription, areas_of, floors_of, is_passage, named_flights, shut_areas
from pedca.report.pages.rendering import TEMPLATES, render
from pedca.report.relief import relief_for_page
from pedca.report.replay.frames import Replay
from pedca.report.replay.layers import layers_of
from pedca.report.replay.packing import packed
from pedca.report.replay.solids import solids_of
from pedca.report.smoke_scale import SMOKE
from pedca.site.shapes import Shape, parts

GRAIN = 0.02  # Positions are rounded to at least this many metres.
DENSITY_GRAIN = 0.1
MOST_BOTTLENECKS = 5
SCRIPTS = (
    "crowd",
    "pen",
    "labels",
    "site",
    "devices",
    "tiles",
    "smoke",
    "layers",
    "drawing",
    "following",
    "key",
    "solid",
    "controls",
)
# Each colouring has a colour map, the value at its end, and a label.
RAMPS = {"speed": ("viridis", 1.6, "speed (m/s)"), "density": ("flare", 6.0, "people/m² within 1 m")}
# These are seaborn's palettes, written out because importing it would take longer than making most replays.
PALETTES = {
    "colorblind": "0173b2 de8f05 029e73 d55e00 cc78bc ca9161 fbafe4 949494 ece133 56b4e9",
    "viridis": "481769 472a7a 433d84 3d4e8a 355e8d 2e6d8e 297b8e 23898e "
    "1f978b 21a585 2eb37c 46c06f 65cb5e 89d548 b0dd2f d8e219",
    "flare": "eca178 ea936f e88466 e67560 e2665c dc585c d44c60 c84465 "
    "bb3f6a ad3b6d 9f376f 913371 833070 752d6f 662a6b 582766",
}


def hex_colours(palette: str) -> list[str]:
    return [f"#{colour}" for colour in PALETTES[palette].split()]


def _path(shape: Shape, origin: tuple[float, float]) -> str:
    """Return the shape as an SVG path."""
    shapes = [shapely.Point(part).buffer(0.2) if part.geom_type == "Point" else part for part in parts(shape)]
    lines = [line for part in shapes for line in (shapely.get_rings(part) if part.geom_type == "Polygon" else [part])]
    corners, line = shapely.get_coordinates(lines, return_index=True)
    commands = np.where(np.diff(line, prepend=-1), "M", "L").tolist()
    points = (corners - origin).tolist()
    return "".join(f"{command}{x:.2f} {y:.2f}" for command, (x, y) in zip(commands, points, strict=True))


def _place(shape: Shape, origin: tuple[float, float]) -> dict[str, Any]:
    """Return where a shape's label points, and the shape's width and height."""
    at, corners = shapely.get_coordinates(shape.point_on_surface())[0] - origin, np.reshape(shape.bounds, (2, 2))
    return {"at": at.tolist(), "size": np.ptp(corners, axis=0).round(2).tolist()}


def _level(stair: dict[str, Any]) -> dict[str, float]:
    """Return the level at which a flight is named. An older run does not hold it."""
    share = np.mean(stair["mapped"] or 0)
    return {"level": float(np.interp(share, (0, 1), stair["levels"]))} if "levels" in stair else {}


def floor_for_page(name: str, floor: SiteDescription, origin: tuple[float, float]) -> dict[str, Any]:
    shut, doors = shut_areas(floor), floor.get("doors", {})
    areas = [
        {
            "name": label,
            "role": floor["roles"].get(label, ""),
            "path": _path(area, origin),
            "filled": area.area > 0,
            "isPassage": is_passage(floor, label),
            "isShut": label in shut,
            "door": _path(shapely.from_wkt(doors[label]), origin) if label in doors else "",
        }
        | _place(area, origin)
        for label, area in areas_of(floor).items()
    ]
    flights = [
        {"name": label, "isEscalator": "escalator" in floor["stairs"][label]}
        | _place(shape, origin)
        | _level(floor["stairs"][label])
        for label, shape in named_flights(floor).items()
    ]
    stairs = [
        (edges[0] - origin + np.reshape(stair["mapped"], (2, 1, 1)) * (edges[1] - edges[0])).tolist()
        for stair in floor.get("stairs", {}).values()
        if stair["mapped"] and len(edges := np.array(stair["edges"]))
    ]
    stairs += [(np.array(edges) - origin).tolist() for edges in floor.get("aisles", ())]
    shapes = {
        key: _path(shapely.from_wkt(floor.get(key) or floor["walkable"]), origin)
        for key in ("walkable", "walls", "scenery")
    }
    arrows = [[x - origin[0], y - origin[1], *direction] for x, y, *direction in floor.get("one_way", ())]
    for stair in (each for each in floor.get("stairs", {}).values() if each["mapped"] and "escalator" in each):
        bottom, top = np.mean(stair["edges"], axis=1) - origin
        onward = (top - bottom) / np.hypot(*(top - bottom)) * (1 if stair["escalator"] == "up" else -1)
        low, high = stair["mapped"]
        arrows += [[*(bottom + share * (top - bottom)), *onward] for share in np.linspace(low, high, 5)[1:-1]]
    lifts = {name: [x - origin[0], y - origin[1], level] for name, (x, y, level) in floor.get("lifts", {}).items()}
    extent = np.reshape(shapely.from_wkt(floor["walkable"]).bounds, (2, 2)) - origin
    marks = {"areas": areas, "stairs": stairs, "flights": flights, "arrows": arrows, "lifts": lifts}
    shut_openings = "".join(_path(shapely.from_wkt(text), origin) for text in floor.get("shut", ()))
    return shapes | marks | {"name": name, "extent": extent.tolist(), "shutOpenings": shut_openings}


def _device_arrays(replay: Replay) -> dict[str, Array]:
    """Return the series of the gates and lifts, flattened by frame and then by gate or lift."""
    arrays = {"queue": replay.series("gate_queue").ravel()} if "gate_queue" in replay.run else {}
    if "lift_load" in replay.run:
        arrays |= {
            "load": replay.series("lift_load").ravel(),
            "level": np.rint(10 * replay.series("lift_level")).ravel(),
        }
    return arrays


def _fire_for_page(replay: Replay, people: Ints, origin: tuple[float, float]) -> dict[str, Any]:
    """Describe the smoke's array, and say when people are incapacitated. `people` are those who are shown."""
    fire: dict[str, Any] = {}
    if smoke := replay.smoke:
        side = smoke.side
        fire["smoke"] = {
            "times": smoke.times.tolist(),
            "corner": [float(smoke.x[0] - side / 2 - origin[0]), float(smoke.y[0] - side / 2 - origin[1])],
            "side": side,
            "tiles": [len(smoke.x), len(smoke.y)],
            "colour": SMOKE,
            "opacities": smoke.scale.opacities,
            "labels": smoke.scale.labels,
            "firstUntenable": smoke.scale.first_untenable,
        }
    if np.isfinite(times := replay.incapacitated_times).any():
        shown = {index: time for index, time in enumerate(times[people].tolist()) if np.isfinite(time)}
        fire["incapacitated"] = {"times": times[np.isfinite(times)].tolist(), "byPerson": shown}
    return fire


def replay_for_page(replay: Replay) -> dict[str, Any]:
    """Return the replay in the form that the scripts in `templates` take."""
    run, samples, site = replay.run, replay.samples, json.loads(replay.run.attrs["site"])
    west, south, east, north = shapely.from_wkt(site["walkable"]).bounds
    grain = max(GRAIN, (east - west) / 20_000, (north - south) / 20_000)
    people, first, counts = np.unique(samples["person"], return_index=True, return_counts=True)
    groups, names = replay.groups()
    arrays = {
        "x": np.rint((samples["x"] - west) / grain),
        "y": np.rint((samples["y"] - south) / grain),
        "floor": samples["floor"],
        "density": np.rint(samples["density"] / DENSITY_GRAIN),
        "firstFrame": samples["frame"].to_numpy()[first],
        "count": counts,
        "group": groups[people],
        "wheelchair": replay.by_person("wheelchair", 0 * groups)[people],
        "family": replay.by_person("family", np.arange(len(groups)))[people],
        "onSite": replay.series("on_site"),
        "out": replay.series("out"),
    }
    if replay.smoke:
        arrays["smoke"] = replay.smoke.shades.ravel()
    floors = floors_of(site)

    def placed(places: list[dict[str, Any]]) -> list[dict[str, Any]]:
        return [
            each | {"x": each["x"] - west, "y": each["y"] - south, "floor": list(floors).index(each["floor"] or "")}
            for each in places
        ]

    def with_level(bottleneck: dict[str, Any]) -> dict[str, Any]:
        stair = floors[bottleneck["floor"] or ""].get("stairs", {}).get(bottleneck["name"])
        return bottleneck | (_level(stair) if stair and bottleneck["kind"] == "stair" else {})

    return {
        "arrays": {name: packed(values) for name, values in (arrays | _device_arrays(replay)).items()},
        "floors": [floor_for_page(name, each, (west, south)) for name, each in floors.items()],
        "origin": [west, south],
        "size": [east - west, north - south],
        "gates": site["gates"],
        "queues": run["gate"].values.tolist() if "gate" in run else [],
        "kinds": run["gate_kind"].values.tolist() if "gate" in run else [],
        "lifts": run["lift"].values.tolist() if "lift" in run else [],
        "crushes": placed(crushes_in(run)),
        "bottlenecks": placed(list(map(with_level, bottlenecks_in(run)[:MOST_BOTTLENECKS]))),
        "loads": placed(greatest_load_in(run)),
        "groups": names,
        "palette": hex_colours("colorblind"),
        "ramps": {
            name: {"colours": hex_colours(colours), "most": most, "label": label}
            for name, (colours, most, label) in RAMPS.items()
        },
        "grain": grain,
        "densityGrain": DENSITY_GRAIN,
        "seconds": replay.seconds,
        "end": float(run["time"][-1]),
        "people": int(run["people"]),
        "arrived": int(run["arrived"]),
        "radius": 0.17 if run.attrs["model"] == "crowd" else min(max(run.attrs["cell"] * 0.4, 0.17), 0.3),
    } | _fire_for_page(replay, people, (west, south))


def _add_details(data: dict[str, Any], replay: Replay) -> None:
    """Add what only the page that stands alone shows: the layers, each person's details, the hills and the 3D view."""
    run, site, origin = replay.run, json.loads(replay.run.attrs["site"]), data["origin"]
    people, (layers, arrays) = np.unique(replay.samples["person"]), layers_of(run, origin)
    goals, goal_numbers = np.unique(replay.by_person("goal", np.full(run.sizes["person"], "")), return_inverse=True)
    speeds = np.nan_to_num(replay.by_person("free_speed", np.zeros(run.sizes["person"])))
    arrays |= {"number": people, "goal": goal_numbers[people], "freeSpeed": np.rint(100 * speeds[people])}
    if solids := solids_of(site, origin):
        arrays["z"] = np.rint(replay.samples["z"].to_numpy() / data["grain"])
    data |= layers | solids | relief_for_page(site, origin) | {"goals": goals.tolist()}
    data["arrays"] |= {name: packed(values) for name, values in arrays.items()}


def _joined_scripts() -> str:
    """Join the scripts into one, since a page that stands alone cannot import modules."""
    text = "".join((TEMPLATES / f"replay_{name}.js").read_text(encoding="utf-8") for name in SCRIPTS)
    return re.sub(r"^import [^;]*;\n|^export ", "", text, flags=re.MULTILINE)


def replay_page(replay: Replay, colour: str = "group", floor: str | None = None) -> str:
    run, data = replay.run, replay_for_page(replay)
    _add_details(data, replay)
    names = [each["name"] for each in data["floors"]]
    data |= {"colour": colour, "floor": -1 if floor is None else names.index(floor)}
    return render(
        "replay.html",
        title=replay.title,
        data=data,
        notes=replay.caption(),
        warnings=replay.warnings(),
        made=run.attrs,
        digests=json.loads(run.attrs["input_digests"]),
        scripts=_joined_scripts(),
    )


def write_replay_page(replay: Replay, out: Path, colour: str = "group", floor: str | None = None) -> None:
    write_text(out, replay_page(replay, colour, floor))

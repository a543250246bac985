"""This measure takes the density and the speed in areas, frame by frame."""

from typing import Any, NamedTuple

import numpy as np

from pedca.arrays import Array, Floats, Ints
from pedca.jit import inlined, kernel, subkernel
from pedca.measures.lines import on_plane, steady_window
from pedca.measures.measure import Measure, Results, Rows, Total, Variable
from pedca.site.shapes import Shape
from pedca.site.walls import outline

TIMED, SPEED, EASTWARD, NORTHWARD, ALONG_X, ALONG_Y = range(6)


class Samples(NamedTuple):
    edges: Floats
    first_edge: Ints
    boxes: Floats
    planes: Floats
    """Each area lies on this surface, as in `Crossings.planes`."""
    size: Floats
    """Each area has this many walkable square metres."""
    crowded_above: float
    behind: int
    ahead: int
    """A speed is the distance from `behind` frames before to `ahead` frames after."""
    recent: Floats
    """This ring holds the latest x, y and level, by frame and person."""
    first_frame: Ints
    heads: Ints
    sums: Floats
    """Each frame and area has a count of TIMED people, and the sums of their speeds in metres per frame."""
    exposed_from: Ints
    """For each area and person, this is the first frame in which they were there while it was crowded, or -1."""


def start_samples(
    areas: list[Shape], planes: Floats, people: int, frames: int, window: int, crowded_above: float
) -> Samples:
    edges = [outline(area)[0] for area in areas]
    return Samples(
        edges=np.concatenate([np.empty((0, 4)), *edges]),
        first_edge=np.cumsum([0, *map(len, edges)]),
        boxes=np.array([area.bounds for area in areas], np.float64).reshape(-1, 4),
        planes=planes,
        size=np.array([area.area for area in areas], np.float64),
        crowded_above=float(crowded_above),
        behind=window - window // 2,
        ahead=window // 2,
        recent=np.zeros((window + 1, people if areas else 0, 3)),
        first_frame=np.full(people if areas else 0, -1, np.int32),
        heads=np.zeros((frames, len(areas)), np.int32),
        sums=np.zeros((frames, len(areas), 6)),
        exposed_from=np.full((len(areas), people), -1, np.int32),
    )


@inlined
def _holds(samples: Samples, area: int, slot: int, person: int) -> bool:
    boxes, edges, x, y = samples.boxes, samples.edges, samples.recent[slot, person, 0], samples.recent[slot, person, 1]
    if (x < boxes[area, 0]) | (y < boxes[area, 1]) | (x > boxes[area, 2]) | (y > boxes[area, 3]):
        return False
    inside = False
    for edge in range(samples.first_edge[area], samples.first_edge[area + 1]):
        x0, y0, x1, y1 = edges[edge, 0], edges[edge, 1], edges[edge, 2], edges[edge, 3]
        if (y0 > y) != (y1 > y) and x < x0 + (y - y0) / (y1 - y0) * (x1 - x0):
            inside = not inside
    return inside and on_plane(samples.planes, area, x, y, samples.recent[slot, person, 2])


@inlined
def _note_speed(samples: Samples, area: int, person: int, frame: int, latest: int) -> None:
    """Add a person's speed at `frame`, over as much of the window as their track has."""
    recent, ring = samples.recent, len(samples.recent)
    start, end = max(frame - samples.behind, samples.first_frame[person]), min(frame + samples.ahead, latest)
    if frame >= samples.first_frame[person] and end != start:
        east = (recent[end % ring, person, 0] - recent[start % ring, person, 0]) / (end - start)
        north = (recent[end % ring, person, 1] - recent[start % ring, person, 1]) / (end - start)
        samples.sums[frame, area, TIMED] += 1
        samples.sums[frame, area, SPEED] += np.sqrt(east * east + north * north)
        samples.sums[frame, area, EASTWARD] += east
        samples.sums[frame, area, NORTHWARD] += north
        samples.sums[frame, area, ALONG_X] += abs(east)
        samples.sums[frame, area, ALONG_Y] += abs(north)


@subkernel
def _note_speeds(samples: Samples, people: Ints, frame: int, latest: int) -> None:
    slot = frame % len(samples.recent)
    for area in range(len(samples.size)):
        for person in people:
            if _holds(samples, area, slot, person):
                _note_speed(samples, area, person, frame, latest)


@subkernel
def note_frame(samples: Samples, frame: int, present: Ints, x: Floats, y: Floats, levels: Floats) -> None:
    """Measure one frame. `levels` has an item for each person, or is empty."""
    if len(samples.size) == 0:
        return
    slot = frame % len(samples.recent)
    for person in present:
        if samples.first_frame[person] < 0:
            samples.first_frame[person] = frame
        samples.recent[slot, person, 0], samples.recent[slot, person, 1] = x[person], y[person]
        samples.recent[slot, person, 2] = levels[person] if len(levels) else 0.0
    _note_speeds(samples, present, frame - samples.ahead, frame)
    for area in range(len(samples.size)):
        heads = 0
        for person in present:
            heads += _holds(samples, area, slot, person)
        samples.heads[frame, area] += heads
        if samples.heads[frame, area] > samples.crowded_above * samples.size[area] + 1e-6:
            for person in present:
                if _holds(samples, area, slot, person) and samples.exposed_from[area, person] < 0:
                    samples.exposed_from[area, person] = frame


@kernel
def close_tracks(samples: Samples, frame: int, ending: Ints) -> None:
    """Add the speeds still owed for people whose last frame this was."""
    for earlier in range(frame - samples.ahead + 1, frame + 1):
        _note_speeds(samples, ending, earlier, frame)


def area_results(samples: Samples, frames: int, seconds: float) -> dict[str, Array]:
    sums = samples.sums[:frames]
    with np.errstate(invalid="ignore"):
        means = sums / sums[..., TIMED, None] / seconds
    return {
        "density": samples.heads[:frames] / samples.size,
        "speed": means[..., SPEED],
        "velocity_x": means[..., EASTWARD],
        "velocity_y": means[..., NORTHWARD],
        "speed_x": means[..., ALONG_X],
        "speed_y": means[..., ALONG_Y],
        "exposure_time": np.where(samples.exposed_from < 0, np.nan, samples.exposed_from * seconds),
    }


def summarise_areas(arrays: Results) -> dict[str, Any]:
    """Average each area over `window`, which is while the middle 60% cross the first line, or else the whole run.

    Speeds are means over people and frames, so a full frame counts for more than a nearly empty one.
    """
    time = arrays["time"]
    window = steady_window(arrays["crossing_time"][0])[:2] if "line" in arrays else (np.nan, np.nan)
    begins, ends = window if np.isfinite(window[0]) else (time[0], time[-1])
    frames = (time >= begins) & (time <= ends)
    areas = {}
    for index, name in enumerate(arrays.get("area", ())):
        density, timed = arrays["density"][frames, index], np.isfinite(arrays["speed"][frames, index])
        areas[str(name)] = {"density": float(density.mean()) if len(density) else None} | {
            key: float(np.average(arrays[key][frames, index][timed], weights=density[timed])) if timed.any() else None
            for key in ("speed", "velocity_x", "velocity_y", "speed_x", "speed_y")
        }
        areas[str(name)]["highest_density"] = float(arrays["density"][:, index].max())
    return {"areas": areas, "window": [float(begins), float(ends)]}


def _rows(results: Results) -> Rows:
    summary, rows = summarise_areas(results), []
    begins, ends = summary["window"]
    for name, area in summary["areas"].items():
        speed = "" if area["speed"] is None else f" at {area['speed']:.3f} m/s"
        mean = f"{area['density'] or 0:.3f} people/m2{speed} from {begins:.1f} to {ends:.1f} s"
        rows.append((f"area {name}", f"{mean}; at most {area['highest_density']:.2f} people/m2"))
    return rows


VARIABLES = {
    "area": Variable(("area",), "1", "a measured area"),
    "density": Variable(
        ("time", "area"), "m-2", "people in the area, over its walkable size and the floor under its seats"
    ),
    "speed": Variable(("time", "area"), "m s-1", "mean speed of those in the area; NaN if it is empty"),
    "velocity_x": Variable(("time", "area"), "m s-1", "their mean velocity eastward"),
    "velocity_y": Variable(("time", "area"), "m s-1", "their mean velocity northward"),
    "speed_x": Variable(("time", "area"), "m s-1", "their mean speed along x, either way"),
    "speed_y": Variable(("time", "area"), "m s-1", "their mean speed along y, either way"),
    "exposure_time": Variable(("area", "person"), "s", "when they were first in the area while it was congested"),
}
_HIGHEST = Variable(("area",), "m-2", "the area's highest density in any one step")
TOTALS = {"highest_density": Total("the highest density in", _HIGHEST, lambda results: results["density"].max(axis=0))}
MEASURE = Measure(VARIABLES, TOTALS, ("density", "speed"), rows=_rows, summary=summarise_areas)

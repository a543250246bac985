"""This measure notes who crosses a line and when, and derives the flow."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from pedca.arrays import Array, Floats, Ints
from pedca.jit import inlined
from pedca.measures.measure import Measure, Results, Rows, Total, Variable, known
from pedca.site.shapes import Shape, parts
from pedca.site.walls import SAME_LEVEL

FEWEST_FOR_FLOW = 5


class Crossings(NamedTuple):
    segments: Floats
    box: tuple[float, float, float, float]
    """This box encloses all the lines."""
    line: Ints
    """Each segment belongs to this line."""
    planes: Floats
    """Each line lies on this surface, in the form of `Surface.plane`. It is empty on a site without floors."""
    frame: Floats
    """For each line and person, this is the fractional frame of the first crossing, or NaN."""
    came_from: Ints
    """While a person stands on a line and may yet turn back, this is the side that they came from: -1 or 1."""


def start_crossings(lines: list[Shape], planes: Floats, people: int) -> Crossings:
    segments, owners = [np.empty((0, 4))], []
    for index, line in enumerate(lines):
        for corners in map(shapely.get_coordinates, parts(line)):
            segments.append(np.hstack([corners[:-1], corners[1:]]))
            owners += [index] * (len(corners) - 1)
    corners = np.concatenate(segments).reshape(-1, 2)
    (west, south), (east, north) = corners.min(axis=0, initial=np.inf), corners.max(axis=0, initial=-np.inf)
    box = (float(west), float(south), float(east), float(north))
    frame = np.full((len(lines), people), np.nan)
    return Crossings(
        np.concatenate(segments), box, np.array(owners, np.int32), planes, frame, np.zeros(frame.shape, np.int8)
    )


@inlined
def on_plane(planes: Floats, index: int, x: float, y: float, level: float) -> bool:
    return not len(planes) or abs(planes[index, 0] + planes[index, 1] * x + planes[index, 2] * y - level) < SAME_LEVEL


@inlined
def note_move(
    crossings: Crossings, person: int, frame: int, x0: float, y0: float, x1: float, y1: float, level: float
) -> None:
    """Record any line that the move from this frame to the next crosses. To touch it and turn back is no crossing."""
    ends, (west, south, east, north) = crossings.segments, crossings.box
    if (max(x0, x1) < west) | (min(x0, x1) > east) | (max(y0, y1) < south) | (min(y0, y1) > north):
        return
    for segment in range(len(ends)):
        ax, ay, bx, by = ends[segment, 0], ends[segment, 1], ends[segment, 2], ends[segment, 3]
        before = (bx - ax) * (y0 - ay) - (by - ay) * (x0 - ax)
        after = (bx - ax) * (y1 - ay) - (by - ay) * (x1 - ax)
        if before == after or before * after > 0:
            continue
        side_a = (x1 - x0) * (ay - y0) - (y1 - y0) * (ax - x0)
        side_b = (x1 - x0) * (by - y0) - (y1 - y0) * (bx - x0)
        line = crossings.line[segment]
        if side_a * side_b > 0 or not on_plane(crossings.planes, line, x1, y1, level):
            continue
        if np.isnan(crossings.frame[line, person]):
            if before != 0 or crossings.came_from[line, person] * after <= 0:
                crossings.frame[line, person] = frame + before / (before - after)
                crossings.came_from[line, person] = np.sign(before) if after == 0 else 0
        elif before == 0 and crossings.came_from[line, person] * after > 0:
            crossings.frame[line, person] = np.nan
        elif after != 0:
            crossings.came_from[line, person] = 0


def steady_window(times: Floats) -> tuple[float, float, int]:
    """Return when the middle 60% begin and end to cross, and how many cross after the first of them."""
    times = np.sort(times[np.isfinite(times)])
    first = len(times) // 5
    last = len(times) - 1 - first
    if len(times) < FEWEST_FOR_FLOW or times[last] == times[first]:
        return np.nan, np.nan, 0
    return float(times[first]), float(times[last]), last - first


def steady_flow(times: Floats) -> float:
    """Return the people per second while the middle 60% cross."""
    begins, ends, people = steady_window(times)
    return people / (ends - begins)


def line_results(crossings: Crossings, frames: int, seconds: float) -> dict[str, Array]:
    so_far = [np.searchsorted(np.sort(line), np.arange(frames), side="right") for line in crossings.frame]
    return {
        "crossing_time": crossings.frame * seconds,
        "crossings": np.array(so_far, np.int32).T,
        "flow": np.array([steady_flow(line * seconds) for line in crossings.frame]),
    }


def _summary(results: Results) -> dict[str, Any]:
    lines = {
        str(name): {"crossed": int(results["crossings"][-1, index]), "flow": known(float(results["flow"][index]))}
        for index, name in enumerate(results.get("line", ()))
    }
    return {"lines": lines}


def _rows(results: Results) -> Rows:
    rows = []
    for name, line in _summary(results)["lines"].items():
        flow = "" if line["flow"] is None else f", at {line['flow']:.3f} a second"
        rows.append((f"line {name}", f"{line['crossed']:,} crossed{flow}"))
    return rows


VARIABLES = {
    "line": Variable(("line",), "1", "a measured line"),
    "crossings": Variable(("time", "line"), "1", "people who have crossed the line, either way"),
    "crossing_time": Variable(("line", "person"), "s", "when they first crossed the line"),
    "flow": Variable(("line",), "s-1", "people a second while the middle 60% cross; NaN for under five people"),
}
TOTALS = {"flow": Total("the flow through", VARIABLES["flow"], is_known_at_time_limit=True, has_known_error=True)}
MEASURE = Measure(VARIABLES, TOTALS, ("crossings",), rows=_rows, summary=_summary)

"""Each cell of a site gets the point of a fire whose air it has."""

import numpy as np

from pedca.arrays import Flags, Floats, Ints
from pedca.hazards.fire import NO_POINT, Plane
from pedca.hazards.history import History
from pedca.site.lattice.cells import NO_CELL, Lattice

SPREADS_OVER = 1.0  # metres


def _points_under(planes: list[Plane], places: Floats) -> Ints:
    points = np.full(len(places), NO_POINT, np.int32)
    for plane in planes:
        (x, y), (rows, columns) = places.T, plane.points.shape
        is_inside = (x >= plane.x[0]) & (x <= plane.x[-1]) & (y >= plane.y[0]) & (y <= plane.y[-1])
        inside = np.flatnonzero(is_inside & (points == NO_POINT))
        column, row = np.searchsorted(plane.x, x[inside], "right"), np.searchsorted(plane.y, y[inside], "right")
        points[inside] = plane.points[np.minimum(row, rows) - 1, np.minimum(column, columns) - 1]
    return points


def points_of_planes(planes: list[Plane], lattice: Lattice, shift: Floats, is_on_a_stair: Flags) -> Ints:
    """Give each cell the point above it. A cell of a stair takes the nearer of the levels round it that has a point."""
    places, level = lattice.points - shift[:2], lattice.level_of(np.arange(len(lattice))) - shift[2]
    points, off_by = np.full(len(lattice), NO_POINT, np.int32), np.full(len(lattice), np.inf)
    bounds = [-np.inf, *sorted({plane.level for plane in planes}), np.inf]
    for below, here, above in zip(bounds, bounds[1:], bounds[2:], strict=False):
        distance = np.abs(level - here)
        is_beside = is_on_a_stair & (level > max(below, here - 10)) & (level < min(above, here + 10))
        cells = np.flatnonzero((is_beside | (distance < 0.01)) & (distance < off_by))
        found = _points_under([plane for plane in planes if plane.level == here], places[cells])
        cells, found = cells[found != NO_POINT], found[found != NO_POINT]
        points[cells], off_by[cells] = found, distance[cells]
    return points


def points_of_zones(zones: list[tuple[int, Ints]], cells: int, history: History) -> tuple[Ints, History]:
    """Give each zone's cells its point. Where zones overlap, a new point has the worst of their air in each frame."""
    points = np.full(cells, NO_POINT, np.int32)
    for point, inside in zones:
        before = points[inside]
        points[inside] = point
        for other in np.setdiff1d(before, [NO_POINT, point]):
            points[inside[before == other]] = len(history.untenable_at)
            worst = (np.column_stack([values, values[:, [point, other]].max(axis=1)]) for values in history[1:4])
            first = np.append(history.untenable_at, history.untenable_at[[point, other]].min())
            history = History(history.times, *worst, first)  # type: ignore[call-arg, arg-type]
    return points, history


def spread_to_neighbours(points: Ints, lattice: Lattice) -> None:
    """Give a cell without a point that of the nearest cell on foot, since a fire has coarser walls than the site."""
    lacking = np.flatnonzero(points == NO_POINT)
    for _ in range(round(SPREADS_OVER / lattice.cell)):
        beside = lattice.links[lacking, :4]
        points[lacking] = np.where(beside == NO_CELL, NO_POINT, points[beside]).max(axis=1)
        lacking = lacking[points[lacking] == NO_POINT]

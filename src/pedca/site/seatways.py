"""Seatways are the narrow ways between rows of seats. Those of seats that are drawn as obstacles are found by shape."""

from typing import NamedTuple

import numpy as np
import shapely

from pedca.arrays import Flags, Floats
from pedca.site.openings import widths
from pedca.site.plan import Plan
from pedca.site.shapes import Shape, polygons

NARROWEST_SEATWAY, WIDEST_SEATWAY, SHORTEST_SEATWAY = 0.29, 0.51, 1.0  # metres, with a centimetre for rounding
SHALLOWEST_ROW, DEEPEST_ROW = 0.29, 1.01  # metres. A thinner obstacle is a wall or a rail.
ONE_SIDE, BOTH_SIDES = 0.3, 0.6  # These are shares of a way's outline.
TOUCHING, AT_THE_MOUTH, PRECISION = 0.01, 0.1, 1e-5  # metres


class Seatways(NamedTuple):
    ways: Shape
    seats: Shape
    """This is the floor that the seats take up."""
    widest: float

    def hold(self, openings: Floats) -> Flags:
        """Return which openings only span a seatway. They are neither doors nor slits."""
        is_held = (widths(openings) >= NARROWEST_SEATWAY) & (widths(openings) <= self.widest)
        shapely.prepare(ways := self.ways.buffer(AT_THE_MOUTH, join_style="mitre"))
        is_held[is_held] = shapely.covers(ways, shapely.linestrings(openings[is_held].reshape(-1, 2, 2)))
        return is_held


NO_SEATWAYS = Seatways(shapely.Polygon(), shapely.Polygon(), 0.0)


def _grown(shape: Shape, metres: float) -> Shape:
    """Return the shape with a margin. Mitred corners can cross each other, which no later step could work with."""
    grown = shape.buffer(metres, join_style="mitre")
    return grown if grown.is_valid else shapely.union_all(polygons(shapely.make_valid(grown)), grid_size=PRECISION)


def _wider_than(shape: Shape, width: float) -> Shape:
    """Return the shape without its narrower parts. A negative width fills its narrower gaps instead."""
    return _grown(_grown(shape, -width / 2), width / 2)


def _drawn_seatways(free: Shape, doors: Shape) -> tuple[list[Shape], list[Shape]]:
    """Return the long narrow ways that lie between rows of seats, and those rows.

    A row is an obstacle as deep as a seat. A way needs one on both sides, or else one that another way runs along.
    So a lone narrow passage, and the inside of a wall that is drawn as two lines, are no seatways.
    """
    passable = _wider_than(free, NARROWEST_SEATWAY)
    narrow = passable.difference(_grown(_wider_than(free, WIDEST_SEATWAY), TOUCHING / 10), grid_size=PRECISION)
    ways = [way for way in polygons(narrow) if way.length / 2 - 2 * way.area / way.length > SHORTEST_SEATWAY]
    if not (ways := [way for way in ways if not way.intersects(doors)]):
        return [], []
    filled = _wider_than(passable, -DEEPEST_ROW).difference(passable, grid_size=PRECISION)
    rows = np.array(polygons(_wider_than(shapely.MultiPolygon(polygons(filled)), SHALLOWEST_ROW)))
    outlines, around = shapely.boundary(ways), shapely.buffer(rows.astype(object), TOUCHING, join_style="mitre")
    way, row = shapely.STRtree(around).query(outlines, "intersects")
    shared = shapely.length(shapely.intersection(outlines[way], around[row]))
    way, row, shared = (column[shared > SHORTEST_SEATWAY / 2] for column in (way, row, shared))
    share = shared / shapely.length(outlines[way])
    is_seatway = np.bincount(way, share, len(ways)) > BOTH_SIDES
    is_seatway |= np.bincount(way, share * (np.bincount(row)[row] > 1), len(ways)) > ONE_SIDE
    return [ways[index] for index in np.flatnonzero(is_seatway)], list(rows[np.unique(row[is_seatway[way]])])


def seatways_of(plan: Plan, openings: Floats) -> Seatways:
    """Return the seatways of the plan's blocks, and those between its obstacles."""
    blocks = plan.seating.values()
    ways, rows = [way for block in blocks for way in block.seatways], [r for block in blocks for r in block.seat_rows]
    widest = max([WIDEST_SEATWAY, *(block.seatway + TOUCHING for block in blocks)])
    of_blocks = Seatways(shapely.union_all(ways), shapely.union_all(rows), widest)
    sizes = widths(openings[~of_blocks.hold(openings)])
    if ((sizes >= NARROWEST_SEATWAY) & (sizes <= WIDEST_SEATWAY)).any():  # The search is slow, and seldom needed.
        free = plan.free.difference(shapely.union_all([block.outline for block in blocks])) if blocks else plan.free
        drawn_ways, drawn_rows = _drawn_seatways(free, shapely.GeometryCollection(list(plan.doorways.values())))
        ways, rows = ways + drawn_ways, rows + drawn_rows
    return Seatways(shapely.union_all(ways), shapely.union_all(rows), widest) if ways else NO_SEATWAYS

"""A flight of stairs, which is the strip between two edges, and how it meets its floors."""

from dataclasses import dataclass

import numpy as np
import shapely

from pedca.arrays import Floats
from pedca.site.escalators import Escalator
from pedca.site.shapes import Shape, ShapeError, parts, polygons

HEADROOM = 2.0  # metres. With less, nobody walks under a flight or a floor.
SNAP = 0.05  # An edge may miss its floor by this many metres.
NARROWEST_FLIGHT, SHORTEST_FLIGHT = 0.4, 0.25  # metres
STEEPEST_FLIGHT = 1.75  # This rise over run is 60 degrees.
USUAL_SLOPE = 0.18 / 0.28
STEEPEST_WINDER = 4.0  # This is a multiple of the usual slope.


@dataclass(frozen=True, eq=False)
class Flight:
    edges: Floats
    """The axes are edge (bottom, top), end and coordinate. The first ends of both edges are on the same side."""
    levels: tuple[float, float]
    floors: tuple[str, str]
    """These are the surfaces below and above. In a stair that turns, they may be other flights."""
    slows: bool = False
    """If this is set, people slow down where the flight is steeper than usual, as on the inside of a winder."""
    is_ramp: bool = False
    escalator: Escalator | None = None

    @property
    def kind(self) -> str:
        return "escalator" if self.escalator else "ramp" if self.is_ramp else "stair"

    @property
    def strip(self) -> Shape:
        return self.between(0, 1)

    def between(self, low: float, high: float) -> Shape:
        """Return the part between two fractions of the rise."""
        first, second = ((1 - share) * self.edges[0] + share * self.edges[1] for share in (low, high))
        return shapely.Polygon([*first, *second[::-1]])

    def near_level(self, level: float) -> Shape:
        """Return the part that leaves no headroom above or below a floor at this level."""
        bottom, top = self.levels
        low, high = np.clip((level + np.array([-HEADROOM, HEADROOM]) - bottom) / (top - bottom), 0, 1)
        return self.between(low, high) if high > low else shapely.Polygon()

    def _inward(self, edge: int) -> Floats:
        east, north = self.edges[edge, 1] - self.edges[edge, 0]
        normal = np.array([-north, east]) / np.hypot(east, north)
        return normal * np.sign(normal @ (self.edges[1 - edge].mean(axis=0) - self.edges[edge, 0]))

    def _from_edges(self, points: Floats) -> tuple[Floats, Floats]:
        """Return each point's distance from the bottom edge, and the whole run there, which is 0 at a winder's tip."""
        below, above = ((points - self.edges[edge, 0]) @ self._inward(edge) for edge in (0, 1))
        at_tip = np.abs(below + above) < 1e-6
        return np.where(at_tip, 5e-7, below), np.where(at_tip, 1e-6, below + above)

    def share_up(self, points: Floats) -> Floats:
        """Return the fraction of the rise at each point, from 0 on the bottom edge to 1 on the top edge."""
        return np.divide(*self._from_edges(points))

    def steepness(self, points: Floats) -> Floats:
        """Return the slope at each point relative to a usual stair, from 1 up. It is 1 if the flight slows nobody."""
        slope = (self.levels[1] - self.levels[0]) / np.abs(self._from_edges(points)[1])
        return np.clip(slope / USUAL_SLOPE, 1, STEEPEST_WINDER) if self.slows else np.ones(len(points))

    def level_at(self, points: Floats) -> Floats:
        return self.levels[0] + (self.levels[1] - self.levels[0]) * self.share_up(points)

    def uphill(self, points: Floats) -> Floats:
        """Return vectors that point up the stair and are as long as its steepness. They are zero on a ramp."""
        share = self.share_up(points)[:, None]
        upward = (1 - share) * self._inward(0) - share * self._inward(1)
        return upward / np.hypot(*upward.T)[:, None] * (0 if self.is_ramp else self.steepness(points)[:, None])

    def landing(self, edge: int, free: Shape) -> tuple[list[Shape], Shape]:
        """Return the parts of an edge that lead onto the free space, and ground that fills any gap between the two."""
        outward = -SNAP * self._inward(edge)
        touching = parts(shapely.LineString(self.edges[edge] + outward).intersection(free))
        ends = [shapely.get_coordinates(part)[[0, -1]] - outward for part in touching if part.length > SNAP]
        fills = [shapely.Polygon([*(pair + 1.01 * outward), *(pair[::-1] - 0.02 * outward)]) for pair in ends]
        return [shapely.LineString(pair) for pair in ends], shapely.union_all(fills)


def edge_ends(line: Shape) -> Floats:
    ends = shapely.get_coordinates(shapely.simplify(line, 1e-3))
    if line.geom_type != "LineString" or len(ends) != 2:
        raise ShapeError("it should be a straight line. For a stair that turns, give further edges in `via`")
    if line.length < NARROWEST_FLIGHT:
        raise ShapeError(f"it is {line.length:.2g} m long, and a stair should be at least {NARROWEST_FLIGHT} m wide")
    return ends


def convex_flight(bottom: Floats, top: Floats, levels: tuple[float, float], floors: tuple[str, str]) -> Flight | None:
    """Return the flight between two edges, or None if they do not face each other."""
    for ends in (top, top[::-1]):
        strip = (flight := Flight(np.array([bottom, ends]), levels, floors)).strip
        if strip.is_valid and strip.area > max(strip.convex_hull.area - 1e-6, 0):
            return flight
    return None


def flight_between(bottom: Floats, top: Floats, levels: tuple[float, float], floors: tuple[str, str]) -> Flight:
    rise, run = levels[1] - levels[0], shapely.LineString(bottom).distance(shapely.LineString(top))
    if rise <= 0:
        top_floor, bottom_floor = (f'"{floors[end]}" at {levels[end]:g} m' for end in (1, 0))
        raise ShapeError(f"its top, {top_floor}, is not above its bottom, {bottom_floor}")
    flight = convex_flight(bottom, top, levels, floors)
    if run < SHORTEST_FLIGHT or flight is None or flight.strip.area < 0.05:
        raise ShapeError(f"its two edges should face each other, at least {SHORTEST_FLIGHT} m apart")
    length = float(np.hypot(*(top.mean(axis=0) - bottom.mean(axis=0))))
    if rise > STEEPEST_FLIGHT * length:
        cause = f"it rises {rise:g} m in {length:.3g} m, which is steeper than 60 degrees. Levels are in metres"
        raise ShapeError(cause)
    return flight


def without_flights(free: Shape, level: float, flights: list[Flight]) -> Shape:
    """Return a floor without the wells of the stairs, and without the ground under them that lacks headroom."""
    taken = shapely.union_all([flight.near_level(level) for flight in flights])
    kept = [part for part in polygons(free.difference(taken)) if not part.buffer(-1e-3).is_empty]
    return shapely.normalize(shapely.MultiPolygon(kept).simplify(1e-9))

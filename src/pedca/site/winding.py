"""A stair that turns or winds, as a chain of short flights."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from pedca.arrays import Floats
from pedca.site.shapes import ShapeError
from pedca.site.stairs import HEADROOM, SHORTEST_FLIGHT, Flight, convex_flight

CORNER_CUT = 0.04  # A flight's straight side may miss the stair's side by this many metres.
SHORTEST_PART = 0.3  # A part is at least this many metres long in the middle, so that it holds cells.
STEEP, STEEPEST_WINDING = 1.0, 2.5  # These are rise over run, along the middle.
PARALLEL = 0.998  # Two edges are parallel if the cosine of their angle is above this.


def _is_straight(edges: list[Floats], first: int, last: int) -> bool:
    """Return whether one flight from the first edge to the last has nearly the outline of the edges between."""
    flight = convex_flight(edges[first], edges[last], (0, 1), ("", ""))
    if flight is None:
        return False
    sides = shapely.multilinestrings(flight.edges.transpose(1, 0, 2))
    return bool(shapely.dwithin(sides, shapely.points(edges[first : last + 1]), CORNER_CUT).all())


def _kept_edges(edges: list[Floats], walked: Floats) -> list[int]:
    kept, last = [0], len(edges) - 1
    while (first := kept[-1]) < last:
        end = min(int(np.searchsorted(walked, walked[first] + SHORTEST_PART)), last)
        while end < last and (_is_straight(edges, first, end + 1) or walked[last] - walked[end] < SHORTEST_PART / 2):
            end += 1
        kept.append(end)
    return kept


def flights_through(
    name: str, edges: list[Floats], levels: tuple[float, float], floors: tuple[str, str], is_ramp: bool = False
) -> dict[str, Flight]:
    """Chain flights from the bottom up, spreading the rise evenly along the stair's middle. Raises ShapeError."""
    moves = np.diff(np.mean(edges, axis=1), axis=0)
    walked = np.cumsum([0, *np.hypot(*moves.T)])
    if (rise := levels[1] - levels[0]) <= 0:
        raise ShapeError(f'its top, "{floors[1]}", is not above its bottom, "{floors[0]}"')
    if walked[-1] < 0.8 * SHORTEST_FLIGHT or rise > STEEPEST_WINDING * walked[-1]:
        raise ShapeError(f"it rises {rise:.3g} m in {walked[-1]:.3g} m, which is too short or too steep")
    doubles_back = (moves[1:] * moves[:-1]).sum(axis=1) < -0.9 * np.diff(walked)[1:] * np.diff(walked)[:-1]
    if doubles_back.any():
        x, y = edges[doubles_back.argmax() + 1][0]
        raise ShapeError(f"it doubles back at ({x:.3g}, {y:.3g}). List its edges from the top down", (x, y))
    kept = _kept_edges(edges, walked)
    names = [name] if len(kept) == 2 else [f"{name}_{number}" for number in range(1, len(kept))]
    heights, around = levels[0] + rise * walked / walked[-1], [floors[0], *names, floors[1]]
    flights: dict[str, Flight] = {}
    heights[-1] = levels[1]
    for number, (low, high) in enumerate(pairwise(kept)):
        ends = (float(heights[low]), float(heights[high]))
        flight = convex_flight(edges[low], edges[high], ends, (around[number], around[number + 2]))
        below = [lower.strip for lower in flights.values() if lower.levels[1] > ends[0] - HEADROOM / 2]
        if flight is None or (shapely.area(shapely.intersection(below, flight.strip)) > 1e-3).any():
            x, y = edges[high].mean(axis=0)
            cause = f"its edge at ({x:.3g}, {y:.3g}) does not face the one below. List its edges from the top down"
            raise ShapeError(cause, (x, y))
        one, other = np.diff(flight.edges, axis=1)[:, 0]
        winds = bool(one @ other < PARALLEL * np.hypot(*one) * np.hypot(*other))
        is_steep = ends[1] - ends[0] > STEEP * (walked[high] - walked[low])
        flights[names[number]] = replace(flight, slows=bool(winds or is_steep) and not is_ramp, is_ramp=is_ramp)
    return flights

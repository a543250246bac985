"""A stair that turns or winds, as a chain of short flights."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from pedca.arrays import Floats
from pedca.site.shapes import ShapeError
from pedca.site.stairs import HEADROOM, SHORTEST_FLIGHT, Flight, convex_flight

CORNER_CUT = 0.04  # metres by which a flight's straight side may miss the stair's own
SHORTEST_PART = 0.3  # metres along the middle, so that each part holds cells
STEEP, STEEPEST_WINDING = 1.0, 2.5  # rise over run, along the middle
PARALLEL = 0.998  # a cosine


def _stands_for(edges: list[Floats], first: int, last: int) -> bool:
    """Whether one flight from the first edge to the last has nearly the outline of those between."""
    flight = convex_flight(edges[first], edges[last], (0, 1), ("", ""))
    if flight is None:
        return False
    sides = shapely.multilinestrings(flight.edges.transpose(1, 0, 2))
    return bool(shapely.dwithin(sides, shapely.points(edges[first : last + 1]), CORNER_CUT).all())


def _kept_edges(edges: list[Floats], walked: Floats) -> list[int]:
    kept, last = [0], len(edges) - 1
    while (first := kept[-1]) < last:
        end = min(int(np.searchsorted(walked, walked[first] + SHORTEST_PART)), last)
        while end < last and (_stands_for(edges, first, end + 1) or walked[last] - walked[end] < SHORTEST_PART / 2):
            end += 1
        kept.append(end)
    return kept


def flights_through(
    name: str, edges: list[Floats], levels: tuple[float, float], floors: tuple[str, str], is_ramp: bool = False
) -> dict[str, Flight]:
    """From the bottom up. The rise is spread evenly along the line through the edges' middles. Raises ShapeError."""
    walked = np.cumsum([0, *np.hypot(*np.diff(np.mean(edges, axis=1), axis=0).T)])
    if (rise := levels[1] - levels[0]) <= 0:
        raise ShapeError(f'its top, "{floors[1]}", is not above its bottom, "{floors[0]}"')
    if walked[-1] < 0.8 * SHORTEST_FLIGHT or rise > STEEPEST_WINDING * walked[-1]:
        raise ShapeError(f"it rises {rise:.3g} m in {walked[-1]:.3g} m, which is too short or too steep")
    moves = np.diff(np.mean(edges, axis=1), axis=0)
    for back in np.flatnonzero(
        (moves[1:] * moves[:-1]).sum(axis=1) < -0.9 * np.diff(walked)[1:] * np.diff(walked)[:-1]
    ):
        raise ShapeError(
            "it doubles back at ({:.3g}, {:.3g}). List its edges from the top down".format(*edges[back + 1][0])
        )
    kept = _kept_edges(edges, walked)
    names = [name] if len(kept) == 2 else [f"{name}_{number}" for number in range(1, len(kept))]
    heights, around = levels[0] + rise * walked / walked[-1], [floors[0], *names, floors[1]]
    flights: dict[str, Flight] = {}
    heights[-1] = levels[1]
    for number, (low, high) in enumerate(pairwise(kept)):
        ends = (float(heights[low]), float(heights[high]))
        flight = convex_flight(edges[low], edges[high], ends, (around[number], around[number + 2]))
        below = [each.strip for each in flights.values() if each.levels[1] > ends[0] - HEADROOM / 2]
        if flight is None or (shapely.area(shapely.intersection(below, flight.strip)) > 1e-3).any():
            x, y = edges[high].mean(axis=0)
            raise ShapeError(
                f"its edge at ({x:.3g}, {y:.3g}) does not face the one below. List its edges from the top down"
            )
        one, other = np.diff(flight.edges, axis=1)[:, 0]
        winds = bool(one @ other < PARALLEL * np.hypot(*one) * np.hypot(*other))
        is_steep = ends[1] - ends[0] > STEEP * (walked[high] - walked[low])
        flights[names[number]] = replace(flight, slows=bool(winds or is_steep) and not is_ramp, is_ramp=is_ramp)
    return flights

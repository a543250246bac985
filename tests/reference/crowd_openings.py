"""Openings and stairs in `crowd`, from equations 15 and 19 of its page. It is given their lines."""

import numpy as np
import shapely


def cross(one, other):
    return one[0] * other[1] - one[1] * other[0]


class Openings:
    def __init__(self, passages, ground, given):
        self.passages, self.ground, self.given = passages, ground, given
        self.lines = shapely.linestrings(passages.lines.reshape(-1, 2, 2))
        self.allowance = np.ones(len(passages.width))

    def _way_to(self, line, point):
        """To its nearest point, short of the jambs."""
        first, second = self.passages.lines[line].reshape(2, 2)
        share = np.clip((point - first) @ (second - first) / self.lines[line].length ** 2, 0.02, 0.98)
        return first + share * (second - first) - point

    def _nearest_in_sight(self, cell):
        point, passages = self.ground.lattice.points[cell], self.passages
        is_candidate = ~passages.is_stair[passages.passage] & (abs(passages.levels - self.ground.levels[cell]) < 1.25)
        walls = shapely.multilinestrings(
            [ends for _, ends in self.ground.walls_near(point, cell, 4)] or [[(1e9, 0), (1e9, 1)]]
        )
        ways = {line: self._way_to(line, point) for line in np.flatnonzero(is_candidate)}
        seen = [
            line for line, way in ways.items() if not walls.intersects(shapely.LineString([point, point + 0.99 * way]))
        ]
        return min(seen, key=lambda line: np.hypot(*ways[line]), default=None)

    def hurry(self, cell, place):
        """Equation 15."""
        given, lattice = self.given, self.ground.lattice
        if lattice.parts and lattice.uphill[cell].any():
            return given.stairs_hurry
        if (line := self._nearest_in_sight(cell)) is None:
            return 1
        nearness = max(1 - np.hypot(*self._way_to(line, np.array(place))) / given.reach, 0)
        return 1 + nearness * (given.hurry + given.wide_hurry * min(self.lines[line].length / 5, 1))

    def crossings(self, cell, place, step, last):
        """Twice each passage's number, plus 1 for from the right."""
        end, passages = np.add(place, step), self.passages
        met = shapely.intersects(self.lines, shapely.LineString([place, end]))
        found = set()
        for line in np.flatnonzero(met & (abs(passages.levels - self.ground.levels[cell]) < 1.25)):
            first, second = passages.lines[line].reshape(2, 2)
            if (before := cross(first - place, second - place) < 0) != (cross(first - end, second - end) < 0):
                found.add(2 * int(passages.passage[line]) + int(before))
        return found - {last}

    def refill(self):
        """Equation 19."""
        gain = 0.98 * 0.4 * np.where(self.passages.is_stair, 1.01, 1.3) * (self.passages.width - 0.3)
        self.allowance = np.minimum(self.allowance + gain, 1 + 2 * gain)

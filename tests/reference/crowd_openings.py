"""Openings and stairs in `crowd`, from equation 15 of its page. It is given their lines."""

import numpy as np
import shapely


def cross(one, other):
    return one[0] * other[1] - one[1] * other[0]


class Openings:
    def __init__(self, passages, ground, parameters):
        self.passages, self.ground, self.parameters = passages, ground, parameters
        self.lines = shapely.linestrings(passages.lines.reshape(-1, 2, 2))
        self.allowance = np.ones(len(passages.width))

    def _offset_to(self, line, point):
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
        offsets = {line: self._offset_to(line, point) for line in np.flatnonzero(is_candidate)}
        seen = [
            line
            for line, offset in offsets.items()
            if not walls.intersects(shapely.LineString([point, point + 0.99 * offset]))
        ]
        return min(seen, key=lambda line: np.hypot(*offsets[line]), default=None)

    def headway_factor(self, cell, place):
        """Equation 15."""
        parameters, lattice = self.parameters, self.ground.lattice
        if len(lattice.uphill) and lattice.uphill[cell].any():
            return parameters.stairs_hurry
        if (line := self._nearest_in_sight(cell)) is None:
            return 1
        nearness = max(1 - np.hypot(*self._offset_to(line, np.array(place))) / parameters.reach, 0)
        return 1 + nearness * (parameters.hurry + parameters.wide_hurry * min(self.lines[line].length / 5, 1))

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
        """Equation 7 of the devices."""
        on_stairs, in_doors = (1.01, 1.3) if self.parameters.pace == "design" else (1.2, 1e6)
        gain = 0.98 * 0.4 * np.where(self.passages.is_stair, on_stairs, in_doors) * (self.passages.width - 0.3)
        self.allowance = np.minimum(self.allowance + gain, 1 + 2 * gain)

"""Openings and stairs in `crowd`, from equations 31 to 33 of its page. It is given their lines."""

import numpy as np
import shapely


def cross(one, other):
    return one[0] * other[1] - one[1] * other[0]


class Openings:
    def __init__(self, passages, ground, given):
        self.passages, self.ground, self.given = passages, ground, given
        self.lines = shapely.linestrings(passages.lines.reshape(-1, 2, 2))
        self.allowance = np.ones(len(passages.width))

    def hurry(self, cell, place, direction):
        given, passages, lattice = self.given, self.passages, self.ground.lattice
        if hasattr(lattice, "uphill") and lattice.uphill[cell].any():
            return given.stairs_hurry
        is_candidate = ~passages.is_stair[passages.passage] & (abs(passages.levels - self.ground.levels[cell]) < 1.25)
        if not is_candidate.any():
            return 1
        line = np.where(
            is_candidate, shapely.distance(self.lines, shapely.Point(lattice.points[cell])), np.inf
        ).argmin()
        along, width = passages.lines[line, 2:] - passages.lines[line, :2], self.lines[line].length
        nearness = max(1 - self.lines[line].distance(shapely.Point(place)) / given.reach, 0)  # 31
        nearness *= abs(cross(direction, along)) / width
        return 1 + nearness * (given.hurry + given.wide_hurry * min(width / 5, 1))  # 32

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
        """Equation 33."""
        gain = 0.98 * 0.4 * np.where(self.passages.is_stair, 1.01, 1.3) * (self.passages.width - 0.3)
        self.allowance = np.minimum(self.allowance + gain, 1 + 2 * gain)

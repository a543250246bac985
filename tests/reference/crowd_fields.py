"""The ground of `crowd` and the ways over it, from equations 1 to 3, 20 and 21. Lengths are in cells."""

import heapq
import math
from functools import cached_property

import numpy as np
import shapely

LINKS = [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (-1, -1), (1, -1)]
TRIANGLES = [(side, corner) for side in range(4) for corner in (4 + side, 4 + (side + 3) % 4)]


class Ground:
    def __init__(self, lattice, parameters):
        self.lattice, self.parameters, self.links = lattice, parameters, lattice.links.tolist()
        self.levels = lattice.level_of(np.arange(len(lattice))).tolist()
        self.segments = np.unique(lattice.walls.segments, axis=0)
        self.walls = shapely.linestrings(self.segments[:, :4].reshape(-1, 2, 2))
        self.tree, cells = shapely.STRtree(self.walls), range(len(lattice))
        self.clearance = [
            min([1.6, *(distance for distance, _ in self.walls_near(lattice.points[cell], cell, 1.6))])
            for cell in cells
        ]
        self.gradients = [self.gradient(cell) for cell in cells]
        self.factors = [
            [self.factor(cell, x / math.hypot(x, y), y / math.hypot(x, y)) for x, y in LINKS] for cell in cells
        ]

    def centimetres_clear(self, cell):
        return int(np.float32(100) * np.float32(self.clearance[cell]))

    def walls_near(self, point, cell, reach):
        """The distance to each on the same level, and its ends."""
        near = self.tree.query(here := shapely.Point(point), "dwithin", reach)
        if self.segments.shape[1] > 4:
            share, (begins, ends) = (
                shapely.line_locate_point(self.walls[near], here, normalized=True),
                self.segments[near, 4:].T,
            )
            near = near[abs(begins + share * (ends - begins) - self.levels[cell]) < 1.25]
        return list(
            zip(shapely.distance(self.walls[near], here), self.segments[near, :4].reshape(-1, 2, 2), strict=True)
        )

    @cached_property
    def corners(self):
        """Those that jut out, each with a point in its wall and its level."""
        ends = [
            (each[[0, 1, *(4,) * (len(each) > 4)]], each[[2, 3, *(5,) * (len(each) > 4)]]) for each in self.segments
        ]

        def next_to(wall, onward):
            return min(ends, key=lambda other: math.dist(wall[onward], other[1 - onward]))

        def along(wall, onward, metres=0.3):
            offset = (wall[onward] - wall[1 - onward])[:2]
            length = math.hypot(*offset)
            return (
                offset * metres / length
                if length >= metres
                else offset + along(next_to(wall, onward), onward, metres - length)
            )

        found = []
        for wall in ends:
            following = next_to(wall, 1)
            (ax, ay), (bx, by) = ((last - first)[:2] for first, last in (wall, following))
            turn = math.atan2(ax * by - ay * bx, ax * bx + ay * by)
            if math.dist(wall[1], following[0]) < 0.02 and not -1e-3 <= turn <= math.pi - 1e-3:
                corner, level = wall[1][:2], wall[1][2:].sum()
                if not self.is_at_a_seatway(corner, level):
                    found.append((corner, corner + (along(following, 1) + along(wall, 0)) / 2, level))
        return found

    def is_at_a_seatway(self, point, level):
        return any(
            math.dist((*point, level), (*self.lattice.points[cell], self.levels[cell])) < 0.35
            for cell in self.lattice.seating.seatways
        )

    def corners_near(self, point, cell, reach):
        """Counted from the point."""
        return [
            (corner - point, inside - point)
            for corner, inside, level in self.corners
            if math.dist(corner, point) < reach and abs(level - self.levels[cell]) < 1.25
        ]

    def gradient(self, cell):
        heights, rises = self.lattice.heights, []
        for axis in (0, 1):
            onward, back = (other if (other := self.links[cell][side]) >= 0 else cell for side in (axis, axis + 2))
            rises.append(
                (heights[onward] - heights[back]) / max((onward != cell) + (back != cell), 1) / self.lattice.cell
            )
        return [rise / max(math.hypot(*rises), 1) for rise in rises]

    def cosine(self, cell):
        """Of a straight flight's slope, from the neighbours on it."""
        heights, rises = self.lattice.heights, []
        for sides in ((0, 2), (1, 3)):
            beside = [each for each in self.lattice.links[cell, sides] if each >= 0 and self.lattice.uphill[each].any()]
            rises.append((heights[beside[0]] - heights[cell]) / self.lattice.cell if beside else 0)
        return 1 / math.hypot(1, *rises)

    def factor(self, cell, east, north, own=None):
        """Equation 2. `own` are a person's factors along the slope of a stair, up and down."""
        if cell in self.lattice.seating.seatways:  # these tests' seats are on level floors
            return 0.5
        if len(self.lattice.uphill):  # these tests' floors are level
            uphill = self.lattice.uphill[cell]
            speed = self.parameters.stairs_up if uphill @ (east, north) > 0 else self.parameters.stairs_down
            if own and uphill.any():
                speed = 1.34 * (own[0] if uphill @ (east, north) > 0 else own[1]) * self.cosine(cell)
            return speed / 1.34 / max(abs(uphill @ (east, north)), 1) if uphill.any() else 1
        rise = self.gradients[cell][0] * east + self.gradients[cell][1] * north
        return math.exp(-3.5 * (abs(rise + 0.05) - 0.05))

    def slowness(self, cell, link):
        """Equation 1."""
        return (1 + 0.5 * max(1 - self.clearance[cell] / self.parameters.shy_distance, 0) ** 2) / self.factors[cell][
            link
        ]

    def march(self, goal, value_at, directions):
        field, heap = {}, [(0, cell) for cell in goal.tolist()]
        while heap:
            value, known = heapq.heappop(heap)
            if known not in field and value < math.inf:
                field[known] = value
                for cell in self.links[known][:directions]:
                    if cell >= 0 and cell not in field:
                        heapq.heappush(heap, (value_at(cell, field), cell))
        return np.array([field.get(cell, math.inf) for cell in range(len(self.links))])

    def floor_field(self, goal, costs):
        def value_at(cell, field):
            beyond = [field.get(other, math.inf) + costs[cell][link] for link, other in enumerate(self.links[cell])]
            values = [beyond[link] + self.slowness(cell, link) * math.hypot(*LINKS[link]) for link in range(8)]
            for side, corner in TRIANGLES:
                slowness = (self.slowness(cell, side) + self.slowness(cell, corner)) / 2
                if 0 < (fall := beyond[side] - beyond[corner]) * 2**0.5 < slowness:
                    values.append(beyond[side] + math.sqrt(slowness**2 - fall**2))
            return min(values)

        return self.march(goal, value_at, 8)

    def downhill(self, field, costs, cell):
        """The steepest fall over any one of the eight triangles."""
        beyond = [
            field[other] + costs[cell][link] if other >= 0 else math.inf for link, other in enumerate(self.links[cell])
        ]
        best = (0, 0)
        for side, corner in TRIANGLES:
            if max(field[cell], beyond[side]) < math.inf:
                forward, aside = field[cell] - beyond[side], max(beyond[side] - beyond[corner], 0)
                forward, aside = (forward, aside) if aside <= forward else ((forward + aside) / 2,) * 2
                fall = [forward * s + aside * (c - s) for s, c in zip(LINKS[side], LINKS[corner], strict=True)]
                if forward > 0 and fall[0] ** 2 + fall[1] ** 2 > best[0] ** 2 + best[1] ** 2:
                    best = fall
        return [each / (math.hypot(*best) or 1) for each in best]

    def quickest_field(self, goal, delay_in):
        def value_at(cell, field):
            beyond = [field.get(other, math.inf) for other in self.links[cell][:4]]
            across, along = min(beyond[0::2]), min(beyond[1::2])
            slowness = self.slowness(cell, beyond.index(min(beyond))) * (1 + delay_in(cell))
            gap = min(abs(across - along), slowness)
            return min(across, along) + (gap + math.sqrt(2 * slowness**2 - gap**2)) / 2

        return self.march(goal, value_at, 4)


def next_delay(delay, shares, area):
    """Equation 20."""
    found = min(len(shares) / max(sum(shares), 1e-9) - 1, 40) * min(len(shares) / (2 * area), 1) ** 2 if shares else 0
    return 0.6 * delay + 0.4 * found


def next_awareness(awareness, worst_delay, people):
    """Equation 21."""
    if worst_delay > 0.5:
        return awareness + (1 - awareness) * 2 / min(max(0.17 * people, 8), 120)
    return 0.85 * awareness if awareness > 0.02 else 0

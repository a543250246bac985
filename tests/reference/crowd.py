import math
from collections import defaultdict

import numpy as np
import shapely

from pedca.fields.headings import heading_field
from reference.engine import WHIM, Twin, link_tolls, marched_field

ANGLES = [math.radians(degrees) for degrees in (0, -8, 8, -17, 17, -28, 28, -40, 40, -54, 54, -69, 69, -85, 85)]
PITCH = 0.06


class Crowd(Twin):
    """With the geometry worked out for each neighbour, where the kernel looks it up; and with no buckets."""

    def __init__(self, scenario, seed):
        super().__init__(scenario, seed)
        self.places = {person: tuple(self.cast.points[person.number].tolist()) for person in self.present}
        self.stood, self.veer, self.known_fields = defaultdict(int), defaultdict(float), None
        self.speeds = {}
        self.walls = shapely.linestrings(self.lattice.walls.segments.reshape(-1, 2, 2))
        self.wall_tree = shapely.STRtree(self.walls)

    def floor_field(self, goal):
        return marched_field(self, goal)

    def where(self, person):
        return self.places[person]

    def enter(self, person, cell):
        super().enter(person, cell)
        self.places[person] = tuple(self.points[cell])

    def has_room(self, cell):
        def line(cell, forward):
            cells = [cell]
            for direction in (forward, forward + 2):
                here = cell
                for _ in range(round(0.4 / self.lattice.cell)):
                    here = here if self.links[here][direction] < 0 else self.links[here][direction]
                    cells.append(here)
            return cells

        return not any(self.occupants[each] for middle in line(cell, 1) for each in line(middle, 0))

    def top_speed(self, person):
        return min(person.speed, self.speeds.get(person, math.inf) + self.given.acceleration * self.seconds)

    def way(self, person):
        return self.headings[person.route][person.cell]

    def metres_to_go(self, person):
        (x, y), (centre_x, centre_y), (east, north) = self.places[person], self.points[person.cell], self.way(person)
        return (
            self.to_go(person) * self.lattice.cell
            - ((x - centre_x) * east + (y - centre_y) * north)
            + 1e-9 * person.number
        )

    def regard(self, person, other, dx, dy):
        """The depth and width that they keep from the other, and how much sooner they react; None to ignore them."""
        given, stood, (east, north), (their_east, their_north) = (
            self.given,
            self.stood[person],
            self.way(person),
            self.way(other),
        )
        leader, giving_way = (given.depth, given.width, 1), (given.squeeze, given.squeeze, 1)
        if other.start_step <= self.step and other.route == person.route:
            lead = self.metres_to_go(person) - self.metres_to_go(other)
            return None if not abs(lead) < 4 else leader if lead > 0 else giving_way if stood < 38 else None
        if other.start_step <= self.step and dx * east + dy * north > 0:
            if dx * their_east + dy * their_north >= 0:
                return leader
            if stood < 5:
                return given.depth, given.oncoming_width, given.closing
        return giving_way if stood < 15 else None

    def look(self, person, east, north):
        """The free distance in each heading, and the sum of the sides on which to pass those who come the other way."""
        given, (x, y), (goal_east, goal_north) = self.given, self.places[person], self.way(person)
        free, passing, reach = [30_000] * len(ANGLES), 0, self.top_speed(person) * given.time_gap * given.closing
        in_view = 0.57 * reach + max(given.depth, given.width, given.squeeze, given.oncoming_width) + PITCH
        for other in self.present:
            dx, dy = self.places[other][0] - x, self.places[other][1] - y
            if other is person or max(abs(dx), abs(dy)) > 4:
                continue
            ahead, left, (their_east, their_north) = dx * east + dy * north, dy * east - dx * north, self.way(other)
            facing = (
                dx * goal_east + dy * goal_north > 0 > dx * their_east + dy * their_north
                and other.start_step <= self.step
            )
            opposed = other.route != person.route and goal_east * their_east + goal_north * their_north < -0.5
            if facing and opposed and math.hypot(ahead - reach / 2, left) < in_view:
                passing += 1 if dy * goal_east - dx * goal_north + given.keep_right > 0 else -1
            row, column = int(ahead / PITCH + 12), int(left / PITCH + 27)
            if (regard := self.regard(person, other, dx, dy)) and 0 <= row < 64 and 0 <= column < 54:
                (depth, width, sooner), ahead, left = regard, (row - 11.5) * PITCH, (column - 26.5) * PITCH
                for heading, angle in enumerate(ANGLES):
                    along, aside = (
                        ahead * math.cos(angle) + left * math.sin(angle),
                        left * math.cos(angle) - ahead * math.sin(angle),
                    )
                    if along > 0 and abs(aside) < width:
                        millimetres = int(1000 * max(along - depth * math.sqrt(1 - (aside / width) ** 2), 0))
                        free[heading] = min(free[heading], int(millimetres / sooner))
        return free, passing

    def way_to_wall(self, ends, heading):
        """How far someone at the origin gets before they are within `wall_gap` of the wall."""
        gap, (east, north), ((ax, ay), (bx, by)), ways = self.given.wall_gap, heading, ends, [math.inf]
        for x, y in ends:
            if (along := x * east + y * north) > 0 and abs(aside := y * east - x * north) < gap:
                ways.append(max(along - math.sqrt(gap**2 - aside**2), 0))
        length = math.dist(*ends)
        run, rise = (bx - ax) / length, (by - ay) / length
        offset = ax * rise - ay * run
        if (toward := (east * rise - north * run) * math.copysign(1, offset)) > 1e-12:
            way = max(abs(offset) - gap, 0) / toward
            if 0 <= (way * east - ax) * run + (way * north - ay) * rise <= length:
                ways.append(way)
        return min(ways)

    def choose(self, person):
        (x, y), (east, north), turn = self.places[person], self.way(person), self.veer[person]
        if self.stood[person] >= 5 and (self.step + person.number) % 4 == 0:
            turn = 2 * self.draw(WHIM, person.number) - 1
        east, north = (east - north * turn) / math.hypot(1, turn), (north + east * turn) / math.hypot(1, turn)
        free, passing = self.look(person, east, north)
        self.veer[person] = min(max(-self.given.veering * passing, -0.7), 0.7)
        here = shapely.Point(x, y)
        near = self.walls[
            self.wall_tree.query(here, "dwithin", self.top_speed(person) * self.seconds + self.given.wall_gap)
        ]
        walls = (shapely.get_coordinates(near) - (x, y)).reshape(-1, 2, 2).tolist()
        most, time_gap = -1, self.given.time_gap
        for angle, millimetres in zip(ANGLES, free, strict=True):
            along = (east * math.cos(angle) - north * math.sin(angle), east * math.sin(angle) + north * math.cos(angle))
            way = min((self.way_to_wall(wall, along) for wall in walls), default=math.inf)
            millimetres = int(min(millimetres, way * 1000 * time_gap / self.seconds))
            pace = self.top_speed(person) * max(math.cos(angle), 0.3)
            merit = min(int(pace * time_gap * 1000), millimetres) * math.ceil(
                1000 * math.cos(angle) ** self.given.straightness
            )
            if merit > most:
                best, most = (min(pace, millimetres / 1000 / time_gap), *along), merit
        return best[0], (x + best[0] * self.seconds * best[1], y + best[0] * self.seconds * best[2])

    def cell_at(self, person, place):
        cell = person.cell
        while self.to_go(person, cell) > 0:
            dx, dy = place[0] - self.points[cell][0], place[1] - self.points[cell][1]
            ways = [(abs(dy), 1 if dy > 0 else 3), (abs(dx), 0 if dx > 0 else 2)]
            offset, direction = max(
                (way for way in ways if self.links[cell][way[1]] >= 0), key=lambda way: way[0], default=(0, 0)
            )
            if offset <= self.lattice.cell / 2:
                break
            if (cell := self.neighbour(cell, direction)) is None:
                return None
        return cell

    def move(self):
        if self.fields is not self.known_fields:
            self.known_fields = self.fields
            self.headings = [
                heading_field(self.lattice.links, np.array(list(field.values())), link_tolls(self)).tolist()
                for field in self.fields
            ]
        for person, (speed, place) in [
            (person, self.choose(person)) for person in self.started() if any(self.way(person))
        ]:
            cell, self.speeds[person] = self.cell_at(person, place), speed
            walked = cell is not None and speed > min(0.1, person.speed / 2)
            self.stood[person] = min(max(self.stood[person] + (-2 if walked else 1), 0), 38)
            if cell is not None:
                self.move_to(person, cell)
                self.places[person] = place

import math
from collections import defaultdict

import numpy as np
import shapely
from numpy import float32 as single

from pedca.models.crowd.spots import NO_WAY, SPOT, mark_ways
from reference.engine import BEHAVIOUR, Twin, link_costs, marched_field

ANGLES = np.radians([0, -8, 8, -17, 17, -28, 28, -40, 40, -54, 54, -69, 69, -85, 85])
HEADINGS = list(zip(np.cos(ANGLES).astype(single), np.sin(ANGLES).astype(single), strict=True))
AHEAD, RADIUS, FAR = single(0.5), single(1.2), single(30)


class Crowd(Twin):
    """One neighbour and one heading at a time, with no buckets or jumps. It rounds to float32 where the kernel does."""

    def __init__(self, scenario, seed):
        super().__init__(scenario, seed)
        self.places = {person: tuple(self.population.points[person.number].tolist()) for person in self.present}
        self.stood, self.stuck, self.known_fields = defaultdict(int), defaultdict(int), None
        self.leans = defaultdict(single)
        self.speeds = {person: single(person.speed) for person in self.people}
        self.walls = shapely.linestrings(self.lattice.walls.segments[:, :4].reshape(-1, 2, 2))
        self.levels = getattr(self.lattice, "levels", np.empty(0)).tolist()
        self.beyond_a_wall = int(4 / self.lattice.cell * 256 * (1.34 / self.given.stairs_up if self.levels else 1))
        self.wall_tree = shapely.STRtree(self.walls)

    def habit(self, name):
        return single(getattr(self.given, name))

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

    def describe(self):
        """How everyone looks to the others in this step."""
        self.ways, self.ranks, self.routes, self.millimetres, self.paces = {}, {}, {}, {}, {}
        for person in self.present:
            spot, (x, y), centre = self.spots[person.route][person.cell], self.places[person], self.points[person.cell]
            self.ways[person] = east, north = tuple(single(spot[axis]) / single(32767) for axis in ("east", "north"))
            past_centre = (x - centre[0]) * float(east) + (y - centre[1]) * float(north)
            self.ranks[person] = int(spot["to_go"]) - int(past_centre * (256 / self.lattice.cell))
            self.routes[person] = person.route if person.start_step <= self.step else None
            grid = self.lattice.grid
            self.millimetres[person] = int((x - (grid.west - 50)) * 1000), int((y - (grid.south - 50)) * 1000)
            self.paces[person] = self.speeds[person] if self.walks(person) else single(0)

    def walks(self, person):
        return self.routes[person] is not None and any(self.ways[person])

    def neighbours(self, person):
        """Those whom the person heeds or not, with the millimetres to them, and whether they have the right of way."""
        (x, y), (east, north) = self.millimetres[person], self.ways[person]
        for other in self.present:
            dx, dy = self.millimetres[other][0] - x, self.millimetres[other][1] - y
            if other is person or max(abs(dx), abs(dy)) > 4000 or abs(self.level(other) - self.level(person)) >= 1.25:
                continue
            lead, same_route = self.ranks[person] - self.ranks[other], self.routes[other] == person.route
            before = lead > 0 or (lead == 0 and other.number < person.number)
            heeded = not (same_route and abs(lead) > self.beyond_a_wall)
            if self.stood[person] >= 15:
                opposed = self.ways[other][0] * east + self.ways[other][1] * north < 0
                heeded &= (same_route or not opposed) and ((same_route and before) or self.stuck[person] < 15)
            yield other, single(dx), single(dy), before, heeded

    def squeeze(self, person):
        return self.habit("squeeze") * single(0.75 if self.stuck[person] > 0 else 1)

    def look(self, person, east, north, top_speed):
        """The free way in each heading, the turn that they would like, and whether they queue."""
        habit, one, squeeze = self.habit, single(1), self.squeeze(person)
        width = habit("width")
        radius = min(max(top_speed * habit("time_gap") + habit("depth") - AHEAD, RADIUS), single(3))
        by_speed = habit("tolerance") / single(person.speed)
        free, pressure, passing, queues = [FAR] * len(HEADINGS), 0, 0, False
        crowd = 0
        for other, dx, dy, before, heeded in self.neighbours(person):
            scaled_east, scaled_north = east * single(0.001), north * single(0.001)
            ahead, left = dx * scaled_east + dy * scaled_north, dy * scaled_east - dx * scaled_north
            off_middle = (ahead - AHEAD) * (ahead - AHEAD) + left * left
            if not off_middle < radius * radius:
                continue
            leading, depth, across, sooner = self.routes[other] == person.route and before, squeeze, squeeze, one
            (their_east, their_north), pace = self.ways[other], self.paces[other]
            pace = pace if self.routes[other] == person.route else pace * (their_east * east + their_north * north)
            if self.routes[other] not in (None, person.route) and dx * east + dy * north > 0:
                leading = not dx * their_east + dy * their_north < 0
                if not leading and their_east * east + their_north * north < -0.5:
                    passing += 1 if left > -habit("keep_right") else -1
                if not leading and self.stood[person] < 5:
                    depth, across, sooner = habit("depth"), habit("oncoming_width"), one / habit("closing")
            if not heeded:
                continue
            slowness = max(1024 - pace * (by_speed * single(1024)), 0)
            pressure += int(max(RADIUS * RADIUS - off_middle, 0) * slowness * left)
            if leading:
                crowd += int(max(RADIUS * RADIUS - off_middle, 0) * single(1024))
                drifts = self.routes[other] != person.route and pace > single(0.5) * self.paces[other]
                queues |= (before or drifts) and ahead > 0 and ahead * ahead + left * left < single(0.9**2)
                depth, across = habit("depth"), width
            for heading, (cosine, sine) in enumerate(HEADINGS):
                along = cosine * ahead + sine * left
                aside = cosine * (left * (one / across)) - sine * (ahead * (one / across))
                if along > 0 and (inside := one - (aside * aside) * (aside * aside)) > 0:
                    free[heading] = min(free[heading], max((along - inside * depth) * sooner, single(0)))
        veer = min(max(habit("veering") * single(passing), single(-0.7)), single(0.7))
        density = single(crowd) * single(2 / (math.pi * 1.2**4) / 1024)
        fastest = max(habit("easing") * (habit("jam") - density), single(0.2))
        free = [min(way, fastest * habit("time_gap")) for way in free] if crowd else free
        urge = habit("spreading") * single(pressure) * single(-1 / 1024)
        kept = single(0 if int(100 * self.model.clearance[person.cell]) < 50 else 0.75)
        self.leans[person] = self.leans[person] * kept + urge * single(0.25)
        return free, self.leans[person] - veer, queues

    def way_to_wall(self, ends, cosine, sine, reach):
        """How far someone at the origin gets before they are within `wall_gap` of the wall."""
        gap, ((ax, ay), (bx, by)), ways = self.habit("wall_gap"), ends, [FAR]
        for x, y in ends:
            along, aside = cosine * single(x) + sine * single(y), cosine * single(y) - sine * single(x)
            if math.hypot(x, y) < reach and along > 0 and (inside := gap * gap - aside * aside) > 0:
                ways.append(max(along - np.sqrt(inside), single(0)))
        length = math.dist(*ends)
        run, rise = (bx - ax) / length, (by - ay) / length
        offset, foot = ax * rise - ay * run, -(ax * run + ay * rise)
        if (toward := (cosine * single(rise) - sine * single(run)) * single(np.sign(offset))) > 1e-6:
            way = single(max(abs(offset) - float(gap), 0)) / toward
            if single(-foot) <= way * (cosine * single(run) + sine * single(rise)) <= single(length - foot):
                ways.append(way)
        return min(ways)

    def walls_near(self, person, east, north, reach):
        """The ends of each, ahead and to the left."""
        near = self.wall_tree.query(here := shapely.Point(self.places[person]), "dwithin", reach)
        if self.levels:
            share = shapely.line_locate_point(self.walls[near], here, normalized=True)
            begins, ends = self.lattice.walls.segments[near, 4:].T
            near = near[abs(begins + share * (ends - begins) - self.level(person)) < 1.25]
        x, y = (shapely.get_coordinates(self.walls[near]) - self.places[person]).T
        east, north = float(east), float(north)
        return np.column_stack([x * east + y * north, y * east - x * north]).reshape(-1, 2, 2).tolist()

    def pace(self, person, east, north):
        if not self.levels or not any(uphill := self.lattice.uphill[person.cell]):
            return single(1)
        return single((self.given.stairs_up if uphill @ (east, north) > 0 else self.given.stairs_down) / 1.34)

    def level(self, person):
        return self.levels[person.cell] if self.levels else 0

    def propose(self, person):
        """Their speed, their step, and whether they queue."""
        (east, north), one, seconds = self.ways[person], single(1), single(self.seconds)
        if self.stood[person] >= 5 and (self.step + person.number) % 4 == 0:
            whim = single(2 * self.draw(BEHAVIOUR, person.number) - 1)
            length = np.sqrt(one + whim * whim)
            east, north = (east - north * whim) / length, (north + east * whim) / length
        top_speed = min(single(person.speed), self.paces[person] + self.habit("acceleration") * seconds)
        free, turn, queues = self.look(person, east, north, top_speed)
        seconds *= self.pace(person, east, north)
        reach = float(top_speed * seconds + self.habit("wall_gap"))
        walls, scale, most = self.walls_near(person, east, north, reach), one / np.sqrt(one + turn * turn), -1
        to_walls = [
            min((self.way_to_wall(wall, *heading, reach) for wall in walls), default=FAR) for heading in HEADINGS
        ]
        if to_walls[-1] + to_walls[-2] < 0.15 and to_walls[0] >= top_speed * seconds:
            free = [min(way, free[0]) for way in free]
        for (cosine, sine), way, to_wall in zip(HEADINGS, free, to_walls, strict=True):
            alike = cosine * scale + sine * (turn * scale)
            speed = min(
                way * (one / self.habit("time_gap")), max(alike, single(0.3)) * top_speed, to_wall * (one / seconds)
            )
            liking = max(alike, single(0.02)) / ((one - alike) * self.habit("straightness") + one)
            if (merit := int(speed * liking * single(1e6))) > most:
                length, most = speed * seconds, merit
                best = speed, (length * (east * cosine - north * sine), length * (east * sine + north * cosine))
        return *best, queues

    def would_collide(self, person, steps):
        touching, (step_x, step_y) = self.squeeze(person) * single(930), (each * 1000 for each in steps[person])
        for other, dx, dy, before, heeded in self.neighbours(person):
            too_near, (their_x, their_y) = min(dx * dx + dy * dy, touching * touching), steps.get(other, (0, 0))
            here = dx - step_x, dy - step_y
            places = [here, (here[0] + their_x * 1000, here[1] + their_y * 1000)] if before else [here]
            if heeded and any(x * x + y * y < too_near for x, y in places):
                return True
        return False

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
            if (onward := self.neighbour(cell, direction)) is None or self.to_go(person, onward) == NO_WAY:
                return None
            if math.dist(place, self.points[onward]) >= math.dist(place, self.points[cell]):
                break
            cell = onward
        return cell

    def find_spots(self):
        self.known_fields, self.spots = self.fields, np.zeros((len(self.fields), len(self.links)), SPOT)
        for field, spots in zip(self.fields, self.spots, strict=True):
            mark_ways(self.lattice.links, np.array(list(field.values())), link_costs(self), spots.view(np.recarray))

    def move(self):
        if self.fields is not self.known_fields:
            self.find_spots()
        self.describe()
        proposals = {person: self.propose(person) for person in self.present if self.walks(person)}
        steps = {person: step for person, (_, step, _) in proposals.items()}
        self.stuck.update({person: -1 for person, (_, _, queues) in proposals.items() if queues})
        for person, (speed, step, _) in proposals.items():
            place = tuple(now + float(by) for now, by in zip(self.places[person], step, strict=True))
            cell = self.cell_at(person, place)
            moves = cell is not None and not self.would_collide(person, steps)
            walked = moves and speed > min(0.1, person.speed / 2)
            for count in (self.stood, self.stuck):
                count[person] = min(max(count[person] + (-2 if walked else 1), 0), 30)
            was_straight = abs(self.leans[person]) < 0.05
            self.leans[person] *= abs(self.leans[person]) > 1e-4
            self.speeds[person] = speed if moves else speed * single(0 if cell is None else 0.5)
            if moves:
                self.move_to(person, cell)
                self.places[person] = place
            no_nearer = self.spots[person.route][person.cell]["to_go"] > self.ranks[person] - 128
            if no_nearer and was_straight and math.hypot(*step) > 0.4 and not self.stood[person]:
                self.speeds[person], self.stood[person] = single(0), 10

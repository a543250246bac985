"""`crowd`, written from the equations of its page: one neighbour and one heading at a time, in double precision."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reference.crowd_ways import Ground, next_awareness, next_delay
from reference.engine import BEHAVIOUR, Twin, link_costs

ANGLES = [math.radians(angle) for angle in (0, -8, 8, -17, 17, -28, 28, -40, 40, -54, 54, -69, 69, -85, 85)]
HEADINGS = [(math.cos(angle), math.sin(angle)) for angle in ANGLES]
SECONDS, FAR, CLOSED_GATE = 0.4, 30, 2**24


@dataclass
class Memory:
    """All that someone carries from one step to the next, but for their cell and route."""

    place: tuple = (0, 0)
    speed: float = 0
    lean: float = 0
    stood: int = 0
    stuck: int = 0
    leg: int = 0
    waits_until: int = -1
    rests: bool = False
    weighs_queues: bool = False
    seen_at: tuple | None = None


@dataclass
class Body:
    """Someone as the others see them in one step."""

    person: object
    millimetres: tuple
    way: object
    direction: tuple
    to_go: int
    speed: float

    @property
    def walks(self):
        return self.way is not None and any(self.direction)


def dot(one, other):
    return one[0] * other[0] + one[1] * other[1]


def in_frame(facing, vector):
    """Ahead and to the left."""
    return dot(vector, facing), vector[1] * facing[0] - vector[0] * facing[1]


def turned(facing, cosine, sine):
    return facing[0] * cosine - facing[1] * sine, facing[0] * sine + facing[1] * cosine


class Crowd(Twin):
    def __init__(self, scenario, seed):
        super().__init__(scenario, seed)
        places = self.population.points.tolist()
        self.memories = {person: Memory(tuple(places[person.number]), person.speed) for person in self.people}
        self.delays, self.awareness = defaultdict(float), 0
        self.quickest_ways = {}
        """By route, the way left and the direction in each cell. The test gives the kernel's coarse ones."""
        self.greatest_slowness = max(1 / min(map(min, self.ground.factors)), 1)

    @cached_property
    def ground(self):
        return Ground(self.lattice, self.given)

    def floor_field(self, goal):
        self.link_costs = link_costs(self).tolist()
        return dict(enumerate(self.ground.floor_field(goal, self.link_costs).tolist()))

    def where(self, person):
        return self.memories[person].place

    def enter(self, person, cell):
        super().enter(person, cell)
        self.memories[person].place = tuple(self.points[cell])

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

    def way_of(self, person):
        return person.route, self.memories[person].weighs_queues and person.route in self.quickest_ways

    def parts_to_go(self, way, cell):
        """In 256ths of a cell, with each closed gate on the way counting for more than any length."""
        route, is_quickest = way
        if is_quickest:
            return int(self.quickest_ways[route][0][cell])
        gates, length = divmod(self.fields[route][cell], CLOSED_GATE)
        return int(gates) * 2**28 + math.ceil(length * 256)

    def body(self, person):
        memory, way, grid = self.memories[person], self.way_of(person), self.lattice.grid
        direction = (
            self.quickest_ways[person.route][1][person.cell]
            if way[1]
            else self.ground.downhill(self.fields[person.route], self.link_costs, person.cell)
        )
        past_centre = dot(np.subtract(memory.place, self.points[person.cell]), direction) / self.lattice.cell
        millimetres = (
            int((memory.place[0] - (grid.west - 50)) * 1000),
            int((memory.place[1] - (grid.south - 50)) * 1000),
        )
        to_go, is_under_way = (
            self.parts_to_go(way, person.cell) - int(256 * past_centre),
            person.start_step <= self.step,
        )
        body = Body(person, millimetres, way if is_under_way and not memory.rests else None, direction, to_go, 0)
        body.speed = memory.speed if body.walks else 0
        return body

    def neighbours(self, me):
        """Each with the offset to them in metres, whether they have the right of way, and whether they are heeded."""
        memory, levels = self.memories[me.person], self.ground.levels
        greatest_lead = int(4 / self.lattice.cell * 256 * self.greatest_slowness * (41 if me.way[1] else 1))
        for other in self.bodies:
            offset = [(theirs - mine) / 1000 for theirs, mine in zip(other.millimetres, me.millimetres, strict=True)]
            if (
                other is me
                or math.hypot(*offset) > 4
                or abs(levels[other.person.cell] - levels[me.person.cell]) >= 1.25
            ):
                continue
            lead, same = me.to_go - other.to_go, other.way == me.way
            priority = lead > 0 or (lead == 0 and other.person.number < me.person.number)  # 7
            ignored = same and abs(lead) > greatest_lead  # 8
            if memory.stood >= 15:  # 9
                ignored |= not same and dot(other.direction, me.direction) < 0
                ignored |= memory.stuck >= 15 and not (same and priority)
            yield other, offset, priority, not ignored

    def least_spacing(self, me):
        return self.given.squeeze * (0.75 if self.memories[me.person].stuck > 0 else 1)  # 11

    def look(self, me, facing, top_speed):
        """The free way in each heading, the preferred turn, and whether they queue."""
        given, memory, least = self.given, self.memories[me.person], self.least_spacing(me)
        radius = min(max(top_speed * given.time_gap + given.depth - 0.5, 1.2), 3)  # 5
        free, crowding, leaders, sides, queues = [FAR] * len(HEADINGS), 0, 0, 0, False
        for other, offset, priority, heeded in self.neighbours(me):
            ahead, left = in_frame(facing, offset)
            if (off_middle := (ahead - 0.5) ** 2 + left**2) >= radius**2:  # 6
                continue
            weight, same, alignment = max(1.2**2 - off_middle, 0), other.way == me.way, dot(other.direction, facing)
            in_front = not same and other.way is not None and ahead > 0  # 10
            faces_me = in_front and dot(offset, other.direction) < 0
            walks_away, oncoming = in_front and not faces_me, faces_me and memory.stood < 5
            if faces_me and alignment < -0.5:  # 16
                sides += 1 if left > -given.keep_right else -1
            if not heeded:
                continue
            leads, speed = (same and priority) or walks_away, other.speed * (1 if same else alignment)
            crowding += int(1024 * weight * max(1 - given.tolerance * speed / me.person.speed, 0) * left) / 1024  # 15
            leaders += int(1024 * weight) / 1024 * leads  # 17
            moves_on = walks_away and speed > other.speed / 2  # 14
            queues |= leads and (priority or moves_on) and ahead > 0 and math.hypot(ahead, left) < 0.9
            depth, width, closing = least, least, 1  # 12
            if leads or oncoming:
                depth, width, closing = (
                    (given.depth, given.width, 1) if leads else (given.depth, given.oncoming_width, given.closing)
                )
            for number, heading in enumerate(HEADINGS):  # 13
                along, aside = in_frame(heading, (ahead, left))
                if along > 0 and abs(aside) < width:
                    free[number] = min(free[number], max(along - depth * (1 - (aside / width) ** 4), 0) / closing)
        if leaders:  # 17
            allowed = max(given.easing * (given.jam - leaders * 2 / (math.pi * 1.2**4)), 0.2)
            free = [min(way, allowed * given.time_gap) for way in free]
        kept = 0 if np.float32(self.ground.clearance[me.person.cell]) < 0.5 else 0.75  # 15
        memory.lean = kept * memory.lean - 0.25 * given.spreading * crowding
        return free, memory.lean - min(max(given.veering * sides, -0.7), 0.7), queues

    def way_to_wall(self, ends, heading, reach):
        """Equation 18, for someone at the origin."""
        gap, ways = self.given.wall_gap, [FAR]
        for end in ends:
            along, aside = in_frame(heading, end)
            if math.hypot(*end) < reach and along > 0 and abs(aside) < gap:
                ways.append(max(along - math.sqrt(gap**2 - aside**2), 0))
        length = math.dist(*ends)
        tangent = [(last - first) / length for first, last in zip(*ends, strict=True)]
        (begins, offset), (along, across) = in_frame(tangent, ends[0]), in_frame(tangent, heading)
        if (toward := across * np.sign(offset)) > 1e-6:
            way = max(abs(offset) - gap, 0) / toward
            if begins <= way * along <= begins + length:
                ways.append(way)
        return min(ways)

    def propose(self, me):
        """Their speed, their step, and whether they queue."""
        given, person, memory, facing = self.given, me.person, self.memories[me.person], me.direction
        if memory.stood >= 5 and (self.step + person.number) % 4 == 0:  # 3
            angle = math.atan(2 * self.draw(BEHAVIOUR, person.number) - 1)
            facing = turned(facing, math.cos(angle), math.sin(angle))
        top_speed = min(person.speed, me.speed + given.acceleration * SECONDS)  # 4
        seconds = SECONDS * self.ground.factor(person.cell, *facing)
        free, turn, queues = self.look(me, facing, top_speed)
        reach = top_speed * seconds + given.wall_gap
        near = self.ground.walls_near(memory.place, person.cell, reach)
        walls = [[in_frame(facing, end - memory.place) for end in ends] for _, ends in near]
        to_walls = [
            min((self.way_to_wall(wall, heading, reach) for wall in walls), default=FAR) for heading in HEADINGS
        ]
        if to_walls[-1] + to_walls[-2] < 0.15 and to_walls[0] >= top_speed * seconds:  # 21
            free = [min(way, free[0]) for way in free]
        options = []
        for angle, heading, way, to_wall in zip(ANGLES, HEADINGS, free, to_walls, strict=True):
            preferred = math.cos(angle - math.atan(turn))  # 19
            speed = min(way / given.time_gap, max(preferred, 0.3) * top_speed, to_wall / seconds)  # 20
            merit = speed * max(preferred, 0.02) / (1 + given.straightness * (1 - preferred))  # 22
            options.append((int(merit * 1e6), speed, [speed * seconds * each for each in turned(facing, *heading)]))
        return *max(options, key=lambda option: option[0])[1:], queues

    def holds_back(self, me, steps):
        """Equation 23."""
        contact = 0.93 * self.least_spacing(me)
        for other, offset, priority, heeded in self.neighbours(me):
            after = np.subtract(offset, steps[me.person])
            places = [after, after + steps.get(other.person, (0, 0))] if priority else [after]
            if heeded and any(math.hypot(*place) < min(math.hypot(*offset), contact) for place in places):
                return True
        return False

    def cell_at(self, person, place):
        """None if a closed gate is between."""
        cell = person.cell
        while self.to_go(person, cell) > 0:
            dx, dy = place[0] - self.points[cell][0], place[1] - self.points[cell][1]
            ways = [(abs(dy), 1 if dy > 0 else 3), (abs(dx), 0 if dx > 0 else 2)]
            linked = [way for way in ways if self.links[cell][way[1]] >= 0]
            offset, direction = max(linked, key=lambda way: way[0], default=(0, 0))
            if offset <= self.lattice.cell / 2:
                break
            if (onward := self.neighbour(cell, direction)) is None or self.to_go(person, onward) == math.inf:
                return None
            if math.dist(place, self.points[onward]) >= math.dist(place, self.points[cell]):
                break
            cell = onward
        return cell

    def take_step(self, me, speed, step, queues, held_back):
        person, memory = me.person, self.memories[me.person]
        place = tuple(np.add(memory.place, step).tolist())
        cell = self.cell_at(person, place)
        moves = cell is not None and not held_back
        change = -2 if moves and speed > min(0.1, person.speed / 2) else 1  # 24
        memory.stood, memory.stuck = (min(max(count + change, 0), 30) for count in (memory.stood, memory.stuck))
        memory.stuck *= not queues
        memory.speed = 0 if cell is None else speed / 2 if held_back else speed  # 25
        if moves:
            self.move_to(person, cell)
            memory.place = place
        is_long = math.hypot(*step) > 0.4 > self.lattice.cell and not memory.stood and abs(memory.lean) < 0.05  # 26
        if is_long and me.to_go - self.parts_to_go(me.way, person.cell) < 128:
            memory.speed, memory.stood = 0, 10

    def block_of(self, cell):
        row, column = divmod(int(self.lattice.numbers[cell]), self.lattice.grid.columns)
        return row // (side := round(1 / self.lattice.cell)), column // side

    def weigh_queues(self):
        shares = defaultdict(list)
        for person in self.present:
            memory = self.memories[person]
            if memory.seen_at is not None:  # 27
                way = np.subtract(memory.place, memory.seen_at)
                factor = self.ground.factor(person.cell, *way / (math.hypot(*way) or 1))
                waits = memory.rests or person.start_step > self.step
                share = 0.5 if waits else min(math.hypot(*way) / (2 * person.speed * factor), 1)
                shares[self.block_of(person.cell)].append(share)
            memory.seen_at = memory.place
        area = (round(1 / self.lattice.cell) * self.lattice.cell) ** 2
        for block in {*self.delays, *shares}:
            self.delays[block] = next_delay(self.delays[block], shares[block], area)
        self.awareness = next_awareness(self.awareness, max(self.delays.values(), default=0), len(self.present))
        for person in self.present:
            self.memories[person].weighs_queues = self.population.extras["alertness"][person.number] < self.awareness

    def pass_stop(self, person):
        memory = self.memories[person]
        routes, waits, inward, places = (by_leg[person.number].tolist() for by_leg in self.population.itinerary)
        if memory.waits_until < 0 and [*routes, -1][memory.leg + 1] >= 0 and self.to_go(person) == 0:
            memory.waits_until = self.step + round(waits[memory.leg] / SECONDS)
            person.route = inward[memory.leg]
        if 0 <= memory.waits_until <= self.step:
            memory.leg, memory.waits_until, memory.rests = memory.leg + 1, -1, False
            person.route = routes[memory.leg]
            self.at_stops.add(person)
        elif memory.waits_until >= 0:  # 30
            here, there = (self.parts_to_go((person.route, False), cell) for cell in (person.cell, places[memory.leg]))
            memory.rests |= here - there <= 256 or memory.stood > 5
            self.at_stops.add(person)

    def has_arrived(self, person):
        return person not in self.at_stops and super().has_arrived(person)

    def move(self):
        if self.model.environment.quickest and self.step % 5 == 0:
            self.weigh_queues()
        self.bodies, self.at_stops = [self.body(person) for person in self.present], set()
        proposals = [(body, *self.propose(body)) for body in self.bodies if body.walks]
        for body, _, _, queues in proposals:
            self.memories[body.person].stuck *= not queues
        steps = {body.person: step for body, _, step, _ in proposals}
        held_back = [self.holds_back(body, steps) for body, *_ in proposals]
        for proposal, holds in zip(proposals, held_back, strict=True):
            self.take_step(*proposal, holds)
        for person in self.started() if self.population.itinerary else ():
            self.pass_stop(person)

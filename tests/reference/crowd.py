"""`crowd`, written from the equations of its page: one neighbour and one heading at a time, in double precision."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reference.crowd_giving_way import dot, give_way
from reference.crowd_openings import Openings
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
    drift: tuple = (0, 0)
    gives_way_to: tuple = (False, 0)
    gives_way_until: int = 0
    backs_for: int = 0
    side: int = 0
    last_crossing: int = -1


@dataclass(eq=False)
class Body:
    """Someone as the others see them in one step."""

    person: object
    millimetres: tuple
    way: object
    direction: tuple
    to_go: int
    speed: float
    own_way: tuple
    gives_way_to: tuple | None
    waits_until: int
    stood: int
    stuck: int
    rests: bool

    @property
    def walks(self):
        return self.way is not None and any(self.direction)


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
        self.delays, self.awareness, self.just_left = defaultdict(float), 0, []
        self.quickest_ways = {}
        """By route, the way left and the direction in each cell. The test gives the kernel's coarse ones."""
        self.greatest_slowness = max(1 / min(map(min, self.ground.factors)), 1)

    @cached_property
    def ground(self):
        return Ground(self.lattice, self.given)

    @cached_property
    def openings(self):
        return Openings(self.model.passages, self.ground, self.given)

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

        near = [
            person
            for person in self.present + self.just_left
            if math.dist(self.where(person), self.points[cell]) < 0.23
        ]
        near = [person for person in near if abs(self.ground.levels[person.cell] - self.ground.levels[cell]) < 1.25]
        return not near and not any(self.occupants[each] for middle in line(cell, 1) for each in line(middle, 0))

    def leave(self, person):
        super().leave(person)
        self.just_left.append(person)

    def way_of(self, person):
        """Whether it is a quickest way, and its route."""
        return self.memories[person].weighs_queues and person.route in self.quickest_ways, person.route

    def parts_to_go(self, way, cell):
        """In 256ths of a cell, with each closed gate on the way counting for more than any length."""
        is_quickest, route = way
        if is_quickest:
            return int(self.quickest_ways[route][0][cell])
        if self.fields[route][cell] == math.inf:
            return 2**31 - 1
        gates, length = divmod(self.fields[route][cell], CLOSED_GATE)
        return int(gates) * 2**28 + math.ceil(length * 256)

    def greatest_lead(self, way):
        return int(4 / self.lattice.cell * 256 * self.greatest_slowness * (41 if way[0] else 1))

    def direction(self, way, cell):
        is_quickest, route = way
        if is_quickest:
            return self.quickest_ways[route][1][cell]
        return self.ground.downhill(self.fields[route], self.link_costs, cell)

    def body(self, person):
        memory, own_way, grid = self.memories[person], self.way_of(person), self.lattice.grid
        if self.step % self.ground.turn == 0 or memory.gives_way_to == own_way:  # 34
            memory.backs_for = memory.gives_way_until = 0
        way, waits = memory.gives_way_to if memory.backs_for else own_way, memory.gives_way_until > self.step
        direction = self.direction(way, person.cell)
        if (
            np.float32(100) * np.float32(self.ground.clearance[person.cell]) < 10
            and not memory.stuck
            and any(direction)
        ):  # 3
            east, north = (round(each * 32767) for each in direction)
            onward = self.links[person.cell][
                (0 if east > 0 else 2) if abs(east) > abs(north) else (1 if north > 0 else 3)
            ]
            direction = self.direction(way, onward) if onward >= 0 and any(self.direction(way, onward)) else direction
        if memory.backs_for:  # 36
            direction = direction if any(direction) else [-each for each in self.direction(own_way, person.cell)]
            angle = math.atan(0.6 * memory.side * (not self.ground.is_narrow[person.cell]))
            direction = turned(direction, math.cos(angle), math.sin(angle))
        past_centre = dot(np.subtract(memory.place, self.points[person.cell]), direction) / self.lattice.cell
        millimetres = (
            int((memory.place[0] - (grid.west - 50)) * 1000),
            int((memory.place[1] - (grid.south - 50)) * 1000),
        )
        stands = person.start_step > self.step or memory.rests or (waits and not memory.backs_for)
        body = Body(
            person=person,
            millimetres=millimetres,
            way=None if stands else way,
            direction=direction,
            to_go=self.parts_to_go(way, person.cell) - int(256 * past_centre),
            speed=0,
            own_way=own_way,
            gives_way_to=memory.gives_way_to if waits or memory.backs_for else None,
            waits_until=memory.gives_way_until,
            stood=memory.stood,
            stuck=memory.stuck,
            rests=memory.rests,
        )
        body.speed = memory.speed if body.walks else 0
        return body

    def neighbours(self, me):
        """Each with the offset to them in metres, whether they have the right of way, and whether they are heeded."""
        levels = self.ground.levels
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
            yield other, offset, priority, not (same and abs(lead) > self.greatest_lead(me.way or me.own_way))  # 8

    def least_spacing(self, me):
        return max(self.given.squeeze * (0.75 if me.stuck > 0 else 1), 0.23)  # 11

    def look(self, me, facing, top_speed, hurry):
        """The free way in each heading, the preferred turn, and whether they queue."""
        given, memory, least = self.given, self.memories[me.person], self.least_spacing(me)
        radius = min(max(top_speed * given.time_gap + given.depth - 0.5, 1.2), 3)  # 5
        free, crowding, leaders, sides, queues = [FAR] * len(HEADINGS), 0, 0, 0, False
        everyone = 0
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
            rests = other.rests and ahead > 0  # 9
            leads, speed = (same and priority) or walks_away or rests, other.speed * (1 if same else alignment)
            crowding += int(1024 * weight * max(1 - given.tolerance * speed / me.person.speed, 0) * left) / 1024  # 15
            everyone += int(1024 * weight) / 1024
            leaders += int(1024 * weight) / 1024 * leads  # 17
            moves_on = walks_away and speed > other.speed / 2  # 14
            queues |= leads and (priority or moves_on or rests) and ahead > 0 and math.hypot(ahead, left) < 0.9
            depth, width, closing = least, least, 1  # 12
            if leads or oncoming:
                depth, width, closing = (
                    (given.depth, given.width, 1) if leads else (given.depth, given.oncoming_width, given.closing)
                )
            for number, heading in enumerate(HEADINGS):  # 13
                along, aside = in_frame(heading, (ahead, left))
                if along > 0 and abs(aside) < width:
                    free[number] = min(free[number], max(along - depth * (1 - (aside / width) ** 4), 0) / closing)
        if everyone * 2 / (math.pi * 1.2**4) > 6 * self.ground.open_share[me.person.cell]:  # 17
            free = [0] * len(HEADINGS)
        if leaders:
            walls = 1 + given.confinement * (1 / self.ground.open_share[me.person.cell] - 1)
            density = leaders * 2 / (math.pi * 1.2**4) * walls / (1 + given.packing * (hurry - 1))
            least = 0.2 if me.stuck or me.way != me.own_way else 0
            allowed = max(given.easing * (given.jam - density), given.creeping * (given.densest - density), least)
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
        top_speed = top_speed if me.way == me.own_way else min(top_speed, 0.8)  # 36
        hurry = self.openings.hurry(person.cell, memory.place, me.direction)
        facing = give_way(self, me) or facing
        free, turn, queues = self.look(me, facing, top_speed, hurry)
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
            speed = min(hurry * way / given.time_gap, max(preferred, 0.3) * top_speed, to_wall / seconds)  # 20
            merit = speed * max(preferred, 0.02) / (1 + given.straightness * (1 - preferred))  # 22
            options.append((int(merit * 1e6), speed, [speed * seconds * each for each in turned(facing, *heading)]))
        return *max(options, key=lambda option: option[0])[1:], queues

    def holds_back(self, me, steps):
        """Equation 23."""
        contact = 0.93 * self.least_spacing(me)
        for other, offset, priority, _ in self.neighbours(me):
            after = np.subtract(offset, steps[me.person])
            places = [after, after + steps.get(other.person, (0, 0))] if priority else [after]
            if any(math.hypot(*place) < min(math.hypot(*offset), contact) for place in places):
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

    def take_step(self, me, speed, step, queues, held_back, awaits_turn):
        person, memory = me.person, self.memories[me.person]
        place = tuple(np.add(memory.place, step).tolist())
        cell = self.cell_at(person, place)
        moves = cell is not None and not held_back
        velocity = np.multiply(step, speed * moves / (math.hypot(*step) or 1))
        memory.drift = tuple(0.8 * np.array(memory.drift) + 0.2 * velocity)  # 24
        drift = math.hypot(*memory.drift)
        gets_on = moves and min(speed, 0.7 * drift) > min(0.1, person.speed / 2) and drift > 0.16 * speed
        change = -2 if gets_on else 1
        memory.stood, memory.stuck = (min(max(count + change, 0), 30) for count in (memory.stood, memory.stuck))
        memory.stuck *= not (queues or awaits_turn or cell is None)
        if me.way != me.own_way and not (self.ground.is_narrow[person.cell] and (gets_on or awaits_turn)):  # 36
            memory.backs_for = max(memory.backs_for - 1, 0)
        memory.speed = 0 if cell is None else speed / 2 if held_back else speed  # 25
        if moves:
            for crossing in self.openings.crossings(person.cell, memory.place, step, memory.last_crossing):
                memory.last_crossing = crossing
                self.openings.allowance[crossing // 2] -= 1
            self.move_to(person, cell)
            memory.place = place
        is_long = math.hypot(*step) > 0.4 > self.lattice.cell and not memory.stood and abs(memory.lean) < 0.05  # 26
        if is_long and me.way == me.own_way and me.to_go - self.parts_to_go(me.way, person.cell) < 128:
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
            here, there = (self.parts_to_go((False, person.route), cell) for cell in (person.cell, places[memory.leg]))
            if not memory.backs_for and memory.gives_way_until <= self.step:
                memory.rests |= here - there <= 256 or memory.stood > 5
            self.at_stops.add(person)

    def has_arrived(self, person):
        return person not in self.at_stops and super().has_arrived(person)

    def denied(self, proposals):
        """Equation 33: those who must wait for their turn at an opening."""
        self.openings.refill()
        left, denied = self.openings.allowance.copy(), []
        for body, _, step, _ in sorted(proposals, key=lambda each: (-each[0].stood, each[0].person.number)):
            memory = self.memories[body.person]
            passages = [
                each // 2
                for each in self.openings.crossings(body.person.cell, memory.place, step, memory.last_crossing)
            ]
            if (left[passages] >= 1).all():
                left[passages] -= 1
            else:
                denied.append(body)
        return denied

    def move(self):
        if self.model.environment.quickest and self.step % 5 == 0:
            self.weigh_queues()
        self.just_left = []
        self.bodies, self.at_stops = [self.body(person) for person in self.present], set()
        proposals = [(body, *self.propose(body)) for body in self.bodies if body.walks]
        for body in self.bodies:
            if body.way is None and body.person.start_step <= self.step:
                give_way(self, body)
        denied = self.denied(proposals) if self.given.pace == "design" else []
        proposals = [
            (body, *((0, (0, 0)) if body in denied else (speed, step)), queues)
            for body, speed, step, queues in proposals
        ]
        steps = {body.person: step for body, _, step, _ in proposals}
        held_back = [self.holds_back(body, steps) for body, *_ in proposals]
        for proposal, holds in zip(proposals, held_back, strict=True):
            self.take_step(*proposal, holds, proposal[0] in denied)
        for person in self.started() if self.population.itinerary else ():
            self.pass_stop(person)

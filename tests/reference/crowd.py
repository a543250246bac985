"""`crowd`, written from the equations of its page: one neighbour and one heading at a time, in double precision."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from reference.crowd_contact import BODY, change_places, dot, is_aligned, part_bodies, pick_partner
from reference.crowd_fields import LINKS, Ground, next_awareness, next_delay
from reference.crowd_openings import Openings, cross
from reference.engine import Twin, link_costs

ANGLES = [math.radians(angle) for angle in (0, -8, 8, -17, 17, -28, 28, -40, 40, -54, 54, -69, 69, -90, 90)]
HEADINGS = [(math.cos(angle), math.sin(angle)) for angle in ANGLES]
SECONDS, FAR, CLOSED_GATE = 0.4, 30, 2**24


@dataclass
class Memory:
    """All that someone carries from one step to the next, but for their cell and route."""

    place: tuple = (0, 0)
    speed: float = 0
    facing: tuple = (0, 0)
    lean: float = 0
    load: float = 0
    leg: int = 0
    weighs_queues: bool = False
    seen_at: tuple | None = None
    last_crossing: int = -1
    time_lost: float = 0
    """In their present queue. The test gives it."""


@dataclass(eq=False)
class Body:
    """Someone as the others see them in one step."""

    person: object
    millimetres: np.ndarray
    field_id: tuple
    is_seated: bool
    push: float
    load: float
    walls: list
    """The ends of those near, counted from the person."""
    stream: tuple = ()
    facing: tuple = (0, 0)
    speed: float = 0
    seconds: float = SECONDS
    partner: object = None
    step: np.ndarray = field(default_factory=lambda: np.zeros(2))

    @property
    def walks(self):
        return any(self.facing)


def unit(vector):
    return tuple(np.divide(vector, math.hypot(*vector)))


def in_frame(facing, vector):
    """Ahead and to the left."""
    return dot(vector, facing), vector[1] * facing[0] - vector[0] * facing[1]


def ground_in_view(distances):
    """Equation 10: the view's weight, summed over the ground out to these distances along the headings."""
    summed = 0
    for angle, distance in zip(ANGLES, distances, strict=True):
        below = max((each for each in ANGLES if each < angle), default=angle)
        above = min((each for each in ANGLES if each > angle), default=angle)
        weight = (1.2**2 - 0.5**2, math.cos(angle), -1)  # by the power of the distance
        rim = 0.5 * math.cos(angle) + math.sqrt(1.2**2 - (0.5 * math.sin(angle)) ** 2)
        summed += (above - below) / 2 * sum(c * min(distance, rim) ** (n + 2) / (n + 2) for n, c in enumerate(weight))
    return summed


def turned(facing, cosine, sine):
    return facing[0] * cosine - facing[1] * sine, facing[0] * sine + facing[1] * cosine


class Crowd(Twin):
    def __init__(self, scenario, seed):
        super().__init__(scenario, seed)
        places = self.population.points.tolist()
        self.memories = {person: Memory(tuple(places[person.number]), person.speed) for person in self.people}
        self.delays, self.awareness, self.just_left = defaultdict(float), 0, []
        self.quickest_paths = {}
        """By route, the way left and the direction in each cell. The test gives the kernel's coarse ones."""

    @cached_property
    def ground(self):
        return Ground(self.lattice, self.parameters)

    @cached_property
    def openings(self):
        return Openings(self.model.passages, self.ground, self.parameters)

    def floor_field(self, goal):
        self.link_costs = link_costs(self).tolist()
        return dict(enumerate(self.ground.floor_field(goal, self.link_costs).tolist()))

    def stair_factors(self, person):
        extras = self.population.extras
        own = [extras[name][person.number] for name in ("up_factor", "down_factor") if name in extras]
        return own if any(own) else None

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
            if math.dist(self.where(person), self.points[cell]) < self.parameters.squeeze
        ]
        near = [person for person in near if abs(self.ground.levels[person.cell] - self.ground.levels[cell]) < 1.25]
        return not near and not any(self.occupants[each] for middle in line(cell, 1) for each in line(middle, 0))

    def leave(self, person):
        super().leave(person)
        self.just_left.append(person)

    def field_of(self, person):
        """Whether it is a quickest way, and its route."""
        return self.memories[person].weighs_queues and person.route in self.quickest_paths, person.route

    def parts_to_go(self, field_id, cell):
        """In 256ths of a cell, with each closed gate on the way counting for more than any length."""
        is_quickest, route = field_id
        if is_quickest:
            return int(self.quickest_paths[route][0][cell])
        if self.fields[route][cell] == math.inf:
            return 2**31 - 1
        gates, length = divmod(self.fields[route][cell], CLOSED_GATE)
        return int(gates) * 2**28 + math.ceil(length * 256)

    def direction(self, field_id, cell):
        is_quickest, route = field_id
        if is_quickest:
            return self.quickest_paths[route][1][cell]
        return self.ground.downhill(self.fields[route], self.link_costs, cell)

    def direction_at(self, field_id, cell, place):
        """Between the four nearest points of the lattice."""
        dx, dy = np.subtract(place, self.points[cell]) / self.lattice.cell
        sideways, lengthways, across, up = 0 if dx > 0 else 2, 1 if dy > 0 else 3, min(abs(dx), 1), min(abs(dy), 1)
        beside, above = self.links[cell][sideways], self.links[cell][lengthways]
        corners = [self.links[by][then] for by, then in ((above, sideways), (beside, lengthways)) if by >= 0]
        corner = next((each for each in corners if each >= 0), -1)
        shares = np.outer([1 - up, up], [1 - across, across]).ravel()
        known = [(each, share) for each, share in zip((cell, beside, above, corner), shares, strict=True) if each >= 0]
        mean = sum(share * np.array(self.direction(field_id, each)) for each, share in known)
        return (
            unit(mean) if math.hypot(*mean) > 0.1 * sum(share for _, share in known) else self.direction(field_id, cell)
        )

    def facing(self, me):
        """Equation 3."""
        cell, place = me.person.cell, self.where(me.person)
        if self.ground.centimetres_clear(cell) >= 120 or not any(self.direction(me.field_id, cell)):
            return self.direction(me.field_id, cell)
        here, berth = self.direction_at(me.field_id, cell, place), self.parameters.wall_gap + 0.13
        to_go, in_the_way = self.parts_to_go(me.field_id, cell) * self.lattice.cell / 256, []
        for corner, inside in self.ground.corners_near(place, cell, 1.2):
            ahead, left = in_frame(here, corner)
            if 0 < ahead < to_go + 0.1 and abs(left) < berth and not self.is_hidden(me, (0, 0), 0.99 * corner):
                in_the_way.append((math.hypot(*corner), unit(corner), in_frame(here, inside)[1] > 0))
        if not in_the_way:
            return here
        distance, bearing, is_on_the_left = min(in_the_way)
        angle = math.asin(min(berth / distance, 1)) * (-1 if is_on_the_left else 1)
        tangent = turned(bearing, math.cos(angle), math.sin(angle))
        return here if distance < berth and self.is_hidden(me, (0, 0), np.multiply(tangent, berth)) else tangent

    def body(self, person):
        memory, grid = self.memories[person], self.lattice.grid
        millimetres = (np.subtract(memory.place, (grid.west - 50, grid.south - 50)) * 1000).astype(int)
        walls = [ends - memory.place for _, ends in self.ground.walls_near(memory.place, person.cell, 2.54)]
        push = self.population.extras["push"][person.number] if "push" in self.population.extras else 0
        body = Body(person, millimetres, self.field_of(person), person.start_step > self.step, push, memory.load, walls)
        body.stream = body.field_id
        if not body.is_seated:
            body.facing = self.facing(body)
        body.speed, memory.load = memory.speed * body.walks, 0
        return body

    def offset(self, me, other):
        return (other.millimetres - me.millimetres) / 1000

    def neighbours(self, me, reach):
        """On the same level, each with the offset to them."""
        levels = self.ground.levels
        for other in self.bodies:
            is_near = other is not me and math.dist(other.millimetres, me.millimetres) < 1000 * reach
            if is_near and abs(levels[other.person.cell] - levels[me.person.cell]) < 1.25:
                yield other, self.offset(me, other)

    def is_hidden(self, me, one, other):
        """Whether a wall lies between two points, which are counted from the person."""
        line = np.subtract(other, one)
        return any(
            cross(line, start - one) * cross(line, end - one) <= 0
            and cross(end - start, one - start) * cross(end - start, other - start) <= 0
            and any(line)
            for start, end in me.walls
        )

    def flows_alike(self, me, other):
        """Equation 6."""
        mine, theirs = (self.direction(each.field_id, me.person.cell) for each in (me, other))
        return dot(mine, theirs) > 0.7 and dot(me.facing, other.facing) > -0.5

    def look(self, me, top_speed, headway_factor, ground):
        """The speed that people allow in each heading, the preferred turn, and whether there are strangers."""
        parameters, memory, pushing = self.parameters, self.memories[me.person], me.push * self.parameters.push_speed
        radius = min(max(top_speed * parameters.time_gap + parameters.depth - 0.5, 1.2), 3)  # 5
        is_sideways = self.ground.is_at_a_seatway(
            self.lattice.points[me.person.cell], self.ground.levels[me.person.cell]
        )
        speeds, crowding, leaders, strangers, sides, meets = [FAR] * len(HEADINGS), 0, 0, 0, 0, False
        for other, offset in self.neighbours(me, radius + 0.5):
            (ahead, left), distance = in_frame(me.facing, offset), math.hypot(*offset)
            if (off_middle := (ahead - 0.5) ** 2 + left**2) >= radius**2 or self.is_hidden(me, (0, 0), offset):
                continue
            weight = max(1.2**2 - off_middle, 0)
            same = (other.stream == me.stream and not other.is_seated) or (
                other.walks and self.flows_alike(me, other)
            )  # 6
            leads = same and ahead + dot(offset, other.facing) > 0
            leaders += int(1024 * weight) / 1024 * leads  # 10
            if same or other.is_seated:
                slowness = max(1 - parameters.tolerance * other.speed / me.person.speed, 0)
                crowding += int(1024 * weight * slowness * left) / 1024  # 11
            else:
                strangers, meets = strangers + int(1024 * weight) / 1024 * (ahead > 0), True
                if ahead > 0 and dot(me.facing, other.facing) < -0.5:  # 12
                    sides += 1 if left > -parameters.keep_right else -1
            depth, width = (
                (parameters.depth, parameters.width) if leads else (parameters.squeeze, parameters.squeeze)
            )  # 7
            wish = pushing if leads else max(pushing, parameters.passing_speed)  # 8
            if is_sideways and other.stream == me.stream and not (other.is_seated or leads):
                pressing = wish
            elif is_aligned(me, other):
                pressing = max(wish - 150 * max(BODY - distance, 0), 0 if leads else 0.02)
            else:
                pressing = max(min(wish, (distance - parameters.squeeze + 0.06) / SECONDS), 0)
            for number, heading in enumerate(HEADINGS):
                along, aside = in_frame(heading, (ahead, left))
                if along > 0 and abs(aside) < width:
                    free_distance = max(along - depth * (1 - (aside / width) ** 4), 0)
                    speeds[number] = min(
                        speeds[number],
                        pressing + free_distance * (headway_factor if leads else 1) / parameters.time_gap,
                    )  # 9
        if density := (leaders + strangers / 2) * 2 / (math.pi * 1.2**4):  # 10
            density *= 1 + parameters.confinement * (1 / max(ground, 0.3) - 1)
            least = max(pushing, parameters.passing_speed * strangers / (leaders + strangers))
            allowed = headway_factor * parameters.openness * max(1 / density - 1 / parameters.densest, 0) + least
            speeds = [min(speed, allowed) for speed in speeds]
        kept = 0 if self.ground.centimetres_clear(me.person.cell) < 50 else 0.75  # 11
        memory.lean = kept * memory.lean - 0.25 * parameters.spreading * crowding
        return speeds, memory.lean - min(max(parameters.veering * sides, -0.7), 0.7), meets

    def next_cell(self, me, cell):
        direction = self.direction(me.field_id, cell)
        return self.links[cell][max(range(8), key=lambda link: dot(unit(LINKS[link]), direction))]

    def distance_to_closed_gate(self, me):
        """Equation 10, in cells along their way. It counts only if they cannot go round."""
        cell = me.person.cell
        for steps in range(8 if self.parts_to_go(me.field_id, cell) >= 2**28 else 0):
            if (onward := self.next_cell(me, cell)) < 0:
                break
            if any(onward in gate and cell not in gate for gate in self.closed):
                return (steps + 0.5) * 0.2
            cell = onward
        return FAR

    def distance_to_wall(self, ends, heading):
        """Equation 13, for someone at the origin."""
        gap, distances = self.parameters.wall_gap, [FAR]
        for end in ends:
            along, aside = in_frame(heading, end)
            if along > 0 and abs(aside) < gap:
                distances.append(max(along - math.sqrt(gap**2 - aside**2), 0))
        length = math.dist(*ends)
        tangent = [(last - first) / length for first, last in zip(*ends, strict=True)]
        (begins, offset), (along, across) = in_frame(tangent, ends[0]), in_frame(tangent, heading)
        if (toward := across * np.sign(offset)) > 1e-6:
            distance = max(abs(offset) - gap, 0) / toward
            if begins <= distance * along <= begins + length:
                distances.append(distance)
        return min(distances)

    def propose(self, me):
        parameters, person, memory = self.parameters, me.person, self.memories[me.person]
        gain, turn = parameters.acceleration * SECONDS, dot(me.facing, memory.facing) if any(memory.facing) else 1
        top_speed = min(person.speed, max(me.speed * turn + gain, min(gain, 0.4)))  # 4
        me.seconds = SECONDS * self.ground.factor(person.cell, *me.facing, self.stair_factors(person))
        walls = [[in_frame(me.facing, end) for end in ends] for ends in me.walls]
        to_walls = [min((self.distance_to_wall(wall, heading) for wall in walls), default=FAR) for heading in HEADINGS]
        to_gate = [self.distance_to_closed_gate(me) / max(cosine, 0.01) for cosine, _ in HEADINGS]
        ground = ground_in_view(np.minimum(to_walls, to_gate)) / ground_in_view([FAR] * len(HEADINGS))
        speeds, turn, meets_strangers = self.look(
            me, top_speed, self.openings.headway_factor(person.cell, memory.place), ground
        )
        options = []
        for angle, heading, allowed, to_wall in zip(ANGLES, HEADINGS, speeds, to_walls, strict=True):  # 14
            preferred = math.cos(angle - math.atan(turn))
            speed = min(allowed, max(preferred, 0.3) * top_speed, to_wall / me.seconds)
            merit = speed * max(preferred, 0.02) / (1 + parameters.straightness * (1 - preferred))
            options.append((int(merit * 1e6), np.multiply(turned(me.facing, *heading), speed * me.seconds)))
        onward = self.next_cell(me, person.cell)
        if onward < 0 or not any(onward in gate for gate in self.closed):  # they go round a closed gate
            options = [(0, np.zeros(2))] + [
                each for each in options if self.cell_at(me, memory.place + each[1]) is not None
            ]
        me.step = max(options, key=lambda option: option[0])[1]
        me.partner = pick_partner(self, me) if meets_strangers and me.speed < 0.5 else None

    def cell_at(self, me, place):
        """None if a closed gate is between."""
        cell = me.person.cell
        while self.parts_to_go(me.field_id, cell) > 0 or self.parts_to_go(me.field_id, me.person.cell) == 0:
            dx, dy = place[0] - self.points[cell][0], place[1] - self.points[cell][1]
            axes = [(abs(dy), 1 if dy > 0 else 3), (abs(dx), 0 if dx > 0 else 2)]
            linked = [axis for axis in axes if self.links[cell][axis[1]] >= 0]
            offset, direction = max(linked, key=lambda axis: axis[0], default=(0, 0))
            if offset <= self.lattice.cell / 2:
                break
            if (onward := self.neighbour(cell, direction)) is None or self.to_go(me.person, onward) == math.inf:
                return None
            if math.dist(place, self.points[onward]) >= math.dist(place, self.points[cell]):
                break
            cell = onward
        return cell

    def can_step(self, me, step):
        return not self.is_hidden(me, (0, 0), step) and self.cell_at(me, self.where(me.person) + step) is not None

    def take_step(self, me):
        person, memory = me.person, self.memories[me.person]
        place = tuple((memory.place + me.step).tolist())
        if (cell := self.cell_at(me, place)) is None:
            me.step = np.zeros(2)
        elif any(me.step):
            for crossing in self.openings.crossings(person.cell, memory.place, me.step, memory.last_crossing):
                memory.last_crossing = crossing
                self.openings.allowance[crossing // 2] -= 1
            self.move_to(person, cell)
            memory.place = place
        if me.walks:  # 4
            made_good = max(dot(me.step, me.facing) / me.seconds, 0)
            memory.speed, memory.facing = made_good if me.partner is None else min(made_good, me.speed), me.facing

    def block_of(self, cell):
        row, column = divmod(int(self.lattice.numbers[cell]), self.lattice.grid.columns)
        return row // (side := round(1 / self.lattice.cell)), column // side

    def weigh_queues(self):
        shares = defaultdict(list)
        for person in self.present:
            memory = self.memories[person]
            if memory.seen_at is not None:  # 19
                walked = np.subtract(memory.place, memory.seen_at)
                factor = self.ground.factor(
                    person.cell, *walked / (math.hypot(*walked) or 1), self.stair_factors(person)
                )
                waits = person.start_step > self.step
                share = 0.5 if waits else min(math.hypot(*walked) / (2 * person.speed * factor), 1)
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
        routes = self.population.itinerary.route[person.number].tolist()
        if [*routes, -1][memory.leg + 1] >= 0 and self.to_go(person) == 0:
            memory.leg += 1
            person.route = routes[memory.leg]
            self.at_stops.add(person)

    def has_arrived(self, person):
        return person not in self.at_stops and super().has_arrived(person)

    def cap_flows(self):
        """Equation 7 of the devices: cancel the steps of those who must wait for their turn at an opening."""
        left, asked = self.openings.allowance.copy(), []
        for body in sorted(self.bodies, key=lambda each: (-self.memories[each.person].time_lost, each.person.number)):
            memory = self.memories[body.person]
            crossings = self.openings.crossings(body.person.cell, memory.place, body.step, memory.last_crossing)
            if passages := [each // 2 for each in crossings]:
                if (left[passages] >= 1).all() or body.partner in asked:
                    left[passages] -= 1
                else:
                    body.step = (body.partner or body).step = np.zeros(2)
                asked.append(body)

    def move(self):
        if self.model.environment.quickest and self.step % 5 == 0:
            self.weigh_queues()
        self.just_left = []
        self.bodies, self.at_stops = [self.body(person) for person in self.present], set()
        for body in self.bodies:
            if body.walks:
                self.propose(body)
            elif not body.is_seated:
                body.partner = pick_partner(self, body)
        change_places(self)
        if self.parameters.pace != "laboratory":
            self.openings.refill()
            self.cap_flows()
        part_bodies(self)
        if self.parameters.pace != "laboratory":
            self.cap_flows()
        for body in self.bodies:
            self.take_step(body)
        for person in self.started() if self.population.itinerary else ():
            self.pass_stop(person)

import math
from collections import defaultdict

from reference.engine import BEHAVIOUR, CONTEST, TIE, Twin

ROW = math.sqrt(3) / 2


class Hex(Twin):
    def __init__(self, scenario, seed):
        super().__init__(scenario, seed)
        self.near, self.headings, self.last_speed = self.model.near.tolist(), {}, defaultdict(int)

    def lengths(self):
        return [1] * 6

    def bodies_touching(self, cell):
        return sum(self.occupants[point] for point in (cell, *self.near[cell]))

    def has_room(self, cell):
        return self.bodies_touching(cell) == 0

    def top_speed(self, person):
        return max(round(person.speed * self.seconds / self.lattice.cell), 1)

    def free_run(self, person, heading, most, downhill=False):
        here, steps = person.cell, 0
        while steps < most and self.to_go(person, here) > 0 and (cell := self.neighbour(here, heading)) is not None:
            if self.to_go(person, cell) >= (self.to_go(person, here) if downhill else math.inf):
                break
            here, steps = cell, steps + 1
        return steps

    def gap(self, person, heading):
        """Equation 3, for those who stand in the five rows ahead with no wall between."""
        (x, y), angle, centre, ahead = self.points[person.cell], heading * math.pi / 3, person.cell, []
        for _ in range(self.top_speed(person) + 2):
            left, right = self.near[centre][(heading + 1) % 6], self.near[centre][(heading - 1) % 6]
            for point in (centre, left, right, self.near[left][(heading + 2) % 6], self.near[right][(heading - 2) % 6]):
                for other in self.standing[point]:
                    east, north = ((b - a) / self.lattice.cell for a, b in zip((x, y), self.points[point], strict=True))
                    along = round(2 * (east * math.cos(angle) + north * math.sin(angle))) / 2
                    assert abs(north * math.cos(angle) - east * math.sin(angle)) / ROW < 2.5
                    if along > 0:
                        ahead.append((along, -other.number, other))
            centre = self.near[centre][heading]
        if not ahead:
            return self.top_speed(person), None
        along, _, leader = min(ahead)
        return max(math.floor(along) - 2, 0), leader

    def forward(self, person):
        def merit(heading):
            return (
                self.free_run(person, heading, 4, True),
                heading == self.headings.get(person),
                self.draw(TIE, person.number, heading),
            )

        best = max(range(6), key=merit)
        return best if merit(best)[0] else None

    def turn(self, person, forward):
        options = []
        for incline in ((forward - 1) % 6, (forward + 1) % 6):
            gap, leader = self.gap(person, incline)
            options.append((incline, self.free_run(person, incline, gap), leader))
        best = max(options, key=lambda option: option[1])
        if best[1]:
            return best
        free = [
            direction
            for direction in range(6)
            if self.free_run(person, direction, 1) and self.bodies_touching(self.links[person.cell][direction]) == 1
        ]
        if not free or self.draw(CONTEST, person.number, 6) >= 0.5:
            return forward, 0, None
        return (
            max(
                free,
                key=lambda direction: (
                    self.free_run(person, direction, 1, True) + self.draw(CONTEST, person.number, direction)
                ),
            ),
            1,
            None,
        )

    def plan(self, person):
        if (forward := self.forward(person)) is None:
            return 0
        parameters, heading, (speed, leader) = self.parameters, forward, self.gap(person, forward)
        if speed == 0 and parameters.turns:
            heading, speed, leader = self.turn(person, forward)
        whim = 100 * self.draw(BEHAVIOUR, person.number)
        if whim < parameters.halt:
            speed = 0
        elif whim < parameters.halt + parameters.follow:
            speed = min(speed + self.last_speed[leader], self.top_speed(person))
        elif whim < parameters.halt + parameters.follow + parameters.slow:
            speed = max(speed - 1, 0)
        self.headings[person] = heading
        return self.free_run(person, heading, speed, downhill=heading == forward)

    def move(self):
        self.standing = defaultdict(list)
        for person in self.present:
            self.standing[person.cell].append(person)
        speeds = {person: self.plan(person) for person in self.started()}
        self.last_speed, progress = defaultdict(int), True
        while progress:
            progress = False
            for person in [person for person in speeds if self.last_speed[person] < speeds[person]]:
                cell = self.links[person.cell][self.headings[person]]
                if self.parameters.collisions == "count" or self.bodies_touching(cell) == 1:
                    self.move_to(person, cell)
                    self.last_speed[person] += 1
                    progress = True

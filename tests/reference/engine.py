"""What the twins share: draws, floor fields, gates, sources and the clock."""

import heapq
import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from pedca.scenario.people.population import draw_population

ENTRANCE, FILL, ORDER, TIE, CONTEST, BEHAVIOUR = range(6)
DIAGONAL = round(math.sqrt(2) * 2**20) / 2**20


def split_mix(key, index):
    bits = (key + 0x9E3779B97F4A7C15 * (index + 1)) % 2**64
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB % 2**64
    return bits ^ bits >> 31


@dataclass(eq=False)
class Person:
    number: int
    cell: int
    route: int
    speed: float
    start_step: int


class Twin:
    fill = 1.0

    def __init__(self, scenario, seed):
        self.model, self.seed, self.step = scenario.setup.model, seed, 0
        self.parameters, self.seconds, self.lattice = self.model.parameters, self.model.traits.step, self.model.lattice
        self.links, self.points = self.lattice.links.tolist(), self.lattice.points.tolist()
        self.gates = [(set(gate.cells.tolist()), gate.schedule) for gate in self.model.environment.gates]
        self.population = population = draw_population(scenario.groups, self.model, scenario.room, seed)
        self.people = [
            Person(number, int(cell), int(route), float(speed), math.ceil(due / self.seconds - 1e-6))
            for number, (cell, route, speed, due) in enumerate(
                zip(population.cell, population.route, population.speed, population.due, strict=True)
            )
        ]
        order = scenario.setup.start(population, seed, 0).sources.waiting
        self.queues = [
            [self.people[n] for n in order if population.queue[n] == queue]
            for queue in range(len(scenario.setup.sources))
        ]
        self.sources = [cells.tolist() for cells in scenario.setup.sources]
        self.present = [person for person in self.people if person.cell >= 0]
        self.occupants = Counter(person.cell for person in self.present)
        self.closed, self.costs, self.person_steps = [], None, 0
        self.switch_gates()

    def draw(self, purpose, *indices):
        key = split_mix(split_mix(self.seed, 0), self.step * 8 + purpose)
        for index in indices:
            key = split_mix(key, index)
        return (key >> 11) / 2**53

    def lengths(self):
        return [1, 1, 1, 1]

    def floor_field(self, goal):
        field, heap = {}, [(0, cell) for cell in sorted(goal.tolist())]
        while heap:
            distance, cell = heapq.heappop(heap)
            if cell not in field and distance < math.inf:
                field[cell] = distance
                for before, length in zip(self.links[cell], self.lengths(), strict=False):
                    if before >= 0:
                        cost = sum(cost for cells, cost in self.costs if cell in cells and before not in cells)
                        heapq.heappush(heap, (distance + length + cost, before))
        return field

    def switch_gates(self):
        time = self.step * self.seconds
        closed = [(cells, schedule) for cells, schedule in self.gates if not schedule.is_open(time)]
        self.closed = [cells for cells, _ in closed]
        costs = [
            (cells, 2**24 if schedule.next_change(time) < math.inf else math.inf)
            for cells, schedule in closed
            if hasattr(schedule, "changes")
        ]
        if costs != self.costs:
            self.costs = costs
            self.fields = [self.floor_field(goal) for goal in self.model.environment.goals]

    def neighbour(self, cell, direction):
        """None if a wall or a closed gate is in the way."""
        other = self.links[cell][direction]
        return None if other < 0 or any(other in gate and cell not in gate for gate in self.closed) else other

    def to_go(self, person, cell=None):
        return self.fields[person.route].get(person.cell if cell is None else cell, math.inf)

    def started(self):
        return [person for person in self.present if person.start_step <= self.step]

    def has_room(self, cell):
        return self.occupants[cell] < (self.model.traits.capacity or math.inf)

    def admit(self):
        first = 0
        for queue, cells in zip(self.queues, self.sources, strict=True):
            for slot in range(len(cells)):
                if not queue or queue[0].start_step > self.step:
                    break
                other = slot + int(self.draw(ENTRANCE, first + slot) * (len(cells) - slot))
                cells[slot], cells[other] = cells[other], cells[slot]
                cell = cells[slot]
                is_shut = any(cell in gate for gate in self.closed)
                if not is_shut and self.has_room(cell) and self.draw(FILL, first + slot) < self.fill:
                    self.enter(queue.pop(0), cell)
            first += len(cells)

    def enter(self, person, cell):
        person.cell = cell
        self.occupants[cell] += 1
        self.present.append(person)

    def move_to(self, person, cell):
        self.occupants[person.cell] -= 1
        self.occupants[cell] += 1
        person.cell = cell

    def shuffled(self, people):
        for slot in range(len(people)):
            other = slot + int(self.draw(ORDER, slot) * (len(people) - slot))
            people[slot], people[other] = people[other], people[slot]
        return people

    def has_arrived(self, person):
        return self.to_go(person) == 0

    def leave(self, person):
        self.occupants[person.cell] -= 1

    def where(self, person):
        return self.points[person.cell]

    def run(self, steps):
        """For each step, everyone's position as it begins, with those who have just arrived."""
        frames, arrived = [], []
        while self.step < steps and (self.present or any(self.queues)):
            self.switch_gates()
            self.admit()
            frames.append({person.number: self.where(person) for person in self.present + arrived})
            self.person_steps += len(self.present)
            self.move()
            arrived = [person for person in self.started() if self.has_arrived(person)]
            for person in arrived:
                self.present.remove(person)
                self.leave(person)
            self.step += 1
        return frames


def link_costs(twin):
    costs = np.zeros(twin.lattice.links.shape, np.float32)
    for cells, cost in twin.costs:
        inside = np.isin(np.arange(len(costs)), list(cells))
        costs[~inside[:, None] & np.isin(twin.lattice.links, list(cells))] += cost
    return costs


def marched_field(twin, goal):
    """The model's own eikonal field, which has its test against true distances, under the twin's gates."""
    return dict(enumerate(twin.model.floor_field(goal, link_costs(twin)).tolist()))

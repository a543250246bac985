import heapq
import math

import shapely

from reference.engine import DIAGONAL, TIE, Twin


class FloorField(Twin):
    def __init__(self, scenario, seed):
        super().__init__(scenario, seed)
        self.fill, self.remainders = self.parameters.fill, [0.0] * len(self.people)
        self.free = scenario.plan.free
        shapely.prepare(self.free)

    def lengths(self):
        return [1] * 4 + [DIAGONAL] * (self.parameters.neighbours - 4)

    def reach(self, person):
        total = person.speed * self.seconds / self.lattice.cell + self.remainders[person.number]
        self.remainders[person.number] = total % 1 if self.parameters.neighbours == 4 else min(total, DIAGONAL)
        return math.floor(total) if self.parameters.neighbours == 4 else total

    def distances(self, person, reach):
        """The length of the way along free cells to each cell within reach."""
        distances, heap = {}, [(0, person.cell)]
        while heap:
            distance, cell = heapq.heappop(heap)
            if cell not in distances:
                distances[cell] = distance
                for direction, length in enumerate(self.lengths()):
                    other = self.neighbour(cell, direction)
                    if other is not None and self.has_room(other) and distance + length <= reach:
                        heapq.heappush(heap, (distance + length, other))
        return distances

    def in_sight(self, person, cell):
        if self.model.cuts_corners or cell == person.cell:
            return True
        return shapely.contains_properly(self.free, shapely.LineString([self.points[person.cell], self.points[cell]]))

    def choices(self, person, distances):
        return sorted(distances, key=lambda cell: (self.to_go(person, cell), self.draw(TIE, person.number, cell)))

    def move(self):
        reach = {person: self.reach(person) for person in self.started()}
        asking = [person for person in reach if self.to_go(person) < math.inf]
        distances = {person: self.distances(person, reach[person]) for person in asking}
        choices = {person: self.choices(person, distances[person]) for person in asking}
        granted, moves = set(), {}
        while asking:
            wishes, rivals = {}, {}
            for person in asking:
                wishes[person] = next(
                    cell for cell in choices[person] if cell not in granted and self.in_sight(person, cell)
                )
                rivals.setdefault(wishes[person] if self.parameters.exclusion else person, []).append(person)
            for people in rivals.values():
                winner = max(people, key=lambda person: self.to_go(person) - self.to_go(person, wishes[person]))
                moves[winner] = wishes[winner]
                if self.parameters.exclusion:
                    granted.add(wishes[winner])
            asking = [person for person in asking if person not in moves]
        for person, cell in moves.items():
            if cell != person.cell:
                if self.parameters.neighbours == 8:
                    self.remainders[person.number] = min(reach[person] - distances[person][cell], DIAGONAL)
                self.move_to(person, cell)
                del reach[person]
        if self.parameters.swap:
            self.trade({person.cell: person for person in reach if reach[person] >= 1})

    def trade(self, held_up):
        for person in list(held_up.values()):
            for direction in range(4):
                here, other = person.cell, held_up.get(self.neighbour(person.cell, direction))
                if here not in held_up or other is None or self.neighbour(other.cell, (direction + 2) % 4) is None:
                    continue
                if self.to_go(person, other.cell) < self.to_go(person) and self.to_go(other, here) < self.to_go(other):
                    del held_up[here], held_up[other.cell]
                    person.cell, other.cell = other.cell, here

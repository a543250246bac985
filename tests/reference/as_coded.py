import math
from collections import deque

from reference.engine import TIE
from reference.floor_field import FloorField


class AsCoded(FloorField):
    def __init__(self, scenario, seed):
        super().__init__(scenario, seed)
        self.taken = {person.cell for person in self.present}

    def has_room(self, cell):
        return cell not in self.taken

    def enter(self, person, cell):
        super().enter(person, cell)
        self.taken.add(cell)

    def leave(self, person):
        super().leave(person)
        self.taken.discard(person.cell)

    def reach(self, person):
        total = person.speed * self.seconds / (0.8 * self.lattice.cell) + self.remainders[person.number]
        self.remainders[person.number] = total % 1
        return math.floor(total)

    def weights(self, person, reach):
        """Of the cells within reach, whoever stands in them."""
        near = {person.cell}
        for _ in range(reach):
            beside = {self.neighbour(cell, direction) for cell in near for direction in range(4)} - {None}
            near |= {cell for cell in beside if self.to_go(person, cell) < math.inf}
        weights = {
            cell: math.exp(0 if cell == person.cell else min(self.to_go(person) - self.to_go(person, cell), reach))
            for cell in near
            if self.in_sight(person, cell)
        }
        total = 0
        for weight in sorted(weights.values(), reverse=True):
            total += weight
        return {cell: weight / total for cell, weight in weights.items()}

    def move(self):
        newest_first = self.started()[::-1]
        weights = {person: self.weights(person, self.reach(person)) for person in newest_first}
        line, holders, won = deque(newest_first), {}, {}
        while line:
            person = line.popleft()
            own = weights[person]
            open_cells = [cell for cell in own if cell not in holders or weights[holders[cell]][cell] < own[cell]]
            if open_cells:
                cell = min(open_cells, key=lambda cell: (-own[cell], self.draw(TIE, person.number, cell)))
                if cell in holders:
                    line.append(holders[cell])
                    del won[holders[cell]]
                holders[cell], won[person] = person, cell
        for person in newest_first:
            if won.get(person, person.cell) != person.cell:
                self.taken.discard(person.cell)
                self.taken.add(won[person])
                self.move_to(person, won[person])

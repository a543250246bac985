import math

from reference.engine import TIE, Twin


class Greedy(Twin):
    def is_free(self, cell):
        return cell is not None and not self.occupants[cell] and cell not in self.still_held

    def best_neighbour(self, person):
        around = [self.neighbour(person.cell, direction) for direction in range(4)]
        free = [cell for cell in around if self.is_free(cell) and self.to_go(person, cell) < math.inf]
        return min(free, key=lambda cell: (self.to_go(person, cell), self.draw(TIE, person.number, cell)), default=None)

    def decide(self, person):
        return self.best_neighbour(person)

    def move(self):
        self.still_held = set()
        for person in self.shuffled([person for person in self.started() if self.to_go(person) > 0]):
            if (cell := self.decide(person)) is not None:
                if self.parameters.update == "synchronous":
                    self.still_held.add(person.cell)
                self.move_to(person, cell)

    def leave(self, person):
        if self.parameters.arrived == "leave":
            super().leave(person)

import math
from collections import defaultdict

from scipy.special import betainc

from reference.engine import TIE, Twin


def plain_sweeps(links, goal, closed=(), sweeps=5000):
    """Equation 4, with the goal held at 1 and walls at 0."""
    values = [float(cell in goal) for cell in range(len(links))]
    for _ in range(sweeps):
        values = [
            value
            if cell in goal or cell in closed
            else sum(values[other] for other in links[cell][:4] if other >= 0) / 4
            for cell, value in enumerate(values)
        ]
    return values


class Meso(Twin):
    """Q comes from the solver, which has its own test against `plain_sweeps`."""

    def __init__(self, scenario, seed):
        super().__init__(scenario, seed)
        self.crossed, self.navigation = defaultdict(float), {}

    def lengths(self):
        return [1] * 8

    def law(self, others):
        return 1 - betainc(self.parameters.alpha, self.parameters.beta, others / self.model.traits.capacity)

    def value(self, person, cell):
        own = self.population.extras["gamma"][person.number]
        gamma = self.parameters.gamma if math.isnan(own) else own
        outlook = (person.route, gamma, tuple(map(id, self.closed)))
        if outlook not in self.navigation:
            self.navigation[outlook] = self.model.mixed_navigation(
                person.route, gamma, self.step * self.seconds
            ).tolist()
        return self.law(self.occupants[cell] - (cell == person.cell)) * math.exp(self.navigation[outlook][cell])

    def move(self):
        for person in self.started():
            self.crossed[person] += (
                person.speed * self.law(self.occupants[person.cell] - 1) * self.seconds / self.lattice.cell
            )
        for person in self.shuffled([person for person in self.started() if self.crossed[person] >= 1 - 1e-9]):
            cells = [person.cell, *(self.neighbour(person.cell, direction) for direction in range(8))]
            values = {cell: self.value(person, cell) for cell in cells if cell is not None}
            best = [cell for cell, value in values.items() if value >= max(values.values()) * (1 - 1e-9)]
            cell = min(best, key=lambda cell: self.draw(TIE, person.number, cell))
            pace = person.speed * self.seconds / self.lattice.cell
            self.crossed[person] = 1 if cell == person.cell else min(self.crossed[person] - 1, pace)
            self.move_to(person, cell)

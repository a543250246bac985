import math

from reference.engine import BEHAVIOUR, CONTEST, TIE, Twin, marched_field


class Force(Twin):
    def __init__(self, scenario, seed):
        super().__init__(scenario, seed)
        self.headings, self.stalled, self.nearest, self.known_fields = {}, {}, {}, self.fields
        self.up_at = {}

    def floor_field(self, goal):
        return marched_field(self, goal)

    def score(self, person, cell, heading, standing):
        parameters, followed, hindrance = self.parameters, 0, 0
        for direction, around in enumerate(self.links[cell]):
            if around == person.cell or (around >= 0 and around not in standing):
                continue
            alpha, theta = (2, 0.5) if around < 0 else (1, 0.1)
            overlap = 2 * parameters.radius - self.lattice.cell * (1 if direction < 4 else math.sqrt(2))
            hindrance += parameters.repulsion * math.tanh(alpha / 2) * math.exp(overlap / parameters.range)
            hindrance += parameters.friction * theta * max(overlap, 0)
            followed += around >= 0 and self.headings.get(standing[around]) == heading
        return (
            parameters.baseline
            + self.to_go(person)
            - self.to_go(person, cell)
            + parameters.following * followed**2
            - hindrance
        )

    def aim(self, person, standing):
        self.stalled[person] = (
            0 if self.to_go(person) < self.nearest.get(person, math.inf) else self.stalled[person] + 1
        )
        self.nearest[person] = min(self.to_go(person), self.nearest.get(person, math.inf))
        scores = {}
        for heading in range(8):
            cell = self.neighbour(person.cell, heading)
            if cell is not None and cell not in standing:
                impatient = self.stalled[person] >= self.parameters.patience
                scores[heading] = (
                    self.to_go(person) - self.to_go(person, cell)
                    if impatient
                    else self.score(person, cell, heading, standing)
                )
        highest = max(scores.values(), default=0)
        best = [heading for heading, score in scores.items() if score > highest - 1e-9 and highest > 1e-9]
        return min(best, key=lambda heading: self.draw(TIE, person.number, heading), default=None), highest

    def is_down(self, person):
        return self.step < self.up_at.get(person, 0)

    def fall(self):
        area = set(self.model.environment.inputs["fall_area"].tolist())
        inside = [person for person in self.present if person.cell in area]
        upright = [person for person in inside if not self.is_down(person)]
        if upright and len(inside) / (len(area) * self.lattice.cell**2) > self.parameters.fall_density + 1e-9:
            falling = min(upright, key=lambda person: self.draw(BEHAVIOUR, person.number))
            self.up_at[falling] = self.step + max(1, round(self.parameters.fall_time / self.seconds))

    def move(self):
        if self.parameters.fall_area:
            self.fall()
        if self.fields is not self.known_fields:
            self.known_fields, self.nearest = self.fields, {}
        standing, players = {person.cell: person for person in self.present}, {}
        for person in self.started():
            if 0 < self.to_go(person) < math.inf and not self.is_down(person):
                heading, score = self.aim(person, standing)
                if heading is not None:
                    players.setdefault(self.links[person.cell][heading], []).append((person, heading, score))
        self.headings = {}
        for cell, rivals in players.items():
            stakes = 0
            for person, heading, score in rivals:
                stakes += score
                if self.draw(CONTEST, person.number) * stakes <= score:
                    winner, winners_heading = person, heading
            self.headings[winner] = winners_heading
            self.move_to(winner, cell)

import math
from collections import defaultdict

import shapely

from reference.greedy import Greedy

CODES = {"stop": (0, 0, 0), "forward": (0, 0, 1), "back": (0, 1, 0), "left": (0, 1, 1), "right": (1, 0, 0)}
TURNS = {"forward": 0, "back": 2, "left": 1, "right": 3}


class Terrain(Greedy):
    def __init__(self, scenario, seed):
        super().__init__(scenario, seed)
        self.free, self.heights, network = scenario.plan.free, self.lattice.heights.tolist(), self.model.network
        self.layers = [
            (network.weights[layer, :inputs, :outputs].T.tolist(), network.biases[layer, :outputs].tolist())
            for layer, (inputs, outputs) in enumerate(zip(network.sizes, network.sizes[1:], strict=False))
        ]
        self.minds = defaultdict(lambda: {"nearest": math.inf, "stalled": 0, "pacing": False, "trail": {}, "walked": 0})
        self.known_fields = self.fields

    def downhill(self, person, cell):
        return min((other for other in self.links[cell][:4] if other >= 0), key=lambda other: self.to_go(person, other))

    def bearing(self, person):
        aim = person.cell
        while self.to_go(person, self.downhill(person, aim)) < self.to_go(person, aim):
            aim = self.downhill(person, aim)
        (x, y), (goal_x, goal_y) = self.points[person.cell], self.points[aim]
        is_direct = self.to_go(person) < (abs(goal_x - x) + abs(goal_y - y)) / self.lattice.cell + 1
        if not (is_direct and self.free.contains_properly(shapely.LineString([(x, y), (goal_x, goal_y)]))):
            goal_x, goal_y = self.points[self.downhill(person, person.cell)]
        return math.atan2(goal_y - y, goal_x - x) / (math.pi / 2)

    def slope(self, cell, direction):
        other = self.links[cell][direction]
        return (
            0
            if other < 0
            else math.atan((self.heights[other] - self.heights[cell]) / self.lattice.cell) / (math.pi / 2)
        )

    def ask_network(self, signals):
        for weights, biases in self.layers:
            sums = [
                bias + sum(w * s for w, s in zip(row, signals, strict=True))
                for row, bias in zip(weights, biases, strict=True)
            ]
            signals = [1 / (1 + math.exp(-total)) for total in sums]
        return min(CODES, key=lambda choice: math.dist(CODES[choice], signals))

    def decide(self, person):
        mind = self.minds[person]
        mind["stalled"] += 1
        if self.to_go(person) < mind["nearest"]:
            mind.update(nearest=self.to_go(person), stalled=0, pacing=False)
        impatient, way_out = mind["stalled"] >= self.parameters.patience, self.best_neighbour(person)
        if way_out is not None and (impatient or (mind["pacing"] and self.to_go(person, way_out) < self.to_go(person))):
            mind["walked"] += 1
            return way_out
        bearing = self.bearing(person)
        forward = math.floor(bearing + 0.5)
        directions = {side: (forward + turn) % 4 for side, turn in TURNS.items()}
        around = {side: self.neighbour(person.cell, direction) for side, direction in directions.items()}
        slopes = [self.slope(person.cell, direction) for direction in directions.values()]
        cell = around.get(
            self.ask_network([(bearing - forward) / 2, *slopes, *(not self.is_free(c) for c in around.values())])
        )
        if not self.is_free(cell):
            mind["pacing"] |= all(other is None or self.is_free(other) for other in around.values())
            return None
        mind["pacing"] |= cell in mind["trail"].values()
        mind["trail"][mind["walked"] % 8] = person.cell
        mind["walked"] += 1
        return cell

    def move(self):
        if self.fields is not self.known_fields:
            self.known_fields = self.fields
            for mind in self.minds.values():
                mind["nearest"] = math.inf
        super().move()

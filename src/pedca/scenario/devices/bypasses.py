"""The search for a short way round a gate. People take it, so the gate holds nobody and the result is too hopeful."""

from functools import reduce
from itertools import combinations

import numpy as np
import shapely

from pedca.arrays import Flags, Ints, union
from pedca.engine.devices import GATE, Checkpoint, Devices
from pedca.engine.gates import Gate
from pedca.errors import point_text
from pedca.scenario.devices.gates import GateArea
from pedca.scenario.named_areas import NamedAreas
from pedca.scenario.people.routes import Routes
from pedca.site.lattice.cells import NO_CELL, find, regions

FARTHEST_GAP = 10.0  # metres from a gate


def _meeting_cell(links: Ints, sides: list[Ints], is_shut: Flags, steps: int) -> int | None:
    """Walk out from all the sides at once, and return the cell at which two of them meet."""
    side_of = np.full(len(links), -1, np.int16)
    for number, side in enumerate(sides):
        side_of[side] = number
    front = np.concatenate(sides)
    for _ in range(steps):
        front = front[~is_shut[front]]
        row, direction = np.nonzero(links[front] != NO_CELL)
        come_from, reached = side_of[front[row]], links[front[row], direction]
        is_new = side_of[reached] < 0
        side_of[reached[is_new]] = come_from[is_new]
        if len(met := reached[(side_of[reached] != come_from) & ~is_shut[reached]]):
            return int(met[0])
        front = np.unique(reached[is_new])
    return None


def _gap_beside(gate: Checkpoint, sides: list[Ints], is_shut: Flags, named_areas: NamedAreas) -> int | None:
    """Return a cell of a way round the gate. A named door does not count, since it is meant to be there."""
    lattice, is_shut, middle = named_areas.lattice, is_shut.copy(), shapely.Point(gate.entrance[:2])
    for name, line in named_areas.surface_with(gate.name).plan.doorways.items():
        if line.dwithin(middle, FARTHEST_GAP + gate.width):
            is_shut[named_areas.sealed([name], ("site",), "door")] = True
    return _meeting_cell(lattice.links[:, : lattice.sides], sides, is_shut, round(FARTHEST_GAP / lattice.cell))


def _on_the_way(devices: Devices, routes: Routes, named_areas: NamedAreas) -> list[Checkpoint]:
    """Return the gates that nobody heads for, so that only walls can make people use them."""
    gates = [gate for gate in devices.checkpoints if gate.kind == GATE and not len(gate.inside)]
    goals = union(routes.goals if gates else ())
    sought = {gate.device for gate in gates if len(goals) and (find(goals, gate.cells) != NO_CELL).any()}
    indoors = (gate for gate in gates if gate.name not in named_areas.surface_with(gate.name).plan.outside)
    return [gate for gate in indoors if gate.device not in sought]


def check_ways_round(devices: Devices, timed: list[Gate], routes: Routes, named_areas: NamedAreas) -> None:
    """Warn once of each gate that people can walk round."""
    if not (gates := _on_the_way(devices, routes, named_areas)):
        return
    lattice, warned = named_areas.lattice, set[int]()
    avoided_by_all = [reduce(np.intersect1d, routes.avoided)] if routes.avoided else []
    is_shut, links = np.zeros(len(lattice), np.bool_), lattice.links[:, : lattice.sides]
    is_shut[union([devices.guarded, *(gate.cells for gate in timed), *avoided_by_all])] = True
    region = regions(np.where(is_shut[links] | is_shut[:, None], NO_CELL, links))
    for gate in (gate for gate in gates if gate.device not in warned):
        sides = GateArea(gate.name, gate.cells, lattice, devices.guarded).sides
        are_joined = any(np.isin(region[one], region[other]).any() for one, other in combinations(sides, 2))
        if len(sides) == 1:
            point, advice = gate.entrance[:2], "Draw it from wall to wall, or make it a stop of those who must pass it"
        elif are_joined and (gap := _gap_beside(gate, sides, is_shut, named_areas)) is not None:
            point = lattice.points[gap]
            advice = f"Close the gap at {point_text(point)}, or make it a door if it is meant"
        else:
            continue
        cause = f'people can walk round the gate "{gate.name}", so the result may be too hopeful. {advice}.'
        named_areas.diagnostics.warn(("gates", gate.device), cause, point)
        warned.add(gate.device)

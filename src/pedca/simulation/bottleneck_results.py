"""A run's bottlenecks under the names that the scenario gave them, with its escalators among them."""

import numpy as np
import shapely

from pedca.arrays import Array
from pedca.engine.clock import Clock
from pedca.measures.bottlenecks import FEWEST_QUEUED, LEAST_WAITING
from pedca.measures.gates import STANDING_QUEUE
from pedca.site.building import Building
from pedca.site.lattice.stacking import BuildingLattice
from pedca.site.plan import Plan
from pedca.site.shapes import Shape
from pedca.site.walls import SAME_LEVEL

WITHIN_A_DOOR = 0.8  # metres from a door's line to the middle of its passage, in a thick wall


def _named_places(plan: Plan, is_stair: bool) -> list[tuple[str, Shape, float]]:
    """Each flight of stairs, or each door and exit, with its level."""
    if not isinstance(plan, Building):
        return [(name, line, 0.0) for name, line in plan.doorways.items()]
    if is_stair:
        flights = [(each, each.flight) for each in plan.surfaces if each.flight and each.flight.kind == "stair"]
        return [(each.name, each.plan.free, sum(flight.levels) / 2) for each, flight in flights]
    return [(name, line, each.level) for each in plan.surfaces for name, line in each.plan.doorways.items()]


def _name_at(plan: Plan, x: float, y: float, level: float, is_stair: bool, width: float) -> str:
    """Empty for a place without one. A gap beside a door is not that door."""
    point, within = shapely.Point(x, y), min(WITHIN_A_DOOR, width / 2)
    near = [
        (shape.distance(point) + abs(own_level - level), name)
        for name, shape, own_level in _named_places(plan, is_stair)
        if abs(own_level - level) < SAME_LEVEL and shape.dwithin(point, within)
    ]
    return min(near)[1] if near else ""


def _escalators(clock: Clock, gates: dict[str, Array]) -> list[dict[str, object]]:
    rows: list[dict[str, object]] = []
    lattice = clock.setup.model.lattice
    for each in clock.setup.model.environment.devices.checkpoints:
        if each.escalator and isinstance(lattice, BuildingLattice):
            index, (x, y, _) = list(gates["gate"]).index(each.name), each.entrance
            waits, flow = np.nan_to_num(gates["gate_wait"][index]), gates["gate_flow"][index]
            if np.count_nonzero(waits > STANDING_QUEUE) >= FEWEST_QUEUED and waits.sum() >= LEAST_WAITING and flow > 0:
                floor = clock.setup.measures.tiling.floor_of(np.array([lattice.cell_at(*each.entrance)]))[0]
                rows.append(
                    {"x": x, "y": y, "floor": floor, "name": each.name, "kind": "escalator", "is_stair": 0}
                    | {"width": each.escalator.width, "people": gates["gate_people"][index], "flow": flow}
                    | {"design_flow": each.rate, "waiting": waits.sum()}
                )
    return rows


def bottleneck_results(plan: Plan, clock: Clock, gates: dict[str, Array]) -> dict[str, Array]:
    """The one that cost the most waiting first. `gates` are the results of the run's devices."""
    arrays = clock.setup.model.bottlenecks(clock.run, clock.state, clock.setup.measures.tiling.floor_of)
    if "bottleneck_level" not in arrays:
        return arrays
    columns = {name.removeprefix("bottleneck_"): arrays.pop(name) for name in list(arrays) if "bottleneck_" in name}
    places = zip(*(columns[key] for key in ("x", "y", "level", "is_stair", "width")), strict=True)
    columns["name"] = np.array([_name_at(plan, *place) for place in places], str)
    columns["kind"] = np.where(columns["is_stair"], "stair", np.where(columns["name"] == "", "opening", "door"))
    del columns["level"]
    if escalators := _escalators(clock, gates):
        for key, values in columns.items():
            kind = str if values.dtype.kind == "U" else values.dtype
            columns[key] = np.append(values, np.array([row[key] for row in escalators], kind))
    order = np.argsort(-columns["waiting"], kind="stable")
    return arrays | {f"bottleneck_{key}": values[order] for key, values in columns.items()}

"""This module plans the fields that lead to checkpoints, and finds which checkpoint each route comes to next."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints, Records
from pedca.devices.orders import NONE
from pedca.devices.rules import USUAL_SPEED
from pedca.devices.state import APPROACH, OPTION
from pedca.engine.devices import LIFT, STAIR, Checkpoint, Lift, no_cells
from pedca.engine.gates import CLOSED_GATE_COST
from pedca.engine.model import Environment, Model
from pedca.engine.state import records
from pedca.fields.distance import ALL_LENGTHS
from pedca.fields.eikonal import NO_RIDES, Rides
from pedca.site.lattice.cells import NO_CELL

AMONG_THOSE_WHO_WAIT = 2.0  # Their ground counts as this many times longer, so that others go round it.
AT_A_CLOSED_GATE = 10_000.0  # seconds. This is small enough for single precision to tell two such routes apart.


def ride_costs(lift: Lift, cell: float) -> Floats:
    """Return the cost of the ride between each two floors, in cells of level walking."""
    return lift.journey_times * USUAL_SPEED / cell


def rides_for(environment: Environment, route: int, costs: Floats | None) -> Rides:
    """Return the lift rides that a route may use. A lift does not stop in a closed gate or in an avoided area."""
    starts, ends, lengths = [], [], []
    links = environment.lattice.links
    for lift in environment.devices.lifts_for(environment.avoided[route]):
        start, end = np.nonzero(np.isfinite(by_floors := ride_costs(lift, environment.lattice.cell)))
        around = links[lift.landings, :4]
        entering = np.zeros(around.shape) if costs is None else costs[around, np.arange(4) ^ 2]
        starts.append(lift.landings[start])
        ends.append(lift.landings[end])
        lengths.append(by_floors[start, end] + np.where(around == NO_CELL, np.inf, entering).min(axis=1)[end])
    if not starts:
        return NO_RIDES
    order = np.argsort(np.concatenate(ends), kind="stable")
    return Rides(np.concatenate(starts)[order], np.concatenate(ends)[order], np.concatenate(lengths)[order])


def routes_on_foot(environment: Environment) -> Ints:
    on_foot = np.full(len(environment.goals), NONE, np.int32)
    for route, goal in enumerate(environment.goals if environment.devices.lifts else ()):
        wanted = np.union1d(environment.avoided[route], environment.devices.landings)
        for other, (other_goal, avoided) in enumerate(zip(environment.goals, environment.avoided, strict=True)):
            if other != route and np.array_equal(goal, other_goal) and np.array_equal(wanted, avoided):
                on_foot[route] = other
    return on_foot


def note_slowness(environment: Environment, slowness: Floats, stair_speeds: tuple[float, float]) -> None:
    """Set the slowness of escalators and of waiting areas. `stair_speeds` gives the speeds down and up."""
    for checkpoint in environment.devices.checkpoints:
        slowness[checkpoint.beside] = np.maximum(slowness[checkpoint.beside], AMONG_THOSE_WHO_WAIT)
        if escalator := checkpoint.escalator:
            speed = escalator.horizontal_speed + escalator.walking * stair_speeds[escalator.is_upward]
            slowness[checkpoint.cells] = USUAL_SPEED / speed


class CheckpointField(NamedTuple):
    goal: Ints
    enters: Ints
    """The field may enter only the checkpoint that has these cells."""
    kept_out_of: Ints


def plan_checkpoint_fields(environment: Environment) -> tuple[list[CheckpointField], Records]:
    """Return the fields' plans, which are numbered after the routes, and each route's options with those numbers."""
    checkpoints, routes = environment.devices.checkpoints, len(environment.goals)
    options = records(routes * len(checkpoints), OPTION).reshape(routes, len(checkpoints))
    options.field_id = NONE
    plans: list[CheckpointField] = []
    planned: dict[bytes, int] = {}

    def add(goal: Ints, enters: Ints, kept_out_of: Ints) -> int:
        plans.append(CheckpointField(np.setdiff1d(goal, kept_out_of), enters, kept_out_of))
        return routes + len(plans) - 1

    for route in range(routes if checkpoints else 0):
        avoided, field_ids = environment.kept_out_of(route), options.field_id[route]
        if (like := planned.setdefault(avoided.tobytes(), route)) != route:
            options[route] = options[like]
            continue
        for lift in environment.devices.lifts:  # One field serves all the floors of a lift.
            landings = [number for number, checkpoint in enumerate(checkpoints) if checkpoint.lift is lift]
            field_ids[landings] = add(lift.landings, no_cells(), avoided)
        for _, members in groupby(range(len(checkpoints)), lambda number: checkpoints[number].row):
            row = [number for number in members if checkpoints[number].kind != LIFT]
            for number in row if len(row) > 1 else ():
                field_ids[number] = add(checkpoints[number].core, checkpoints[number].cells, avoided)
    return plans, options


def lasting_costs(environment: Environment, gate_costs: tuple[float, ...]) -> tuple[float, ...]:
    """Drop the costs of checkpoints that will open again. A field leads up to those, and the choice weighs the wait."""
    names = {checkpoint.name for checkpoint in environment.devices.checkpoints}
    pairs = zip(environment.gates, gate_costs, strict=True)
    return tuple(0.0 if cost < np.inf and names.issuperset(gate.areas) else cost for gate, cost in pairs)


def checkpoint_field(plan: CheckpointField, model: Model, gate_costs: tuple[float, ...]) -> tuple[Floats, Floats]:
    """Return the field that leads to a checkpoint and through no other, and the costs of its links."""
    devices, costs = model.environment.devices, model.environment.link_costs(gate_costs, plan.kept_out_of)
    assert costs is not None
    cell, direction = devices.entry_links
    ends_there = np.isin(model.lattice.links[cell, direction], plan.enters)
    costs[cell, direction] += np.where(ends_there, -devices.entering_costs, np.inf)
    field = model.floor_field(plan.goal, costs)
    field[plan.kept_out_of] = np.inf
    return field, costs


def _downhill(links: Ints, field: Floats, costs: Floats | None) -> Ints:
    """Return the next cell on the route from each cell. At the goal, or where a lift takes over, it is itself."""
    following, steepest = np.arange(len(links)), np.zeros(len(links))
    for direction, length in enumerate(ALL_LENGTHS):
        neighbour = links[:, direction]
        with np.errstate(invalid="ignore"):
            fall = (field - field[neighbour] - (0.0 if costs is None else costs[:, direction])) / length
        is_steeper = (neighbour != NO_CELL) & (fall > steepest)
        following[is_steeper], steepest[is_steeper] = neighbour[is_steeper], fall[is_steeper]
    return following


def _after_riding(checkpoint: Checkpoint, field: Floats, cell: float) -> float:
    assert checkpoint.lift is not None
    lift, here = checkpoint.lift, checkpoint.cells[0]
    onward = np.where(field[lift.landings] < field[here], field[lift.landings], np.inf)
    return float((ride_costs(lift, cell)[checkpoint.floor] + onward).min())


def _marks(environment: Environment, route: int, field: Floats, following: Ints) -> tuple[Ints, Floats]:
    """Return the checkpoint that this route passes in each cell, and the field at each checkpoint's entrance."""
    checkpoints, lifts = environment.devices.checkpoints, environment.devices.lifts_for(environment.avoided[route])
    marks, onward = np.full(len(field), NONE), np.full(len(checkpoints), np.inf)
    for number, checkpoint in reversed(list(enumerate(checkpoints))):
        values, cells = field[checkpoint.cells], checkpoint.cells
        if checkpoint.lift:
            if checkpoint.lift in lifts:
                onward[number] = _after_riding(checkpoint, field, environment.lattice.cell)
            cells = cells if onward[number] <= values[0] * (1 + 1e-9) < np.inf else no_cells()
            following[cells] = cells
        elif checkpoint.kind == STAIR and not values.min() < field[checkpoint.near_end].min():
            continue
        elif np.isfinite(field[checkpoint.core]).all():
            onward[number] = values[np.isfinite(values)].max()
        marks[cells] = number
    return marks, onward


def chart_route(
    environment: Environment, route: int, field: Floats, costs: Floats | None, approaches: Records, options: Records
) -> None:
    """Fill in one route's approaches and options."""
    checkpoints, lattice, cells = environment.devices.checkpoints, environment.lattice, np.arange(len(field))
    following = _downhill(lattice.links, field, costs)
    marks, onward = _marks(environment, route, field, following)
    devices = np.array([*(checkpoint.device for checkpoint in checkpoints), NONE])
    is_lift = np.array([*(checkpoint.kind == LIFT for checkpoint in checkpoints), False])
    enters = (marks[following] != NONE) & ((devices[marks[following]] != devices[marks]) | is_lift[marks])
    last = np.where(enters, cells, following)  # This becomes the last cell before a checkpoint or the route's end.
    while (last[last] != last).any():
        last = last[last]
    approaches.checkpoint = np.where(enters[last], marks[following[last]], NONE)
    with np.errstate(invalid="ignore"):
        approaches.distance = np.nan_to_num((field - field[last]) * lattice.cell, posinf=0)
        closed_gates, distance = np.divmod(onward, CLOSED_GATE_COST)
    seconds = distance * lattice.cell / USUAL_SPEED + closed_gates * AT_A_CLOSED_GATE
    options.onward = np.where(onward < np.inf, seconds, np.inf)
    for number, checkpoint in enumerate(checkpoints):
        if len(checkpoint.near_end) and onward[number] < field[checkpoint.near_end].min() < np.inf:
            options.length[number] = (field[checkpoint.near_end].min() - onward[number]) * lattice.cell
            options.onward[number] += options.length[number] / USUAL_SPEED
    rows = np.array([*(checkpoint.row for checkpoint in checkpoints), NONE])
    later = [np.unique(approaches.checkpoint[no_cells() if other.lift else other.core]) for other in checkpoints]
    later = [ahead[(rows[ahead] == rows[number]) & (ahead != number)] for number, ahead in enumerate(later)]
    for _ in range(len(checkpoints) if any(map(len, later)) else 0):
        options.stage = [options.stage[ahead].max(initial=-1) + 1 for ahead in later]
    first = 0
    for number, checkpoint in enumerate(checkpoints):
        for line in checkpoint.lines:  # Use the line on the route's side, as far back as the route leads there.
            ahead = approaches.checkpoint[line]
            leads_there = (rows[ahead] == checkpoint.row) & (options.stage[ahead] == options.stage[number])
            in_line = np.append(leads_there & (marks[line] == NONE), False).argmin()
            places = len(line) if len(checkpoint.front) else in_line
            if places > options.places[number]:
                options.first_place[number], options.places[number] = first, places
            first += len(line)


def chart_routes(
    environment: Environment, fields: Floats, costs: Floats | None, planned: Records
) -> tuple[Records, Records]:
    """Return the approaches and the options of all routes."""
    cells = fields.shape[1] if environment.devices.checkpoints else 0
    approaches, options = np.zeros((len(fields), cells), APPROACH).view(np.recarray), planned.copy()
    for route, field in enumerate(fields if cells else ()):
        chart_route(environment, route, field, costs, approaches[route], options[route])
    return approaches, options

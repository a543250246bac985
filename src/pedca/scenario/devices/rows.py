"""A scenario's gates, escalators and lifts as checkpoints, in rows of those that stand side by side."""

from dataclasses import replace

import numpy as np

from pedca.arrays import Floats, Ints, union
from pedca.engine.devices import ESCALATOR, GATE, LIFT, STAIR, Checkpoint, Devices
from pedca.engine.gates import links_into
from pedca.scenario.devices import gates
from pedca.scenario.devices.lifts import lift_checkpoints
from pedca.scenario.named_areas import NamedAreas
from pedca.scenario.people.groups import PlacedGroup
from pedca.scenario.schema import ScenarioSettings
from pedca.site.building import Building
from pedca.site.lattice.cells import NO_CELL, Lattice
from pedca.site.lattice.passages import design_flow
from pedca.site.walls import SAME_LEVEL

SIDE_BY_SIDE, OTHER_GATE_BESIDE = 15.0, 4.0  # metres from one to the next
CLEAR_OF_JAMBS, LEAVING_COST = 0.25, 50.0  # metres
OneWay = dict[str, tuple[Ints, Ints]]


def _gate_checkpoints(settings: ScenarioSettings, named_areas: NamedAreas, one_way: OneWay) -> list[Checkpoint]:
    diagnostics, checkpoints = named_areas.diagnostics, list[Checkpoint]()
    limiting = {index: gate for index, gate in enumerate(settings.gates) if gate.queue_keys}
    for index, gate in list(limiting.items()):
        for name in filter(settings.site.lifts.get, gate.area):
            cause = f'"{name}" is a lift, which has its own queue. Its gate can have only open or cycle.'
            diagnostics.refuse(("gates", index, gate.queue_keys[0]), cause)
            limiting.pop(index, None)
    areas = {index: gates.gate_areas(gate, index, named_areas) for index, gate in limiting.items()}
    doors = union(area.cells for index, gate in limiting.items() if gate.out_first for area in areas[index])
    region = gates.sides_between(named_areas.lattice, doors) if len(doors) else doors
    for index, gate in limiting.items():
        key = ("gates", index, "out_first")
        named = named_areas.cells([gate.out_first], key, "inside") if isinstance(gate.out_first, str) else None
        for area in areas[index]:
            checkpoint = gates.gate_checkpoint(area, gate, index, named_areas)
            if gate.toward:
                with diagnostics.checking(("gates", index, "toward")):
                    one_way[area.name] = gates.barred_links(area, gate.toward, named_areas)
            if gate.out_first and (named is None or len(named)):
                with diagnostics.checking(key):
                    checkpoint = gates.with_waiting_places(checkpoint, area, named, region, named_areas)
            checkpoints.append(checkpoint)
    return checkpoints


def _escalators(building: Building, lattice: Lattice, first_device: int, one_way: OneWay) -> list[Checkpoint]:
    escalators: list[Checkpoint] = []
    for number, surface in enumerate(building.surfaces):
        if surface.flight and (escalator := surface.flight.escalator):
            outside, direction = links_into(lattice.links, cells := lattice.cells_of_surface(number))
            is_at_the_end = (surface.flight.share_up(lattice.points[outside]) > 0.5) == escalator.is_upward
            start = np.where(is_at_the_end, outside, lattice.links[outside, direction])
            one_way[surface.name] = start, np.where(is_at_the_end, direction, direction ^ 2)  # `^ 2` reverses it.
            entrance = np.append(escalator.start, surface.flight.levels[not escalator.is_upward])
            device, rate = first_device + len(escalators), escalator.capacity
            checkpoint = Checkpoint(surface.name, ESCALATOR, cells, device, entrance, rate, rate=rate)
            escalators.append(replace(checkpoint, escalator=escalator))
    return escalators


def _stairs_beside(
    escalators: list[Checkpoint], building: Building, lattice: Lattice, first_device: int
) -> list[Checkpoint]:
    """Find the stairs that compete with escalators. Each checkpoint is a stair's far end, so that a choice is kept."""
    stairs: list[Checkpoint] = []
    for number, surface in enumerate(building.surfaces if escalators else ()):
        if (flight := surface.flight) is None or flight.escalator:
            continue
        cells = lattice.cells_of_surface(number)
        for near, is_upward in enumerate((True, False)):
            entrance = np.append(flight.edges[near].mean(axis=0), flight.levels[near])
            share = np.abs(near - flight.share_up(lattice.points[cells]))
            last = 1.5 * lattice.cell / np.hypot(*np.diff(flight.edges.mean(axis=1), axis=0)[0])
            flow = max(float(design_flow(np.hypot(*np.diff(flight.edges[near], axis=0)[0]), True)), 0.3)
            far_end, near_end = cells[share >= share.max() - last], cells[share <= share.min() + last]
            stair = Checkpoint(surface.name, STAIR, far_end, first_device + len(stairs), entrance, flow)
            rivals = [other for other in escalators if other.escalator and other.escalator.is_upward == is_upward]
            if any(_is_near(rival, stair) for rival in rivals):
                stairs.append(replace(stair, near_end=near_end))
    return stairs


def _is_near(one: Checkpoint, other: Checkpoint, metres: float = SIDE_BY_SIDE) -> bool:
    east, north, up = one.entrance - other.entrance
    return bool(np.hypot(east, north) <= metres and abs(up) < SAME_LEVEL)


def _stand_side_by_side(one: Checkpoint, other: Checkpoint) -> bool:
    if GATE in (one.kind, other.kind) or LIFT in (one.kind, other.kind):
        if one.kind != other.kind or (one.kind == LIFT and one.device == other.device):
            return False
        if one.kind == GATE and one.device != other.device:
            return _is_near(one, other, OTHER_GATE_BESIDE)
        return _is_near(one, other, np.inf if one.kind == GATE and (one.capacity or len(one.inside)) else SIDE_BY_SIDE)
    return _is_near(one, other)


def _in_rows(checkpoints: list[Checkpoint]) -> list[Checkpoint]:
    rows = np.arange(len(checkpoints))
    for number, one in enumerate(checkpoints):
        for earlier, other in enumerate(checkpoints[:number]):
            if rows[number] != rows[earlier] and _stand_side_by_side(one, other):
                rows[rows == max(rows[number], rows[earlier])] = min(rows[number], rows[earlier])
    return [replace(checkpoints[number], row=int(rows[number])) for number in np.argsort(rows, kind="stable")]


def _check_overlaps(checkpoints: list[Checkpoint], named_areas: NamedAreas) -> None:
    """Refuse gates that overlap. A cell belongs to one queue, so the second gate would hold nobody."""
    owner = np.full(len(named_areas.lattice), -1)
    for number, checkpoint in reversed(list(enumerate(checkpoints))):
        if checkpoint.kind in (GATE, ESCALATOR):
            if (taken := owner[checkpoint.cells] >= 0).mean() > 0.5 and checkpoint.kind == GATE:
                other = checkpoints[np.bincount(owner[checkpoint.cells][taken]).argmax()]
                hint = "An escalator has its own capacity" if other.escalator else "Give one gate all their keys"
                cause = f'"{checkpoint.name}" overlaps "{other.name}", and both hold people up. {hint}.'
                named_areas.diagnostics.refuse(("gates", checkpoint.device, "area"), cause)
            owner[checkpoint.cells] = number


def _with_unshared_places(door: Checkpoint, checkpoints: list[Checkpoint], lattice: Lattice) -> Checkpoint:
    """Drop the waiting places that lie in front of another door, in a gate, or nearer to another door."""
    if not len(door.front):
        return door
    (places,) = door.lines
    taken = union(cells for other in checkpoints for cells in (other.front, other.cells))
    places = places[~np.isin(places, taken)]
    doors = [door, *(other for other in checkpoints if len(other.front) and _is_near(door, other))]
    distances = [np.hypot(*(lattice.points[places] - other.entrance[:2]).T) for other in doors]
    return replace(door, lines=(places[np.argmin(distances, axis=0) == 0],))


def _with_core(checkpoint: Checkpoint, lattice: Lattice) -> Checkpoint:
    clear = lattice.clearance_of(checkpoint.cells, CLEAR_OF_JAMBS)
    return replace(checkpoint, core=checkpoint.cells[clear >= clear.max() - 0.01])


def _entry_costs(checkpoints: list[Checkpoint], lattice: Lattice) -> tuple[tuple[Ints, Ints], Floats]:
    """Price the links into checkpoints. All who leave a train pay for one door, so its cost only deters re-entry."""
    within, inside = np.full((2, len(lattice) + 1), -1)
    for number, gate in reversed(list(enumerate(checkpoints))):
        within[gate.cells if gate.kind in (GATE, ESCALATOR) else []], inside[gate.inside] = number, gate.device
    around = np.setdiff1d(lattice.links[np.flatnonzero(within >= 0)], NO_CELL)
    entered = within[lattice.links[around]]
    cell, direction = np.nonzero((entered >= 0) & (entered != within[around, None]))
    device, cost = np.array([(gate.device, gate.entering_cost) for gate in checkpoints])[entered[cell, direction]].T
    return (around[cell], direction), np.where(inside[around[cell]] == device, LEAVING_COST, cost) / lattice.cell


def place_devices(settings: ScenarioSettings, named_areas: NamedAreas) -> Devices:
    plan, lattice, one_way = named_areas.plan, named_areas.lattice, OneWay()
    checkpoints = _gate_checkpoints(settings, named_areas, one_way)
    for device, (name, lift) in enumerate(settings.site.lifts.items(), len(settings.gates)):
        with named_areas.diagnostics.checking(("site", "lifts", name), f'the lift "{name}"'):
            checkpoints += lift_checkpoints(name, lift, device, named_areas)
    escalators = _escalators(plan, lattice, first := len(settings.gates) + len(settings.site.lifts), one_way)
    checkpoints += escalators + _stairs_beside(escalators, plan, lattice, first + len(escalators))
    if checkpoints:
        _check_overlaps(checkpoints, named_areas)
    lifts = list(dict.fromkeys(landing.lift for landing in checkpoints if landing.lift))
    placed = [
        _with_core(_with_unshared_places(checkpoint, checkpoints, lattice), lattice) for checkpoint in checkpoints
    ]
    return Devices(_in_rows(placed), lifts, one_way, *(_entry_costs(checkpoints, lattice) if checkpoints else ()))


def check_lifts_hold(group: PlacedGroup, devices: Devices, avoided: Ints, named_areas: NamedAreas) -> None:
    for lift in devices.lifts_for(avoided):
        if (conveyance := group.settings.conveyance) and lift.capacity < conveyance.places:
            cause = (
                f'{conveyance.noun} takes {conveyance.places} places, and the lift "{lift.name}" has {lift.capacity}. '
                "It is taken to fit all the same. If it does not, put the lift in the group's avoid."
            )
            named_areas.diagnostics.warn(group.origin, f'group "{group.name}": {cause}')


def check_starts_in_gates(group: PlacedGroup, devices: Devices, named_areas: NamedAreas) -> None:
    for gate in devices.checkpoints:
        limits = gate.kind == GATE and (gate.service or gate.rate < np.inf) and not len(gate.inside)
        if limits and len(group.cells) and np.isin(group.cells, gate.cells).mean() > 0.5:
            cause = f'it begins inside the gate "{gate.name}", which holds only those who walk into it.'
            named_areas.diagnostics.warn(group.origin, f'group "{group.name}": {cause}')

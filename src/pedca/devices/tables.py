"""This module builds the kernel's tables of checkpoints for the start of a run."""

import math

import numpy as np

from pedca.arrays import Flags, Ints, Records
from pedca.devices.admission import start_admission
from pedca.devices.approaches import routes_on_foot
from pedca.devices.orders import CLOSE_FOLLOWING, NONE, ORDER, UNHINDERED, ZONE
from pedca.devices.rules import FOLLOWS_WITHIN, RIDERS_APART, USUAL_SPEED
from pedca.devices.state import CHECKPOINT, COUNTS, CUSTOMER, ESCALATOR_RECORD, PASSAGE, Queues
from pedca.engine.cells import PARTS_OF_A_CELL
from pedca.engine.devices import ESCALATOR, GATE, LIFT, no_cells
from pedca.engine.gates import Cycle
from pedca.engine.model import Environment, Population
from pedca.engine.state import records
from pedca.engine.stepping import ANY_NUMBER
from pedca.site.escalators import ROOM_TO_PASS, Escalator
from pedca.site.lattice.cells import Lattice, find, regions

ESCALATOR_SLACK = 1.2  # seconds. The steps come at a steady rate, but people take one two abreast or miss one.
# Above these flows in people/(m s), the width sets the flow, and an orderly file would pass more than a crowd does.
ORDERLY_GATE, ORDERLY_ESCALATOR = 0.95, 1.35
CLEAR_OF_THE_SIDES = 0.1  # metres, on an escalator
LOGGED_AT_ONCE = 10_000
# These arrays of `Queues` carry state from one step to the next.
PERSISTENT = ["checkpoints", "orders", "customers", "listed", "taken_by", "taken_until", "admission.allowance"]
PERSISTENT += ["escalators", "riders", "log", "counts"]


def _mark_ends(lattice: Lattice, escalator: Escalator, first_level: float, following: Ints) -> None:
    """Mark the ground in front of an escalator's ends, on which people follow closely."""
    east, north = (escalator.end - escalator.start) / escalator.length
    along, aside = ((lattice.points - escalator.start) @ [[east, -north], [north, east]]).T
    last_level = first_level + escalator.rise * (1 if escalator.is_upward else -1)
    ends = (-along, first_level, CLOSE_FOLLOWING), (along - escalator.length, last_level, UNHINDERED)
    for beyond, level, mark in ends:
        is_in_front = (beyond > 0) & (beyond < FOLLOWS_WITHIN) & (np.abs(aside) < (escalator.width + beyond) / 2)
        is_in_front &= np.abs(lattice.levels - level) < 0.01
        following[is_in_front] = np.maximum(following[is_in_front], mark)


def zones_of(environment: Environment) -> Records:
    checkpoints, lattice = environment.devices.checkpoints, environment.lattice
    zones, devices = records(len(lattice) if checkpoints else 0, ZONE), [other.device for other in checkpoints]
    zones.checkpoint = zones.owner = zones.inside = NONE
    for number, checkpoint in reversed(list(enumerate(checkpoints))):
        zones.inside[checkpoint.inside] = owner = devices.index(checkpoint.device)
        if checkpoint.kind in (GATE, ESCALATOR):
            zones.checkpoint[checkpoint.cells], zones.owner[checkpoint.cells] = number, owner
        if checkpoint.escalator:
            _mark_ends(lattice, checkpoint.escalator, checkpoint.entrance[2], zones.following)
            zones.following[checkpoint.cells] = UNHINDERED
    if len(rim := np.setdiff1d(environment.devices.entry_links[0], environment.devices.guarded)):
        zones.side[rim] = 1 + regions(find(rim, lattice.links[rim]).astype(np.int32))
    return zones


def _records_of(environment: Environment, seconds: float, stair_speeds: tuple[float, float]) -> tuple[Records, Records]:
    """Return the records of the checkpoints and those of the escalators."""
    checkpoints, services = environment.devices.checkpoints, list(environment.devices.services)
    devices, rows = [other.device for other in checkpoints], [other.row for other in checkpoints]
    table, escalators = records(len(checkpoints), CHECKPOINT), list[tuple[float, ...]]()
    for number, (checkpoint, record) in enumerate(zip(checkpoints, table, strict=True)):
        record.owner, record.cell = devices.index(checkpoint.device), checkpoint.cells[0]
        record.row, record.row_end = first, end = np.searchsorted(rows, [checkpoint.row, checkpoint.row + 1])
        record.row_length = np.hypot(*np.ptp([other.entrance[:2] for other in checkpoints[first:end]], axis=0))
        record.headway, record.usual_headway = 1 / checkpoint.rate, 1 / checkpoint.flow
        record.capacity, record.mean_service = checkpoint.capacity or ANY_NUMBER, checkpoint.mean_service
        record.service = services.index(checkpoint.device) if checkpoint.service else NONE
        record.has_waiting_area, record.is_landing = len(checkpoint.front) > 0, checkpoint.kind == LIFT
        record.floor_rank = checkpoint.floor if checkpoint.lift and checkpoint.lift.evacuation else 0
        record.escalator, record.slack, by_width = NONE, 2 * seconds, ORDERLY_GATE * checkpoint.width
        if escalator := checkpoint.escalator:
            record.escalator, record.slack, width = len(escalators), ESCALATOR_SLACK, escalator.width
            by_width = ORDERLY_ESCALATOR * width
            axis = (*escalator.start, *(escalator.end - escalator.start) / escalator.length, escalator.length)
            room, aside = width / 2 - CLEAR_OF_THE_SIDES, width / 4 * (width >= ROOM_TO_PASS - 1e-6)
            walking = escalator.walking, stair_speeds[escalator.is_upward] / USUAL_SPEED
            escalators.append((*axis, escalator.horizontal_speed, room, aside, *walking, 0, number, 0))
        record.orderly_headway = headway if (headway := max(record.headway, record.mean_service)) * by_width > 1 else 0
    return table, np.array(escalators, ESCALATOR_RECORD).view(np.recarray)


def start_queues(
    environment: Environment,
    population: Population,
    tables: tuple[Records, Records, Records],
    quickest: Ints,
    caps: int,
    seconds: float,
    stair_speeds: tuple[float, float],
) -> Queues:
    """`tables` holds the zones, the approaches and the options. `caps` counts the openings that have a cap."""
    (table, escalators), (zones, approaches, options) = _records_of(environment, seconds, stair_speeds), tables
    customers = records(people := len(population.due) if len(table) else 0, CUSTOMER)
    for name in ("choice", "place", "ahead_on_quickest", "admitted_by", "skips_lifts_on", "seen_at"):
        customers[name] = NONE
    cells = np.concatenate([no_cells(), *(line for each in environment.devices.checkpoints for line in each.lines)])
    most_riders = 2 * math.ceil(escalators.length.max(initial=0) / RIDERS_APART) + 6
    return Queues(
        step_seconds=seconds,
        metres_a_part=environment.lattice.cell / PARTS_OF_A_CELL,
        checkpoints=table,
        zones=zones,
        approaches=approaches.copy(),
        options=options.copy(),
        waiting_cells=cells,
        taken_by=np.zeros(len(cells), np.int32),
        taken_until=np.zeros(len(cells), np.int32),
        on_foot=routes_on_foot(environment),
        quickest=quickest,
        smoke_field=np.full(len(population.due) if environment.avoids_smoke else 0, NONE, np.int32),
        orders=records(people, ORDER),
        customers=customers,
        first_of_family=population.first_of_family[:people].astype(np.int32),
        service_times=population.extras.get("service", np.empty((0, 0))),
        listed=np.zeros(people, np.int32),
        admission=start_admission(len(table), caps, len(population.due)),
        escalators=escalators,
        riders=np.zeros((len(escalators), most_riders), np.int32),
        log=records(2 * people + LOGGED_AT_ONCE if people else 0, PASSAGE),
        counts=np.zeros(COUNTS, np.int64),
    )


def note_schedules(table: Records, environment: Environment, closed: Flags, time: float) -> None:
    """Note when each checkpoint opens. A gate whose areas are all closed regains its whole capacity."""
    table.opens_at = np.minimum(table.opens_at, time)
    for gate in (gate for gate in environment.gates if not gate.schedule.is_open(time)):
        opening = gate.schedule.next_change(time) if isinstance(gate.schedule, Cycle) else math.inf
        in_gate = np.isin(table.cell, gate.cells)
        table.opens_at[in_gate] = np.maximum(table.opens_at[in_gate], opening)
    is_shut = ~np.isin(table.owner, table.owner[~closed[table.cell]])
    table.admitted[is_shut] = table.is_full[is_shut] = 0

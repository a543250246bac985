"""The kernel's tables for a site's checkpoints, as a run begins with them."""

import math

import numpy as np

from pedca.arrays import Flags, Floats, Ints, Records
from pedca.devices.orders import BRISK, NONE, ORDER, PLACE, UNHINDERED
from pedca.devices.rules import BRISK_WITHIN, RIDERS_APART, USUAL_SPEED
from pedca.devices.state import BELT, CHECKPOINT, COUNTS, PASSAGE, PASSENGER, Queues
from pedca.devices.turns import start_turns
from pedca.devices.ways import routes_on_foot
from pedca.engine.cells import PARTS_OF_A_CELL
from pedca.engine.devices import ESCALATOR, GATE, LIFT, Checkpoint
from pedca.engine.gates import Cycle
from pedca.engine.model import Environment, Population
from pedca.site.escalators import ROOM_TO_PASS
from pedca.site.lattice.cells import Lattice, find, regions

UNLIMITED = 2**30
ESCALATOR_SLACK = 1.2  # seconds; its steps come at a steady rate, but people take two abreast or miss one
# People a second for each metre. Over this the width sets the flow, and an orderly file would pass more than a crowd.
ORDERLY_GATE, ORDERLY_ESCALATOR = 0.95, 1.35
CLEAR_OF_THE_SIDES = 0.1  # metres, on an escalator
LOGGED_AT_ONCE = 10_000
KEPT = (
    "each",
    "orders",
    "passengers",
    "listed",
    "taken_by",
    "taken_until",
    "turns.allowance",
    "belts",
    "riders",
    "log",
    "counts",
)
"""The arrays of `Queues` that carry something from one step to the next."""


def _blank(shape: int | tuple[int, ...], kind: np.dtype[np.void]) -> Records:
    return np.zeros(shape, kind).view(np.recarray)


def _mark_landings(lattice: Lattice, checkpoint: Checkpoint, briskness: Ints) -> None:
    """The ground in front of an escalator's ends."""
    assert checkpoint.escalator is not None
    escalator, first_level = checkpoint.escalator, checkpoint.entrance[2]
    east, north = (escalator.end - escalator.start) / escalator.length
    along, aside = ((lattice.points - escalator.start) @ [[east, -north], [north, east]]).T
    last_level = first_level + escalator.rise * (1 if escalator.is_upward else -1)
    for beyond, level, mark in ((-along, first_level, BRISK), (along - escalator.length, last_level, UNHINDERED)):
        is_in_front = (beyond > 0) & (beyond < BRISK_WITHIN) & (np.abs(aside) < (escalator.width + beyond) / 2)
        is_in_front &= np.abs(lattice.levels - level) < 0.01
        briskness[is_in_front] = np.maximum(briskness[is_in_front], mark)
    briskness[checkpoint.cells] = UNHINDERED


def places_of(environment: Environment) -> Records:
    checkpoints, lattice = environment.devices.checkpoints, environment.lattice
    places, devices = _blank(len(lattice) if checkpoints else 0, PLACE), [each.device for each in checkpoints]
    places.checkpoint = places.owner = places.inside = NONE
    for number, each in reversed(list(enumerate(checkpoints))):
        places.inside[each.inside] = devices.index(each.device)
        if each.kind in (GATE, ESCALATOR):
            places.checkpoint[each.cells], places.owner[each.cells] = number, devices.index(each.device)
        if each.escalator:
            _mark_landings(lattice, each, places.briskness)
    if len(rim := np.setdiff1d(environment.devices.ways_in[0], environment.devices.guarded)):
        places.side[rim] = 1 + regions(find(rim, lattice.links[rim]).astype(np.int32))
    return places


def _records_of(environment: Environment, seconds: float, stair_speeds: tuple[float, float]) -> tuple[Records, Records]:
    """Of the checkpoints, and of the belts."""
    checkpoints, columns = environment.devices.checkpoints, list(environment.devices.services)
    devices, rows = [each.device for each in checkpoints], [each.row for each in checkpoints]
    each = _blank(len(checkpoints), CHECKPOINT)
    belts: list[tuple[float, ...]] = []
    for number, (given, own) in enumerate(zip(checkpoints, each, strict=True)):
        own.owner, own.cell, own.capacity = devices.index(given.device), given.cells[0], given.capacity or UNLIMITED
        own.row, own.row_end = np.searchsorted(rows, [given.row, given.row + 1])
        own.row_length = np.hypot(*np.ptp([other.entrance[:2] for other in checkpoints[own.row : own.row_end]], axis=0))
        own.headway, own.usual_headway, own.mean_service = 1 / given.rate, 1 / given.flow, given.mean_service
        by_width = (ORDERLY_ESCALATOR * given.escalator.width) if given.escalator else ORDERLY_GATE * given.width
        own.orderly_headway = headway if (headway := max(own.headway, own.mean_service)) * by_width > 1 else 0
        own.service = columns.index(given.device) if given.service else NONE
        own.has_front, own.is_called = len(given.front) > 0, given.kind == LIFT
        own.belt, own.slack = (len(belts), ESCALATOR_SLACK) if given.escalator else (NONE, 2 * seconds)
        own.rank = given.floor if given.lift and given.lift.evacuation else 0
        if moving := given.escalator:
            axis, share = (moving.end - moving.start) / moving.length, stair_speeds[moving.is_upward] / USUAL_SPEED
            aside = moving.width / 4 * (moving.width >= ROOM_TO_PASS - 1e-6)
            speed, room = moving.horizontal_speed, moving.width / 2 - CLEAR_OF_THE_SIDES
            belts.append((*moving.start, *axis, moving.length, room, aside, speed, moving.walking, share, 0, number, 0))
    return each, np.array(belts, BELT).view(np.recarray)


def start_queues(
    environment: Environment,
    population: Population,
    tables: tuple[Records, Records, Records],
    quickest: Ints,
    caps: int,
    seconds: float,
    stair_speeds: tuple[float, float],
) -> Queues:
    """`tables` are the places, approaches and options. `caps` is the number of openings that have one."""
    checkpoints, (places, approaches, options) = environment.devices.checkpoints, tables
    (each, belts), people = _records_of(environment, seconds, stair_speeds), len(population.due) if checkpoints else 0
    passengers = _blank(people, PASSENGER)
    for name in ("choice", "found", "let_in_by", "walks_route", "seen_at"):
        passengers[name] = NONE
    lines = np.concatenate([np.empty(0, np.int64), *(line for each in checkpoints for line in each.lines)])
    most_riders = 2 * math.ceil(belts.length.max(initial=0) / RIDERS_APART) + 6
    service_times: Floats = population.extras.get("service", np.empty((0, 0)))
    return Queues(
        seconds=seconds,
        metres_a_part=environment.lattice.cell / PARTS_OF_A_CELL,
        each=each,
        places=places,
        approaches=approaches.copy(),
        options=options.copy(),
        lines=lines,
        taken_by=np.zeros(len(lines), np.int32),
        taken_until=np.zeros(len(lines), np.int32),
        on_foot=routes_on_foot(environment),
        quickest=quickest,
        orders=_blank(people, ORDER),
        passengers=passengers,
        first_of_family=population.first_of_family[:people].astype(np.int32),
        service_times=service_times,
        listed=np.zeros(people, np.int32),
        turns=start_turns(len(each), caps, len(population.due)),
        belts=belts,
        riders=np.zeros((len(belts), most_riders), np.int32),
        log=_blank(2 * people + LOGGED_AT_ONCE if people else 0, PASSAGE),
        counts=np.zeros(COUNTS, np.int64),
    )


def note_schedules(each: Records, environment: Environment, closed: Flags, time: float) -> None:
    """When each checkpoint opens. A gate whose areas are all closed has its whole capacity again."""
    each.opens_at = np.minimum(each.opens_at, time)
    for gate in (gate for gate in environment.gates if not gate.schedule.is_open(time)):
        opening = gate.schedule.next_change(time) if isinstance(gate.schedule, Cycle) else math.inf
        under = np.isin(each.cell, gate.cells)
        each.opens_at[under] = np.maximum(each.opens_at[under], opening)
    is_shut = ~np.isin(each.owner, each.owner[~closed[each.cell]])
    each.admitted[is_shut] = each.is_full[is_shut] = 0

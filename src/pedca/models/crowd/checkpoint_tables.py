"""The kernel's tables for a site's checkpoints, as a run begins with them."""

import math

import numpy as np

from pedca.arrays import Flags, Floats, Ints, Records, union
from pedca.engine.devices import ESCALATOR, GATE, LIFT, Checkpoint
from pedca.engine.gates import Cycle
from pedca.engine.model import Environment, Population
from pedca.models.crowd.kernel.checkpoints import (
    BELT,
    BRISK,
    CHECKPOINT,
    NONE,
    PASSAGE,
    PASSENGER,
    PLACE,
    QUEUE_BINS,
    STEPPING_OFF,
)
from pedca.models.crowd.kernel.checkpoints import Checkpoints as Tables
from pedca.models.crowd.kernel.ground import LONGEST_STEP
from pedca.models.crowd.parameters import TIME_STEP
from pedca.models.crowd.rules.checkpoints import BRISK_AT_A_GATE, BRISK_WITHIN, RIDERS_APART, is_taken_briskly
from pedca.site.escalators import ROOM_TO_PASS
from pedca.site.lattice import Lattice
from pedca.site.stacking import levels_of

UNLIMITED = 2**30
ESCALATOR_SLACK = 1.2  # seconds; its steps come at a steady rate, but people take two abreast or miss one
LOGGED_AT_ONCE = 10_000


def _blank(shape: int | tuple[int, ...], kind: np.dtype[np.void]) -> Records:
    return np.zeros(shape, kind).view(np.recarray)


def _near(lattice: Lattice, cells: Ints, metres: float) -> Flags:
    from scipy.spatial import cKDTree

    levels = levels_of(lattice)
    points = np.column_stack([lattice.points, levels]) if len(levels) else lattice.points
    return cKDTree(points[cells]).query(points, distance_upper_bound=metres)[0] < metres


def _mark_landings(lattice: Lattice, checkpoint: Checkpoint, briskness: Ints) -> None:
    """The ground in front of an escalator's ends."""
    assert checkpoint.escalator is not None
    escalator, first_level = checkpoint.escalator, checkpoint.entrance[2]
    east, north = (escalator.end - escalator.start) / escalator.length
    along, aside = ((lattice.points - escalator.start) @ [[east, -north], [north, east]]).T
    last_level = first_level + escalator.rise * (1 if escalator.is_upward else -1)
    for beyond, level, mark in ((-along, first_level, BRISK), (along - escalator.length, last_level, STEPPING_OFF)):
        is_in_front = (beyond > 0) & (beyond < BRISK_WITHIN) & (np.abs(aside) < (escalator.width + beyond) / 2)
        is_in_front &= np.abs(levels_of(lattice) - level) < 0.01
        briskness[is_in_front] = np.maximum(briskness[is_in_front], mark)
    briskness[checkpoint.cells] = STEPPING_OFF


def places_of(environment: Environment) -> Records:
    checkpoints, lattice = environment.devices.checkpoints, environment.lattice
    places, devices = _blank(len(lattice) if checkpoints else 0, PLACE), [each.device for each in checkpoints]
    places.checkpoint = places.front_of = places.inside = NONE
    for number, each in reversed(list(enumerate(checkpoints))):
        places.front_of[each.front], places.inside[each.inside] = number, devices.index(each.device)
        if each.kind in (GATE, ESCALATOR):
            places.checkpoint[each.cells] = number
        if each.escalator:
            _mark_landings(lattice, each, places.briskness)
    if brisk := [each.cells for each in checkpoints if each.kind == GATE and is_taken_briskly(each.rate, each.width)]:
        places.briskness[_near(lattice, union(brisk), BRISK_AT_A_GATE) & (places.briskness == 0)] = BRISK
    if checkpoints:
        marked = union(cells for each in checkpoints for cells in (each.cells, each.front, each.beside))
        places.is_near = _near(lattice, marked, LONGEST_STEP + lattice.cell)
    return places


def _records_of(environment: Environment) -> tuple[Records, Records]:
    """Of the checkpoints, and of the belts."""
    checkpoints, columns = environment.devices.checkpoints, list(environment.devices.services)
    devices, rows = [each.device for each in checkpoints], [each.row for each in checkpoints]
    each = _blank(len(checkpoints), CHECKPOINT)
    belts: list[tuple[float, ...]] = []
    for number, given in enumerate(checkpoints):
        own = each[number]
        own.kind, own.owner, own.cell = given.kind, devices.index(given.device), given.cells[0]
        own.row, own.row_end = np.searchsorted(rows, [given.row, given.row + 1])
        own.headway, own.usual_headway, own.mean_service = 1 / given.rate, 1 / given.flow, given.mean_service
        own.service = columns.index(given.device) if given.service else NONE
        own.capacity, own.is_out_first = given.capacity or UNLIMITED, len(given.beside) > 0
        own.belt, own.slack = (len(belts), ESCALATOR_SLACK) if given.escalator else (NONE, TIME_STEP)
        own.holds = given.kind == LIFT
        if given.lift and given.lift.evacuation:
            own.rank = given.lift.landings.tolist().index(given.cells[0])
        if moving := given.escalator:
            axis, aside = (
                (moving.end - moving.start) / moving.length,
                moving.width / 4 * (moving.width >= ROOM_TO_PASS - 1e-6),
            )
            stride = moving.horizontal_speed * TIME_STEP
            belts.append(
                (*moving.start, *axis, moving.length, aside, stride, moving.walking, moving.is_upward, 0, number, 0)
            )
    return each, np.array(belts, BELT).view(np.recarray)


def start_checkpoints(
    environment: Environment,
    population: Population,
    places: Records,
    approaches: Records,
    options: Records,
    on_foot: Ints,
) -> Tables:
    (each, belts), people = _records_of(environment), len(population.due) if environment.devices.checkpoints else 0
    passengers = _blank(people, PASSENGER)
    passengers.choice = passengers.entering = passengers.last_passed = passengers.walks_route = NONE
    most_riders = 2 * math.ceil(belts.length.max(initial=0) / RIDERS_APART) + 8
    service_times: Floats = population.extras.get("service", np.empty((0, 0)))
    return Tables(
        each=each,
        places=places,
        approaches=approaches,
        options=options,
        on_foot=on_foot,
        passengers=passengers,
        service_times=service_times,
        queues=np.zeros((len(each), QUEUE_BINS), np.int32),
        belts=belts,
        riders=np.zeros((len(belts), most_riders), np.int32),
        asking=np.zeros(people, np.int32),
        log=_blank(2 * people + LOGGED_AT_ONCE if people else 0, PASSAGE),
        counts=np.zeros(2, np.int64),
    )


def note_schedules(each: Records, environment: Environment, closed: Flags, time: float) -> None:
    """When each checkpoint opens. A gate whose areas are all closed has its whole capacity again."""
    each.opens_at = 0
    for gate in (gate for gate in environment.gates if not gate.schedule.is_open(time)):
        opening = gate.schedule.next_change(time) if isinstance(gate.schedule, Cycle) else math.inf
        under = np.isin(each.cell, gate.cells)
        each.opens_at[under] = np.maximum(each.opens_at[under], opening)
    each.admitted[~np.isin(each.owner, each.owner[~closed[each.cell]])] = 0

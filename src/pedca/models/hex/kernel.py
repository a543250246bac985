"""Agrawal and Patil's rules (equations 3 to 9), in any of six directions, and the turns that they left open."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Ints, Records
from pedca.engine.draws import CONTEST, TIE, WHIM, Key, draw, step_key, subkey
from pedca.engine.state import NOBODY, STEP, Run
from pedca.engine.stepping import (
    end_step,
    enter,
    has_started,
    may_step,
    move_to,
    next_entrance,
    on_site,
    record,
    someone_is_due,
)
from pedca.jit import inner, kernel, part
from pedca.site.lattice import NO_CELL

BODY_LENGTH, LOOK_AHEAD, SHUFFLE_CHANCE = 2, 4, 0.5
WALKER = np.dtype(
    [
        ("whim", np.float64),  # R
        ("top_speed", np.int32),
        ("last_speed", np.int32),
        ("speed", np.int32),
        ("heading", np.int32),
        ("moved", np.int32),
        ("collisions", np.int32),
    ]
)


class Rules(NamedTuple):
    halt: float
    follow: float
    slow: float
    """R below each of these, in turn, sets off its rule."""
    turns: bool
    prevent: bool
    along_rows: bool
    """Forward is east, whatever the floor field says: for a ring, which has no goal."""
    near: Ints
    """The six points round each point, whatever lies between. A spare last point stands for those that are missing."""
    who: Ints
    """By point, as the step began."""
    walkers: Records
    moving: Ints


@inner
def _bodies_touching(run: Run, rules: Rules, cell: int) -> int:
    """How many people are under the square root of three from this point: on it, or next to it."""
    count = run.ground.occupants[cell]
    for direction in range(6):
        other = rules.near[cell, direction]
        count += run.ground.occupants[other] if other < len(run.ground.occupants) else 0
    return count


@inner
def _free_run(run: Run, person: int, heading: int, most: int, downhill: bool) -> int:
    """Steps that walls and gates allow along a heading; with `downhill`, only while each brings the goal nearer."""
    field, route, here = run.ground.field, run.people.route[person], run.people.cell[person]
    for steps in range(most):
        cell = run.ground.links[here, heading]
        if (
            cell == NO_CELL
            or field[route, here] == 0
            or field[route, cell] >= (field[route, here] if downhill else np.inf)
        ):
            return steps
        here = cell
    return most


@inner
def _forward(run: Run, rules: Rules, person: int, ties: Key) -> int:
    """The direction in which the floor field falls for longest. A tie goes to their last heading, or to chance."""
    best, most = NO_CELL, 1.0
    for heading in range(6):
        steps = _free_run(run, person, heading, LOOK_AHEAD, True)
        if steps:
            merit = steps + (0.9 if heading == rules.walkers.heading[person] else 0.8 * draw(ties, heading))
            if merit >= most:
                best, most = heading, merit
    return best


@inner
def _gap_ahead(run: Run, rules: Rules, person: int, heading: int) -> tuple[int, int]:
    """Equation 3's gap, from 0 to V_max, to the nearest person ahead within two rows to the side; and that person."""
    near, who, centre = rules.near, rules.who, run.people.cell[person]
    for ahead in range(rules.walkers.top_speed[person] + BODY_LENGTH):
        left, right = near[centre, (heading + 1) % 6], near[centre, (heading + 5) % 6]
        level = max(who[centre], who[near[left, (heading + 2) % 6]], who[near[right, (heading + 4) % 6]])
        leader = level if level != NOBODY and ahead else max(who[left], who[right])
        if leader != NOBODY:
            return max(ahead - BODY_LENGTH, 0), leader
        centre = near[centre, heading]
    return rules.walkers.top_speed[person], NOBODY


@inner
def _turn(run: Run, rules: Rules, person: int, forward: int, shuffle: Key) -> tuple[int, int, int]:
    """For someone blocked: the heading, speed and leader on the incline with the larger gap, the right if equal."""
    best, widest, followed = forward, 0, NOBODY
    for incline in ((forward + 5) % 6, (forward + 1) % 6):
        gap, leader = _gap_ahead(run, rules, person, incline)
        gap = _free_run(run, person, incline, gap, False)
        if gap > widest:
            best, widest, followed = incline, gap, leader
    if widest or draw(shuffle, 6) >= SHUFFLE_CHANCE:
        return best, widest, followed
    # Two who wait for each other would wait for ever, so they shuffle a point: nearer if they can, else anywhere.
    most = 0.0
    for heading in range(6):
        if _free_run(run, person, heading, 1, False):
            merit = _free_run(run, person, heading, 1, True) + draw(shuffle, heading)
            if merit > most and _bodies_touching(run, rules, run.ground.links[run.people.cell[person], heading]) == 1:
                best, widest, most = heading, 1, merit
    return best, widest, NOBODY


@inner
def _plan(run: Run, rules: Rules, person: int, ties: Key, shuffle: Key) -> None:
    walkers, top_speed = rules.walkers, rules.walkers.top_speed[person]
    forward = 0 if rules.along_rows else _forward(run, rules, person, ties)
    if forward == NO_CELL:
        return
    heading = forward
    speed, leader = _gap_ahead(run, rules, person, forward)
    if speed == 0 and rules.turns:
        heading, speed, leader = _turn(run, rules, person, forward, shuffle)
    if walkers.whim[person] < rules.halt:
        speed = 0
    elif walkers.whim[person] < rules.follow:
        speed = min(speed + (0 if leader == NOBODY else walkers.last_speed[leader]), top_speed)
    elif walkers.whim[person] < rules.slow:
        speed = max(speed - 1, 0)
    walkers.heading[person] = heading
    walkers.speed[person] = _free_run(run, person, heading, speed, heading == forward and not rules.along_rows)


@part
def _walk(run: Run, rules: Rules) -> None:
    """All go a point at a time, so that whoever is held by another body goes on once that has moved away."""
    people, walkers, moving = run.people, rules.walkers, 0
    for person in on_site(run):
        rules.moving[moving] = person
        moving += walkers.speed[person] > 0
    progress = True
    while progress:
        progress, unfinished = False, 0
        for person in rules.moving[:moving]:
            cell = run.ground.links[people.cell[person], walkers.heading[person]]
            if not rules.prevent or _bodies_touching(run, rules, cell) == 1:
                move_to(run, person, cell)
                people.walked[person] -= walkers.moved[person] > 0
                walkers.moved[person] += 1
                progress = True
            rules.moving[unfinished] = person
            unfinished += walkers.moved[person] < walkers.speed[person]
        moving = unfinished


@kernel
def move(run: Run, rules: Rules) -> None:
    """One step, from the draws in `whim`."""
    people, walkers = run.people, rules.walkers
    ties, shuffles = step_key(run.seed, run.counts[STEP], TIE), step_key(run.seed, run.counts[STEP], CONTEST)
    for person in on_site(run):
        rules.who[people.cell[person]] = max(rules.who[people.cell[person]], person)
        walkers.last_speed[person], walkers.speed[person], walkers.moved[person] = walkers.moved[person], 0, 0
    for person in on_site(run):
        if has_started(run, person):
            _plan(run, rules, person, subkey(ties, person), subkey(shuffles, person))
    for person in on_site(run):
        rules.who[people.cell[person]] = NOBODY
    _walk(run, rules)
    if not rules.prevent:
        for person in on_site(run):
            walkers.collisions[person] += (
                walkers.moved[person] > 0 and _bodies_touching(run, rules, people.cell[person]) > 1
            )


@part
def _admit(run: Run, rules: Rules) -> None:
    for queue in range(len(run.queues.head)):
        for slot in range(run.queues.first_entrance[queue], run.queues.first_entrance[queue + 1]):
            if not someone_is_due(run, queue):
                break
            cell = next_entrance(run, queue, slot)
            if cell != NO_CELL and _bodies_touching(run, rules, cell) == 0:
                enter(run, queue, cell)


@kernel
def advance(run: Run, rules: Rules, until: int) -> None:
    while may_step(run, until):
        _admit(run, rules)
        record(run)
        whims = step_key(run.seed, run.counts[STEP], WHIM)
        for person in on_site(run):
            rules.walkers.whim[person] = 100 * draw(whims, person)
        move(run, rules)
        end_step(run)

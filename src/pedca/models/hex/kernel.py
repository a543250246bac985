"""These are Agrawal and Patil's equations 3 to 9 in any of six directions, with the turns that they left open."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Ints, Records
from pedca.engine.draws import BEHAVIOUR, CONTEST, TIE, RandomKey, draw, step_key, subkey
from pedca.engine.state import CURRENT_STEP, NOBODY, Run
from pedca.engine.stepping import end_step, enter, has_started, may_step, move_to, next_entrance, on_site, record
from pedca.jit import inlined, kernel, subkernel
from pedca.site.lattice.cells import NO_CELL

BODY_LENGTH, LOOK_AHEAD, SHUFFLE_CHANCE = 2, 4, 0.5
WALKER = np.dtype(
    [
        ("chance", np.float64),  # This is the paper's R.
        ("top_speed", np.int32),
        ("last_speed", np.int32),
        ("speed", np.int32),
        ("heading", np.int32),
        ("moved", np.int32),
        ("collisions", np.int32),
    ]
)


class State(NamedTuple):
    halt: float
    follow: float
    slow: float
    """The first of these thresholds that R falls below sets off its rule."""
    turns: bool
    prevent: bool
    along_rows: bool
    """If true, forward is east, whatever the floor field says. This serves a ring, which has no goal."""
    near: Ints
    """Each point has these six neighbours, whatever lies between. A spare last point stands for missing ones."""
    who: Ints
    """This person stood on each point as the step began."""
    walkers: Records
    moving: Ints


@inlined
def _bodies_touching(run: Run, state: State, cell: int) -> int:
    """Count the people on this point or next to it, who are nearer than the square root of three."""
    count = run.lattice.occupants[cell]
    for direction in range(6):
        other = state.near[cell, direction]
        count += run.lattice.occupants[other] if other < len(run.lattice.occupants) else 0
    return count


@inlined
def _free_run(run: Run, person: int, heading: int, most: int, downhill: bool) -> int:
    """Count the steps that walls and gates allow in a heading. With `downhill`, each must bring the goal nearer."""
    field, route, here = run.lattice.field, run.people.route[person], run.people.cell[person]
    for steps in range(most):
        cell = run.lattice.links[here, heading]
        highest = field[route, here] if downhill else np.inf
        if cell == NO_CELL or field[route, here] == 0 or field[route, cell] >= highest:
            return steps
        here = cell
    return most


@inlined
def _forward(run: Run, state: State, person: int, ties: RandomKey) -> int:
    """Return the direction in which the field falls for longest. A tie goes to the last heading, or to chance."""
    best, most = NO_CELL, 1.0
    for heading in range(6):
        steps = _free_run(run, person, heading, LOOK_AHEAD, True)
        if steps:
            merit = steps + (0.9 if heading == state.walkers.heading[person] else 0.8 * draw(ties, heading))
            if merit >= most:
                best, most = heading, merit
    return best


@inlined
def _gap_ahead(run: Run, state: State, person: int, heading: int) -> tuple[int, int]:
    """Return equation 3's gap, from 0 to V_max, and the leader, who is the nearest ahead within two rows aside."""
    near, who, centre = state.near, state.who, run.people.cell[person]
    for ahead in range(state.walkers.top_speed[person] + BODY_LENGTH):
        left, right = near[centre, (heading + 1) % 6], near[centre, (heading + 5) % 6]
        level = max(who[centre], who[near[left, (heading + 2) % 6]], who[near[right, (heading + 4) % 6]])
        leader = level if level != NOBODY and ahead else max(who[left], who[right])
        if leader != NOBODY:
            return max(ahead - BODY_LENGTH, 0), leader
        centre = near[centre, heading]
    return state.walkers.top_speed[person], NOBODY


@inlined
def _turn(run: Run, state: State, person: int, forward: int, shuffle: RandomKey) -> tuple[int, int, int]:
    """Return a blocked person's heading, speed and leader on the incline with the larger gap, or else on the right."""
    best, widest, followed = forward, 0, NOBODY
    for incline in ((forward + 5) % 6, (forward + 1) % 6):
        gap, leader = _gap_ahead(run, state, person, incline)
        gap = _free_run(run, person, incline, gap, False)
        if gap > widest:
            best, widest, followed = incline, gap, leader
    if widest or draw(shuffle, 6) >= SHUFFLE_CHANCE:
        return best, widest, followed
    # Two people who wait for each other would wait for ever, so they shuffle a point, nearer to the goal if they can.
    most = 0.0
    for heading in range(6):
        if _free_run(run, person, heading, 1, False):
            merit = _free_run(run, person, heading, 1, True) + draw(shuffle, heading)
            if merit > most and _bodies_touching(run, state, run.lattice.links[run.people.cell[person], heading]) == 1:
                best, widest, most = heading, 1, merit
    return best, widest, NOBODY


@inlined
def _plan(run: Run, state: State, person: int, ties: RandomKey, shuffle: RandomKey) -> None:
    walkers, top_speed = state.walkers, state.walkers.top_speed[person]
    forward = 0 if state.along_rows else _forward(run, state, person, ties)
    if forward == NO_CELL:
        return
    heading = forward
    speed, leader = _gap_ahead(run, state, person, forward)
    if speed == 0 and state.turns:
        heading, speed, leader = _turn(run, state, person, forward, shuffle)
    if walkers.chance[person] < state.halt:
        speed = 0
    elif walkers.chance[person] < state.follow:
        speed = min(speed + (0 if leader == NOBODY else walkers.last_speed[leader]), top_speed)
    elif walkers.chance[person] < state.slow:
        speed = max(speed - 1, 0)
    walkers.heading[person] = heading
    walkers.speed[person] = _free_run(run, person, heading, speed, heading == forward and not state.along_rows)


@subkernel
def _walk(run: Run, state: State) -> None:
    """Move everyone a point at a time, so that whoever is held by another body goes on once that has moved away."""
    people, walkers, moving = run.people, state.walkers, 0
    for person in on_site(run):
        state.moving[moving] = person
        moving += walkers.speed[person] > 0
    progress = True
    while progress:
        progress, unfinished = False, 0
        for person in state.moving[:moving]:
            cell = run.lattice.links[people.cell[person], walkers.heading[person]]
            if not state.prevent or _bodies_touching(run, state, cell) == 1:
                move_to(run, person, cell)
                people.walked[person] -= walkers.moved[person] > 0
                walkers.moved[person] += 1
                progress = True
            state.moving[unfinished] = person
            unfinished += walkers.moved[person] < walkers.speed[person]
        moving = unfinished


@kernel
def move(run: Run, state: State) -> None:
    """Make one step from the draws in `chance`."""
    people, walkers, step = run.people, state.walkers, run.counts[CURRENT_STEP]
    ties, shuffles = step_key(run.seed, step, TIE), step_key(run.seed, step, CONTEST)
    for person in on_site(run):
        state.who[people.cell[person]] = max(state.who[people.cell[person]], person)
        walkers.last_speed[person], walkers.speed[person], walkers.moved[person] = walkers.moved[person], 0, 0
    for person in on_site(run):
        if has_started(run, person):
            _plan(run, state, person, subkey(ties, person), subkey(shuffles, person))
    for person in on_site(run):
        state.who[people.cell[person]] = NOBODY
    _walk(run, state)
    if not state.prevent:
        for person in on_site(run):
            if walkers.moved[person]:
                walkers.collisions[person] += _bodies_touching(run, state, people.cell[person]) > 1


@kernel
def advance(run: Run, state: State, until: int) -> None:
    while may_step(run, until):
        slot = next_entrance(run, 0)
        while slot != NO_CELL:
            if _bodies_touching(run, state, run.sources.entrances[slot]) == 0:
                enter(run, slot)
            slot = next_entrance(run, slot + 1)
        record(run)
        chances = step_key(run.seed, run.counts[CURRENT_STEP], BEHAVIOUR)
        for person in on_site(run):
            state.walkers.chance[person] = 100 * draw(chances, person)
        move(run, state)
        end_step(run)

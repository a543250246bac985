"""People on escalators. They are carried in two files, and the rules of walking do not apply to them."""

import numpy as np

from pedca.engine.draws import ON_ESCALATOR, draw, step_key
from pedca.engine.state import Run
from pedca.jit import inlined, subkernel
from pedca.models.crowd.kernel.checkpoints import Checkpoints
from pedca.models.crowd.kernel.locating import first_checkpoint_on
from pedca.models.crowd.kernel.neighbours import CARRIED
from pedca.models.crowd.kernel.state import State
from pedca.models.crowd.parameters import TIME_STEP
from pedca.models.crowd.rules import checkpoints as rules
from pedca.site.lattice import NO_CELL

LEFT, RIGHT = 1, -1


@inlined
def has_room(checkpoints: Checkpoints, belt: int, granted: int) -> bool:
    return checkpoints.belts.riders[belt] + granted + 2 < checkpoints.riders.shape[1]


@inlined
def step_on(run: Run, state: State, person: int, belt: int) -> None:
    """Those who walk keep left. If nobody does, or everyone, people take either side in turn."""
    belts, passengers, walkers = state.checkpoints.belts, state.checkpoints.passengers, state.walkers
    passengers.walks[person] = draw(step_key(run.seed, 0, ON_ESCALATOR), person) < belts.walking[belt]
    is_left = passengers.walks[person] != 0 if 0 < belts.walking[belt] < 1 else belts.last_side[belt] == RIGHT
    belts.last_side[belt] = passengers.side[person] = LEFT if is_left else RIGHT
    if belts.riders[belt] < state.checkpoints.riders.shape[1]:
        state.checkpoints.riders[belt, belts.riders[belt]] = person
        belts.riders[belt] += 1
        walkers.rests[person] = CARRIED


@inlined
def _move(run: Run, state: State, person: int, dx: float, dy: float) -> None:
    people, walkers = run.people, state.walkers
    east, north = walkers.off_x[person] + dx, walkers.off_y[person] + dy
    cell, east, north = first_checkpoint_on(run, state, people.cell[person], people.route[person], east, north)
    if cell != NO_CELL:
        people.cell[person], walkers.off_x[person], walkers.off_y[person] = cell, east, north
        people.x[person] += dx
        people.y[person] += dy


@subkernel
def carry_riders(run: Run, state: State, belt: int) -> None:
    """From the front to the back. Those who have stepped off stay in the list for as long as they are in the way."""
    checkpoints, people, walkers = state.checkpoints, run.people, state.walkers
    belts, passengers, riders = checkpoints.belts, checkpoints.passengers, checkpoints.riders
    east, north, length = belts.east[belt], belts.north[belt], belts.length[belt]
    on_stairs = state.slopes.up if belts.is_upward[belt] else state.slopes.down
    on_the_left, on_the_right, before, kept, is_blocked = np.inf, np.inf, np.inf, 0, False
    for index in range(belts.riders[belt]):
        person = riders[belt, index]
        x, y = people.x[person] - belts.x[belt], people.y[person] - belts.y[belt]
        along, aside, side = x * east + y * north, y * east - x * north, passengers.side[person]
        if walkers.rests[person] == CARRIED and passengers.last_passed[person] == belts.checkpoint[belt]:
            walking = passengers.walks[person] * walkers.free_speed[person] * on_stairs * TIME_STEP
            on_my_side = (on_the_left if side == LEFT else on_the_right) if belts.aside[belt] else before
            onward = rules.ridden(along, belts.stride[belt], walking, on_my_side, before) - along
            sideways = min(rules.SIDEWAYS_SPEED * TIME_STEP, onward) * (along > rules.TAKES_SIDE_FROM)
            sideways = min(max(side * belts.aside[belt] - aside, -sideways), sideways)
            is_blocked |= along > length / 2 and onward < belts.stride[belt] / 4
            _move(run, state, person, onward * east - sideways * north, onward * north + sideways * east)
            people.walked[person] += passengers.walks[person]
            along += onward
            if along > length:
                walkers.rests[person], walkers.speed[person] = False, walkers.free_speed[person]
                walkers.east[person] = walkers.north[person] = 0
        elif people.exit_step[person] >= 0 or not length - 1 < along < length + 2 * rules.RIDERS_APART:
            continue
        else:
            along += passengers.next_speed[person] * TIME_STEP
        on_the_left, on_the_right = (along, on_the_right) if side == LEFT else (on_the_left, along)
        before, riders[belt, kept], kept = along, person, kept + 1
    belts.riders[belt] = kept
    checkpoints.each.blocked[belts.checkpoint[belt]] += TIME_STEP * is_blocked

"""People on escalators. They are carried in two files, and the rules of walking do not apply to them."""

import numpy as np

from pedca.arrays import Records
from pedca.devices import rules
from pedca.devices.orders import CARRIED
from pedca.devices.state import Queues
from pedca.engine.draws import ON_ESCALATOR, draw, step_key
from pedca.engine.state import Run
from pedca.jit import inlined, subkernel

LEFT, RIGHT = 1, -1
JOSTLED_BACK = 0.1  # metres from its end, at which the steps take someone on again


@inlined
def room_on(queues: Queues, belt: int) -> int:
    return queues.riders.shape[1] - queues.belts.riders[belt]


@inlined
def step_on(run: Run, queues: Queues, person: int, belt: int) -> None:
    """Those who walk keep left. If nobody does, or everyone, people take either side in turn."""
    belts, passengers = queues.belts, queues.passengers
    passengers.walks[person] = draw(step_key(run.seed, 0, ON_ESCALATOR), person) < belts.walking[belt]
    is_left = passengers.walks[person] != 0 if 0 < belts.walking[belt] < 1 else belts.last_side[belt] == RIGHT
    belts.last_side[belt] = passengers.side[person] = LEFT if is_left else RIGHT
    queues.riders[belt, belts.riders[belt]], passengers.rides[person] = person, 1 + belt
    belts.riders[belt] += 1


@subkernel
def carry_riders(run: Run, queues: Queues, walkers: Records, belt: int) -> None:
    """From the front to the back. Those who have stepped off stay in the list for as long as they are in the way."""
    belts, passengers, riders, orders, people = (
        queues.belts,
        queues.passengers,
        queues.riders,
        queues.orders,
        run.people,
    )
    east, north, length = belts.east[belt], belts.north[belt], belts.length[belt]
    stride = belts.speed[belt] * queues.seconds
    on_the_left, on_the_right, before, kept, is_blocked = np.inf, np.inf, np.inf, 0, False
    for person in riders[belt, : belts.riders[belt]]:
        x, y = people.x[person] - belts.x[belt], people.y[person] - belts.y[belt]
        along, aside, side = x * east + y * north, y * east - x * north, passengers.side[person]
        if people.exit_step[person] >= 0:
            continue
        if passengers.let_in_by[person] == belts.checkpoint[belt] and along < length - JOSTLED_BACK:
            passengers.rides[person] = 1 + belt
        if passengers.rides[person] == 1 + belt:
            walking = passengers.walks[person] * walkers.free_speed[person] * belts.share[belt] * queues.seconds
            on_my_side = (on_the_left if side == LEFT else on_the_right) if belts.aside[belt] else before
            if along > length / 2 and on_my_side < along:  # whoever stepped off first was jostled back behind them
                on_my_side = np.inf
            onward = rules.ridden(along, stride, walking, on_my_side, before) - along
            sideways = min(rules.SIDEWAYS_SPEED * queues.seconds, onward) * (along > rules.TAKES_SIDE_FROM)
            sideways = min(max(side * belts.aside[belt] - aside, -sideways), sideways)
            if abs(aside) > belts.room[belt]:  # they stepped on at its very edge
                onward, sideways = 0.0, np.sign(aside) * (0.9 * belts.room[belt] - abs(aside))
            is_blocked |= along > length / 2 and onward < stride / 4
            orders.east[person], orders.north[person] = (
                onward * east - sideways * north,
                onward * north + sideways * east,
            )
            orders.activity[person], along = CARRIED, along + onward
            people.walked[person] += passengers.walks[person]
            passengers.rides[person] *= along <= length
        elif length - 1 < along < length + 2 * rules.RIDERS_APART and abs(aside) < 1:
            along += walkers.speed[person] * queues.seconds
        else:
            continue
        on_the_left, on_the_right = (along, on_the_right) if side == LEFT else (on_the_left, along)
        before, riders[belt, kept], kept = along, person, kept + 1
    belts.riders[belt] = kept
    queues.each.blocked[belts.checkpoint[belt]] += queues.seconds * is_blocked

"""Escalators carry people in two files. The rules of walking do not apply to riders."""

import numpy as np

from pedca.arrays import Records
from pedca.devices import rules
from pedca.devices.orders import CARRIED
from pedca.devices.state import Queues
from pedca.engine.draws import ON_ESCALATOR, draw, step_key
from pedca.engine.state import Run
from pedca.jit import inlined, subkernel

LEFT, RIGHT = 1, -1
JOSTLED_BACK = 0.1  # metres. A rider who is pushed back this far from the end is carried again.


@inlined
def step_on(run: Run, queues: Queues, person: int, number: int) -> None:
    """Add a rider. Those who walk keep left, and if nobody or everybody walks, riders take the sides in turn."""
    escalator, rider = queues.escalators[number], queues.customers[person]
    rider.walks = draw(step_key(run.seed, 0, ON_ESCALATOR), person) < escalator.walking
    is_left = rider.walks != 0 if 0 < escalator.walking < 1 else escalator.last_side == RIGHT
    escalator.last_side = rider.side = LEFT if is_left else RIGHT
    queues.riders[number, escalator.riders], rider.rides = person, 1 + number
    escalator.riders += 1


@subkernel
def carry_riders(run: Run, queues: Queues, walkers: Records, number: int) -> None:
    """Move the riders, from the front. A person who has stepped off stays listed while they obstruct the others."""
    escalator, people, seconds = queues.escalators[number], run.people, queues.step_seconds
    east, north, length, stride = escalator.east, escalator.north, escalator.length, escalator.speed * seconds
    on_the_left, on_the_right, before, kept, is_blocked = np.inf, np.inf, np.inf, 0, False
    for person in queues.riders[number, : escalator.riders]:
        if people.exit_step[person] >= 0:
            continue
        rider, order = queues.customers[person], queues.orders[person]
        x, y = people.x[person] - escalator.x, people.y[person] - escalator.y
        along, aside = x * east + y * north, y * east - x * north
        if rider.admitted_by == escalator.checkpoint and along < length - JOSTLED_BACK:
            rider.rides = 1 + number
        if rider.rides == 1 + number:
            walking = rider.walks * walkers.free_speed[person] * escalator.stair_factor * seconds
            in_own_file = (on_the_left if rider.side == LEFT else on_the_right) if escalator.aside else before
            if along > length / 2 and in_own_file < along:  # Whoever stepped off first was jostled behind this rider.
                in_own_file = np.inf
            onward = rules.ridden(along, stride, walking, in_own_file, before) - along
            sideways = min(rules.SIDEWAYS_SPEED * seconds, onward) * (along > rules.TAKES_SIDE_FROM)
            sideways = min(max(rider.side * escalator.aside - aside, -sideways), sideways)
            if abs(aside) > escalator.room:  # The rider stepped on at the very edge.
                onward, sideways = 0.0, np.sign(aside) * (0.9 * escalator.room - abs(aside))
            is_blocked |= along > length / 2 and onward < stride / 4
            order.east, order.north = onward * east - sideways * north, onward * north + sideways * east
            order.activity, along = CARRIED, along + onward
            people.walked[person] += rider.walks
            rider.rides *= along <= length
        elif length - 1 < along < length + 2 * rules.RIDERS_APART and abs(aside) < 1:
            along += walkers.speed[person] * seconds
        else:
            continue
        on_the_left, on_the_right = (along, on_the_right) if rider.side == LEFT else (on_the_left, along)
        before, queues.riders[number, kept], kept = along, person, kept + 1
    escalator.riders = kept
    queues.checkpoints.blocked[escalator.checkpoint] += seconds * is_blocked

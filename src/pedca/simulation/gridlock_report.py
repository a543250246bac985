"""This module says where the people in a gridlock stand, and what they wait for."""

import numpy as np

from pedca.arrays import Array, Ints
from pedca.engine.clock import Clock
from pedca.engine.gates import CLOSED_GATE_COST
from pedca.engine.teams import HELD
from pedca.measures.places import place_of

MOST_TOLD = 3


def _causes(clock: Clock, people: Ints) -> Array:
    run, environment = clock.run, clock.environment
    to_go = run.lattice.field[run.people.route[people], run.people.cell[people]]
    causes = np.full(len(people), "held up by others or by a wall", object)
    if checkpoints := environment.devices.checkpoints:
        table, choice = clock.state.queues.checkpoints, clock.state.queues.customers.choice[people]
        for number in np.unique(choice[choice >= 0]):
            is_full, is_shut = table.is_full[table.owner[number]], run.lattice.closed[table.cell[number]]
            state = "full" if is_full else "shut" * bool(is_shut)
            causes[choice == number] = f'waiting for "{checkpoints[number].name}"' + f", which is {state}" * bool(state)
    shut = [f'"{area}"' for gate in environment.gates if gate.schedule.cost(clock.time) for area in gate.areas]
    if shut:
        causes[to_go >= CLOSED_GATE_COST] = f"waiting for {' or '.join(shut[:MOST_TOLD])} to open"
    causes[np.isinf(to_go)] = "with no way to their goal" + f" since {', '.join(shut[:MOST_TOLD])} shut" * bool(shut)
    causes[run.people.start_step[people] == HELD] = "waiting for help"
    return causes


def describe_people(clock: Clock, present: Ints, outside: int) -> str:
    """Describe the largest groups first, each at the position of the person who is nearest to its middle."""
    run, tiling = clock.run, clock.setup.measures.tiling
    causes, parts = _causes(clock, present), []
    for cause in sorted(dict.fromkeys(causes), key=lambda cause: -np.count_nonzero(causes == cause))[:MOST_TOLD]:
        people = run.people[present[causes == cause]]
        middle = np.hypot(people.x - np.median(people.x), people.y - np.median(people.y)).argmin()
        floor = tiling.floors[tiling.floor_of(people.cell[[middle]])[0]] if tiling.floors else None
        place = place_of({"x": people.x[middle], "y": people.y[middle], "floor": floor})
        parts.append(f"{len(people):,} at {place}, {cause}")
    if outside:
        parts.append(f"{outside:,} who cannot enter the site")
    return "; ".join(parts)


def describe_stuck(clock: Clock) -> str:
    people = describe_people(clock, clock.run.on_site, int(np.count_nonzero(clock.run.people.entry_step < 0)))
    return f" They are: {people}." if people else ""

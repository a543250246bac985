"""Letting people in from a queue, wherever there is room for a body."""

from pedca.arrays import Ints
from pedca.engine.state import Run
from pedca.engine.stepping import enter, next_entrance, someone_is_due
from pedca.jit import inlined, subkernel
from pedca.models.crowd.kernel.state import State
from pedca.site.lattice import NO_CELL


@inlined
def _shifted(links: Ints, cell: int, steps: int, forward: int) -> int:
    for _ in range(abs(steps)):
        onward = links[cell, forward if steps > 0 else forward + 2]
        cell = cell if onward == NO_CELL else onward
    return cell


@inlined
def _has_room(run: Run, state: State, cell: int) -> bool:
    for up in range(-state.entry_room, state.entry_room + 1):
        middle = _shifted(state.links, cell, up, 1)
        for across in range(-state.entry_room, state.entry_room + 1):
            if run.lattice.occupants[_shifted(state.links, middle, across, 0)]:
                return False
    return True


@subkernel
def admit(run: Run, state: State) -> None:
    for queue in range(len(run.queues.head)):
        for slot in range(run.queues.first_entrance[queue], run.queues.first_entrance[queue + 1]):
            if not someone_is_due(run, queue):
                break
            cell = next_entrance(run, queue, slot)
            if cell != NO_CELL and _has_room(run, state, cell):
                enter(run, queue, cell)

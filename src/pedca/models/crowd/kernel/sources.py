"""People enter from a source wherever there is room for a body."""

from pedca.arrays import Ints
from pedca.engine.state import LEAVING, ON_SITE, Run
from pedca.engine.stepping import enter, first_waiting, next_entrance
from pedca.jit import inlined, subkernel
from pedca.models.crowd.kernel.state import State
from pedca.models.crowd.rules.families import enters_near
from pedca.site.lattice.cells import NO_CELL
from pedca.site.walls import SAME_LEVEL

BESIDE_A_WALL = 8  # centimetres


@inlined
def _shifted(links: Ints, cell: int, steps: int, forward: int) -> int:
    for _ in range(abs(steps)):
        onward = links[cell, forward if steps > 0 else forward + 2]
        cell = cell if onward == NO_CELL else onward
    return cell


@inlined
def _has_room(run: Run, state: State, cell: int, person: int) -> bool:
    room = state.entry_room + (round(state.bulk[person] / state.cell_size) if len(state.bulk) else 0)
    for up in range(-room, room + 1):
        middle = _shifted(run.lattice.all_links, cell, up, 1)
        for across in range(-room, room + 1):
            if run.lattice.occupants[_shifted(run.lattice.all_links, middle, across, 0)]:
                return False
    return True


@inlined
def _touches_anyone(run: Run, state: State, cell: int) -> bool:
    """Check the people whom the cells' counts miss, because they have just arrived or are behind a thin wall."""
    people, levels, x, y = run.people, run.lattice.levels, run.lattice.points[cell, 0], run.lattice.points[cell, 1]
    is_at_a_wall = state.cells.clearance_and_jump[0, cell] & 255 < BESIDE_A_WALL
    for index in range(run.counts[LEAVING] + is_at_a_wall * run.counts[ON_SITE]):
        person = run.leaving[index] if index < run.counts[LEAVING] else run.present[index - run.counts[LEAVING]]
        is_level = not len(levels) or abs(levels[people.cell[person]] - levels[cell]) < SAME_LEVEL
        if is_level and (people.x[person] - x) ** 2 + (people.y[person] - y) ** 2 < state.parameters.squeeze**2:
            return True
    return False


@inlined
def _is_near_their_family(run: Run, state: State, cell: int, person: int) -> bool:
    first, points = state.first_of_family[person], run.lattice.points
    entrance = run.sources.entered_at[first]
    if entrance == NO_CELL or run.lattice.closed[entrance]:
        return True
    squared = (points[cell, 0] - points[entrance, 0]) ** 2 + (points[cell, 1] - points[entrance, 1]) ** 2
    return enters_near(squared, person - first)


@subkernel
def admit(run: Run, state: State) -> None:
    slot = next_entrance(run, 0)
    while slot != NO_CELL:
        cell, person = run.sources.entrances[slot], first_waiting(run, run.sources.source_of[slot])
        may_enter = not len(state.family_speed) or _is_near_their_family(run, state, cell, person)
        if may_enter and _has_room(run, state, cell, person) and not _touches_anyone(run, state, cell):
            enter(run, slot)
        slot = next_entrance(run, slot + 1)

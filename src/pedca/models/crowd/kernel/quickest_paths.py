"""A quickest path is a floor field over ground that is as slow as people find it.

The march is coarser than that of `fields.eikonal`, and several times as fast: it uses four neighbours, and takes cells
in bins of value, not in exact order.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints, Records
from pedca.engine.cells import PARTS_OF_A_CELL, PARTS_OF_A_GATE, UNIT_LENGTH
from pedca.engine.model import Environment
from pedca.jit import inlined, subkernel
from pedca.site.lattice.cells import NO_CELL

BINS, BINS_A_CELL = 1024, 2.0


class QuickestPaths(NamedTuple):
    goals: Ints
    first_goal: Ints
    """Each path's cells in `goals` begin at this index."""
    sides: Ints
    """These are the links to the four sides. A link that a wall cuts leads to a spare cell at the end."""
    onward: Ints
    """These are the same links, without those that a one-way device bars."""
    slowness: Floats
    """This is by path and cell, and on slopes also by side. It is infinite where the path may not go."""
    block: Ints
    """Each cell lies in this block."""
    delay: Floats
    """Each block has this delay, as a multiple of the time that free ground takes."""
    field: Floats
    settled: Floats
    """This equals `field` where that is final, and is infinite elsewhere."""
    entries: Ints
    """Each entry is a cell and the next entry in its bin."""
    bins: Ints


def start_paths(environment: Environment, routes: Sequence[int], block: Ints, sides: int) -> QuickestPaths:
    """Allocate a path for each of these routes. `block` is empty if there are none."""
    cells, goals = len(block), [environment.goals[route] for route in routes]
    links, (field, settled) = environment.lattice.links[:cells, :4], np.full((2, cells + 1), np.inf, np.float32)
    neighbours = onward = np.where(links == NO_CELL, cells, links).astype(np.int32)
    if cells and environment.devices.one_way:
        onward, (cell, direction) = neighbours.copy(), environment.devices.barred
        onward[cell[direction < 4], direction[direction < 4]] = cells
    return QuickestPaths(
        goals=np.concatenate([block[:0], *goals]).astype(np.int32),
        first_goal=np.cumsum([0, *map(len, goals)]),
        sides=neighbours,
        onward=onward,
        slowness=np.empty((len(goals), cells, sides), np.float32),
        block=block,
        delay=np.zeros(block.max(initial=0) + 1, np.float32),
        field=field,
        settled=settled,
        entries=np.empty((4 * cells + 1, 2), np.int32),
        bins=np.full(BINS, NO_CELL, np.int32),
    )


def close_paths(
    paths: QuickestPaths, environment: Environment, routes: Sequence[int], slowness: Floats, time: float
) -> None:
    """Keep each path out of the areas that it avoids, and out of the gates that people go round."""
    paths.slowness[:] = slowness
    for checkpoint in environment.devices.checkpoints:
        paths.slowness[:, checkpoint.cells] *= checkpoint.slowness
    for path, route in enumerate(routes):
        paths.slowness[path, environment.kept_out_of(route)] = np.inf
    for gate, cost in zip(environment.gates, environment.gate_costs(time), strict=True):
        if cost:
            paths.slowness[:, gate.cells] = np.inf


@inlined
def _lower_of(paths: QuickestPaths, cell: int, axis: int) -> tuple[float, int]:
    """Return the lower settled value of the two neighbours along an axis, and the side that it is on."""
    forward, back = paths.settled[paths.onward[cell, axis]], paths.settled[paths.onward[cell, axis + 2]]
    return min(forward, back), axis + 2 * (back < forward)


@inlined
def _value_at(paths: QuickestPaths, path: int, cell: int) -> float:
    (across, east_west), (along, north_south) = _lower_of(paths, cell, 0), _lower_of(paths, cell, 1)
    side = (east_west if across < along else north_south) & (paths.slowness.shape[2] - 1)
    slowness = paths.slowness[path, cell, side] * (np.float32(1) + paths.delay[paths.block[cell]])
    gap = min(abs(across - along), slowness)
    return min(across, along) + np.float32(0.5) * (gap + np.sqrt(np.float32(2) * slowness * slowness - gap * gap))


@inlined
def _point_downhill(paths: QuickestPaths, cells: Records, row: int, cell: int) -> None:
    (across, east_west), (along, north_south) = _lower_of(paths, cell, 0), _lower_of(paths, cell, 1)
    value, nothing = paths.field[cell], np.float32(0)
    east, north = max(value - across, nothing), max(value - along, nothing)
    scale = np.float32(UNIT_LENGTH - 1) / np.sqrt(max(east * east + north * north, np.float32(1e-12)))
    cells.to_go[row, cell] = min(int(value * np.float32(PARTS_OF_A_CELL)), PARTS_OF_A_GATE - 1)
    cells.east[row, cell] = int(east * scale) * (1 - east_west)
    cells.north[row, cell] = int(north * scale) * (2 - north_south)


@subkernel
def march(paths: QuickestPaths, path: int, cells: Records, row: int) -> None:
    field, settled, entries, bins, used, now = paths.field, paths.settled, paths.entries, paths.bins, 0, 0
    for cell in range(len(field) - 1):
        field[cell] = settled[cell] = np.inf
    for goal in paths.goals[paths.first_goal[path] : paths.first_goal[path + 1]]:
        if paths.slowness[path, goal, 0] < np.inf:
            entries[used, 0], entries[used, 1], field[goal] = goal, bins[0], 0
            bins[0], used = used, used + 1
    waiting = used
    while waiting:
        entry = bins[now % BINS]
        if entry == NO_CELL:
            now += 1
            continue
        known, bins[now % BINS], waiting = entries[entry, 0], entries[entry, 1], waiting - 1
        if settled[known] < np.inf:
            continue
        settled[known] = field[known]
        _point_downhill(paths, cells, row, known)
        for side in range(4):
            cell = paths.sides[known, side]
            if settled[cell] < np.inf or cell == len(field) - 1:
                continue
            value = _value_at(paths, path, cell)
            if value < field[cell]:
                place = min(max(int(value * BINS_A_CELL), now), now + BINS - 1) % BINS
                entries[used, 0], entries[used, 1], field[cell] = cell, bins[place], value
                bins[place], used, waiting = used, used + 1, waiting + 1

"""The floor field is read at a person's exact position, between the centres of the cells."""

import numpy as np

from pedca.devices.orders import NONE
from pedca.engine.cells import UNIT_LENGTH
from pedca.engine.state import Run
from pedca.jit import inlined, subkernel
from pedca.models.crowd.kernel.location import ends_in_a_closed_gate
from pedca.models.crowd.kernel.state import State
from pedca.models.crowd.kernel.walls import round_corner
from pedca.models.crowd.rules import float32, steering
from pedca.site.lattice.cells import NO_CELL

NEXT_STEP = float32(0.1)  # metres


@inlined
def direction_in(state: State, field_id: int, cell: int) -> tuple[float, float]:
    scale = float32(1 / UNIT_LENGTH)
    return float32(state.cells.east[field_id, cell]) * scale, float32(state.cells.north[field_id, cell]) * scale


@inlined
def _lies_apart(state: State, slot: int, cell: int) -> bool:
    """Return whether a cell lies across a checkpoint's edge, where the field jumps, and the person may not enter it."""
    zones, bodies = state.queues.zones, state.search.bodies
    if not len(zones) or zones.owner[cell] == zones.owner[bodies.cell[slot]]:
        return False
    return zones.checkpoint[cell] == NONE or zones.checkpoint[cell] != bodies.may_enter[slot]


@inlined
def _direction_at(run: Run, state: State, slot: int, off_x: float, off_y: float) -> tuple[float, float]:
    """Interpolate between the four nearest cells, leaving out those that lie apart or behind a wall."""
    field_id, cell = state.search.bodies.field_id[slot], state.search.bodies.cell[slot]
    east_west, north_south = 0 if off_x > 0 else 2, 1 if off_y > 0 else 3
    links = run.lattice.all_links
    beside, above = links[cell, east_west], links[cell, north_south]
    corner = NO_CELL if above == NO_CELL else links[above, east_west]
    corner = links[beside, north_south] if corner == NO_CELL and beside != NO_CELL else corner
    across, up = min(abs(off_x) / state.cell_size, 1.0), min(abs(off_y) / state.cell_size, 1.0)
    own_east, own_north = direction_in(state, field_id, cell)
    summed = (1 - across) * (1 - up)
    east, north = own_east * summed, own_north * summed
    for other, weight in (
        (np.int64(beside), across * (1 - up)),
        (np.int64(above), (1 - across) * up),
        (np.int64(corner), across * up),
    ):
        if other != NO_CELL and not _lies_apart(state, slot, int(other)):
            other_east, other_north = direction_in(state, field_id, int(other))
            east, north, summed = east + weight * other_east, north + weight * other_north, summed + weight
    length = np.sqrt(east * east + north * north)
    if length <= steering.CANCELLED * summed:
        return own_east, own_north
    return float32(east / length), float32(north / length)


@subkernel
def facing_near_walls(run: Run, state: State, slot: int) -> tuple[float, float]:
    """Return the facing at the person's exact position. Away from walls, the field turns too little to need this."""
    person = state.search.bodies.person[slot]
    off_x, off_y = state.walkers.off_x[person], state.walkers.off_y[person]
    east, north = _direction_at(run, state, slot, off_x, off_y)
    east, north = round_corner(run, state, slot, east, north)
    if len(state.queues.zones) and ends_in_a_closed_gate(run, state, slot, east * NEXT_STEP, north * NEXT_STEP):
        # The person is in a nook between a checkpoint's cells, and only the cells' centres lead out of it.
        east, north = direction_in(state, state.search.bodies.field_id[slot], state.search.bodies.cell[slot])
        dx, dy = east * state.cell_size - off_x, north * state.cell_size - off_y
        length = max(np.hypot(dx, dy), 1e-6)
        return float32(dx / length), float32(dy / length)
    return east, north

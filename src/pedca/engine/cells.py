"""What a person needs to know of their cell and field is packed here, so that a step reads little memory."""

import numpy as np

from pedca.arrays import Flags, Floats, Ints, Records
from pedca.engine.gates import CLOSED_GATE_COST
from pedca.fields.headings import steepest_fall
from pedca.jit import inlined, kernel
from pedca.site.lattice.cells import NO_CELL

CELL_RECORD = np.dtype(
    [
        ("to_go", np.int32),  # The field is in parts of a cell. Each closed gate ahead adds PARTS_OF_A_GATE.
        ("east", np.int16),
        ("north", np.int16),  # The direction to the goal is in parts of UNIT_LENGTH.
        ("clearance_and_jump", np.int32),  # This is the clearance in cm, plus 256 times the cell's row in `jumps`.
    ]
)
PARTS_OF_A_CELL, PARTS_OF_A_GATE, UNREACHABLE, UNIT_LENGTH = 256, 2**28, 2**31 - 1, 2**15 - 1
LONGEST_JUMP = 4  # cells
MOST_JUMPS = 2**23


@inlined
def field_in_parts(value: float) -> int:
    if value == np.inf:
        return UNREACHABLE
    gates = int(value / CLOSED_GATE_COST)
    parts = int(np.ceil((value - gates * CLOSED_GATE_COST) * PARTS_OF_A_CELL))
    return min(gates, 6) * PARTS_OF_A_GATE + min(parts, PARTS_OF_A_GATE - 1)


@kernel
def store_field(links: Ints, field: Floats, costs: Floats, cells: Records) -> None:
    for cell in range(len(links)):
        east, north = steepest_fall(links, field, costs, cell)
        cells.to_go[cell] = field_in_parts(field[cell])
        cells.east[cell], cells.north[cell] = np.rint(east * UNIT_LENGTH), np.rint(north * UNIT_LENGTH)


@kernel
def _list_jumps(links: Ints, is_plain: Flags, rows: Ints, jumps: Ints) -> int:
    """Fill `jumps` as far as it has room, and return the number of rows needed. Its last row is scratch space."""
    count, scratch, previous = 1, len(jumps) - 1, len(jumps) - 2
    for cell in range(len(links)):
        north = south = cell
        for up in range(1, LONGEST_JUMP + 1):
            north = north if links[north, 1] == NO_CELL else links[north, 1]
            south = south if links[south, 3] == NO_CELL else links[south, 3]
            jumps[scratch, LONGEST_JUMP + up], jumps[scratch, LONGEST_JUMP - up] = north - cell, south - cell
        is_new = count == 1
        for column in range(jumps.shape[1]):
            is_new |= jumps[scratch, column] != jumps[previous, column]
        if is_plain[cell] and is_new:
            for column in range(jumps.shape[1]):
                jumps[min(count, previous), column] = jumps[previous, column] = jumps[scratch, column]
            count += 1
        rows[cell] = count - 1 if is_plain[cell] and count <= previous else 0
    return count


def jump_table(links: Ints, clearance: Floats, special: Ints) -> tuple[Ints, Ints]:
    """Return each cell's `clearance_and_jump`, and a table of what to add to a cell's number to go north or south.

    Long runs of cells share a row of the table, so it stays in the cache. Cells near special ones have row 0, and there
    people follow the links.
    """
    is_plain, rows = np.ones(len(links), np.bool_), np.zeros(len(links), np.int32)
    for _ in range(2 * LONGEST_JUMP + 1):
        is_plain[special] = False
        around = np.unique(links[special, :4])
        special = around[(around != NO_CELL) & is_plain[around]]
    count = _list_jumps(links, is_plain, rows, np.zeros((3, 2 * LONGEST_JUMP + 1), np.int32))
    jumps = np.zeros((min(count, MOST_JUMPS) + 2, 2 * LONGEST_JUMP + 1), np.int32)
    _list_jumps(links, is_plain, rows, jumps)
    rows <<= 8
    rows |= (100 * clearance).astype(np.uint8)
    return rows, jumps

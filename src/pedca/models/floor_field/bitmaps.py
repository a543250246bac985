"""The lattice is kept as bits, so that the 8 x 8 cells round a person form one number, which is called a window.

A map is cut into strips of 8 columns, with a byte for each row of a strip. So a window is two reads of 8 bytes.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pedca.arrays import Floats, Ints
from pedca.jit import inlined, kernel
from pedca.site.lattice.cells import NO_CELL, Lattice

Bits: TypeAlias = Any
"""This is an `np.int64`, so that it also overflows when it is not compiled."""
WINDOW_REACH = 3  # cells to the west and south. It is one more to the east and north.
MIDDLE = 8 * WINDOW_REACH + WINDOW_REACH  # This is the person's own bit.
AT_THE_EDGE = 1 << MIDDLE - WINDOW_REACH | 1 << MIDDLE - 8 * WINDOW_REACH  # due west and due south
SPARSEST = 100  # A site that would need more than this many bits for each cell has no maps.
EACH_ROW = 0x0101010101010101
BITS_SET = np.array([byte.bit_count() for byte in range(256)], np.uint8)
FREE = 0
# After that map, each route has four: the three lowest bits of its field, and the cells where those do not suffice.
IRREGULAR, MAPS_A_ROUTE = 3, 4


class BitLayout(NamedTuple):
    rows: int
    """A strip has this many rows."""
    corner: Ints
    """Each cell's window begins at this bit. The array is empty if there are no maps."""
    cells: Ints
    """For each byte, this marks the bits that are cells, and adds 256 times the number of the first of them."""


class Bitmaps(NamedTuple):
    layout: BitLayout
    bytes: Ints
    """Each map is one row."""
    words: Ints
    """This views the same memory as the 8 bytes from each byte on."""


NO_LAYOUT = BitLayout(1, np.empty(0, np.int32), np.zeros(2, np.int64))


def lay_bits(lattice: Lattice) -> BitLayout:
    row, column = np.divmod(lattice.numbers.astype(np.int64), lattice.grid.columns)
    row, column = row - row.min(), column - column.min()
    rows, strips = int(row.max()) + 9, int(column.max()) // 8 + 3
    if 8 * rows * strips > min(SPARSEST * max(len(lattice), 1000), 2**31):
        return NO_LAYOUT

    def bit(row: Ints, column: Ints) -> Ints:
        return (column // 8 * rows + row) * 8 + column % 8

    bits, cells = bit(row + WINDOW_REACH, column + WINDOW_REACH), np.zeros(rows * strips, np.int64)
    firsts = np.flatnonzero(np.diff(bits // 8, prepend=-1))
    cells[bits[firsts] // 8] = np.add.reduceat(1 << bits % 8, firsts) + 256 * firsts
    return BitLayout(rows, bit(row, column).astype(np.int32), cells)


def start_bitmaps(layout: BitLayout, routes: int) -> Bitmaps:
    shape = (1 + MAPS_A_ROUTE * routes, len(layout.cells))
    memory = np.zeros(shape[0] * shape[1] + 8, np.uint8)
    by_map = memory[:-8].reshape(shape)
    by_map[FREE] = layout.cells & 255
    return Bitmaps(layout, by_map, np.ndarray(shape, "<i8", memory, strides=(shape[1], 1)))


@inlined
def first_map(route: int) -> int:
    return 1 + MAPS_A_ROUTE * route


@inlined
def _bit(bitmaps: Bitmaps, corner: Bits, place: int) -> int:
    column = (corner & 7) + (place & 7)
    return (corner & -8) + (place & -8) + (column >> 3) * 8 * bitmaps.layout.rows + (column & 7)


@inlined
def cell_in_window(bitmaps: Bitmaps, corner: Bits, place: int) -> int:
    bit = _bit(bitmaps, corner, place)
    cells, mask = bitmaps.layout.cells[bit >> 3], 1 << (bit & 7)
    return (cells >> 8) + BITS_SET[cells & (mask - 1)] if cells & mask else NO_CELL


@inlined
def window(bitmaps: Bitmaps, which: int, corner: Bits) -> Bits:
    first, shift = corner >> 3, corner & 7
    from_west = (255 >> shift) * EACH_ROW
    west, east = bitmaps.words[which, first], bitmaps.words[which, first + bitmaps.layout.rows]
    return (west >> shift & from_west) | (east << 8 - shift & ~from_west)


@inlined
def _set(bitmaps: Bitmaps, which: int, bit: int, value: int) -> None:
    bitmaps.bytes[which, bit >> 3] = bitmaps.bytes[which, bit >> 3] & ~(1 << (bit & 7)) & 255 | value << (bit & 7)


@kernel
def map_fields(bitmaps: Bitmaps, links: Ints, field: Floats) -> None:
    """Fill the maps. A regular cell is linked to each cell beside it, and their fields are whole and within 1."""
    for route in range(len(field)):
        for cell in range(len(bitmaps.layout.corner)):
            corner, value = np.int64(bitmaps.layout.corner[cell]), field[route, cell]
            is_regular = value < np.inf and value == np.floor(value)
            for side, place in enumerate((MIDDLE + 1, MIDDLE + 8, MIDDLE - 1, MIDDLE - 8)):
                beside = cell_in_window(bitmaps, corner, place)
                is_regular &= links[cell, side] == beside
                is_regular &= beside == NO_CELL or abs(field[route, beside] - value) <= 1
            bits = int(value) & 7 if is_regular else 1 << IRREGULAR
            for digit in range(MAPS_A_ROUTE):
                _set(bitmaps, first_map(route) + digit, _bit(bitmaps, corner, MIDDLE), bits >> digit & 1)


@inlined
def flip_middle(bitmaps: Bitmaps, corner: Bits, flips: bool) -> None:
    bit = _bit(bitmaps, corner, MIDDLE)
    bitmaps.bytes[FREE, bit >> 3] ^= flips << (bit & 7)


@inlined
def one_step_on(reached: Bits, free: Bits) -> Bits:
    return reached | ((reached << 1 | reached >> 1 | reached << 8 | reached >> 8) & free)


@inlined
def at_level(field: tuple[Bits, Bits, Bits], value: int) -> Bits:
    """Return the cells of a window whose field has this value, or differs from it by a multiple of 8."""
    return ~((field[0] ^ -(value & 1)) | (field[1] ^ -(value >> 1 & 1)) | (field[2] ^ -(value >> 2 & 1)))


@inlined
def lowest_of(cells: Bits, field: tuple[Bits, Bits, Bits], here: int) -> tuple[Bits, int]:
    """Return the cells of a window that gain the most on its middle, whose field is `here`, and that gain."""
    lowest = most = 0
    for gain in range(WINDOW_REACH + 2):
        level = cells & at_level(field, here - gain)
        lowest, most = (level, gain) if level else (lowest, most)
    return lowest, most

import gc
import os
import subprocess
import sys
from typing import NamedTuple

import numpy as np
import pytest

from pedca.jit import inlined, kernel, lanes

POINT = np.dtype([("flag", np.int8), ("x", np.float64), ("count", np.int16)])


class Inner(NamedTuple):
    is_on: bool
    scale: np.float32
    table: np.ndarray
    box: tuple[float, float]


class Outer(NamedTuple):
    offset: int
    inner: Inner
    points: np.ndarray


@inlined
def _entry(inner, row, column):
    return inner.table[row, column] * inner.scale + inner.box[1]


@kernel
def fill(state: Outer, rows):
    for index in range(state.points.shape[0]):
        for column in range(state.points.shape[1]):
            state.points.x[index, column] = _entry(state.inner, rows[index], column) + _entry(state.inner, 0, 0)
            state.points.count[index, column] += state.offset * state.inner.is_on


@pytest.mark.parametrize("view", [lambda table: table, np.asfortranarray, lambda table: table[::-1, 1::2]])
def test_a_kernel_reads_nested_tuples_and_writes_records_whatever_their_layout(view):
    table, rows = view(np.arange(24.0).reshape(4, 6)), np.array([3, 1], np.int32)
    points = np.zeros((2, 3), POINT).view(np.recarray)
    for scale, offset in ((2, 5), (0.5, -7)):
        fill(Outer(offset, Inner(True, np.float32(scale), table, (9.0, 100.0)), points), rows)
        np.testing.assert_array_equal(points.x, (table[rows, :3] + table[0, 0]) * scale + 200)
    assert (points["count"] == -2).all() and not points.flag.any()


def test_a_function_is_compiled_once_for_constants_and_for_narrow_indices():
    @inlined
    def item(values, index):
        return values[index]

    @kernel
    def summed(values, indices, index):
        return item(values, 0) + item(values, 1) + item(values, indices[0]) + item(values, index)

    assert summed(np.array([1.0, 10, 100]), np.array([2], np.int32), 1) == 121 and len(item.overloads) == 1


def test_with_bounds_checks_an_index_past_either_end_is_an_error(tmp_path):
    script = """
import numpy as np, pytest
from pedca.jit import kernel
item = kernel(lambda table, row: table[row, 1])
assert item(np.eye(2), 1) == 1
for row in (2, -1):
    with pytest.raises(IndexError):
        item(np.eye(2), row)
"""
    environment = os.environ | {"NUMBA_BOUNDSCHECK": "1", "PEDCA_CACHE": str(tmp_path)}
    subprocess.run([sys.executable, "-c", script], env=environment, check=True)


@kernel
def mixed(values, is_on, out):
    narrow, wide = lanes.load(values, 1), lanes.load_wide(values, 0)
    chosen = ((narrow > 0) & ~(narrow > 1)) | ((narrow < -1) & is_on)
    lanes.store(out, 0, lanes.where(chosen, narrow, 9))
    lanes.store(out, lanes.LANES, lanes.minimum(wide, lanes.repeated_wide(0.5)))
    return lanes.bits(chosen), lanes.highest(lanes.ints(wide * 10))


@pytest.mark.parametrize("is_on", [False, True])
def test_lanes_of_both_widths_work_as_numpy_does(is_on):
    values, out = np.random.default_rng(0).uniform(-2, 2, 16).astype(np.float32), np.zeros(24, np.float32)
    narrow = values[1:9]
    chosen = ((narrow > 0) & (narrow <= 1)) | ((narrow < -1) & is_on)
    assert mixed(values, is_on, out) == (np.packbits(chosen, bitorder="little")[0], int((values * 10).max()))
    np.testing.assert_array_equal(out, np.append(np.where(chosen, narrow, 9), np.minimum(values, 0.5)))


@kernel
def positive_ones(values, slots, out):
    end = 0
    for first in range(0, len(values), lanes.LANES):
        end = lanes.append(slots, end, first, lanes.bits(lanes.load(values, first) > 0))
    for first in range(0, end, lanes.LANES):
        lanes.store(out, first, lanes.gather(values, slots, first))
    return end


def test_chosen_lanes_are_listed_in_order_and_gathered():
    signs = np.unpackbits(np.arange(256, dtype=np.uint8)) - 0.5
    values = (signs * np.arange(1, len(signs) + 1)).astype(np.float32)
    out = np.zeros_like(values)
    end = positive_ones(values, np.zeros(len(values), np.int32), out)
    np.testing.assert_array_equal(out[:end], values[values > 0])
    assert gc.isenabled()

"""Vectors of 8 or 16 numbers, for the loops that numba does not vectorise by itself.

Lanes hold float32, int32 or truth values, and take Python's operators, with each other or with one number. Compiled,
they are the processor's vectors. With NUMBA_DISABLE_JIT=1 they are numpy arrays, and the bodies below run.
"""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

import numpy as np

from pedca.arrays import Array, Ints
from pedca.jit import IS_COMPILING, inlined, llvm_lanes

LANES, WIDE = llvm_lanes.LANES, llvm_lanes.WIDE
Lanes: TypeAlias = Any
Function = TypeVar("Function", bound=Callable[..., Any])


def _compiled_as(intrinsic: Any) -> Callable[[Function], Function]:
    return lambda function: intrinsic if IS_COMPILING else function


@_compiled_as(llvm_lanes.minimum)
def minimum(first: Lanes, second: Lanes) -> Lanes:
    return np.minimum(first, second)


@_compiled_as(llvm_lanes.maximum)
def maximum(first: Lanes, second: Lanes) -> Lanes:
    return np.maximum(first, second)


@_compiled_as(llvm_lanes.where)
def where(truths: Lanes, yes: Lanes, no: Lanes) -> Lanes:
    return np.where(truths, yes, no)


@_compiled_as(llvm_lanes.sqrt)
def sqrt(lanes: Lanes) -> Lanes:
    return np.sqrt(lanes)


@_compiled_as(llvm_lanes.repeated)
def repeated(number: float) -> Lanes:
    return np.full(LANES, number, np.float32)


@_compiled_as(llvm_lanes.repeated_wide)
def repeated_wide(number: float) -> Lanes:
    return np.full(WIDE, number, np.float32)


@_compiled_as(llvm_lanes.floats)
def floats(lanes: Lanes) -> Lanes:
    return lanes.astype(np.float32)


@_compiled_as(llvm_lanes.ints)
def ints(lanes: Lanes) -> Lanes:
    """Round each lane toward zero."""
    return np.broadcast_to(lanes, np.shape(lanes) or LANES).astype(np.int32)


@_compiled_as(llvm_lanes.total)
def total(whole_numbers: Lanes) -> int:
    return int(whole_numbers.sum())


@_compiled_as(llvm_lanes.highest)
def highest(whole_numbers: Lanes) -> int:
    return int(whole_numbers.max())


@_compiled_as(llvm_lanes.bits)
def bits(truths: Lanes) -> int:
    """Return a number with one bit for each lane. The first lane is the lowest bit."""
    return sum(1 << int(index) for index in np.flatnonzero(truths))


@_compiled_as(llvm_lanes.lowest_bit)
def lowest_bit(number: int) -> int:
    return (int(number) & -int(number)).bit_length() - 1


@_compiled_as(llvm_lanes.lane)
def lane(lanes: Lanes, index: int) -> Any:
    return lanes[index]


@_compiled_as(llvm_lanes.load)
def load(array: Array, first: int) -> Lanes:
    """The array must be long enough for all the lanes."""
    return array[first + np.arange(LANES)]


@_compiled_as(llvm_lanes.load_wide)
def load_wide(array: Array, first: int) -> Lanes:
    return array[first + np.arange(WIDE)]


@_compiled_as(llvm_lanes.gather)
def gather(array: Array, indices: Ints, first: int) -> Lanes:
    """Return the items of the array that LANES of the indices name, from `first` on."""
    return array[indices[first + np.arange(LANES)]]


@_compiled_as(llvm_lanes.store)
def store(array: Array, first: int, lanes: Lanes) -> None:
    array[first + np.arange(len(lanes))] = lanes


@_compiled_as(llvm_lanes.prefetch)
def prefetch(array: Array, index: Any) -> None:
    """Begin to fetch an item of a flattened array into the cache. An index out of range does no harm."""


_SET_BITS = np.argsort(~np.arange(2**LANES)[:, None] >> np.arange(LANES) & 1, kind="stable").astype(np.int32).ravel()
_BIT_COUNTS = np.array([number.bit_count() for number in range(2**LANES)], np.uint8)


@inlined
def append(numbers: Ints, end: int, first: int, chosen: int) -> int:
    """Append `first` plus the place of each bit in `chosen`, and return the new end. All LANES are written."""
    store(numbers, end, load(_SET_BITS, chosen * LANES) + first)
    return end + int(_BIT_COUNTS[chosen])

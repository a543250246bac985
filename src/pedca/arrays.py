"""Array types for signatures, and a few helpers for arrays."""

import mmap
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

Array = NDArray[Any]
Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]
Records = Any  # This is a numpy.recarray, whose fields mypy cannot know.
CHUNK_SIZE = 100_000  # The temporaries of a calculation on this many items stay in the processor's cache.
LARGE_PAGE = 2**21  # bytes


class RecordArray(np.recarray[Any, Any]):
    """This gives and sets fields as attributes, several times as fast as its base class."""

    __getattribute__ = np.ndarray.__getattribute__

    def __getattr__(self, name: str) -> Array:
        if name not in (self.dtype.names or ()):
            raise AttributeError(name)
        return np.asarray(self)[name]

    def __setattr__(self, name: str, value: Any) -> None:
        if name in (self.dtype.names or ()):
            np.asarray(self)[name] = value
        else:
            super().__setattr__(name, value)


def in_chunks(count: int) -> Iterator[slice]:
    return (slice(first, first + CHUNK_SIZE) for first in range(0, count, CHUNK_SIZE))


def padded(array: Array, length: int, fill: float = 0, axis: int = 0) -> Array:
    """Return a copy that is padded to this length on one axis."""
    shape = [length - size if index == axis else size for index, size in enumerate(array.shape)]
    return np.concatenate([array, np.full(shape, fill, array.dtype)], axis)


def sparse_zeros(count: int, kind: DTypeLike) -> Array:
    """Return zeros that take memory only near the items that are set. numpy would ask for pages of 2 MB."""
    if (size := count * np.dtype(kind).itemsize) < LARGE_PAGE:
        return np.zeros(count, kind)
    return np.frombuffer(mmap.mmap(-1, size, access=mmap.ACCESS_COPY), kind)


def union(parts: Iterable[Ints]) -> Ints:
    """Return the distinct numbers in ascending order. A single part that is already sorted is not copied."""
    parts = list(parts)
    numbers = np.asarray(parts[0], np.int64) if len(parts) == 1 else np.concatenate([np.empty(0, np.int64), *parts])
    if (numbers[1:] > numbers[:-1]).all():
        return numbers
    numbers = np.sort(numbers, kind="stable")  # On millions of nearly sorted numbers, `np.unique` is far slower.
    return numbers[np.append(True, numbers[1:] != numbers[:-1])]

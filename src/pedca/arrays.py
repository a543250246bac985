"""Array types for signatures, and a few helpers for arrays."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]
Records = Any  # This is a numpy.recarray, whose fields mypy cannot know.
CHUNK_SIZE = 100_000  # The temporaries of a calculation on this many items stay in the processor's cache.


def in_chunks(count: int) -> Iterator[slice]:
    return (slice(first, first + CHUNK_SIZE) for first in range(0, count, CHUNK_SIZE))


def padded(array: Array, length: int, fill: float = 0, axis: int = 0) -> Array:
    """Return a copy that is padded to this length on one axis."""
    widths = [(0, length - size if index == axis else 0) for index, size in enumerate(array.shape)]
    return np.pad(array, widths, constant_values=fill)


def union(parts: Iterable[Ints]) -> Ints:
    """Return the distinct numbers in ascending order. A single part that is already sorted is not copied."""
    parts = list(parts)
    numbers = np.asarray(parts[0], np.int64) if len(parts) == 1 else np.concatenate([np.empty(0, np.int64), *parts])
    if (numbers[1:] > numbers[:-1]).all():
        return numbers
    numbers = np.sort(numbers, kind="stable")  # On millions of nearly sorted numbers, `np.unique` is far slower.
    return numbers[np.append(True, numbers[1:] != numbers[:-1])]

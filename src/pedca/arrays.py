"""Names for the kinds of array in signatures."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]
Records = Any  # a numpy.recarray, whose fields mypy cannot know


def padded(array: Array, length: int, fill: float = 0, axis: int = 0) -> Array:
    """A copy that is this long on one axis."""
    widths = [(0, length - size if index == axis else 0) for index, size in enumerate(array.shape)]
    return np.pad(array, widths, constant_values=fill)


def union(parts: Iterable[Ints]) -> Ints:
    """The distinct numbers in rising order. On millions that are nearly sorted, `np.unique` is far slower."""
    numbers = np.sort(np.concatenate([np.empty(0, np.int64), *parts]), kind="stable")
    return numbers[np.append(True, numbers[1:] != numbers[:-1])[: len(numbers)]]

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


def union(parts: Iterable[Ints]) -> Ints:
    """The distinct numbers in rising order. On millions that are nearly sorted, `np.unique` is far slower."""
    numbers = np.sort(np.concatenate([np.empty(0, np.int64), *parts]), kind="stable")
    return numbers[np.append(True, numbers[1:] != numbers[:-1])[: len(numbers)]]

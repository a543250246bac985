from typing import NamedTuple

import numpy as np

from pedca.jit import kernel


class Inner(NamedTuple):
    values: np.ndarray


class Outer(NamedTuple):
    inner: Inner
    extra: bool | None
    more: np.ndarray | None


@kernel
def fill(state: Outer):
    values = state.inner.values
    for index in range(len(values)):
        values[index] = 1
    if state.extra:
        values[0] += state.more[0]  # which cannot be compiled if it is None


def test_code_under_an_absent_field_is_dropped_and_the_rest_is_kept():
    lean, full = Outer(Inner(np.zeros(2)), None, None), Outer(Inner(np.zeros(2)), True, np.ones(1))
    fill(lean)
    fill(full)
    assert (lean.inner.values.tolist(), full.inner.values.tolist()) == ([1, 1], [2, 1])

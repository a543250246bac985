"""The decorators that compile kernels. In a kernel, an index is never negative."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from pedca.jit.caching import KernelCache
from pedca.jit.compiler import KernelCompiler
from pedca.jit.references import pass_by_reference

Function = TypeVar("Function", bound=Callable[..., Any])
IS_COMPILING = not numba.config.DISABLE_JIT  # type: ignore[attr-defined]


def _compile(function: Function, **options: Any) -> Function:
    if not IS_COMPILING:
        return function
    # Kernels allocate nothing, so they can do without reference counting, which would cost more than the rules.
    settings: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True, **options}
    dispatcher = numba.njit(pipeline_class=KernelCompiler, **settings)(function)
    if not options.get("no_cpython_wrapper"):
        pass_by_reference(function)
        dispatcher._cache = KernelCache(function)
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """Compile a function over arrays and named tuples of arrays, for Python to call."""
    if not IS_COMPILING:  # hashes overflow on purpose, and compiled code warns of nothing
        return np.errstate(all="ignore")(function)
    return _compile(function, nogil=True, forceinline=False)


def subkernel(function: Function) -> Function:
    """A function that only kernels call. It is compiled as a part of them."""
    return _compile(function, no_cpython_wrapper=True, forceinline=False)


def inlined(function: Function) -> Function:
    """A subkernel that is called for each person. It is inlined, since the call would cost too much."""
    return _compile(function, no_cpython_wrapper=True, forceinline=True)


def returns_slice(function: Function) -> Function:
    """A subkernel that returns a slice, which without reference counting must be pasted into its caller."""
    return _compile(function, no_cpython_wrapper=True, inline="always")

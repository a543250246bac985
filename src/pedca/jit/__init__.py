"""The decorators that compile kernels. In a kernel, an index is never negative."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from pedca.jit.collecting import CollectorPause

Function = TypeVar("Function", bound=Callable[..., Any])
IS_COMPILING = not numba.config.DISABLE_JIT  # type: ignore[attr-defined]
NEWEST_TRIED = (0, 68)

# The tuned compiler uses numba's internals, which any new version may change.
if numba.version_info.short <= NEWEST_TRIED:
    from pedca.jit.compiler import compile_function
else:
    from pedca.jit.plain import compile_function
event.register("numba:compile", CollectorPause())


def _compile(function: Function, **options: Any) -> Function:
    if not IS_COMPILING:
        return function
    # Kernels allocate nothing, so they can do without reference counting, which would cost more than the rules.
    return cast(Function, compile_function(function, error_model="numpy", _nrt=False, no_cfunc_wrapper=True, **options))


def kernel(function: Function) -> Function:
    """Compile a function over arrays and named tuples of arrays, for Python to call."""
    if not IS_COMPILING:  # Hashes overflow on purpose, and compiled code gives no warning of that.
        return np.errstate(all="ignore")(function)
    return _compile(function, nogil=True, forceinline=False)


def subkernel(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return _compile(function, no_cpython_wrapper=True, forceinline=False)


def inlined(function: Function) -> Function:
    """Compile a subkernel that runs for each person, and inline it, since the call would cost too much."""
    return _compile(function, no_cpython_wrapper=True, forceinline=True)


def returns_slice(function: Function) -> Function:
    """Compile a subkernel that returns a slice, which without reference counting must be pasted into its caller."""
    return _compile(function, no_cpython_wrapper=True, inline="always")

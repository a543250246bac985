"""The decorators that compile kernels, and cache them safely. In a kernel, an index is never negative."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from pedca.files.cache import cache_folder
from pedca.files.digests import code_digest
from pedca.jit.indexing import KernelCompiler

Function = TypeVar("Function", bound=Callable[..., Any])


def _compile(function: Function, **options: Any) -> Function:
    # numba misses changes in a kernel's other files, so the folder's name covers all that its module imports.
    folder = cache_folder("kernels", code_digest(function.__module__))
    users_folder = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = str(folder)  # type: ignore[attr-defined]
    # Kernels allocate nothing, so they can do without reference counting, which would cost more than the rules.
    settings: dict[str, Any] = {"cache": folder is not None, "error_model": "numpy", "_nrt": False, **options}
    settings |= {"no_cfunc_wrapper": True, "pipeline_class": KernelCompiler}
    try:
        return cast(Function, numba.njit(**settings)(function))
    finally:
        numba.config.CACHE_DIR = users_folder  # type: ignore[attr-defined]


def kernel(function: Function) -> Function:
    """Compile a function over arrays and named tuples of arrays, for Python to call."""
    return _compile(function, nogil=True)


def subkernel(function: Function) -> Function:
    """Compile a function that only kernels call. Leaving out its Python wrapper halves the time to compile it."""
    return _compile(function, no_cpython_wrapper=True)


def inlined(function: Function) -> Function:
    """A `subkernel` that is called for each person. It is inlined, since passing a named tuple costs too much."""
    return _compile(function, no_cpython_wrapper=True, forceinline=True)


def returns_slice(function: Function) -> Function:
    """A `subkernel` that returns a slice, which without reference counting must be pasted into its caller."""
    return _compile(function, no_cpython_wrapper=True, inline="always")

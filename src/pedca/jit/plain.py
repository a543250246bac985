"""Compiling with numba's ordinary `njit` and its own cache, for a version of numba that we have not tried."""

import os
import threading
import warnings
from collections.abc import Callable
from typing import Any

import numba
from numba.core import event

from pedca.files.cache import cached_files, keep_in_cache
from pedca.files.digests import code_digest

keep_in_cache("plain_kernels/README", lambda draft: draft.write_text("This folder holds numba's own cache.\n"))
_WRITABLE = [folder for folder in cached_files("plain_kernels") if os.access(folder, os.W_OK)]
FOLDER = _WRITABLE[-1] if _WRITABLE and os.name == "posix" else None  # The lock below needs POSIX.


class _CacheLock(event.Listener, threading.local):
    """Lets one process compile at a time. numba numbers its cache's files with no lock, and can mix them up."""

    depth = 0

    def on_start(self, started: event.Event) -> None:
        import fcntl

        if not self.depth:
            self.file = os.open(f"{FOLDER}/lock", os.O_CREAT | os.O_RDWR)
            fcntl.flock(self.file, fcntl.LOCK_EX)
        self.depth += 1

    def on_end(self, ended: event.Event) -> None:
        self.depth -= 1
        if not self.depth:
            os.close(self.file)


def compile_function(function: Callable[..., Any], **options: Any) -> Any:
    options.pop("forceinline", None)  # With named tuples passed by value, inlining makes compiling far slower.
    config: Any = numba.config
    # numba's cache misses a change in a kernel's other files, so the folder's name depends on all of them.
    users_folder = config.CACHE_DIR
    config.CACHE_DIR = f"{FOLDER}/{code_digest(function.__module__)}_{config.BOUNDSCHECK}"
    try:
        return numba.njit(cache=bool(FOLDER) and not options.get("no_cpython_wrapper"), **options)(function)
    finally:
        config.CACHE_DIR = users_folder


if FOLDER:
    event.register("numba:compiler_lock", _CacheLock())
warnings.warn(
    f"pedca has not been tried with numba {numba.__version__}, so it does without its own tuning. Compiling takes a "
    "few minutes, and runs take up to three times as long. For full speed, upgrade pedca or install an older numba.",
    stacklevel=2,
)

"""Compiled kernels on disk, in place of numba's own cache.

numba's misses a change in a kernel's other files, numbers its files with no lock, and ignores a folder that it cannot
write. Here a file is named after all that its code depends on, and appears whole, so there is nothing to race for.
"""

import hashlib
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from pedca.files.cache import cached_files, keep_in_cache
from pedca.files.digests import code_digest, text_digest

CHECKSUM_BYTES = 32
SETTINGS = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "OPT")


class KernelCache(NullCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function

    def _name(self, signature: Any, codegen: Any) -> str:
        versions = (sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__)
        settings = [getattr(numba.config, name) for name in SETTINGS]
        key = text_digest(repr((signature, codegen.magic_tuple(), versions, settings)))
        module = self.function.__module__
        return f"kernels/{code_digest(module)}/{module}.{self.function.__name__}.{key}"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        for path in cached_files(self._name(sig, target_context.codegen())):
            with suppress(OSError):
                content = path.read_bytes()
                checksum, pickled = content[:CHECKSUM_BYTES], content[CHECKSUM_BYTES:]
                if hashlib.sha256(pickled).digest() == checksum:
                    signature, parts = pickle.loads(pickled)
                    if signature == sig:  # two classes of named tuple can print alike
                        return CompileResult._rebuild(target_context, *parts)
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if not cres.library.has_dynamic_globals:  # their addresses hold in this process alone
            pickled = dumps((sig, cres._reduce()))
            content = hashlib.sha256(pickled).digest() + pickled
            keep_in_cache(self._name(sig, cres.codegen), lambda draft: draft.write_bytes(content))

"""Reporting the progress of compiling."""

import time
from collections.abc import Callable
from types import CodeType
from typing import Any, NamedTuple

from numba.core import event
from numba.extending import is_jitted


class CompilingNow(NamedTuple):
    done: int
    functions: int
    """The number of functions that the kernel may call. Some turn out not to be needed."""
    seconds: float


def _names_in(code: CodeType) -> set[str]:
    return set(code.co_names).union(*(_names_in(each) for each in code.co_consts if isinstance(each, CodeType)))


def _called_by(kernel: Any) -> set[Any]:
    found, waiting = {kernel}, [kernel]
    while waiting:
        function = waiting.pop().py_func
        named = (function.__globals__.get(name) for name in _names_in(function.__code__))
        new = {each for each in named if is_jitted(each)} - found
        found |= new
        waiting += new
    return found


class CompilingWatch(event.Listener):
    """numba compiles one kernel at a time, whichever thread asks."""

    def __init__(self, tell: Callable[[CompilingNow], None] | None = None) -> None:
        """`tell` is called after each function."""
        self._tell = tell
        self._depth, self._began = 0, 0.0
        self._functions: set[Any] = set()

    def __enter__(self) -> "CompilingWatch":
        event.register("numba:compile", self)
        return self

    def __exit__(self, *failure: object) -> None:
        event.unregister("numba:compile", self)

    def on_start(self, started: event.Event) -> None:
        if not self._depth:
            self._began, self._functions = time.monotonic(), _called_by(started.data["dispatcher"])
        self._depth += 1

    def on_end(self, ended: event.Event) -> None:
        if self._tell and (now := self.now):
            self._tell(now)
        self._depth -= 1

    @property
    def now(self) -> CompilingNow | None:
        if self._depth <= 0:
            return None
        functions = self._functions
        return CompilingNow(
            sum(bool(each.overloads) for each in functions), len(functions), time.monotonic() - self._began
        )

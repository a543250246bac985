"""Compiling makes millions of objects that live on, and the garbage collector would search them again and again."""

import gc

from numba.core import event


class CollectorPause(event.Listener):
    """Pauses the collector while numba compiles, which it does for one kernel at a time."""

    depth, was_enabled = 0, False

    def on_start(self, started: event.Event) -> None:
        if not self.depth:
            self.was_enabled = gc.isenabled()
            gc.disable()
        self.depth += 1

    def on_end(self, ended: event.Event) -> None:
        self.depth -= 1
        if not self.depth and self.was_enabled:
            gc.enable()

"""Summaries for the terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

SECONDS_A_LINE = 5.0


def print_rows(rows: list[tuple[str, str]]) -> None:
    width = max(len(label) for label, _ in rows)
    for label, value in rows:
        print(f"{label:<{width}}  {value}")


@contextmanager
def showing_compiling(show: Callable[[str, int, int], None]) -> Iterator[None]:
    """Show the compiler's progress. Without a terminal, print a line now and then if it takes long."""
    from pedca.jit.progress import CompilingNow, CompilingWatch

    next_line = SECONDS_A_LINE

    def tell(now: CompilingNow) -> None:
        nonlocal next_line
        show("compiling, once: functions", now.done, now.functions)
        if now.seconds > next_line and not sys.stderr.isatty():
            print(f"compiling, once: {now.done} of at most {now.functions} functions", file=sys.stderr, flush=True)
            next_line = now.seconds + SECONDS_A_LINE

    with CompilingWatch(tell):
        yield


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    """Yield a function that shows a label and a count out of a total. It shows nothing without a terminal."""
    if not sys.stderr.isatty():
        yield lambda label, done, total: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress

    with Progress(
        "{task.description}", BarColumn(), MofNCompleteColumn(), console=Console(stderr=True), transient=True
    ) as bar:
        task = bar.add_task("starting", total=None)
        yield lambda label, done, total: bar.update(task, description=label, completed=done, total=total)

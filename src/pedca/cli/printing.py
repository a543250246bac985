"""Summaries for the terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

GATES_SHOWN, SECONDS_A_LINE = 24, 5.0


def measure_rows(digest: dict[str, Any]) -> list[tuple[str, str]]:
    rows = []
    for name, line in digest["lines"].items():
        flow = "" if line["flow"] is None else f", at {line['flow']:.3f} a second"
        rows.append((f"line {name}", f"{line['crossed']:,} crossed{flow}"))
    begins, ends = digest["window"]
    for name, area in digest["areas"].items():
        speed = "" if area["speed"] is None else f" at {area['speed']:.3f} m/s"
        mean = f"{area['density'] or 0:.3f} people/m2{speed} from {begins:.1f} to {ends:.1f} s"
        rows.append((f"area {name}", f"{mean}; at most {area['highest_density']:.2f} people/m2"))
    return rows


def gate_rows(gates: dict[str, dict[str, Any]]) -> list[tuple[str, str]]:
    """Of many, those with the longest waits."""
    rows, shown = [], sorted(gates, key=lambda name: -(gates[name]["longest_wait"] or 0))[:GATES_SHOWN]
    for name, gate in ((name, gate) for name, gate in gates.items() if name in shown):
        text = f"{gate['people']:,} people" + (
            "" if gate["flow"] is None else f", {60 * gate['flow']:.1f} a minute under a queue"
        )
        if gate["mean_wait"] is not None:
            text += f"; wait {gate['mean_wait']:,.0f} s, at most {gate['longest_wait']:,.0f} s"
            text += f"; queue of up to {gate['longest_queue']:,}"
        rows.append((f"{gate['kind']} {name}", text))
    return rows + [("", f"and {len(gates) - len(shown)} more, with shorter waits")] * (len(gates) > len(shown))


def print_rows(rows: list[tuple[str, str]]) -> None:
    width = max(len(label) for label, _ in rows)
    for label, value in rows:
        print(f"{label:<{width}}  {value}")


@contextmanager
def showing_compiling(show: Callable[[str, int, int], None]) -> Iterator[None]:
    """Off a terminal, there is a line now and then if it takes long."""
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
    """Gives a function that shows a label, and how many are done of how many. It shows only on a terminal."""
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

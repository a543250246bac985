"""Run the cases of a benchmark, each in a process of its own."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from statistics import median

PEDCA, SNAKEMAKE = (Path(sys.executable).with_name(name) for name in ("pedca", "snakemake"))


def child(script: str, task: dict, python: str = sys.executable) -> dict:
    command = [python, Path(__file__).parent / script]
    return json.loads(subprocess.check_output(command, input=json.dumps(task), text=True))


def pin_to_one_core() -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def saved(scenario: dict, folder: str, name: str = "scenario") -> str:
    path = Path(folder, f"{name}.yaml")
    path.write_text(json.dumps(scenario))
    return str(path)


def timed(*command: object, folder: str | Path | None = None, **environment: str) -> tuple[float, float]:
    """Run a command, and return its wall seconds and the peak bytes of its largest process."""
    began = time.perf_counter()
    process = subprocess.Popen(
        list(map(str, command)),
        cwd=folder,
        env=os.environ | environment,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return time.perf_counter() - began, usage.ru_maxrss * 1024


def run_parts(*parts: Callable[[str], None]) -> None:
    """Run the parts that the command line names, or else all of them. Each gets a scratch folder."""
    for part in parts:
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            with tempfile.TemporaryDirectory() as scratch:
                part(scratch)


def spread(values: Iterable[float], digits: int = 1) -> str:
    """Format the median with the range."""
    ordered = sorted(values)
    return "{} ({} to {})".format(*(f"{each:,.{digits}f}" for each in (median(ordered), ordered[0], ordered[-1])))

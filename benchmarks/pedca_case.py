"""One case of pedca in a process of its own. It reads its task as JSON, and prints its times and its peak memory."""

import json
import statistics
import sys
import time
from pathlib import Path

from pedca.cli.loading import read_spec
from pedca.simulation.preparing import prepare
from pedca.simulation.running import run_scenario

task = json.load(sys.stdin)
began = time.perf_counter()
scenario = prepare(read_spec(Path(task["scenario"]), task.get("changes", [])))
found = {"set_up": time.perf_counter() - began}
for threads in task.get("threads", [1]):
    runs = [run_scenario(scenario, seed, threads=threads).summary for seed in range(task["seeds"])]
    for name in ("person_steps", "person_seconds"):
        rate = statistics.median(run[name] / run["simulate_seconds"] for run in runs)
        found.setdefault(name, {}).setdefault(threads, []).append(rate)
status = Path("/proc/self/status")
found["peak_bytes"] = 1024 * int(status.read_text().split("VmHWM:")[1].split()[0]) if status.exists() else float("nan")
print(json.dumps(found))

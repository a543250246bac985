"""One case of pedca in a process of its own. It reads its task as JSON, and prints its times."""

import json
import statistics
import sys
import time
from pathlib import Path

from pedca.cli.loading import read_spec
from pedca.scenario.preparing import prepare
from pedca.simulation.running import run_scenario

task = json.load(sys.stdin)
began = time.perf_counter()
scenario = prepare(read_spec(Path(task["scenario"]), task.get("changes", [])))
found = {"set_up": time.perf_counter() - began}
runs = [run_scenario(scenario, seed).summary for seed in range(task["seeds"])]
for name in ("person_steps", "person_seconds"):
    found[name] = statistics.median(run[name] / run["simulate_seconds"] for run in runs)
print(json.dumps(found))

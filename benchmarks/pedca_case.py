"""Time one case through pedca's public interface, so that any release can run it. The task is read as JSON."""

import json
import statistics
import sys
import time
import warnings

import pedca

warnings.simplefilter("ignore")  # The laboratory pace warns that it is optimistic.
task = json.load(sys.stdin)
# These names import lazily, which must not count as set-up.
load_scenario, simulate = pedca.load_scenario, pedca.simulate
began = time.perf_counter()
scenario = load_scenario(task["scenario"], task.get("changes"))
times = {"set_up": time.perf_counter() - began}
runs = [simulate(scenario, seed) for seed in range(task["seeds"])]
for name in ("person_steps", "person_seconds"):
    times[name] = statistics.median(float(getattr(run, name) / run.simulate_seconds) for run in runs)
print(json.dumps(times))

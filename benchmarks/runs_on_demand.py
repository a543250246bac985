"""Run a scenario for each number of threads that is read. It uses only the public interface, so any release can."""

import json
import sys
import time
from pathlib import Path

import pedca

began = time.perf_counter()
scenario = pedca.load_scenario(sys.argv[1])
print(json.dumps({"set_up": time.perf_counter() - began}), flush=True)
for line in sys.stdin:
    run = pedca.simulate(scenario, threads=int(line))
    peak_bytes = 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    rate = int(run.steps) * run.step / run.simulate_seconds
    del run
    print(json.dumps({"real_time": rate, "peak_bytes": peak_bytes}), flush=True)

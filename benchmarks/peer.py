"""`crowd` against JuPedSim: the first 20 s of the 1,200-person hall, stepping alone, in turn on one core."""

import json
import statistics
import subprocess
import sys
from pathlib import Path

from twins import HALL

from pedca.papers.trials import scenario_from
from pedca.simulation.running import run_scenario

SECONDS, SEEDS = 20, 30


def our_rates() -> list[float]:
    scenario = scenario_from(HALL | {"model": "crowd", "duration": SECONDS})
    summaries = [run_scenario(scenario, seed).summary for seed in range(SEEDS)]
    return [each["person_seconds"] / each["simulate_seconds"] for each in summaries]


if __name__ == "__main__":
    site = HALL["site"]
    task = {"walkable": site["walkable"], "start": site["areas"]["hall"], "exit": site["areas"]["out"], "people": 1200}
    rates = our_rates()
    command = [sys.argv[1], Path(__file__).with_name("jupedsim_hall.py")]
    peer = json.loads(subprocess.check_output(command, input=json.dumps(task | {"seconds": SECONDS}), text=True))
    ours = statistics.median(rates + our_rates())
    print(f"crowd: {ours:,.0f} person-seconds a second")
    print(f"JuPedSim {peer['version']} at its defaults: {peer['rate']:,.0f}")
    print(f"ratio: {ours / peer['rate']:,.0f}")

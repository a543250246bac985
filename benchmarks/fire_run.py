"""Time runs with a fire against the same runs without one."""

import time
import warnings
from pathlib import Path

from children import spread

import pedca
from pedca.studies.execution.trials import scenario_from

FIRE = str(Path(__file__).parents[1] / "data/fire/one_storey/one_storey.smv")
DOORS = {"west": {"at": [0, 7.75], "width": 1.5}, "east": {"at": [30, 7.5], "width": 1}}


def cost(scenario: object) -> tuple[float, float]:
    """Return the seconds for ten runs, and the seconds of stepping for each person-step."""
    began = time.perf_counter()
    runs = [pedca.simulate(scenario, seed) for seed in range(10)]
    stepping = sum(run.simulate_seconds for run in runs) / sum(int(run.person_steps) for run in runs)
    return time.perf_counter() - began, stepping


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # The fire warns of its coarse grid.
    for count, latest in ((100, 60), (100, 180), (400, 60), (400, 180)):
        group = {"count": count, "start": "everywhere", "goal": list(DOORS), "delay": {"min": 30, "max": latest}}
        data = {"site": {"file": FIRE, "doors": DOORS}, "groups": [group]}
        burning, clear = scenario_from(data, fire={"file": FIRE}), scenario_from(data)
        pairs = [(cost(burning), cost(clear)) for _ in range(6)][1:]
        whole, steps = (spread([with_it[part] / without[part] for with_it, without in pairs], 2) for part in (0, 1))
        print(f"{count} people who start within {latest} s: {whole} times for a run, {steps} for a person-step")

"""Time a person-step of people who sit or stand still, against one of the same people walking."""

import time

from children import spread

import pedca
from pedca.studies.execution.trials import scenario_from

AREAS = {"pit": {"box": [0, 0, 50, 50]}, "out": {"box": [199, 0, 200, 50]}}
SETTLES_IN, TIMED_FOR = 200, 20  # seconds


def cost(lead_in: float, **keys: object) -> float:
    """Return the seconds that the timed part of a run takes, for 5,000 people at 2 people/m²."""
    group = {"count": 5000, "start": "pit", "goal": "out"} | keys
    site = {"walkable": {"box": [0, 0, 200, 50]}, "areas": AREAS}
    simulation = pedca.Simulation(scenario_from(site=site, groups=[group]))
    simulation.advance(lead_in)
    began = time.process_time()
    simulation.advance(TIMED_FOR)
    return time.process_time() - began


if __name__ == "__main__":
    rounds = [(cost(4), cost(4, delay="1 h"), cost(SETTLES_IN, via={"area": "pit", "until": "1 h"})) for _ in range(5)]
    for index, words in ((1, "wait out their pre-movement time"), (2, "stand at a stop")):
        print(f"people who {words}: {spread([each[index] / each[0] for each in rounds], 2)} times those who walk")
    print(f"a person-step of those who walk: {min(each[0] for each in rounds) / 5000 / TIMED_FOR * 0.4 * 1e9:.0f} ns")

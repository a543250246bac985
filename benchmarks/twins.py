"""Time each kernel against its plain-Python twin, on the same scenario, seed and steps, in turns in one process."""

import math
import statistics
import time

from halls import HALL
from reference.registry import TWINS, twin_of

from pedca.simulation.running import run_scenario
from pedca.studies.execution.trials import scenario_from

ROUNDS, STEPS = 3, 15
# This is the report's own rule. The twin is slower still with ours.
SETTINGS = {"floor_field": {"straight_moves": False}}
SETTINGS["as_coded"] = {"name": "floor_field", "as_coded": True, "straight_moves": False}


def compare(model: str) -> tuple[float, float]:
    """Return the person-steps a second of the kernel, with the engine's measures, and of the twin, without them."""
    data = HALL | {"model": {"name": model} | SETTINGS.get(model, {})}
    if model == "crowd":  # Its twin compares everyone with everyone.
        data["groups"] = [HALL["groups"][0] | {"count": 200}]
    scenario = scenario_from(data | {"duration": STEPS * scenario_from(data).setup.model.traits.step})
    kernel, plain = [], []
    for seed in range(ROUNDS):
        summaries = [run_scenario(scenario, seed).summary for _ in range(5)]
        kernel.append(statistics.median(each["person_steps"] / each["simulate_seconds"] for each in summaries))
        twin = twin_of(scenario, seed)
        began = time.perf_counter()
        twin.run(STEPS)
        plain.append(twin.person_steps / (time.perf_counter() - began))
        assert math.isclose(twin.person_steps, summaries[0]["person_steps"], rel_tol=0.01 * (model == "crowd"))
    return statistics.median(kernel), statistics.median(plain)


if __name__ == "__main__":
    print("| model | kernel, person-steps a second | twin | ratio |\n|---|---|---|---|")
    for name in (*TWINS, "as_coded"):
        ours, twins = compare(name)
        print(f"| `{name}` | {ours / 1e6:.1f} million | {twins:,.0f} | {ours / twins:,.0f} |", flush=True)

"""Run a calm or a pushing crowd at a barrier."""

import numpy as np
import pandas as pd

from pedca.scenario.preparing import Scenario
from pedca.simulation.running import run_scenario
from pedca.studies.execution.trials import box, scenario_from

WIDTH, LENGTH, SECONDS = 4.0, 40.0, 90.0
PUSHES, CROWDS = (0.0, 0.5, 1.0), (100, 250, 500)


def barrier_scenario(people: int, push: float, pace: str = "drill") -> Scenario:
    """People walk up to a gate that stays shut. Their density is taken over its last 2.4 m."""
    areas = {"gate": box(0, 0, 1, WIDTH), "out": box(-2, 0, -1, WIDTH), "hall": box(1, 0, LENGTH, WIDTH)}
    return scenario_from(
        site={"walkable": box(-2, 0, LENGTH, WIDTH), "areas": areas},
        gates=[{"area": "gate", "open": [[10 * SECONDS, None]]}],
        model={"name": "crowd", "pace": pace},
        groups=[{"count": people, "start": "hall", "goal": "out", "push": push}],
        measure={"areas": {"front": box(1.2, 0, 3.6, WIDTH)}},
        duration=SECONDS,
    )


def barrier_row(scenario: Scenario, seed: int) -> dict[str, float]:
    arrays = run_scenario(scenario, seed).arrays
    load = float(np.nanmax(arrays["peak_load"])) if "peak_load" in arrays else 0.0
    return {"density": float(arrays["density"][arrays["time"] > SECONDS - 10].mean()), "load": load}


def barrier_trials(seeds: list[int]) -> pd.DataFrame:
    scenarios = {(people, push): barrier_scenario(people, push) for push in PUSHES for people in CROWDS}
    return pd.DataFrame(
        {"people": people, "push": push, "seed": seed} | barrier_row(scenario, seed)
        for (people, push), scenario in scenarios.items()
        for seed in seeds
    )

"""Measure a long run, the choice of the quickest route, and a station. It needs Linux."""

import time
from statistics import median

from children import PEDCA, run_parts, spread, timed
from halls import HALL, ROOT, STADIUM


def long_run(folder: str) -> None:
    command = [PEDCA, "run", STADIUM, "--trajectories", "--out", f"{folder}/stadium.nc", "--set"]
    peaks = [timed(*command, f"duration={seconds}")[1] / 1e6 for seconds in (600, 600, 3600)][1:]
    print(f"the stadium with trajectories: {peaks[0]:.0f} MB over 10 minutes, {peaks[1]:.0f} MB over 60")


def quickest(_: str) -> None:
    from pedca.research.validation.rimea.choice import two_exits
    from pedca.simulation.running import run_scenario
    from pedca.studies.execution.trials import scenario_from

    scenarios = [scenario_from(two_exits(choose=choice)) for choice in ("quickest", "nearest")]
    pairs = [[run_scenario(scenario, seed).summary for scenario in scenarios] for seed in range(30)]
    egress, seconds, steps = (
        median(ours[name] / theirs[name] for ours, theirs in pairs)
        for name in ("egress_time", "simulate_seconds", "person_steps")
    )
    print(f"quickest against nearest: {egress:.2f} times the egress time, {seconds / steps:.2f} times the cost a step")


def station(_: str) -> None:
    import pedca
    from pedca.simulation.running import run_scenario

    def cost(scenario: object, seed: int) -> float:
        """Time the whole run, since lifts and gates also act between the steps."""
        began = time.perf_counter()
        steps = run_scenario(scenario, seed).summary["person_steps"]
        return (time.perf_counter() - began) / steps

    scenarios = [pedca.load_scenario(each) for each in (ROOT / "config/scenarios/station.yaml", HALL)]
    ratios = [cost(scenarios[0], seed) / cost(scenarios[1], seed) for seed in range(12)][1:]
    print(f"the station against the hall, a person-step: {spread(ratios, 2)} times")


if __name__ == "__main__":
    run_parts(long_run, quickest, station)

"""Measure a long run, the quickest route, opposite streams, a pushing crowd and a station. It needs Linux."""

import warnings
from statistics import median

from children import PEDCA, run_parts, spread, timed
from halls import HALL, ROOT, STADIUM, TWO_WAY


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


def against_the_hall(_: str) -> None:
    import pedca
    from pedca.simulation.running import run_scenario

    def cost(scenario: object, seed: int) -> float:
        summary = run_scenario(scenario, seed).summary
        return summary["simulate_seconds"] / summary["person_steps"]

    cases = {
        "two-way flow, first 20 s": TWO_WAY | {"duration": 20},
        "the hall with `push: 1`, first 120 s": HALL | {"groups": [HALL["groups"][0] | {"push": 1}], "duration": 120},
        "the whole hall run": HALL,
        "the station": ROOT / "config/scenarios/station.yaml",
    }
    hall = pedca.load_scenario(HALL | {"duration": 20})
    for name, data in cases.items():
        scenario = pedca.load_scenario(data)
        ratios = [cost(scenario, seed) / cost(hall, seed) for seed in range(16)][1:]
        print(f"{name}: a person-step costs {spread(ratios, 2)} times one in the hall's first 20 s")


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # Runs that are cut short warn of that.
    run_parts(long_run, quickest, against_the_hall)

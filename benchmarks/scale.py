"""A million people, threads, starting up, many small runs, a long one, the quickest way, a station. Linux only."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from children import child, saved
from halls import HALL, ROOT, STADIUM, square

PEDCA, SNAKEMAKE = (Path(sys.executable).with_name(name) for name in ("pedca", "snakemake"))
ROOM = {
    "site": {
        "walkable": "POLYGON ((0 0, 10 0, 10 4.5, 12 4.5, 12 5.5, 10 5.5, 10 10, 0 10, 0 0))",
        "areas": {"room": "POLYGON ((0 0, 10 0, 10 10, 0 10, 0 0))", "out": "POLYGON ((11 0, 12 0, 12 9, 11 9, 11 0))"},
    },
    "groups": [{"count": 100, "start": "room", "goal": "out"}],
}


def timed(*command: object, folder: str | None = None) -> tuple[float, float]:
    """Wall seconds, and the peak bytes of its largest process."""
    began = time.perf_counter()
    process = subprocess.Popen(
        list(map(str, command)), cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return time.perf_counter() - began, usage.ru_maxrss * 1024


def million(folder: str) -> None:
    small = child("pedca_case.py", {"scenario": saved(square(100, 10), folder), "seeds": 100})
    large = child("pedca_case.py", {"scenario": saved(square(1000, 10), folder), "seeds": 1, "threads": [1, 2] * 5})
    one, two = (median(large["person_seconds"][threads]) for threads in "12")
    print(
        f"a million people: {two / 1e6:.1f} times real time on two threads, {large['peak_bytes'] / 1e9:.1f} GB, "
        f"{large['set_up']:.0f} s to set up"
    )
    print(f"cost a person, against 10,000 people, on one thread: {small['person_seconds']['1'][0] / one:.2f} times")
    print(f"two threads against one: {two / one:.2f} times")


def starting(folder: str) -> None:
    hall = saved(HALL, folder)
    summaries = [json.loads(subprocess.check_output([PEDCA, "run", hall, "--json"])) for _ in range(3)]
    stepping_seconds = median(summary["simulate_seconds"] for summary in summaries)
    commands = ([sys.executable, "-c", "import numba, xarray, shapely"], [PEDCA, "run", hall], [PEDCA, "--help"])
    imports, run, usage = (
        median(times) for times in zip(*([timed(*each)[0] for each in commands] for _ in range(7)), strict=True)
    )
    print(f"importing numba, xarray and shapely: {imports:.2f} s")
    print(
        f"pedca run on the hall, less stepping: {(run - stepping_seconds) / imports:.2f} times that; pedca --help: "
        f"{usage / imports:.2f}"
    )


def study(folder: str) -> None:
    saved({"scenario": saved(ROOM, folder), "seeds": 10_000}, folder, "many")
    walls = {}
    for cores in (2, 1):
        config = saved({"studies": ["many.yaml"], "results": f"out{cores}"}, folder, "config")
        workflow = [SNAKEMAKE, "-s", ROOT / "Snakefile", f"out{cores}/many/study.nc", "--configfile", config]
        walls[cores] = timed(*workflow, "--cores", cores, folder=folder)[0]
    logs = [line for log in Path(folder).glob("out1/many/logs/simulate.*") for line in log.read_text().splitlines()]
    stepping, running = (
        sum(float(line.split(f"{name} ")[1].split()[0]) for line in logs) for name in ("stepping", "in all")
    )
    job = [sys.executable, "-m", "pedca.pipeline", "aggregate", "--study=many.yaml", "--results=out1", "--log=log"]
    print(
        f"10,000 runs of 100 people, to study.nc: {walls[1]:.0f} s on one core, {walls[1] / walls[2]:.2f} times as "
        "fast on two"
    )
    print(
        f"outside the runs: {1 - running / walls[1]:.0%} of that; outside their stepping: {1 - stepping / walls[1]:.0%}"
    )
    print(f"aggregating them: {timed(*job, folder=folder)[1] / 1e9:.2f} GB")


def long_run(folder: str) -> None:
    command = [PEDCA, "run", STADIUM, "--trajectories", "--out", f"{folder}/stadium.nc", "--set"]
    peaks = [timed(*command, f"duration={seconds}")[1] / 1e6 for seconds in (600, 600, 3600)][1:]
    print(f"the stadium with trajectories: {peaks[0]:.0f} MB over 10 minutes, {peaks[1]:.0f} MB over 60")


def quickest(_: str) -> None:
    from pedca.simulation.running import run_scenario
    from pedca.studies.trials import scenario_from
    from pedca.validation.rimea.choice import two_exits

    scenarios = [scenario_from(two_exits(choose=way)) for way in ("quickest", "nearest")]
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
        """Of the whole run, since lifts and gates also act between the steps."""
        began = time.perf_counter()
        steps = run_scenario(scenario, seed).summary["person_steps"]
        return (time.perf_counter() - began) / steps

    scenarios = [pedca.load_scenario(each) for each in (ROOT / "config/scenarios/station.yaml", HALL)]
    ratios = sorted([cost(scenarios[0], seed) / cost(scenarios[1], seed) for seed in range(12)][1:])
    print(
        f"the station against the hall, a person-step: {median(ratios):.2f} times ({ratios[0]:.2f} to {ratios[-1]:.2f})"
    )


if __name__ == "__main__":
    for part in (million, starting, study, long_run, quickest, station):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            with tempfile.TemporaryDirectory() as scratch:
                part(scratch)

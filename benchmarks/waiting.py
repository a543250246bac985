"""Time where a user waits: in a dense queue, for the compiler, at the start and around a small run. It needs Linux."""

import json
import subprocess
import sys
import time
import warnings
from pathlib import Path
from statistics import median

from children import PEDCA, SNAKEMAKE, run_parts, saved, spread, timed
from halls import HALL, ROOM, ROOT, WALK

import pedca

IMPORTS = (sys.executable, "-c", "import numba, xarray, shapely")


def queue(_: str) -> None:
    def cost(scenario: object, seeds: range) -> float:
        runs = [pedca.simulate(scenario, seed) for seed in seeds]
        return sum(run.simulate_seconds for run in runs) / sum(int(run.person_steps) for run in runs)

    for pace in ("laboratory", "drill", "design"):
        whole, first = (pedca.load_scenario(HALL, {"model.pace": pace, "duration": end}) for end in (3600, 10))
        ratios = [cost(whole, range(seed, seed + 1)) / cost(first, range(10)) for seed in range(15)]
        print(f"a person-step over the whole hall run, against its first 10 s, at {pace}: {spread(ratios, 2)} times")


def first_run(folder: str) -> None:
    cases = {"the hall": saved(HALL, folder), "the station": ROOT / "config/scenarios/station.yaml"}
    for name, scenario in cases.items():
        seconds, ratios = [], []
        for attempt in range(3):
            before = [timed(*IMPORTS)[0] for _ in range(3)]
            seconds.append(timed(PEDCA, "run", scenario, PEDCA_CACHE=f"{folder}/{name}{attempt}")[0])
            ratios.append(seconds[-1] / median(before + [timed(*IMPORTS)[0] for _ in range(3)]))
        print(f"the first pedca run of {name}: {median(seconds):.0f} s, {spread(ratios)} times the imports")


def starting(folder: str) -> None:
    hall = saved(HALL, folder)
    summaries = [json.loads(subprocess.check_output([PEDCA, "run", hall, "--json"])) for _ in range(3)]
    stepping_seconds = median(summary["simulate_seconds"] for summary in summaries)
    commands = (IMPORTS, [PEDCA, "run", hall], [PEDCA, "--help"])
    imports, run, usage = (
        median(times) for times in zip(*([timed(*each)[0] for each in commands] for _ in range(7)), strict=True)
    )
    print(f"importing numba, xarray and shapely: {imports:.2f} s")
    print(
        f"pedca run on the hall, less stepping: {(run - stepping_seconds) / imports:.2f} times that; pedca --help: "
        f"{usage / imports:.2f}"
    )


def small_run(_: str) -> None:
    for name, case in {"walk 15 m to a wide goal": WALK, "queue at a door": ROOM}.items():
        scenario, ratios, seconds = pedca.load_scenario(case), [], []
        pedca.simulate(scenario)
        for _round in range(7):
            began = time.perf_counter()
            # xarray would take half as long as the stepping to find this as an attribute of the run itself.
            stepping = sum(pedca.simulate(scenario, seed).attrs["simulate_seconds"] for seed in range(100))
            seconds.append(time.perf_counter() - began)
            ratios.append(seconds[-1] / stepping)
        cost = f"{10 * median(seconds):.1f} ms, {spread(ratios, 2)} times its stepping"
        print(f"pedca.simulate on 100 people who {name}: {cost}")


def study(folder: str) -> None:
    saved({"scenario": saved(ROOM, folder), "seeds": 10_000}, folder, "many")
    config = saved({"studies": ["many.yaml"], "results": "out1"}, folder, "config")
    workflow = [SNAKEMAKE, "-s", ROOT / "Snakefile", "out1/many/study.nc", "--configfile", config]
    wall = timed(*workflow, "--cores", 1, folder=folder)[0]
    logs = [line for log in Path(folder).glob("out1/many/logs/simulate.*") for line in log.read_text().splitlines()]
    stepping, running = (
        sum(float(line.split(f"{name} ")[1].split()[0]) for line in logs) for name in ("stepping", "in all")
    )
    job = [sys.executable, "-m", "pedca.pipeline", "aggregate-study", "--study=many.yaml", "--out=out1/many/study.nc"]
    print(f"10,000 runs of 100 people, to study.nc: {wall:.0f} s on one core")
    print(f"outside the runs: {1 - running / wall:.0%} of that; outside their stepping: {1 - stepping / wall:.0%}")
    print(f"aggregating them: {timed(*job, folder=folder)[1] / 1e9:.2f} GB")


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # The laboratory pace warns that it is optimistic.
    run_parts(queue, first_run, starting, small_run, study)

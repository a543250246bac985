"""Time pedca and JuPedSim on a real floor plan, from the start to the last person out, in turns on one core.

The arguments are JuPedSim's Python and `BUW.wkt`, a floor of the University of Wuppertal from JuPedSim's examples.
Without that file, the streets round Bobby Dodd Stadium stand in.
"""

import sys
import time
import warnings
from pathlib import Path
from statistics import median

import shapely
from children import child, pin_to_one_core, spread
from halls import STADIUM, scattered

import pedca

PEOPLE, SEEDS, LONGEST = 400, 5, 400
Site = tuple[shapely.Geometry, shapely.Geometry, list[shapely.Geometry]]


def university(path: Path) -> Site:
    """Return the walkable ground, the start area, and a goal a metre or more outside each of the nine doors."""
    walkable = shapely.union_all(shapely.from_wkt(path.read_text()))
    outside = [(20.3, 39.3), (31.1, 39.3), (57.3, 27.8), (9.7, 19.5), *((x, 9.7) for x in (31, 38.6, 44, 49.9, 52.1))]
    exits = [shapely.Point(place).buffer(0.7, cap_style="square") for place in outside]
    furnished = shapely.box(36.8, 28.2, 56, 38)  # This part has gaps that JuPedSim's people are too wide to leave.
    return walkable, walkable.intersection(shapely.box(11.8, 11.7, 55.2, 37.2)).difference(furnished), exits


def streets() -> Site:
    """Return a site that leads from the north forecourt to the two ends of the pavement before it."""
    walkable = pedca.load_scenario(STADIUM).plan.free
    exits = [shapely.box(x, 329.5, x + 2, 332) for x in (180, 270)]
    return walkable, walkable.intersection(shapely.box(200, 304, 250, 329)), exits


def ours(site: Site, positions: list[list[float]], pace: str, seed: int) -> dict:
    began, areas = time.perf_counter(), {f"exit_{number}": each for number, each in enumerate(site[2])}
    groups = [{"positions": positions, "goal": list(areas)}]
    data = {"site": {"walkable": site[0], "areas": areas}, "model": {"pace": pace}, "groups": groups}
    scenario = pedca.load_scenario(data)
    set_up, run = time.perf_counter() - began, pedca.simulate(scenario, seed)
    times = {"set_up": set_up, "stepping": time.perf_counter() - began - set_up}
    return times | {"left": int(run.people - run.arrived), "last_out": float(run.exit_time.max())}


def theirs(site: Site, positions: list[list[float]], step: float, python: str) -> dict:
    task = {"walkable": site[0].wkt, "exits": [each.wkt for each in site[2]], "positions": positions}
    return child("jupedsim_case.py", task | {"step": step, "seconds": LONGEST}, python)


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # The laboratory pace warns that it is optimistic.
    pin_to_one_core()
    jupedsim, plan = sys.argv[1], Path(sys.argv[2])
    print(f"{PEOPLE} people, " + (f"on {plan.name}" if plan.exists() else f"at the stadium, since {plan} is missing"))
    site, runs = university(plan) if plan.exists() else streets(), dict[str, list[dict]]()
    ours(site, scattered(site[1], 1, 0), "drill", 0)  # This run compiles the kernel.
    for seed in range(SEEDS):
        places = scattered(site[1], PEOPLE, seed)
        found = {f"JuPedSim, steps of {step} s": theirs(site, places, step, jupedsim) for step in (0.01, 0.05)}
        found |= {f"`crowd`, `{pace}`": ours(site, places, pace, seed) for pace in ("laboratory", "drill", "design")}
        for name, result in found.items():
            runs.setdefault(name, []).append(result)
    print(
        "| tool | last out (s) | never out | set-up (s) | the run (s) | times as fast | with set-up |\n"
        + "|---" * 7
        + "|"
    )
    for name, own in runs.items():
        pairs = list(zip(next(iter(runs.values())), own, strict=True))
        cells = [
            spread((each["last_out"] for each in own), 0),
            ", ".join(str(each["left"]) for each in own) if any(each["left"] for each in own) else "0",
            *(f"{median(each[part] for each in own):.2g}" for part in ("set_up", "stepping")),
            spread((peer["stepping"] / each["stepping"] for peer, each in pairs), 0),
            f"{median((a['set_up'] + a['stepping']) / (b['set_up'] + b['stepping']) for a, b in pairs):.0f}",
        ]
        print(f"| {name} | {' | '.join(cells)} |")

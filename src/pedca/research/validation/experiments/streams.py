"""Run streams that meet in a corridor, in a door and at a crossing."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import shapely
from shapely import affinity

from pedca.research.validation.experiments.floor_plans import PACES
from pedca.scenario.preparing import Scenario
from pedca.simulation.running import run_scenario
from pedca.studies.execution.trials import box, scenario_from

CORRIDOR_WIDTH, DOOR_WIDTH = 4.0, 1.6  # metres
ORDINARY_DEMAND = {"drill": 0.9, "laboratory": 1.3}  # people a second for each metre, both ways together
WALKED = 31.0  # A source in the corridor is about this many metres from its goal.


def _streams(count: int, rate: float, ways: int) -> list[dict[str, Any]]:
    ends = [("west", "far_east"), ("east", "far_west")][:ways]
    return [{"count": count // ways, "source": source, "rate": rate / ways, "goal": goal} for source, goal in ends]


def corridor_scenario(demand: float, pace: str, ways: int = 2, seconds: float = 180) -> Scenario:
    """Build the corridor. `demand` is in people a second for each metre of its width."""
    spans = {"far_west": (0, 1), "west": (3, 6), "east": (30, 33), "far_east": (35, 36)}
    areas = {name: box(west, 0, east, CORRIDOR_WIDTH) for name, (west, east) in spans.items()}
    return scenario_from(
        site={"walkable": box(0, 0, 36, CORRIDOR_WIDTH), "areas": areas},
        model={"name": "crowd", "pace": pace},
        groups=_streams(round(demand * CORRIDOR_WIDTH * seconds), demand * CORRIDOR_WIDTH, ways),
        measure={"lines": {"middle": f"LINESTRING (18 0, 18 {CORRIDOR_WIDTH})"}},
        duration=10 * seconds,
    )


def two_way_door_scenario(pace: str, ways: int = 2, people: int = 400) -> Scenario:
    """Build a door at which more people arrive than it can pass."""
    spans = {"far_west": (0, 1), "west": (2, 4), "east": (20, 22), "far_east": (23, 24)}
    jambs = [box(11.9, 0, 12.1, 4 - DOOR_WIDTH / 2), box(11.9, 4 + DOOR_WIDTH / 2, 12.1, 8)]
    areas = {name: box(west, 0, east, 8) for name, (west, east) in spans.items()}
    return scenario_from(
        site={"walkable": box(0, 0, 24, 8), "obstacles": jambs, "areas": areas},
        model={"name": "crowd", "pace": pace},
        groups=_streams(people, 2 * DOOR_WIDTH, ways),
        measure={"lines": {"door": "LINESTRING (12 0, 12 8)"}},
        duration=1800,
    )


def stream_row(scenario: Scenario, seed: int) -> dict[str, Any]:
    """Measure one run. `speed` is valid for the corridor only."""
    record = run_scenario(scenario, seed)
    arrays = record.arrays
    return {
        "seed": seed,
        "cleared": record.summary["status"] == "complete",
        "flow": float(arrays["flow"][0]),
        "speed": WALKED / float(np.mean(arrays["exit_time"] - arrays["start_time"])),
        "crush": len(arrays["crush_x"]) > 0,
    }


def stream_trials(seeds: list[int]) -> pd.DataFrame:
    """Run the corridors and doors. The flow is for each metre of width."""
    rows = []
    for pace, ordinary in ORDINARY_DEMAND.items():
        cases = [
            ("corridor", ways, demand, corridor_scenario(demand, pace, ways), CORRIDOR_WIDTH)
            for ways, demand in ((2, ordinary), (2, 2 * ordinary), (1, 2 * ordinary))
        ]
        cases += [("door", ways, 2.0, two_way_door_scenario(pace, ways), DOOR_WIDTH) for ways in (2, 1)]
        for place, ways, demand, scenario, width in cases:
            for row in (stream_row(scenario, seed) for seed in seeds):
                row |= {"flow": row["flow"] / width, "speed": row["speed"] if place == "corridor" else np.nan}
                rows.append({"pace": pace, "place": place, "ways": ways, "demand": demand} | row)
    return pd.DataFrame(rows)


def random_crossing(seed: int) -> dict[str, Any]:
    """Build three to six arms at any angles. Each brings up to 2 people a second for each metre, for a minute."""
    random = np.random.default_rng(seed)
    count, width, length = int(random.integers(3, 7)), random.uniform(1.5, 5), 16
    gaps = 40 + random.dirichlet(np.ones(count)) * (360 - 40 * count)  # degrees between arms
    arms, areas, groups = [shapely.Point(0, 0).buffer(width / 2, quad_segs=4)], dict[str, str](), []
    for arm, degrees in enumerate(random.uniform(0, 360) + np.cumsum(gaps)):
        whole, source, goal = (
            affinity.rotate(shapely.box(near, -width / 2, far, width / 2), degrees, origin=(0, 0))
            for near, far in ((0, length), (length - 4, length - 2), (length - 1, length))
        )
        arms, rate = [*arms, whole], width * random.uniform(0.3, 2)
        areas |= {f"source_{arm}": source.wkt, f"goal_{arm}": goal.wkt}
        other = (arm + random.integers(1, count)) % count
        groups.append({"count": round(60 * rate), "source": f"source_{arm}", "rate": rate, "goal": f"goal_{other}"})
    site = {"walkable": shapely.union_all(arms).wkt, "areas": areas}
    return {"site": site, "groups": groups, "model": {"name": "crowd", "pace": PACES[seed % 3]}, "duration": 3600}


def crossing_trials(seeds: Iterable[int]) -> pd.DataFrame:
    rows = [(seed, run_scenario(scenario_from(random_crossing(seed)), seed).summary["status"]) for seed in seeds]
    return pd.DataFrame(rows, columns=["seed", "status"])

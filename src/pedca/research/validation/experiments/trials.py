"""Test `crowd` beyond the measured runs: for jams, lanes, corners, a favoured direction, and flow by width."""

from typing import Any

import numpy as np
import pandas as pd
import shapely

from pedca.research.validation.experiments.buildings import door_flows, door_scenario
from pedca.research.validation.sites import turned, turned_point
from pedca.scenario.preparing import Scenario, retuned
from pedca.simulation.running import run_scenario
from pedca.studies.execution.trials import box, scenario_from

ANGLES = (0, 7, 15, 22.5, 30, 45, 63, 90, 133, 200)
WIDTHS = np.arange(6, 26) / 10
STRIP = 0.5  # A lane is this many metres wide.
LANE_TIMES = (25, 30, 35, 40)


def lone_time(degrees: float) -> float:
    """Return a lone walker's time across a hall and round a wall, which is 40 m in all."""
    shapes = (shapely.box(0, 0, 40, 20), shapely.LineString([(20, 0), (20, 12)]), shapely.box(38, 3, 40, 5))
    floor, wall, out = (turned(shape, degrees) for shape in shapes)
    site = {"walkable": floor, "obstacles": [wall], "areas": {"out": out}}
    walker = {"positions": [turned_point(2, 4, degrees)], "goal": "out", "speed": 1.34}
    return run_scenario(scenario_from(site=site, groups=[walker]), 0).summary["egress_time"]


def rotation_trials(seeds: list[int]) -> pd.DataFrame:
    rows = [
        (degrees, lone_time(degrees), np.mean(door_flows(door_scenario(1.0, degrees=degrees), seeds)))
        for degrees in ANGLES
    ]
    return pd.DataFrame(rows, columns=["degrees", "lone_time", "flow"])


def width_trials(seeds: list[int]) -> pd.DataFrame:
    flows = {width: door_flows(door_scenario(width), seeds) for width in WIDTHS}
    return pd.concat(pd.DataFrame({"width": width, "seed": seeds, "flow": flows[width]}) for width in WIDTHS)


def corner_scenario(width: float, turns: bool) -> Scenario:
    """A full room empties through a corridor that turns left after 12 m, or goes straight on."""
    leg = shapely.box(12 - width, 0, 12, 14) if turns else shapely.box(12, 0, 22, width)
    past = width + 0.5
    lines = {"all": [(12 - width, past), (12, past)], "outer": [(12 - width / 2, past), (12, past)]}
    areas = {"room": box(-12, -5, 0, 9), "out": box(12 - width, 13, 12, 14) if turns else box(21, 0, 22, width)}
    walkable = shapely.union_all([shapely.box(-12, -5, 0, 9), shapely.box(0, 0, 12, width), leg])
    lines = lines if turns else {"all": [(18, 0), (18, width)]}
    return scenario_from(
        site={"walkable": walkable.wkt, "areas": areas},
        groups=[{"count": round(100 * width), "start": "room", "goal": "out"}],
        measure={"lines": {name: shapely.LineString(ends).wkt for name, ends in lines.items()}},
    )


def corner_trials(seeds: list[int]) -> pd.DataFrame:
    """Measure the flow round a corner as a share of the straight flow, and the share of people in its outer half."""
    rows = []
    for width in (2, 4):
        both = [corner_scenario(width, turns) for turns in (False, True)]
        for name, values in (("as fitted", {}), ("without spreading", {"spreading": 0.0})):
            for seed in seeds:
                straight, turning = (run_scenario(retuned(each, values), seed).arrays for each in both)
                everyone, outer = turning["crossings"][-1]
                rows.append((name, width, seed, turning["flow"][0] / straight["flow"][0], outer / everyone))
    return pd.DataFrame(rows, columns=["rules", "width", "seed", "flow_kept", "outer_half"])


def random_room(seed: int) -> dict[str, Any]:
    """Build two rooms at any angle, with pillars and one or two doors from 0.5 m. Half of the doorways have a post."""
    random = np.random.default_rng(seed)
    length, breadth, thickness = random.uniform(5, 9), random.uniform(7, 10), random.choice([0.02, 0.2, 1.0])
    wall, posts = shapely.box(length, -1, length + thickness, breadth + 1), []
    for middle in random.permutation([0.25 * breadth, 0.75 * breadth])[: random.integers(1, 3)]:
        width, post = random.uniform(0.5, 1.2), random.uniform(0.04, 0.3) * random.integers(2)
        span = 2 * width + post if post else width
        wall = wall.difference(shapely.box(0, middle - span / 2, 99, middle + span / 2))
        if post:
            posts.append(shapely.Point(length + min(thickness, post) / 2, middle).buffer(post / 2, quad_segs=2))
    pillars = [shapely.Point(random.uniform(1, length - 1.5), random.uniform(1, breadth - 1)).buffer(0.3, quad_segs=1)]
    far = length + thickness + 3
    shapes = {"floor": shapely.box(0, 0, far, breadth), "solid": shapely.union_all([wall, *posts, *pillars])}
    shapes |= {"room": shapely.box(0, 0, length, breadth), "out": shapely.box(far - 0.5, 0, far, breadth)}
    degrees = random.uniform(0, 360)
    texts = {name: turned(shape, degrees) for name, shape in shapes.items()}
    return {
        "site": {"walkable": texts.pop("floor"), "obstacles": [texts.pop("solid")], "areas": texts},
        "groups": [{"count": int(random.integers(10, int(2 * length * breadth))), "start": "room", "goal": "out"}],
    }


def room_trials(rooms: int) -> pd.DataFrame:
    statuses = [run_scenario(scenario_from(random_room(seed)), seed).summary["status"] for seed in range(rooms)]
    return pd.DataFrame({"seed": range(rooms), "status": statuses})


def lane_order(across: np.ndarray, stream: np.ndarray) -> float:
    """Return 1 if each strip along the corridor holds one stream alone, and nearly 0 if the streams are mixed."""
    strip = (across // STRIP).astype(int)
    counts, lead = np.bincount(strip), np.bincount(strip, 2 * stream - 1)
    return float((lead[counts > 0] ** 2 / counts[counts > 0]).sum() / counts.sum())


def lane_trials(seeds: list[int]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Measure lanes in streams that enter across the whole width. The control shuffles who is in which stream."""
    areas = {"west": box(0, 0, 1, 4), "east": box(29, 0, 30, 4)}
    streams = [{"count": 120, "source": source, "rate": 2, "goal": goal} for source, goal in (areas, reversed(areas))]
    site, rows, pictures = {"walkable": box(0, 0, 30, 4), "areas": areas}, [], []
    scenario = scenario_from(site=site, groups=streams, measure={"snapshots": list(LANE_TIMES)})
    for name, trial in (("as fitted", scenario), ("without veering", retuned(scenario, {"veering": 0}))):
        for seed in seeds:
            arrays, orders = run_scenario(trial, seed).arrays, []
            for x, y in zip(arrays["snapshot_x"], arrays["snapshot_y"], strict=True):
                middle = (x > 5) & (x < 25)
                stream = arrays["group"][middle]
                shuffled = np.random.default_rng(seed).permutation(stream)
                orders.append([lane_order(y[middle], stream), lane_order(y[middle], shuffled)])
            rows.append((name, seed, *np.mean(orders, axis=0)))
            kinds = np.where(arrays["group"], "westward", "eastward")
            pictures.append(pd.DataFrame({"x_m": x, "y_m": y, "kind": kinds}).dropna())
    return pd.DataFrame(rows, columns=["rules", "seed", "order", "shuffled"]), pictures[0]

"""Scenarios for tests."""

from pathlib import Path

import numpy as np
import pytest
import shapely
import yaml
from shapely import affinity

from pedca.simulation.running import run_scenario
from pedca.studies.execution.trials import box, run_with_tracks, scenario_from

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
SHARED = ROOT.parent / "shared" / "data"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="other people's data, in ../shared/data, is not here")

ROOM = """\
site:
  walkable: POLYGON ((0 0, 10 0, 10 6, 0 6, 0 0))
  areas:
    left: POLYGON ((0 0, 3 0, 3 6, 0 6, 0 0))
    out: POLYGON ((9 2, 10 2, 10 4, 9 4, 9 2))
model: {name: floor_field}
groups:
  - name: guests
    count: 20
    start: left
    goal: out
measure:
  lines: {middle: "LINESTRING (5 0, 5 6)"}
  areas: {front: "POLYGON ((6 1, 9 1, 9 5, 6 5, 6 1))"}
"""


def room(model="floor_field", *, obstacles=(), areas=None, group=None, site=None, **keys):
    """A room of 12 x 8 m, crossed from `left` to `out`."""
    named = {"left": box(0, 0, 4, 8), "out": box(11, 0, 12, 8)} | (areas or {})
    group = {"count": 30, "start": "left", "goal": "out"} | (group or {})
    return {
        "site": {"walkable": box(0, 0, 12, 8), "obstacles": list(obstacles), "areas": named} | (site or {}),
        "model": {"name": model} if isinstance(model, str) else model,
        "groups": [{key: value for key, value in group.items() if value is not None}],
    } | keys


def alone(x, y, **keys):
    return {"count": None, "start": None, "positions": [[x, y]]} | keys


def run(data, seed=0):
    return run_scenario(scenario_from(data), seed)


def turned(data, degrees):
    """The scenario's site, turned about the origin."""

    def turn(text):
        return affinity.rotate(shapely.from_wkt(text), degrees, origin=(0, 0)).wkt

    site = data["site"]
    shapes = {"walkable": turn(site["walkable"]), "obstacles": list(map(turn, site.get("obstacles", [])))}
    lines = {name: turn(line) for name, line in data.get("measure", {}).get("lines", {}).items()}
    areas = {name: turn(area) for name, area in site["areas"].items()}
    return data | {"site": site | shapes | {"areas": areas}, "measure": {"lines": lines}}


def random_site(model, seed):
    """Pillars, a thin slanted wall, a gate, a source, and a second group that walks the other way."""
    random = np.random.default_rng(seed)
    pillars = [
        affinity.rotate(
            shapely.box(x, y, x + random.uniform(0.1, 0.8), y + random.uniform(0.1, 0.8)), random.uniform(0, 90)
        ).wkt
        for x, y in random.uniform((4.5, 0), (8.5, 4), (3, 2))
    ]
    wall = f"LINESTRING ({random.uniform(5, 8)} -1, {random.uniform(5, 8)} {random.uniform(2, 5)})"
    schedule = {"cycle": {"open": 6, "closed": 4}} if seed % 2 else {"open": [[0, 3], [9, None]]}
    data = room(
        model,
        obstacles=[*pillars, wall],
        areas={"back": box(0, 6, 1, 8), "door": box(9.9, 0, 10, 8), "right": box(10.5, 0, 12, 4)},
        group={"count": int(random.integers(5, 40)), "delay": {"min": 0, "max": 3}},
        gates=[{"area": "door"} | schedule],
        duration=60,
    )
    data["groups"].append({"count": 12, "source": "right", "rate": 2, "goal": "back"})
    return data


def moves_through_walls(scenario, tracks):
    """How many moves from one frame to the next leave the free space."""
    tracks = tracks.sort_values(["person", "frame"])
    points, same = tracks[["x", "y"]].to_numpy(), np.diff(tracks["person"]) == 0
    moved = same & (points[1:] != points[:-1]).any(axis=1)
    moves = shapely.linestrings(np.stack([points[:-1][moved], points[1:][moved]], axis=1))
    return int((~shapely.covers(scenario.plan.free, moves)).sum())


def walk(data, seed=0):
    """The scenario, its record and its trajectories."""
    scenario = scenario_from(data)
    return scenario, *run_with_tracks(scenario, seed)


def stair(top, top_edge, bottom, bottom_edge, **keys):
    ends = {"top": (top, top_edge), "bottom": (bottom, bottom_edge)}
    return {end: {"floor": floor, "edge": f"LINESTRING ({edge})"} for end, (floor, edge) in ends.items()} | keys


def two_floors(group=None, **keys):
    """One hall of 12 x 8 m over another. A stair in their middle leads down eastward, and the way out is west."""
    floors = {
        "ground": {
            "level": 0,
            "walkable": box(0, 0, 12, 8),
            "areas": {"out": box(0, 0, 1, 8), "lobby": box(2, 0, 12, 2)},
        },
        "first": {"level": 3, "walkable": box(0, 0, 12, 8), "areas": {"room": box(0, 0, 3, 8)}},
    }
    group = {"count": 40, "start": "room", "goal": "out"} | (group or {})
    return {
        "site": {"floors": floors, "stairs": [stair("first", "4 3, 4 5", "ground", "9 3, 9 5", name="main")]},
        "model": {"name": "crowd"},
        "groups": [{key: value for key, value in group.items() if value is not None}],
    } | keys


def case(name, pace="drill", **keys):
    data = yaml.safe_load((DATA / "cases" / f"{name}.yaml").read_text())
    return data | {"model": {"name": "crowd", "pace": pace}} | keys

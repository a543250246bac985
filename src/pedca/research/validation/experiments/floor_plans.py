"""Run a few people in opposite streams on random floor plans, to look for anyone who gets stuck."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.lib.stride_tricks import sliding_window_view
from scipy.sparse import coo_array
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import cKDTree

from pedca.research.validation.sites import turned
from pedca.scenario.preparing import Scenario
from pedca.site.lattice.cells import regions
from pedca.site.walls import blocked, clearances
from pedca.studies.execution.trials import box, run_with_tracks, scenario_from

PACES = ("drill", "laboratory", "design")
SEEDS_PER_PLAN = 10
NARROWEST_DOOR, NEAR = 0.45, 0.3  # metres
LASTING = 4  # Four frames span 1.2 s.


def _walls(random: np.random.Generator, xs: np.ndarray, ys: np.ndarray, thickness: float) -> list[shapely.Geometry]:
    """Build the walls between the rooms of a grid. The doors make a tree, which has dead ends, and a few loops."""
    rooms = np.arange((len(xs) - 1) * (len(ys) - 1)).reshape(len(xs) - 1, -1)
    pairs = np.column_stack([[rooms[:-1].ravel(), rooms[1:].ravel()], [rooms[:, :-1].ravel(), rooms[:, 1:].ravel()]])
    graph = coo_array((random.uniform(1, 2, pairs.shape[1]), pairs.astype(np.int32)), shape=(rooms.size, rooms.size))
    tree, walls = minimum_spanning_tree(graph).toarray(), []
    for one, other in pairs.T:
        column, row = divmod(other, len(ys) - 1)
        far = (xs[column + 1], ys[row]) if other == one + 1 else (xs[column], ys[row + 1])
        wall = shapely.LineString([(xs[column], ys[row]), far])
        spans, clear = [(0.0, wall.length)], wall.length - thickness
        if tree[one, other] or random.random() < 0.1:
            width = clear if random.random() < 0.3 else min(random.uniform(NARROWEST_DOOR, 1.2), clear)
            begins = thickness / 2 + (clear - width) * np.clip(random.uniform(-0.3, 1.3), 0, 1)
            spans = [(0.0, begins), (begins + width, wall.length)]
        pieces = [shapely.LineString(wall.interpolate(span)) for span in spans if span[1] - span[0] > 1e-6]
        walls += [piece.buffer(thickness / 2, cap_style="flat") if thickness else piece for piece in pieces]
    return walls


def random_floor(seed: int) -> dict[str, Any]:
    """Build rooms and corridors from 0.5 m wide, at any angle. Two or four streams of up to six people swap rooms."""
    random = np.random.default_rng(seed)
    thickness = float(random.choice([0, 0, 0.1, 0.3]))

    def lines() -> np.ndarray:
        """Draw the grid's lines along one axis. The outermost strips hold rooms."""
        inner = [random.uniform(*random.choice([(0.5, 1.3), (2, 5)])) for _ in range(random.integers(1, 4))]
        return np.cumsum([0, random.uniform(2.5, 4), *np.add(inner, thickness), random.uniform(2.5, 4)])

    xs, ys, degrees = lines(), lines(), random.choice([0, random.uniform(0, 360)])
    rooms = [shapely.box(xs[x], ys[y], xs[x + 1], ys[y + 1]) for x in range(len(xs) - 1) for y in range(len(ys) - 1)]
    rooms = [room for room in rooms if room.buffer(-1.1).area]
    chosen = [rooms[number] for number in random.permutation(len(rooms))[: random.choice([2, 4])]]
    areas = {f"room_{number}": room.buffer(-0.3) for number, room in enumerate(chosen)}
    areas |= {f"goal_{number}": room.centroid.buffer(0.4, cap_style="square") for number, room in enumerate(chosen)}
    site = {
        "walkable": turned(shapely.box(0, 0, xs[-1], ys[-1]), degrees),
        "obstacles": [turned(wall, degrees) for wall in _walls(random, xs, ys, thickness)],
        "areas": {name: turned(area, degrees) for name, area in areas.items()},
    }
    groups = [
        {"count": int(random.integers(1, 7)), "start": f"room_{number}", "goal": f"goal_{number ^ 1}"}
        for number in range(len(chosen))
    ]
    return {"site": site, "groups": groups, "model": {"name": "crowd", "pace": PACES[seed % 3]}, "duration": 3600}


@cache
def _open_points(file: Path) -> tuple[str, np.ndarray]:
    """Return a plan's walkable area in metres, and the points of its largest part round which a few people fit."""
    scenario = scenario_from(site={"file": str(file)})
    lattice = scenario.setup.model.lattice
    parts, is_roomy = regions(lattice.links), clearances(lattice.walls, lattice.points, 1.0) > 0.75
    return scenario.plan.free.wkt, lattice.points[is_roomy & (parts == np.bincount(parts).argmax())]


def streams_across(file: Path, seed: int) -> dict[str, Any]:
    """Two or four streams of up to six people swap random places on a plan."""
    random, (walkable, points) = np.random.default_rng(seed), _open_points(file)
    places = random.choice(points, random.choice([2, 4]))
    areas = {f"place_{number}": box(*(place - 0.5), *(place + 0.5)) for number, place in enumerate(places)}
    groups = [
        {"count": int(random.integers(1, 7)), "source": f"place_{number}", "goal": f"place_{number ^ 1}"}
        for number in range(len(places))
    ]
    model = {"name": "crowd", "pace": PACES[seed % 3]}
    return {"site": {"walkable": walkable, "areas": areas}, "groups": groups, "model": model, "duration": 3600}


def least_distance(tracks: pd.DataFrame) -> float:
    """Return the least distance between two centres in one frame."""
    places = np.column_stack([tracks["x"], tracks["y"], tracks["z"], 1000.0 * tracks["frame"]])
    return float(cKDTree(places).query(places, [2], distance_upper_bound=100)[0].min())


def least_lasting_distance(tracks: pd.DataFrame) -> float:
    """Return the least distance that two centres stay within for `LASTING` frames in a row, or at most `NEAR`."""
    places = np.column_stack([tracks["x"], tracks["y"], tracks["z"], 1000.0 * tracks["frame"]])
    one, other = cKDTree(places).query_pairs(NEAR, output_type="ndarray").T
    people, frames = np.sort(tracks["person"].to_numpy()[[one, other]], axis=0), tracks["frame"].to_numpy()[one]
    order = np.lexsort((frames, *people))
    distances, keys = np.linalg.norm(places[one] - places[other], axis=1)[order], np.vstack([people, frames])[:, order]
    if len(order) < LASTING:
        return NEAR
    in_a_row = (keys[:, LASTING - 1 :] - keys[:, : 1 - LASTING] == [[0], [0], [LASTING - 1]]).all(axis=0)
    return float(sliding_window_view(distances, LASTING).max(axis=1)[in_a_row].min(initial=NEAR))


def steps_through_a_wall(scenario: Scenario, tracks: pd.DataFrame) -> bool:
    """Return whether anyone steps through a wall, on a site of one floor."""
    before = tracks.groupby("person")[["x", "y"]].shift().dropna()
    after = tracks.loc[before.index, ["x", "y"]]
    return bool(blocked(scenario.setup.model.lattice.walls, before.to_numpy(), after.to_numpy()).any())


def outcomes(scenario: Scenario, seeds: range) -> list[dict[str, Any]]:
    runs = (run_with_tracks(scenario, seed) for seed in seeds)
    return [
        {name: record.summary[name] for name in ("seed", "status")}
        | {"least_distance": least_distance(tracks), "least_lasting_distance": least_lasting_distance(tracks)}
        | {"through_a_wall": steps_through_a_wall(scenario, tracks)}
        for record, tracks in runs
    ]


def floor_trials(plans: Iterable[int]) -> pd.DataFrame:
    by_plan = {plan: outcomes(scenario_from(random_floor(plan)), range(SEEDS_PER_PLAN)) for plan in plans}
    return pd.DataFrame([{"plan": plan} | row for plan, rows in by_plan.items() for row in rows])

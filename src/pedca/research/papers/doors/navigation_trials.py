"""Test the navigation matrix itself: its strength, and whether it always finds a route."""

from typing import Any

import numpy as np
import pandas as pd
import shapely
from scipy import ndimage
from scipy.sparse.linalg import spsolve
from shapely import affinity

from pedca.arrays import Floats, Ints
from pedca.fields.navigation import adjacency, relaxation_system
from pedca.research.papers.trial_scenarios import cell_of, trial_like
from pedca.scenario.preparing import Scenario, retuned
from pedca.scenario.reading import ScenarioSpec
from pedca.simulation.running import run_scenario

STRENGTHS = 10.0 ** np.arange(-2, 7)
SWEEP_TOLERANCE = 1e-2
MAZE_SIDE, MAZE_WALLS, CORRIDOR_CELLS = 15, 0.35, 2000


def swept_navigation(scenario: Scenario, strength: float) -> Floats:
    """Solve equation 4 as the paper does, by plain sweeps from zero until no value changes by the tolerance."""
    neighbours, goal = adjacency(scenario.setup.model.lattice.links), scenario.setup.model.environment.goals[0]
    values = np.zeros(neighbours.shape[0])
    values[goal] = strength
    while True:
        swept = neighbours @ values / 4
        swept[goal] = strength
        if np.abs(swept - values).max() < SWEEP_TOLERANCE:
            return swept
        values = swept


def unscaled_navigation(scenario: Scenario) -> Floats:
    """Solve for the exact Q in plain floating point, where it can underflow."""
    neighbours, goal = adjacency(scenario.setup.model.lattice.links), scenario.setup.model.environment.goals[0]
    values = np.zeros(neighbours.shape[0])
    values[goal] = 1
    free = np.flatnonzero(values == 0)
    values[free] = spsolve(relaxation_system(neighbours, free), (neighbours @ values)[free])
    return values


def _guided_by(scenario: Scenario, values: Floats) -> Scenario:
    """Return the scenario with another Q. All cells at zero count as equally good, so people wander among them."""
    guided: Any = retuned(scenario, {})
    logs = np.log(np.maximum(values, np.finfo(float).tiny))
    guided.setup.model.navigation = lambda route, closed: logs
    return guided


def strength_trials(scenario: Scenario, seeds: list[int]) -> pd.DataFrame:
    rows, exact = [], unscaled_navigation(scenario)
    for strength in STRENGTHS:
        solutions = {"sweeps": swept_navigation(scenario, strength), "exact": strength * exact}
        for solver, values in solutions.items():
            guided = _guided_by(scenario, values)
            for summary in (run_scenario(guided, seed).summary for seed in seeds):
                share = summary["arrived"] / summary["people"]
                rows.append((solver, strength, summary["seed"], share, summary["egress_time"]))
    return pd.DataFrame(rows, columns=["solver", "strength", "seed", "arrived", "egress_time"])


def _lone_walker(spec: ScenarioSpec, x: Ints, y: Ints) -> Scenario:
    """Send one person from the first of these cells to the last."""
    cell = cell_of(spec)
    outline = shapely.coverage_union_all(shapely.box(x, y, x + 1, y + 1)).simplify(0)
    walkable = affinity.scale(outline, cell, cell, origin=(0, 0))
    start, goal = ((np.array([x[end], y[end]]) + 0.5) * cell for end in (0, -1))
    site = {"walkable": walkable.wkt, "areas": {"goal": shapely.Point(goal).wkt}}
    return trial_like(spec, site, {"positions": [start.tolist()], "goal": "goal"}, duration=3000 * cell)


def random_maze(spec: ScenarioSpec, seed: int) -> Scenario:
    """Build random walls, with the start and the goal at the two ends of the largest region that they leave."""
    regions = ndimage.label(np.random.default_rng(seed).random((MAZE_SIDE, MAZE_SIDE)) > MAZE_WALLS)[0]
    y, x = np.nonzero(regions == np.bincount(regions.ravel())[1:].argmax() + 1)
    return _lone_walker(spec, x, y)


def completeness_trials(spec: ScenarioSpec, mazes: int) -> pd.DataFrame:
    def arrives(scenario: Scenario, seed: int) -> bool:
        return run_scenario(scenario, seed).summary["status"] == "complete"

    corridor = _lone_walker(spec, np.arange(CORRIDOR_CELLS), np.zeros(CORRIDOR_CELLS, int))
    rows = [("maze", arrives(random_maze(spec, seed), seed)) for seed in range(mazes)]
    unscaled = _guided_by(corridor, unscaled_navigation(corridor))
    rows += [("corridor", arrives(corridor, 0)), ("unscaled corridor", arrives(unscaled, 0))]
    return pd.DataFrame(rows, columns=["site", "arrives"])

import itertools

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from pedca.research.claims.verdicts import Evidence
from pedca.research.papers.measured import measured_crowds
from pedca.research.papers.walkway import trials
from pedca.research.papers.walkway.plain_hexagons import plain_ring_run
from pedca.research.papers.walkway.trials import RING_LENGTH, RING_WIDTH, SECONDS, SIDE, STEPS, ring_run, walkway
from pedca.studies.execution.results import StudyResults

LITERAL = {"turns": False, "collisions": "count"}
RULES = {"published rules": LITERAL, "with turns": {}}
DENSITIES = (0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 2.5, 3, 4)
WALKING, JAMMED = 0.5, 4  # people per m²
LONE_STEPS = 400


def _diagram(seeds: list[int]) -> pd.DataFrame:
    rows = []
    for name, rules in RULES.items():
        scenario = walkway(rules)
        for people in (round(density * RING_LENGTH * RING_WIDTH) for density in DENSITIES):
            for seed in seeds:
                speed = ring_run(scenario, people, seed)["forward"].mean() * SIDE / SECONDS
                rows.append((name, people / RING_LENGTH / RING_WIDTH, seed, speed))
    return pd.DataFrame(rows, columns=["rules", "density", "seed", "speed"])


def _rates(seeds: list[int]) -> pd.DataFrame:
    scenario, rows = walkway(LITERAL), []
    for seed in seeds:
        steps = ring_run(scenario, 1, seed, LONE_STEPS)
        shares = {"halt": steps["speed"] == 0, "follow": steps["chance"].between(10, 15), "slow": steps["speed"] == 2}
        rows.append(
            {"seed": seed, "speed": steps["speed"].mean()} | {rule: share.mean() for rule, share in shares.items()}
        )
    return pd.DataFrame(rows)


def _partial_overlaps(steps: pd.DataFrame) -> float:
    """Count the pairs in an average step whose centres are apart, but by less than the square root of three."""
    points = np.column_stack([steps["along"], steps["row"] * 3**0.5 / 2, 10 * steps["step"]])
    tree = cKDTree(points)
    return float(np.diff(tree.count_neighbors(tree, [0.5, 1.7]))[0] / 2 / STEPS)


def _fineness(seeds: list[int]) -> Evidence:
    """Measure the speeds that occur on the paper's lattice, and on a plain hexagonal one."""
    scenario, rows, speeds = walkway(LITERAL), [], []
    for density, seed in itertools.product((WALKING, JAMMED), seeds):
        people = round(density * RING_LENGTH * RING_WIDTH)
        steps = ring_run(scenario, people, seed)
        collisions = steps.groupby("person")["collisions"].agg(np.ptp).sum() / len(steps)
        rows.append(("triangular", density, seed, steps["speed"].nunique(), _partial_overlaps(steps), collisions))
        plain = plain_ring_run(people, seed, SIDE, SECONDS)
        rows.append(("plain", density, seed, len(np.unique(plain)), 0, 0))
        for lattice, moved in (("triangular", steps["speed"] * SIDE / SECONDS), ("plain", pd.Series(plain.ravel()))):
            shares = moved.round(3).value_counts(normalize=True)
            speeds += [(lattice, density, seed, speed, share) for speed, share in shares.items()]
    return {
        "fineness": pd.DataFrame(rows, columns=["lattice", "density", "seed", "levels", "overlaps", "collisions"]),
        "speeds": pd.DataFrame(speeds, columns=["lattice", "density", "seed", "speed", "share"]),
    }


def gather(results: StudyResults) -> Evidence:
    seeds = results.study.settings.seed_list
    return _fineness(seeds) | {
        "example": trials.worked_example(),
        "example_slowing": trials.worked_example(slow=10),
        "example_unhalted": trials.worked_example(trials.EXAMPLE.assign(r_25=50.0)),
        "rates": _rates(seeds),
        "diagram": _diagram(seeds),
        "space_time": ring_run(walkway(LITERAL), 45, seeds[0]),
        "measured": measured_crowds(results),
    }

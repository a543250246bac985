import itertools

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from pedca.research.claims.verdicts import Evidence
from pedca.research.papers.measured import measured_crowds
from pedca.research.papers.requirements import require
from pedca.research.papers.walkway.plain_hexagons import plain_ring_run
from pedca.research.papers.walkway.trials import (
    EXAMPLE,
    RING_LENGTH,
    RING_WIDTH,
    STEPS,
    ring_run,
    units,
    walkway,
    worked_example,
)
from pedca.scenario.reading import ScenarioSpec
from pedca.studies.execution.results import StudyResults

RULES = {"literal": "straight on", "turns": "with turns"}
PUBLISHED_RATES = {"halt": 10, "follow": 5, "slow": 10}  # percent
CROWDS, WALKING, JAMMED = (7, 18, 36, 54, 72, 108, 144, 180, 216, 288), 36, 288  # These count people on the ring.
LONE_STEPS = 400


def spec_for(results: StudyResults, variant: str = "literal") -> ScenarioSpec:
    return results.study.spec(results.case(variant))


def rates_of(spec: ScenarioSpec) -> list[float]:
    return [getattr(spec.parameters, rule) for rule in PUBLISHED_RATES]


def _density(spec: ScenarioSpec, people: int) -> float:
    return round(people / (RING_LENGTH * RING_WIDTH * units(spec)[0] ** 2), 9)


def _diagram(results: StudyResults) -> pd.DataFrame:
    rows = []
    for variant, name in RULES.items():
        spec = spec_for(results, variant)
        scenario, (side, seconds) = walkway(spec), units(spec)
        for people, seed in itertools.product(CROWDS, results.case(variant).seeds):
            speed = ring_run(scenario, people, seed)["forward"].mean() * side / seconds
            rows.append((name, _density(spec, people), seed, speed))
    return pd.DataFrame(rows, columns=["rules", "density", "seed", "speed"])


def _rates(spec: ScenarioSpec, seeds: list[int]) -> pd.DataFrame:
    scenario, (halt, follow, _), rows = walkway(spec), rates_of(spec), []
    for seed in seeds:
        steps = ring_run(scenario, 1, seed, LONE_STEPS)
        follows = steps["chance"].between(halt, halt + follow)
        shares = {"halt": steps["speed"] == 0, "follow": follows, "slow": steps["speed"] == 2}
        rows.append(
            {"seed": seed, "speed": steps["speed"].mean()} | {rule: share.mean() for rule, share in shares.items()}
        )
    return pd.DataFrame(rows)


def _partial_overlaps(steps: pd.DataFrame) -> float:
    """Count the pairs in an average step whose centres are apart, but by less than the square root of three."""
    points = np.column_stack([steps["along"], steps["row"] * 3**0.5 / 2, 10 * steps["step"]])
    tree = cKDTree(points)
    return float(np.diff(tree.count_neighbors(tree, [0.5, 1.7]))[0] / 2 / STEPS)


def _fineness(spec: ScenarioSpec, seeds: list[int]) -> Evidence:
    """Measure the speeds that occur on the paper's lattice, and on a plain hexagonal one."""
    scenario, (side, seconds), rows, speeds = walkway(spec), units(spec), [], []
    for people, seed in itertools.product((WALKING, JAMMED), seeds):
        steps, density = ring_run(scenario, people, seed), _density(spec, people)
        so_far = steps.groupby("person")["collisions"]
        collisions = (so_far.max() - so_far.min()).sum() / len(steps)
        rows.append(("triangular", density, seed, steps["speed"].nunique(), _partial_overlaps(steps), collisions))
        plain = plain_ring_run(people, seed, side, seconds, rates_of(spec))
        rows.append(("plain", density, seed, len(np.unique(plain)), 0, 0))
        for lattice, moved in (("triangular", steps["speed"] * side / seconds), ("plain", pd.Series(plain.ravel()))):
            shares = moved.round(3).value_counts(normalize=True)
            speeds += [(lattice, density, seed, speed, share) for speed, share in shares.items()]
    return {
        "fineness": pd.DataFrame(rows, columns=["lattice", "density", "seed", "levels", "overlaps", "collisions"]),
        "speeds": pd.DataFrame(speeds, columns=["lattice", "density", "seed", "speed", "share"]),
    }


def gather(results: StudyResults) -> Evidence:
    require(results, RULES, model="hex")
    spec, seeds = spec_for(results), results.case("literal").seeds
    return _fineness(spec, seeds) | {
        "example": worked_example(spec),
        "example_slowing": worked_example(spec, slow=PUBLISHED_RATES["slow"]),
        "example_unhalted": worked_example(spec, EXAMPLE.assign(r_25=50.0)),
        "rates": _rates(spec, seeds),
        "diagram": _diagram(results),
        "space_time": ring_run(walkway(spec), 45, seeds[0]),
        "measured": measured_crowds(results),
    }

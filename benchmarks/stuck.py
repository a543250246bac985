"""Check in 10,000 runs with opposite streams that nobody gets stuck, passes a wall, or comes too close.

Any plan files that are named take a fifth of the runs. The rest are on random plans.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pandas as pd

from pedca.research.validation.experiments.floor_plans import SEEDS_PER_PLAN, outcomes, random_floor, streams_across
from pedca.studies.execution.trials import scenario_from

PLANS, FIRST_PLAN = 1000, 10_000  # The rules were worked out on plans with lower numbers.


def trial(number: int, file: Path | None) -> pd.DataFrame:
    data = streams_across(file, number) if file else random_floor(number)
    rows = outcomes(scenario_from(data), range(SEEDS_PER_PLAN))
    return pd.DataFrame(rows).assign(plan=file.name if file else "random", number=number)


if __name__ == "__main__":
    files = [Path(name).resolve() for name in sys.argv[1:]]
    chosen = [files[index // 5 % len(files)] if files and index % 5 == 0 else None for index in range(PLANS)]
    with ProcessPoolExecutor() as pool:
        runs = pd.concat(pool.map(trial, range(FIRST_PLAN, FIRST_PLAN + PLANS), chosen, chunksize=10))
    runs["stuck"] = runs["status"] != "complete"
    totals = {"runs": ("seed", "size")} | {name: (name, "sum") for name in ("stuck", "through_a_wall")}
    totals |= {name: (name, "min") for name in ("least_distance", "least_lasting_distance")}
    faults = runs.query("stuck or through_a_wall or least_lasting_distance < 0.2")
    print(runs.groupby("plan").agg(**totals).to_string(), faults.to_string(), sep="\n")

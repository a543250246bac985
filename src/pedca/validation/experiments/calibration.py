"""Fitting `crowd` to the `fit` rows of a table of measured crowds, with CMA-ES. The `test` rows are never run."""

import json
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from pedca.arrays import Floats
from pedca.errors import problem_at
from pedca.files.atomic import write_text
from pedca.files.digests import file_digest
from pedca.simulation.preparing import Scenario, prepare, retuned
from pedca.simulation.running import run_scenario
from pedca.store.experiments import read_experiments
from pedca.studies.fits import read_calibration
from pedca.studies.replays import replay_changes, replay_spec
from pedca.validation.experiments.scoring import compare, errors, replay_row, run_of

CANDIDATES, FIRST_SPREAD, FINAL_SEEDS = 14, 0.25, 10
# An error of this size counts as 1. Density is there to keep queues from packing tighter than real ones.
SCALES = {"flow": 0.05, "one_way_speed": 0.1, "two_way_speed": 0.15, "density": 0.7, "jammed": 0.01}
NO_RESULT = 100.0


def _errors(
    scenarios: dict[str, Scenario], table: pd.DataFrame, values: dict[str, float], seeds: range
) -> dict[str, float]:
    rows = []
    for label, scenario in scenarios.items():
        trial = retuned(scenario, values)
        rows += [replay_row(label, run_of(label, table)["axis"], run_scenario(trial, seed)) for seed in seeds]
    return errors(compare(pd.DataFrame(rows), table))


def calibrate(path: Path, out: Path) -> None:
    with warnings.catch_warnings(action="ignore"):
        import cma

    settings = read_calibration(path)
    table = read_experiments(Path(settings.measured)).set_index("run")
    scenarios = {
        label: prepare(replay_spec(Path(settings.measured), changes, settings.speed))
        for label, changes in replay_changes(Path(settings.measured)).items()
        if run_of(label, table)["role"] == "fit"
    }
    if not scenarios:
        raise problem_at(settings.measured, None, "has no row with the role fit.")
    low, high = np.array(list(settings.unknowns.values())).T

    def values_at(shares: Floats) -> dict[str, float]:
        return dict(zip(settings.unknowns, (low + np.clip(shares, 0, 1) * (high - low)).round(3).tolist(), strict=True))

    def misfit(shares: Floats, seed: int) -> float:
        found = _errors(scenarios, table, values_at(shares), range(seed, seed + 1))
        return float(np.nan_to_num([(error / SCALES[name]) ** 2 for name, error in found.items()], nan=NO_RESULT).sum())

    options = {"bounds": [0, 1], "popsize": CANDIDATES, "seed": 1, "verbose": -9}
    search = cma.CMAEvolutionStrategy(np.full(len(low), 0.5), FIRST_SPREAD, options)
    means = []
    for generation in range(settings.generations):  # a new seed for each, so that no one crowd is learnt by heart
        candidates = search.ask()
        misfits = [misfit(candidate, settings.first_seed + generation) for candidate in candidates]
        search.tell(candidates, misfits)
        print(generation, f"{np.median(misfits):.2f}", values_at(search.result.xfavorite), flush=True)
        means.append(search.result.xfavorite)
    # The search wanders with each generation's crowd, so its last quarter is averaged.
    values, fresh = values_at(np.mean(means[-len(means) // 4 :], axis=0)), settings.first_seed + settings.generations
    result = {
        "model": {"name": "crowd"} | values,
        "errors_on_fit_rows": _errors(scenarios, table, values, range(fresh, fresh + FINAL_SEEDS)),
        "table_digest": file_digest(Path(settings.measured)),
    }
    write_text(out, json.dumps(result, indent=1) + "\n")

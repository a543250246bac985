"""Fitting the `force` model's unknowns to the hall without belts."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import differential_evolution

from pedca.arrays import Floats
from pedca.files.atomic import write_text
from pedca.simulation.preparing import prepare, retuned
from pedca.simulation.running import run_scenario
from pedca.store.records import Record
from pedca.studies.fits import read_fit

LIMIT, CASUALTIES = 6.0, {100: 28, 150: 71, 200: 122}
TARGETS: dict[str, Any] = {"density": 7.0, "speed": 0.2, "casualties": list(CASUALTIES.values())}
# A miss counts as a share of the whole rise or fall that the paper reports.
SPANS = {"density": 7.0 - 0.67, "speed": 1.41 - 0.2, "casualties": CASUALTIES[200]}
CRUSH = (150, 200)  # the last steps that the paper shows
POPULATION = 6  # for each unknown


def _reached(runs: list[Record]) -> dict[str, Floats]:
    """Means over the runs. A run that locked stays as it ended."""
    density, speed = (
        np.array([np.pad(run.arrays[name][:, 0], (0, CRUSH[1]), "edge")[: CRUSH[1] + 1] for run in runs])
        for name in ("density", "speed")
    )
    return {
        "density": density[:, CRUSH[0] :].mean(),
        "speed": np.nan_to_num(speed[:, CRUSH[0] :]).mean(),
        "casualties": (density > LIMIT + 1e-6).cumsum(axis=1)[:, list(CASUALTIES)].mean(axis=0),
    }


def fit_unknowns(path: Path, out: Path) -> None:
    settings, script = read_fit(path)
    scenario = prepare(script)
    scenario = replace(scenario, stage=replace(scenario.stage, duration=CRUSH[1] * scenario.stage.model.traits.step))

    def measured(values: Floats) -> dict[str, Floats]:
        trial = retuned(scenario, dict(zip(settings.unknowns, values.tolist(), strict=True)))
        return _reached([run_scenario(trial, seed) for seed in settings.seeds])

    def misfit(values: Floats) -> float:
        ours = measured(values)
        return float(sum(np.mean(((ours[name] - TARGETS[name]) / SPANS[name]) ** 2) for name in settings.targets))

    bounds = list(settings.unknowns.values())
    best = differential_evolution(
        misfit, bounds, maxiter=settings.generations, popsize=POPULATION, polish=False, seed=0
    )
    values = best.x.round(4)
    reached = measured(values)
    result = {
        "values": dict(zip(settings.unknowns, values.tolist(), strict=True)),
        "targets": {name: TARGETS[name] for name in settings.targets},
        "reached": {name: reached[name].tolist() for name in settings.targets},
        "seeds": settings.seeds,
        "trials": best.nfev,
    }
    write_text(out, json.dumps(result, indent=1) + "\n")

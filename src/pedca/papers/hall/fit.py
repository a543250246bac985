"""Fitting the `force` model's unknowns to the hall without belts: its final density and speed at the exit."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.optimize import differential_evolution

from pedca.arrays import Floats
from pedca.files.atomic import write_text
from pedca.simulation.preparing import prepare, retuned
from pedca.simulation.running import run_scenario
from pedca.studies.fits import read_fit

TARGETS = {"density": 7.0, "speed": 0.2}
SPANS = (7.0 - 0.67, 1.41 - 0.2)  # a miss counts as a share of the whole rise or fall that the paper reports
CRUSH = (150, 200)  # the last steps that the paper shows
POPULATION = 6  # for each unknown


def fit_unknowns(path: Path, out: Path) -> None:
    settings, script = read_fit(path)
    scenario = prepare(script)
    scenario = replace(scenario, stage=replace(scenario.stage, duration=CRUSH[1] * scenario.stage.model.traits.step))

    def measured(values: Floats) -> Floats:
        trial = retuned(scenario, dict(zip(settings.unknowns, values.tolist(), strict=True)))
        runs = [run_scenario(trial, seed).arrays for seed in settings.seeds]
        return np.array([np.nan_to_num([run[name][CRUSH[0] :, 0] for run in runs]).mean() for name in TARGETS])

    def misfit(values: Floats) -> float:
        return float((((measured(values) - list(TARGETS.values())) / SPANS) ** 2).sum())

    bounds = list(settings.unknowns.values())
    best = differential_evolution(
        misfit, bounds, maxiter=settings.generations, popsize=POPULATION, polish=False, seed=0
    )
    values = best.x.round(4)
    result = {
        "values": dict(zip(settings.unknowns, values.tolist(), strict=True)),
        "targets": TARGETS,
        "reached": dict(zip(TARGETS, measured(values).tolist(), strict=True)),
        "seeds": settings.seeds,
        "trials": best.nfev,
    }
    write_text(out, json.dumps(result, indent=1) + "\n")

"""Compare designs of `crowd` by two-fold cross-validation on the fit rows. It takes about 15 minutes on two cores."""

import contextlib
import io
from pathlib import Path

import pandas as pd

from pedca.research.validation.experiments.calibration import MeasuredRuns
from pedca.research.validation.experiments.scoring import errors
from pedca.research.validation.experiments.search import Bounds, Values, best_values
from pedca.studies.fits import read_calibration

GENERATIONS, SCORED_SEEDS = 10, range(3000, 3006)
NO_HURRY = {"hurry": 0.0, "wide_hurry": 0.0, "reach": 1.0}
# Each design is defined by the parameters that it switches off.
DESIGNS: dict[str, Values] = {
    "no openings": NO_HURRY,
    "no density limit": {"densest": 20.0, "openness": 20.0},
    "whole": {},
}


def held_out(fitted: MeasuredRuns, scored: MeasuredRuns, unknowns: Bounds, off: Values) -> pd.DataFrame:
    free = {name: bounds for name, bounds in unknowns.items() if name not in off}
    with contextlib.redirect_stdout(io.StringIO()):
        values = best_values(lambda values, seed: fitted.residuals(values | off, seed), free, GENERATIONS, 1000)
    return scored.compared(values | off, SCORED_SEEDS)


if __name__ == "__main__":
    settings = read_calibration(Path("config/calibration.yaml"))
    runs = MeasuredRuns(settings).table.query("role == 'fit'").sort_values(["kind", "width", "density"]).index
    one, other = (MeasuredRuns(settings, runs[fold::2]) for fold in (0, 1))
    for name, off in DESIGNS.items():
        compared = pd.concat(held_out(*folds, settings.unknowns, off) for folds in ((one, other), (other, one)))
        print(name, {key: round(error, 3) for key, error in errors(compared).items()}, flush=True)

"""What the hall and the underpass share: measures of a crush, and how far they move with the unknowns."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from pedca.arrays import Floats
from pedca.simulation.preparing import Scenario, retuned
from pedca.simulation.running import run_scenario
from pedca.store.records import Record
from pedca.studies.results import StudyResults
from pedca.studies.simulate import prepare_case

SECTORS, PACKED_WITHIN, PACKED_NEIGHBOURS, FEWEST_IN_SECTOR = 5, 0.75, 7, 3  # 7 within 0.75 m is 4 per m²
ROUND_ENOUGH = 0.5
UNKNOWNS = ("baseline", "repulsion", "range", "friction", "following", "radius")
SENSITIVITY_SEEDS = 5
Measure = Callable[[Record], dict[str, float]]


def positions(record: Record, step: int) -> Floats:
    """By person; NaN for those not on the site."""
    snapshot = np.abs(record.arrays["snapshot"] - step * record.summary["step_seconds"]).argmin()
    return np.column_stack([record.arrays["snapshot_x"][snapshot], record.arrays["snapshot_y"][snapshot]])


def roundness(points: Floats, door: tuple[float, float], facing: tuple[float, float]) -> float:
    """The packed crowd's least depth over its greatest, in five sectors round a door: 1 for an arch, 0 for a file."""
    points = points[np.isfinite(points[:, 0])] - door
    packed = points[cKDTree(points).query_ball_point(points, PACKED_WITHIN, return_length=True) > PACKED_NEIGHBOURS]
    ahead, aside = packed @ facing, packed @ (-facing[1], facing[0])
    sector = np.floor((np.arctan2(aside, ahead) / np.pi + 0.5) * SECTORS)
    by_sector = [np.hypot(ahead, aside)[sector == each] for each in range(SECTORS)]
    depths = [np.quantile(radii, 0.9) if len(radii) >= FEWEST_IN_SECTOR else 0.0 for radii in by_sector]
    return float(min(depths) / max(depths)) if max(depths) else 0.0


def over_steps(record: Record, name: str, first: int, last: int) -> float:
    """The measured area's mean. It is empty, and nothing moves in it, once the run is over."""
    values = np.pad(record.arrays[name][:, 0], (0, last + 1), constant_values=0 if name == "density" else np.nan)
    if record.summary["status"] == "gridlock":
        values[record.summary["steps"] :] = record.arrays[name][-1, 0]
    return float(pd.Series(values[first : last + 1]).mean())


def exposure(record: Record, limit: float, steps: tuple[int, ...]) -> dict[str, float]:
    """By each step: how many steps were above the limit, and how many people were there in one of them."""
    above, first = record.arrays["density"][:, 0] > limit + 1e-6, record.arrays["exposure_time"][0]
    seconds = record.summary["step_seconds"]
    return {f"steps_above_{step}": float(above[: step + 1].sum()) for step in steps} | {
        f"exposed_{step}": float((first <= (step + 0.5) * seconds).sum()) for step in steps
    }


def measure_runs(results: StudyResults, measure: Measure) -> pd.DataFrame:
    rows = [
        {"variant": case.variant, "model": results.provenance[case.index]["model"], "seed": record.summary["seed"]}
        | measure(record)
        for case in results.study.cases
        for record in results.records(case)
    ]
    return pd.DataFrame(rows)


def _other_unknowns(scenario: Scenario) -> dict[str, dict[str, float]]:
    fitted = scenario.stage.model.parameters.model_dump()
    moved = {name: (fitted[name] / 2, fitted[name] * 2) for name in UNKNOWNS}
    moved["baseline"] = (max(fitted["baseline"] - 0.5, -0.9), fitted["baseline"] + 0.5)
    moved["radius"] = (fitted["radius"] * 0.8, fitted["radius"] * 1.2)
    return {"as fitted": {}} | {
        f"{name} {value:.2g}": {name: value} for name, values in moved.items() for value in values
    }


def sensitivity(results: StudyResults, measure: Measure) -> pd.DataFrame:
    """The open and belted runs again, with each unknown moved down and up."""
    rows = []
    for variant in ("open", "belts"):
        case = results.case(variant)
        scenario = prepare_case(results.layout, case)
        for label, values in _other_unknowns(scenario).items():
            changed = retuned(scenario, values)
            rows += [
                {"unknowns": label, "variant": variant, "seed": seed} | measure(run_scenario(changed, seed))
                for seed in case.seeds[:SENSITIVITY_SEEDS]
            ]
    return pd.DataFrame(rows)


def of_variant(runs: pd.DataFrame, variant: str) -> pd.DataFrame:
    return runs[runs["variant"] == variant].set_index([name for name in ("unknowns", "seed") if name in runs])


def belts_effect(runs: pd.DataFrame, quantity: str, variant: str = "belts", baseline: str = "open") -> pd.Series:
    """With belts less without, seed by seed."""
    with_belts = of_variant(runs, variant)[quantity]
    return with_belts - of_variant(runs, baseline)[quantity].loc[with_belts.index]

"""Fit the paces of `crowd`. Each begins from the one before: `laboratory`, `drill`, `design`.

The `laboratory` pace is fitted to the `fit` rows of a table of measured crowds. Its `test` rows are never run.
"""

import json
import warnings
from collections.abc import Collection
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from pedca.devices.rules import SHARE_OF_DESIGN_FLOW
from pedca.errors import problem_at
from pedca.files.atomic import write_text
from pedca.files.digests import file_digest
from pedca.models.crowd.parameters import RETIRED, retirement_of
from pedca.research.validation.experiments import buildings
from pedca.research.validation.experiments.behaviour import behaviour_residuals, beyond
from pedca.research.validation.experiments.further import FurtherRuns
from pedca.research.validation.experiments.scoring import compare, errors, replay_row, run_of
from pedca.research.validation.experiments.search import Bounds, Residuals, Values, best_values
from pedca.scenario.preparing import prepare, retuned
from pedca.simulation.running import run_scenario
from pedca.site.lattice.passages import design_flow
from pedca.store.experiments import SWEPT, read_experiments
from pedca.studies.design.measured_crowds import replay_changes, replay_spec
from pedca.studies.design.schema import CalibrationSettings
from pedca.studies.execution.trials import run_with_tracks
from pedca.studies.fits import read_calibration

FINAL_SEEDS = 10
# An error of this size counts as 1. Density is there to keep queues from packing tighter than real ones.
SCALES = {"one_way_speed": 0.08, "two_way_speed": 0.1, "turn_speed": 0.1, "density": 0.7, "jammed": 0.02}
FLOW_TOO_HIGH, FLOW_TOO_LOW = 0.025, 0.03  # These are shares. An optimistic flow is the worse error.
FURTHER_SCALES = {"flow": 0.07, "front_density": 0.12}  # These are shares.
SWAYING_RUN, SWAY = "uo-145-180-180", 0.15  # That run's tracks have this root mean square speed sideways, in m/s.
FLOWS_FREELY = 1.2  # Below this density in people/m², a run's inflow was its flow, so no other inflow is tried.
# The validation study scores other doors and towers than these.
DRILL_DOORS = (
    (0.75, 0.0, 0.0),
    (0.76, 1.0, 50.0),
    (0.76, 0.3, 45.0),
    (0.95, 0.0, 35.0),
    (1.15, 1.0, 0.0),
    (1.9, 0.0, 10.0),
    (1.9, 0.8, 40.0),
)
DRILL_TOWERS = ((13, 1.1, 50), (13, 1.45, 50), (13, 1.8, 50))
# Pauls' flow grows with the crowd, and ours does not. This share of his time at 13 storeys suits 8 to 20 best.
PAULS_SHARE = 0.98
DRILL_EXITS = (0.85, 1.05)
EXIT_FLOW = 1.24  # This mean specific flow keeps every seed under IMO's limit.
DESIGN_DOORS, DESIGN_TOWERS = ((1.3, 1.0, 10.0), (2.9, 1.0, 40.0)), ((4, 2.4, 100),)


class MeasuredRuns:
    """This replays the `fit` rows of the table, or those of them that `runs` names."""

    def __init__(self, settings: CalibrationSettings, runs: Collection[str] | None = None) -> None:
        path, self.scenarios = Path(settings.measured), {}
        self.table = read_experiments(path).set_index("run")
        for label, changes in replay_changes(path).items():
            row = run_of(label, self.table)
            is_needed = row["kind"] not in SWEPT or row["density"] > FLOWS_FREELY or label.endswith("@1")
            if row["role"] == "fit" and is_needed and (runs is None or row.name in runs):
                self.scenarios[label] = prepare(replay_spec(path, changes, settings.speed))
        if not self.scenarios:
            raise problem_at(path, None, "has no row with the role fit.")

    def compared(self, values: Values, seeds: range) -> pd.DataFrame:
        rows = []
        for label, scenario in self.scenarios.items():
            trial, axis = retuned(scenario, values), run_of(label, self.table)["axis"]
            rows += [replay_row(label, axis, run_scenario(trial, seed)) for seed in seeds]
        return compare(pd.DataFrame(rows), self.table)

    def residuals(self, values: Values, seed: int) -> list[float]:
        compared = self.compared(values, range(seed, seed + 1))
        over = (compared["our_flow"] / compared["flow"] - 1)[~compared["kind"].isin(SWEPT)]
        flows = over / np.where(over > 0, FLOW_TOO_HIGH, FLOW_TOO_LOW) / np.sqrt(len(over))
        return [*flows, *(error / SCALES[name] for name, error in errors(compared).items() if name in SCALES)]


def sway(runs: MeasuredRuns, values: Values, seed: int) -> float:
    """Return the sideways speed in the box of `SWAYING_RUN`, whose corridor lies along y."""
    record, tracks = run_with_tracks(retuned(runs.scenarios[SWAYING_RUN], values), seed)
    _, south, _, north = shapely.from_wkt(runs.table["measure"][SWAYING_RUN]).bounds
    sideways = tracks.groupby("person")["x"].diff()[tracks["y"].between(south, north)] / record.summary["step_seconds"]
    return float(np.sqrt((sideways**2).mean()))


def laboratory_residuals(settings: CalibrationSettings, measured: MeasuredRuns) -> Residuals:
    """Return the residuals of the measured runs. With `behaviour`, add the further runs and the limits on behaviour."""
    if not settings.behaviour:
        return measured.residuals
    further, behaviour = FurtherRuns(Path(settings.measured), ["fit"]), behaviour_residuals("laboratory")

    def residuals(values: Values, seed: int) -> list[float]:
        terms, compared = measured.residuals(values, seed) + behaviour(values, seed), further.compared(values, [seed])
        # A calm crowd cannot pack as the measured ones did before the gate.
        compared = compared.query("quantity == 'flow' or series == 'entrance, eager'")
        for quantity, scale in FURTHER_SCALES.items():
            rows = compared[compared["quantity"] == quantity]
            terms += list((rows["ours"] / rows["measured"] - 1) / scale / np.sqrt(len(rows)))
        return terms + ([beyond(sway(measured, values, seed), SWAY, 0.15)] if SWAYING_RUN in measured.scenarios else [])

    return residuals


def drill_residuals(start: Values, with_behaviour: bool) -> Residuals:
    """Return the residuals from the middle of the band for doors, Pauls' time, an even merge and NIST's speed."""
    doors = [(door[0], buildings.door_scenario(*door)) for door in DRILL_DOORS]
    exits = [(1.0, buildings.imo_scenario()), *((width, buildings.exit_scenario(width)) for width in DRILL_EXITS)]
    behaviour = behaviour_residuals("drill") if with_behaviour else None
    towers = {tower: buildings.tower_scenario(*tower) for tower in DRILL_TOWERS}

    def residuals(values: Values, seed: int) -> list[float]:
        flows = [buildings.door_flows(retuned(door, start | values), [seed])[0] / width for width, door in doors]
        terms = [(flow - np.mean(buildings.DRILL_BAND)) / 0.07 for flow in flows]
        flows = [buildings.door_flows(retuned(door, start | values), [seed])[0] / width for width, door in exits]
        terms += [beyond(flow, EXIT_FLOW, 0.03) for flow in flows]
        terms += behaviour(start | values, seed) if behaviour else []
        for tower, scenario in towers.items():
            row = buildings.tower_row(tower, run_scenario(retuned(scenario, start | values), seed))
            terms += [(row["time"] / row["pauls_time"] - PAULS_SHARE) / 0.02, (row["floor_share"] - 0.5) / 0.06]
            terms += [(row["speed"] - np.mean(buildings.NIST_SPEEDS)) / 0.08]
        return terms

    return residuals


def design_residuals(start: Values) -> Residuals:
    """People must walk briskly enough to use what the caps allow, and otherwise as in a drill."""
    cases = [(buildings.door_scenario(*door, 250, "design"), design_flow(door[0], False)) for door in DESIGN_DOORS]
    cases += [(buildings.tower_scenario(*tower, "design"), design_flow(tower[1], True)) for tower in DESIGN_TOWERS]

    def residuals(values: Values, seed: int) -> list[float]:
        shares = [buildings.door_flows(retuned(case, start | values), [seed])[0] / flow for case, flow in cases]
        changes = [3 * (value - start[name]) for name, value in values.items() if name in start]
        return [float(share - SHARE_OF_DESIGN_FLOW) / 0.01 for share in shares] + changes

    return residuals


def _fitted(residuals: Residuals, unknowns: Bounds, generations: int, first_seed: int) -> Values:
    for name in sorted(unknowns.keys() & RETIRED):
        warnings.warn(retirement_of(name), stacklevel=2)
    kept = {name: bounds for name, bounds in unknowns.items() if name not in RETIRED}
    return best_values(residuals, kept, generations, first_seed) if kept else {}


def calibrate(path: Path, out: Path) -> None:
    settings = read_calibration(path)
    measured, fresh = MeasuredRuns(settings), settings.first_seed + settings.generations
    values = _fitted(
        laboratory_residuals(settings, measured), settings.unknowns, settings.generations, settings.first_seed
    )
    result: dict[str, Any] = {
        "model": {"name": "crowd", "pace": "laboratory"} | values,
        "errors_on_fit_rows": errors(measured.compared(values, range(fresh, fresh + FINAL_SEEDS))),
        "table_digest": file_digest(Path(settings.measured)),
    }
    of_drill = partial(drill_residuals, with_behaviour=settings.behaviour)
    for pace, search, residuals in (("drill", settings.drill, of_drill), ("design", settings.design, design_residuals)):
        if search:
            values = values | _fitted(residuals(values), search.unknowns, search.generations, settings.first_seed)
            result[pace] = {"name": "crowd", "pace": pace} | values
    write_text(out, json.dumps(result, indent=1) + "\n")

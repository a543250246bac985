"""`pedca measure`, which applies a scenario's measures to a recorded crowd."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from pedca import limits
from pedca.cli.loading import check_choice, protect_inputs, read_spec, warn
from pedca.cli.printing import print_rows
from pedca.errors import problem_at
from pedca.files.digests import file_digest
from pedca.measures import areas, lines
from pedca.measures.recorded import measure_recording
from pedca.measures.registry import Record
from pedca.quantities import METRES_PER_UNIT
from pedca.scenario.preparing import prepare
from pedca.simulation.provenance import provenance
from pedca.site.shapes import Shape
from pedca.store.netcdf import write_dataset
from pedca.store.runs import run_dataset
from pedca.store.trajectories import read_trajectories

FASTEST_WALKING = 10.0  # This limits the median speed, in m/s.


def _in_metres(rows: pd.DataFrame, unit: str | None, frame_rate: float, free: Shape, path: Path) -> pd.DataFrame:
    """Convert the rows to metres. A unit that makes nonsense of them is refused, as it would give wrong numbers."""
    check_choice("--unit", unit, METRES_PER_UNIT)
    rows = rows.assign(**{axis: rows[axis] * METRES_PER_UNIT[unit or "m"] for axis in "xyz"})
    moves = rows.groupby("id").diff()
    speed = (np.hypot(moves["x"], moves["y"]) / moves["frame"] * frame_rate).median()
    inside = shapely.intersects_xy(free, rows["x"], rows["y"]).mean()
    if speed > FASTEST_WALKING or inside < 0.1:
        cause = f"{inside:.0%} of its positions lie on the site, and people walk at {speed:.3g} m/s."
        advice = "Check --unit (m or cm) and --fps, and that it shares the site's coordinates."
        raise problem_at(path, None, f"read in {unit or 'm'}, {cause} {advice}")
    if inside < 0.95:
        warn(f"{path}: {1 - inside:.0%} of the positions lie outside the walkable area.")
    return rows


def measure_command(
    path: Path, scenario_path: Path, fps: float | None, unit: str | None, out: Path | None, as_json: bool
) -> None:
    protect_inputs(out, [path, scenario_path])
    scenario = prepare(read_spec(scenario_path, []).with_settings(groups=[], gates=[]))
    recording = read_trajectories(path, with_heights=scenario.plan.has_floors)
    for flag, value, stated in (("--fps", fps, recording.frame_rate), ("--unit", unit, recording.unit)):
        if value and stated and value != stated:
            warn(f"{path}: the header says {stated}, and {flag} {value} overrides it.")
    if not (frame_rate := fps or recording.frame_rate) or not 1e-3 <= frame_rate <= 1000:
        raise problem_at(path, None, "does not state a frame rate from 0.001 to 1000. Give it with --fps.")
    rows = _in_metres(recording.rows, unit or recording.unit, frame_rate, scenario.plan.free, path)
    first = int(rows["frame"].min())
    stride = int(np.gcd.reduce(rows["frame"] - first)) or 1  # A file may keep only every nth frame.
    if (rows["frame"].max() - first) // stride > limits.STEPS:
        raise problem_at(path, None, f"spans more than {limits.STEPS:,} frames, which is the limit.")
    ids, person = np.unique(rows["id"], return_inverse=True)
    counted = rows.assign(person=person, frame=(rows["frame"] - first) // stride)
    arrays = measure_recording(scenario.setup.measures, scenario.setup.model.lattice, counted, stride / frame_rate)
    arrays["person"] = ids
    for name in {"time", "start_time", "exit_time", "crossing_time", "exposure_time"} & set(arrays):
        arrays[name] = arrays[name] + first / frame_rate
    arrays["clear_time"] = arrays["clear_time"] + (arrays["clear_time"] > 0) * np.float32(first / frame_rate)
    if out is not None:
        made_from = provenance(scenario) | {"model": "recorded", "frame_rate": frame_rate, "step": stride / frame_rate}
        made_from["input_digests"] = json.dumps(scenario.digests | {"trajectories": file_digest(path)})
        write_dataset(run_dataset(Record({"people": len(ids)}, arrays), made_from), out)
    digest = lines.MEASURE.summary(arrays) | areas.MEASURE.summary(arrays)
    if as_json:
        print(json.dumps({"people": len(ids), "frame_rate": frame_rate} | digest))
    else:
        span = f"{arrays['time'][0]:,.1f} to {arrays['time'][-1]:,.1f} s"
        measured = [*lines.MEASURE.rows(arrays), *areas.MEASURE.rows(arrays)]
        print_rows([("people", f"{len(ids):,}"), ("time", span), *measured])
    if not digest["lines"] and not digest["areas"]:
        warn(f"{scenario_path}: there are no measure.lines or measure.areas, so only maps were measured.")

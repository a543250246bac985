"""`pedca run`."""

import json
import math
from contextlib import ExitStack
from pathlib import Path

from pedca.cli.loading import protect_inputs, read_spec, warn
from pedca.cli.printing import gate_rows, measure_rows, print_rows, progress_bar, showing_compiling
from pedca.measures.findings import (
    bottlenecks_in,
    crushes_in,
    ending_warnings,
    greatest_load_in,
    name_of,
    place_of,
    warnings_in,
)
from pedca.measures.gates import gates_in
from pedca.measures.summary import summarise_measures
from pedca.models.crowd.paces import PACE_MEANINGS
from pedca.models.crowd.parameters import Parameters
from pedca.scenario.preparing import prepare
from pedca.simulation.describing import provenance
from pedca.simulation.running import Listener, frame_steps, run_scenario
from pedca.store.records import Record

SUMMARY_KEYS = ("status", "people", "arrived", "egress_time", "steps", "person_steps", "person_seconds")
BOTTLENECKS_SHOWN = 3


def _print_summary(record: Record, pace: str | None) -> None:
    summary = record.summary
    egress = summary["egress_time"]
    rows = [
        ("status", summary["status"]),
        ("arrived", f"{summary['arrived']:,} of {summary['people']:,}"),
        ("egress time", "none" if math.isnan(egress) else f"{egress:,.1f} s ({egress / 60:,.1f} min)"),
    ]
    rows += [("pace", f"{pace}: {PACE_MEANINGS[pace]}")] if pace else []
    rows += measure_rows(summarise_measures(record.arrays))
    for found in bottlenecks_in(record.arrays)[:BOTTLENECKS_SHOWN]:
        flows = f"{found['flow']:.2f} a second; the design flow is {found['design_flow']:.2f}"
        rows.append(("bottleneck", f"{name_of(found)}: {found['people']:,} people, at {flows}"))
    for found in greatest_load_in(record.arrays):
        rows.append(("greatest load", f"the full push of {found['load']:.1f} people, at {place_of(found)}"))
    rows += gate_rows(gates_in(record.arrays))
    print_rows(
        [*rows, ("stepping", f"{summary['person_steps']:,} person-steps in {summary['simulate_seconds']:.2f} s")]
    )
    print(f"This is one draw (seed {summary['seed']}). A study gives the spread over many.")


def run_command(
    path: Path, seed: int, overrides: list[str], out: Path | None, trajectories: bool, as_json: bool, threads: int
) -> None:
    with progress_bar() as show, showing_compiling(show):
        scenario = prepare(read_spec(path, overrides))
    protect_inputs(out, [path, *scenario.spec.files().values()])
    for warning in scenario.warnings:
        warn(warning)
    if trajectories and out is None:
        warn("--trajectories has no effect without --out.")
    with ExitStack() as stack:
        writer = None
        if out is not None:
            from pedca.store.runs import run_dataset, writing_run

            writer = stack.enter_context(writing_run(out))
        with progress_bar() as show, showing_compiling(show):

            def progress(time: float, arrived: int) -> None:
                show(f"{time:,.0f} s", arrived, scenario.spec.people)

            tracks = writer.add_tracks if writer and trajectories else None
            record = run_scenario(scenario, seed, Listener(tracks, frame_steps(scenario), progress), threads)
        if writer:
            writer.finish(run_dataset(record, provenance(scenario)))
    summary, warnings = record.summary, warnings_in(record.arrays) + ending_warnings(record.summary)
    if as_json:
        shown = {key: summary[key] for key in (*SUMMARY_KEYS, "simulate_seconds", "seed")}
        shown |= summarise_measures(record.arrays)
        shown |= {"crushes": crushes_in(record.arrays)}
        shown |= {"bottlenecks": bottlenecks_in(record.arrays) if "bottleneck_x" in record.arrays else None}
        shown |= {"gates": gates} if (gates := gates_in(record.arrays)) else {}
        shown |= {"greatest_load": loads[0]} if (loads := greatest_load_in(record.arrays)) else {}
        shown |= {"warnings": json.loads(provenance(scenario)["warnings"]) + warnings}
        print(json.dumps(shown | ({} if summary["status"] == "complete" else {"egress_time": None})))
    else:
        _print_summary(
            record, scenario.spec.parameters.pace if isinstance(scenario.spec.parameters, Parameters) else None
        )
    for warning in warnings:
        warn(warning)

"""`pedca run`, which runs a scenario once."""

import json
from contextlib import ExitStack
from itertools import chain
from pathlib import Path

from pedca.cli.loading import protect_inputs, read_spec, warn
from pedca.cli.printing import print_rows, progress_bar, showing_compiling
from pedca.measures.egress import ending_warnings
from pedca.measures.registry import MEASURES, Record, warnings_in
from pedca.models.crowd.paces import PACE_MEANINGS
from pedca.scenario.fires import fire_inputs
from pedca.scenario.preparing import prepare
from pedca.simulation.provenance import provenance
from pedca.simulation.running import Listener, frame_steps, run_scenario


def _print_summary(record: Record, pace: str | None) -> None:
    summary = record.summary
    ending, *others = (measure.rows(summary | record.arrays) for measure in MEASURES)
    rows = [*ending, *([("pace", f"{pace}: {PACE_MEANINGS[pace]}")] if pace else []), *chain(*others)]
    rows.append(("stepping", f"{summary['person_steps']:,} person-steps in {summary['simulate_seconds']:.2f} s"))
    print_rows(rows)
    print(f"This is one draw (seed {summary['seed']}). A study gives the spread over many.")


def run_command(
    path: Path, seed: int, overrides: list[str], out: Path | None, trajectories: bool, as_json: bool, threads: int
) -> None:
    with progress_bar() as show, showing_compiling(show):
        scenario = prepare(read_spec(path, overrides))
    protect_inputs(out, [path, *scenario.spec.files().values(), *fire_inputs(scenario.spec)])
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
        shown = dict(chain(*(measure.summary(summary | record.arrays).items() for measure in MEASURES)))
        shown |= {key: summary[key] for key in ("simulate_seconds", "seed")}
        print(json.dumps(shown | {"warnings": json.loads(provenance(scenario)["warnings"]) + warnings}))
    else:
        _print_summary(record, scenario.spec.parameters.attributes().get("pace"))
    for text in warnings:
        warn(text)

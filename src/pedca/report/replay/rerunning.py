"""Make the replay of a run that kept no trajectories."""

from collections.abc import Callable
from dataclasses import replace

from pedca.measures.registry import Record
from pedca.report.replay.frames import MOST_SAMPLES, Replay, Thinner, Thinning, thinning_for
from pedca.scenario.preparing import Scenario
from pedca.simulation.provenance import provenance
from pedca.simulation.running import Listener, frame_steps, run_scenario
from pedca.store.runs import run_dataset


def replay_by_running_again(
    title: str,
    scenario: Scenario,
    known: Record,
    most_samples: int = MOST_SAMPLES,
    progress: Callable[[float, int], None] | None = None,
) -> Replay:
    """Run the seed of the `known` run again. That run's size decides how far the trajectories are thinned."""
    step = known.summary["step_seconds"]
    thinning = thinning_for(known.arrays["on_site"], step, step, most_samples)
    thinning = replace(thinning, frames=max(thinning.frames, frame_steps(scenario)))
    thinner = Thinner(Thinning(1, thinning.people))
    record = run_scenario(scenario, known.summary["seed"], Listener(thinner.add, thinning.frames, progress))
    run = run_dataset(record, provenance(scenario) | {"frame_rate": 1 / step})
    return Replay(title, run, thinning, thinner.samples())

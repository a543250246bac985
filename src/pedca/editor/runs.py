"""The background runs of the design on the page, and of the design before it."""

import threading
import traceback
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from pedca.editor.checking import Checked
from pedca.editor.fire_summary import SeedInFire, seed_in_fire
from pedca.errors import InputError
from pedca.measures import crushes, fire, queuing
from pedca.measures.bottlenecks import bottlenecks_in
from pedca.measures.registry import MEASURES, Record
from pedca.report.replay.page import replay_for_page
from pedca.report.replay.rerunning import replay_by_running_again
from pedca.scenario.preparing import Scenario
from pedca.simulation.provenance import provenance
from pedca.simulation.running import Listener, run_scenario

MOST_SAMPLES = 1_000_000  # The page must load the whole replay at once.


class CancelledError(Exception):
    pass


@dataclass(frozen=True)
class SeedResult:
    status: str
    egress_time: float
    crushes: list[dict[str, Any]]
    bottlenecks: list[dict[str, Any]]
    warnings: list[str]
    fire: SeedInFire | None = None


def _result_of(record: Record) -> SeedResult:
    queues = bottlenecks_in(record.arrays, ("waiting",))
    warnings = [  # The summary sums up the crushes and the fire itself, and warns of a long queue once for all seeds.
        queuing.LONG_QUEUE if measure is queuing.MEASURE else warning
        for measure in MEASURES
        if measure is not crushes.MEASURE and measure is not fire.MEASURE
        for warning in measure.warnings(record.arrays)
    ]
    status, egress_time = record.summary["status"], record.summary["egress_time"]
    return SeedResult(status, egress_time, crushes.crushes_in(record.arrays), queues, warnings, seed_in_fire(record))


@dataclass
class DesignRuns:
    number: int
    text: str
    seeds: int
    design: str = ""
    """This is the scenario as it is understood, so that a new comment does not make a new design."""
    stamp: str = ""
    """This is the stamp of the files that the scenario names, as they were for these runs."""
    people: int = 0
    made_from: dict[str, Any] = field(default_factory=dict)
    fire_cautions: list[str] = field(default_factory=list)
    results: list[SeedResult] = field(default_factory=list)
    replay: dict[str, Any] | None = None
    """The replay shows seed 0."""
    state: str = "running"
    """The other states are `done`, `cancelled` and `failed`."""
    failure: str = ""

    @property
    def times(self) -> list[float]:
        return [result.egress_time for result in self.results]

    def _stop_if_cancelled(self, *progress: float) -> None:
        if self.state == "cancelled":
            raise CancelledError

    def _run_seed(self, scenario: Scenario, seed: int) -> Record:
        record = run_scenario(scenario, seed, Listener(progress=self._stop_if_cancelled))
        self.results.append(_result_of(record))
        return record

    def run(self, scenario: Scenario) -> None:
        self.made_from, self.people = provenance(scenario), scenario.spec.people
        self.fire_cautions = [each.cause for each in scenario.warnings if each.place.key[:1] == ("fire",)]
        if (first := self._run_seed(scenario, 0)).summary["person_steps"]:
            replay = replay_by_running_again("", scenario, first, MOST_SAMPLES, self._stop_if_cancelled)
            self.replay = replay_for_page(replay)
        for seed in range(1, self.seeds):
            self._run_seed(scenario, seed)


class BackgroundRuns:
    def __init__(self) -> None:
        self.current: DesignRuns | None = None
        self.previous: DesignRuns | None = None
        self._last_with_results: DesignRuns | None = None
        self._one_at_a_time = threading.Lock()  # Designs can share a model, which is not safe for two threads.

    def cancel(self) -> None:
        if self.current and self.current.state == "running":
            self.current.state = "cancelled"

    def _work(self, runs: DesignRuns, check: Callable[[], Checked]) -> None:
        try:
            checked = check()
            if checked.scenario is None:
                raise InputError(min(checked.errors or checked.warnings, key=lambda problem: bool(problem.place.key)))
            runs.design, runs.stamp = checked.scenario.spec.resolved() + checked.stamp, checked.stamp
            with self._one_at_a_time:
                if (last := self._last_with_results) and last.results and last.design != runs.design:
                    self.previous, last.replay = last, None
                self._last_with_results = runs
                runs.run(checked.scenario)
            runs.state = "done"
        except CancelledError:
            pass
        except InputError as error:
            runs.state, runs.failure = "failed", str(error)
        except Exception as error:
            traceback.print_exc()
            runs.state, runs.failure = "failed", f"The run failed: {error!r}. The terminal has the details."

    def start(self, text: str, seeds: int, check: Callable[[], Checked]) -> None:
        self.cancel()
        self.current = DesignRuns((self.current.number if self.current else 0) + 1, text, seeds)
        threading.Thread(target=self._work, args=(self.current, check), daemon=True).start()

"""Run a search's candidate designs in several processes. The order and number of processes change no result."""

import json
import math
import multiprocessing
import os
import threading
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import repeat
from pathlib import Path
from typing import Any

from shapely.errors import ShapelyError

from pedca.errors import InputError, Problem
from pedca.scenario.preparing import Scenario
from pedca.simulation.running import run_scenario
from pedca.studies.design.study import Study
from pedca.studies.execution.layout import Layout
from pedca.studies.execution.simulate import Preparer, labels_of, runs_digest, spec_of
from pedca.studies.questions.journal import Journal
from pedca.studies.questions.outcomes import UNBUILT, Run, RunOutcome, fault_of
from pedca.studies.questions.question import Design, Question, question_for
from pedca.studies.statistics.targets import values_by_target

# These seeds are far from those that users list, so a study's own are fresh. Each search has its own span of them.
FIRST_SEED, SEEDS_PER_SEARCH = 2**62, 2**42
TASKS_PER_PROCESS = 4  # Small tasks leave no process idle for long.
Entry = dict[str, Any]


@dataclass(frozen=True)
class SearchJob:
    """This holds everything that another process needs to take part in a search."""

    study: Path
    results: Path
    batch: str
    digest: str


def _key(question: Question, run: Run) -> str:
    return json.dumps([[change[:2] for change in question.changes(run[0])], question.settings.seed, run[1]])


class Worker:
    def __init__(self, job: SearchJob) -> None:
        layout = Layout(Study(job.study), job.results)
        (self.case,) = layout.study.batch(job.batch).cases
        self.question, self.preparer = question_for(layout.study, self.case), Preparer(layout)
        self.journal = Journal(layout.batch(job.batch).with_suffix(""), job.digest)
        self.scenario_of = lru_cache(maxsize=1)(self._scenario_of)

    def _scenario_of(self, design: Design) -> Scenario | InputError:
        try:
            return self.preparer.with_design(self.case, self.question.changes(design))
        except InputError as error:
            return error
        except ShapelyError as error:
            return InputError(str(error))

    def check_targets(self, scenario: Scenario) -> None:
        for target in self.question.targets:
            target.check_label(labels_of(scenario))

    def _entry(self, design: Design, number: int) -> Entry:
        if isinstance(scenario := self.scenario_of(design), InputError):
            return {"status": UNBUILT, "problems": scenario.problems}
        try:
            self.check_targets(scenario)
            record = run_scenario(scenario, FIRST_SEED + self.question.settings.seed * SEEDS_PER_SEARCH + number)
        except InputError as error:
            return {"status": UNBUILT, "problems": error.problems}
        return {"status": record.summary["status"], "values": values_by_target(record)}

    def run(self, runs: list[Run]) -> list[Entry]:
        entries = []
        for run in runs:
            entries.append(self._entry(*run))
            # Refusals are not kept, since their cause may be this machine's memory or the study's target.
            if entries[-1]["status"] != UNBUILT:
                self.journal.add(_key(self.question, run), entries[-1])
        return entries


_worker = cache(Worker)  # Each process builds its worker once.


def _run(job: SearchJob, runs: list[Run]) -> list[Entry]:
    return _worker(job).run(runs)


def _end_with_parent() -> None:
    """End this process with its parent. Otherwise it would wait for work for ever after its job was killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


class CandidateRuns:
    """Calling this with a list of runs returns their outcomes."""

    def __init__(self, layout: Layout, batch: str, processes: int) -> None:
        digest = runs_digest(spec_of(layout, layout.study.batch(batch).cases[0]), __name__)
        self._job, self._processes = SearchJob(layout.study.path, layout.results, batch, digest), processes
        self._worker = Worker(self._job)
        self._pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _end_with_parent)
        self._entries = dict(self._worker.journal.entries())
        self.question = self._worker.question
        self.outcomes: dict[Run, RunOutcome] = {}
        """These are the outcomes of all the runs that were asked for, in order."""
        self.refusals: dict[Design, tuple[Problem, ...]] = {}
        self._check_targets()

    def _check_targets(self) -> None:
        """Check the targets' labels against the first of a few designs that can be built."""
        shares = (0.5, 0, 1) if any(target.dimension for target in self.question.targets) else ()
        designs = (tuple(round(share * (count - 1)) for count in self.question.counts) for share in shares)
        for scenario in map(self._worker.scenario_of, designs):
            if isinstance(scenario, Scenario):
                self._worker.check_targets(scenario)
                break

    def _simulate(self, runs: list[Run]) -> list[Entry]:
        if self._processes == 1:
            return self._worker.run(runs)
        size = math.ceil(len(runs) / self._processes / TASKS_PER_PROCESS)
        tasks = [runs[first : first + size] for first in range(0, len(runs), size)]
        return [entry for entries in self._pool.map(_run, repeat(self._job), tasks) for entry in entries]

    def _outcome(self, entry: Entry) -> RunOutcome:
        status, targets = entry["status"], self.question.targets
        values = tuple(
            entry["values"].get(each.name, math.nan) if each.is_given_by(status) else math.nan for each in targets
        )
        return RunOutcome(values, fault_of(self.question, status, entry.get("values", {})))

    def __call__(self, runs: list[Run]) -> list[RunOutcome]:
        keys = {run: _key(self.question, run) for run in runs}
        # Designs that differ only in their crowd come together, so that they share their fields.
        of_site = [number for number, each in enumerate(self.question.variables) if each.shapes_fields]
        new = [run for run, key in keys.items() if key not in self._entries]
        new.sort(key=lambda run: ([run[0][number] for number in of_site], run))
        self._entries |= zip(map(keys.__getitem__, new), self._simulate(new) if new else (), strict=True)
        for run, key in keys.items():
            self.outcomes[run] = self._outcome(entry := self._entries[key])
            if entry["status"] == UNBUILT:
                self.refusals.setdefault(run[0], entry["problems"])
        print(f"{len(self.outcomes):,} runs so far; of the last {len(keys):,}, {len(new):,} were new", flush=True)
        return [self.outcomes[run] for run in runs]

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)

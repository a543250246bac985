"""The clock steps one run in compiled slices, between which the run's processes act."""

from abc import ABC, abstractmethod
from time import perf_counter

from pedca.engine.model import Environment, Model, Population
from pedca.engine.setup import Setup
from pedca.engine.state import ARRIVED, CURRENT_STEP, INCAPACITATED, PAUSED, Run

PERSON_STEPS_A_SLICE = 2_000_000  # Slices are short, because a kernel cannot be interrupted.


class Process(ABC):
    """A process does something that happens too rarely to belong in a kernel."""

    due: float = 0

    def next_step(self, clock: "Clock") -> float:
        """Return the step before which the process next acts, or infinity if nothing is due."""
        return self.due

    @abstractmethod
    def act(self, clock: "Clock") -> None: ...


class Clock:
    """A clock holds one run. Processes that are due together act in the order of the list."""

    def __init__(self, setup: Setup, population: Population, seed: int, track_every: int = 0, threads: int = 1) -> None:
        self.setup, self.population, self.threads = setup, population, threads
        self.seconds = setup.model.traits.step
        self.run: Run = setup.start(population, seed, track_every)
        self.state = setup.model.initial_state(self.run, population)
        self.processes: list[Process] = []
        self.ended_as: str | None = None
        """A process sets this status to end the run."""
        self.stepping_seconds = 0.0

    @property
    def model(self) -> Model:
        return self.setup.model

    @property
    def environment(self) -> Environment:
        return self.setup.model.environment

    @property
    def step(self) -> int:
        return int(self.run.counts[CURRENT_STEP])

    @property
    def time(self) -> float:
        return self.step * self.seconds

    @property
    def status(self) -> str:
        left, incapacitated = len(self.run.people) - self.run.counts[ARRIVED], self.run.counts[INCAPACITATED]
        ending = self.ended_as or ("time_limit" if self.step >= self.setup.last_step else None)
        if incapacitated and (ending or left == incapacitated):
            return "incapacitated"
        return (ending or "running") if left else "complete"

    def let_processes_act(self) -> None:
        for process in self.processes:
            if process.next_step(self) <= self.step:
                process.act(self)

    def advance_to(self, last: int) -> None:
        """Run up to this step, or to the end of the run if that comes first. The slicing does not affect the result."""
        self.let_processes_act()
        while self.status == "running" and self.step < last:
            due = [process.next_step(self) for process in self.processes]
            until = min(last, self.setup.last_step, self.step + PERSON_STEPS_A_SLICE // len(self.run.people), *due)
            began = perf_counter()
            self.model.step_until(self.run, self.state, max(int(until), self.step + 1), self.threads)
            self.stepping_seconds += perf_counter() - began
            self.run.counts[PAUSED] = False
            self.let_processes_act()

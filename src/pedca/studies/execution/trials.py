"""Run small experiments beside a study's own runs."""

from pathlib import Path
from typing import Any

import pandas as pd

from pedca.arrays import Array
from pedca.files.documents import Document
from pedca.measures.registry import Record
from pedca.scenario.preparing import Scenario, prepare
from pedca.scenario.reading import check_spec
from pedca.simulation.running import Listener, run_scenario
from pedca.store.runs import join_tracks


def scenario_from(data: dict[str, Any] | None = None, **keys: Any) -> Scenario:
    return prepare(check_spec(Document(Path("trial.yaml"), (data or {}) | keys)))


def box(west: float, south: float, east: float, north: float) -> str:
    return f"POLYGON (({west} {south}, {east} {south}, {east} {north}, {west} {north}, {west} {south}))"


def run_with_tracks(scenario: Scenario, seed: int) -> tuple[Record, pd.DataFrame]:
    """Return a run's record, and its trajectories in the columns person, frame, x, y and z."""
    pieces: list[dict[str, Array]] = []
    record = run_scenario(scenario, seed, Listener(pieces.append))
    return record, pd.DataFrame({name.removeprefix("track_"): values for name, values in join_tracks(pieces).items()})

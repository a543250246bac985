"""The three public functions."""

import os
import warnings
from pathlib import Path

import xarray as xr

from pedca.arrays import Array
from pedca.engine.clock import Listener
from pedca.files.documents import read_document
from pedca.scenario.reading import check_spec
from pedca.simulation.describing import provenance
from pedca.simulation.preparing import Scenario, prepare
from pedca.simulation.running import frame_steps, run_scenario
from pedca.store.runs import join_tracks, read_run, run_dataset


def load_scenario(path: str | os.PathLike[str]) -> Scenario:
    """Read and check a scenario file, and build its lattice and fields once for all the seeds that follow.

    Raises ValueError, with the file, the place and the cause of each problem.
    """
    scenario = prepare(check_spec(read_document(Path(path))))
    for warning in scenario.warnings:
        warnings.warn(warning, stacklevel=2)
    return scenario


def simulate(scenario: Scenario, seed: int = 0, trajectories: bool = False, *, threads: int = 1) -> xr.Dataset:
    """One run. Its `status` is `complete`, `time_limit` or `gridlock`; `egress_time` is NaN unless complete.

    `threads` speed up a large run of `crowd`, and do not change the result.
    """
    if not isinstance(scenario, Scenario):
        raise TypeError("simulate takes the result of load_scenario(path).")
    tracks: list[dict[str, Array]] = []
    record = run_scenario(
        scenario, seed, Listener(tracks.append if trajectories else None, frame_steps(scenario)), threads
    )
    return run_dataset(record, provenance(scenario), join_tracks(tracks))


def open_run(path: str | os.PathLike[str]) -> xr.Dataset:
    """A run that was saved by `pedca run --out`, or by `to_netcdf` on the result of `simulate`."""
    with read_run(Path(path)) as run:
        return run.load()

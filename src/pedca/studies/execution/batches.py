"""Write and read the file that holds a batch of runs. The file is private to the workflow.

The file numbers its own cases from 0, so that it stays valid when the study gains others.
"""

import io
import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from pedca.arrays import Array
from pedca.measures.registry import MAPS, Record
from pedca.store.netcdf import open_dataset, stamp, write_dataset
from pedca.studies.design.cases import Case
from pedca.studies.execution import fire_maps

# A mean of grades would have no meaning, and a fire's maps are taken at a percentile.
NOT_AVERAGED = ("level_of_service", "level_of_service_by_use", "available_time", "time_margin")
POOLED_MAPS = [name for name in MAPS if name not in NOT_AVERAGED]
# Maps are summed as whole numbers of this size, so the total does not depend on how the seeds are batched.
MAP_UNIT = 1e-5
MAPPED_CASES = 32
SAME_FOR_ALL_SEEDS = (
    "line",
    "area",
    "group_names",
    "goal_names",
    "snapshot",
    "floor",
    "gate",
    "gate_kind",
    "lift",
    "stair",
    "group_name",
    "origin_names",
    "pair",
)


@dataclass
class CaseResults:
    """This holds what the runs of one case share, and their summed maps."""

    provenance: dict[str, Any]
    labels: dict[str, list[Any]]
    maps: dict[str, Array]


def _packed(arrays: dict[str, Array]) -> Array:
    """Pack the arrays into one variable, since netCDF takes some milliseconds to write or open each variable."""
    np.savez(stream := io.BytesIO(), **arrays)  # type: ignore[arg-type]
    return np.frombuffer(stream.getbuffer(), np.uint8)


def _unpacked(variable: xr.DataArray) -> dict[str, Array]:
    return dict(np.load(io.BytesIO(variable.values.tobytes())))


class BatchWriter:
    def __init__(self, cases: list[Case]) -> None:
        self._numbers = {case.index: number for number, case in enumerate(cases)}
        self.cases: dict[int, CaseResults] = {}
        self.summaries: list[dict[str, Any]] = []
        self.ragged: dict[str, list[Array]] = {}

    def add(self, case: Case, record: Record, provenance: dict[str, Any], tile_areas: Array | None = None) -> None:
        """A run with a fire needs `tile_areas`, the map of each tile's walkable area."""
        number, arrays = self._numbers[case.index], dict(record.arrays)
        labels = {name: arrays.pop(name).tolist() for name in SAME_FOR_ALL_SEEDS if name in arrays}
        maps = {name: arrays.pop(name) for name in (*MAPS, "x", "y") if name in arrays}
        shared = self.cases.setdefault(number, CaseResults(provenance, labels, {}))
        if case.position < MAPPED_CASES and case.is_first_reading:
            shared.maps |= {"x": maps["x"], "y": maps["y"]}
            for name in filter(maps.__contains__, POOLED_MAPS):
                shared.maps[name] = shared.maps.get(name, 0) + np.rint(maps[name].astype(np.float64) / MAP_UNIT)
            if tile_areas is not None:
                of_run = {fire_maps.AREAS: tile_areas, fire_maps.LATEST: maps["clear_time"][None]}
                shared.maps |= fire_maps.pooled(shared.maps, maps | of_run)
        del arrays["time"]
        for name, values in arrays.items():
            self.ragged.setdefault(name, []).append(values.ravel())
        shapes = {name: values.shape for name, values in arrays.items()}
        self.summaries.append({"case": number, "summary": record.summary, "shapes": shapes})

    def write(self, path: Path) -> None:
        maps = {f"{case}.{name}": each for case, shared in self.cases.items() for name, each in shared.maps.items()}
        ragged = {name: np.concatenate(parts) for name, parts in self.ragged.items()}
        variables = {"by_run": ("run_bytes", _packed(ragged)), "maps": ("map_bytes", _packed(maps))}
        cases = {
            case: {"provenance": shared.provenance, "labels": shared.labels} for case, shared in self.cases.items()
        }
        attributes = stamp("batch") | {"cases": json.dumps(cases), "runs": json.dumps(self.summaries)}
        write_dataset(xr.Dataset(variables, attrs=attributes), path)


def read_summaries(path: Path, cases: list[Case]) -> tuple[dict[int, CaseResults], list[dict[str, Any]]]:
    """Return the batch's cases and the summaries of its runs, under the index that each case has in the study."""
    with open_dataset(path, "batch") as batch:
        by_index, stored = {}, _unpacked(batch["maps"])
        for case, shared in json.loads(batch.attrs["cases"]).items():
            names = (*POOLED_MAPS, *fire_maps.KEPT, "x", "y")
            maps = {name: stored[key] for name in names if (key := f"{case}.{name}") in stored}
            by_index[cases[int(case)].index] = CaseResults(**shared, maps=maps)
        return by_index, [run | {"case": cases[run["case"]].index} for run in json.loads(batch.attrs["runs"])]


def read_records(path: Path, cases: list[Case]) -> Iterator[tuple[int, Record]]:
    """Yield each run with the index of its case. A record has all its arrays except the maps."""
    with open_dataset(path, "batch") as batch:
        shared, runs = json.loads(batch.attrs["cases"]), json.loads(batch.attrs["runs"])
        unread = _unpacked(batch["by_run"])
    for run in runs:
        arrays = {name: np.array(labels) for name, labels in shared[str(run["case"])]["labels"].items()}
        for name, shape in run["shapes"].items():
            size = math.prod(shape)
            arrays[name], unread[name] = unread[name][:size].reshape(shape), unread[name][size:]
        arrays["time"] = np.arange(run["summary"]["steps"] + 1) * run["summary"]["step_seconds"]
        yield cases[run["case"]].index, Record(run["summary"], arrays)

"""Write and read the file of one run."""

import io
import json
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

import h5netcdf
import numpy as np
import xarray as xr

from pedca.arrays import Array
from pedca.errors import problem_at
from pedca.files.atomic import whole_file
from pedca.files.text import require_file
from pedca.measures.egress import ending_warnings
from pedca.measures.registry import VARIABLES, Record, attributes_of, dimensions_of, warnings_in
from pedca.store.checksums import append_checksum, is_intact
from pedca.store.georeferencing import VariableParts, georeferenced
from pedca.store.netcdf import compression, open_dataset, stamp

TRACK_CHUNK = 65_536
AXES = {name for name, variable in VARIABLES.items() if variable.dimensions == (name,)}


def join_tracks(pieces: list[dict[str, Array]]) -> dict[str, Array]:
    return {name: np.concatenate([piece[name] for piece in pieces]) for name in (pieces[0] if pieces else ())}


@lru_cache
def _names(*names: str) -> xr.Variable:
    """Keep the names for the scenario's next run, since xarray takes long to inspect an array of objects."""
    return xr.Variable("name", np.array(names, object))


@lru_cache
def _labels(kind: np.dtype[Any], *labels: str) -> xr.IndexVariable:
    """Keep a dimension's labels for the scenario's next run. An index cannot be changed, so runs may share it."""
    return xr.IndexVariable("label", np.array(labels, kind))


def run_dataset(record: Record, provenance: dict[str, Any], tracks: dict[str, Array] | None = None) -> xr.Dataset:
    values: dict[str, Any] = record.summary | record.arrays | (tracks or {})
    for name in ("group", "goal", "origin"):
        if name in values:
            values[name] = _names(*values.pop(f"{name}_names").tolist())[values[name]]
    values.setdefault("person", np.arange(values["people"], dtype=np.int32))
    for name in AXES.intersection(values):
        if values[name].dtype.kind == "U":
            values[name] = _labels(values[name].dtype, *values[name].tolist())
    variables = {
        name: VariableParts(dimensions_of(name, values[name]), values[name], attributes_of(name))
        for name in VARIABLES
        if name in values
    }
    others = {name: value for name, value in record.summary.items() if name not in VARIABLES or name == "status"}
    others.pop("stuck", None)  # It is already part of a warning.
    if "warnings" in provenance:
        of_run = warnings_in(record.arrays) + ending_warnings(record.summary)
        others["warnings"] = json.dumps(json.loads(provenance["warnings"]) + of_run)
    return georeferenced(variables, stamp("run") | provenance | others, provenance.get("crs", ""))


class DeferredErrorFile(io.FileIO):
    """This file reports a failed write only when asked, since HDF5 would crash the process on a full disk."""

    failure: OSError | None = None

    def write(self, data: Any) -> int:
        rest = memoryview(data).cast("B")
        try:
            while rest and not self.failure:
                rest = rest[super().write(rest) :]
        except OSError as error:
            self.failure = error
        return memoryview(data).nbytes

    def truncate(self, size: int | None = None) -> int:
        return 0 if self.failure else super().truncate(size)

    def check(self) -> None:
        if self.failure:
            raise self.failure


class RunWriter:
    """The writer takes trajectories during the run, and all other results at its end."""

    def __init__(self, stream: Any) -> None:
        self.stream = stream
        self.file: h5netcdf.File | None = None

    def add_tracks(self, tracks: dict[str, Array]) -> None:
        if self.file is None:
            self.file = h5netcdf.File(self.stream, "w")
            self.file.dimensions["sample"] = None
            for name, values in tracks.items():
                options = {"chunks": (TRACK_CHUNK,), "compression": "gzip", "compression_opts": 1, "shuffle": True}
                self.file.create_variable(name, ("sample",), values.dtype, **options).attrs.update(attributes_of(name))
        written = self.file.dimensions["sample"].size
        self.file.resize_dimension("sample", written + len(tracks["track_x"]))
        for name, values in tracks.items():
            self.file[name][written:] = values
        self.stream.check()

    def close_tracks(self) -> bool:
        """Close the trajectories, and return whether there were any."""
        file, self.file = self.file, None
        if file is not None:
            file.close()
        return file is not None

    def finish(self, dataset: xr.Dataset) -> None:
        mode: Any = "a" if self.close_tracks() else "w"
        dataset.to_netcdf(self.stream, mode=mode, engine="h5netcdf", encoding=compression(dataset))
        self.stream.check()


@contextmanager
def writing_run(path: Path) -> Iterator[RunWriter]:
    with whole_file(path) as draft:
        with DeferredErrorFile(draft, "r+") as stream:
            writer = RunWriter(stream)
            try:
                yield writer
            finally:
                try:
                    writer.close_tracks()
                finally:
                    stream.check()
        append_checksum(draft)


def _can_be_read(path: Path) -> bool:
    try:
        with xr.open_dataset(path, engine="h5netcdf", cache=False) as dataset:
            for variable in dataset.variables.values():
                variable.to_numpy()
    except Exception:  # HDF5 and its wrappers raise errors of many kinds.
        return False
    return True


def read_run(path: Path) -> xr.Dataset:
    require_file(path, most_bytes=2**62)
    if not (intact if (intact := is_intact(path)) is not None else _can_be_read(path)):
        remedy = "Copy it again from its source, or make it again with pedca run."
        raise problem_at(path, None, f"is not a pedca run: it is not netCDF, or it is damaged. {remedy}")
    return open_dataset(path, "run")


def require_tracks(run: xr.Dataset, path: Path) -> None:
    if "track_x" not in run:
        raise problem_at(path, None, "has no trajectories. Record them: pedca run SCENARIO --trajectories --out RUN.nc")

"""Give each of pedca's netCDF files a kind and a format version, and write it whole or not at all."""

import io
from pathlib import Path
from typing import Any

import xarray as xr

from pedca.errors import problem_at
from pedca.files.atomic import whole_file
from pedca.files.text import require_file
from pedca.version import __version__

FORMAT_VERSIONS = {"run": 1, "study": 1, "network": 1, "site": 1, "fire": 1, "batch": 1}
COMPRESS_FROM = 1000  # values


def stamp(kind: str) -> dict[str, Any]:
    return {"pedca_kind": kind, "format_version": FORMAT_VERSIONS[kind], "pedca_version": __version__}


def compression(dataset: xr.Dataset) -> dict[Any, dict[str, Any]]:
    large = (name for name, data in dataset.variables.items() if data.size > COMPRESS_FROM and data.dtype.kind in "fiu")
    return {name: {"zlib": True, "complevel": 1, "shuffle": True} for name in large}


def write_dataset(dataset: xr.Dataset, path: Path, groups: dict[str, xr.Dataset] | None = None) -> None:
    # HDF5 does not recover from a failed write, so the file is made in memory and written plainly.
    if groups:
        # A DataTree would refuse a group whose floors are not those of the whole study.
        stream: Any = io.BytesIO()
        for name, part in [(None, dataset), *groups.items()]:
            part.to_netcdf(stream, mode="a" if name else "w", group=name, engine="h5netcdf", encoding=compression(part))
        content = stream.getbuffer()
    else:
        content = dataset.to_netcdf(engine="h5netcdf", encoding=compression(dataset))
    with whole_file(path) as draft:
        draft.write_bytes(content)


def open_dataset(path: Path, kind: str) -> xr.Dataset:
    """Open a file lazily. The caller must close it."""
    require_file(path, most_bytes=2**62)
    try:
        dataset = xr.open_dataset(path, engine="h5netcdf")
    except (OSError, ValueError, KeyError) as error:
        raise problem_at(path, None, f"is not a pedca {kind}: it is not netCDF, or it is damaged.") from error
    stored_kind, version = dataset.attrs.get("pedca_kind"), dataset.attrs.get("format_version", 0)
    if stored_kind != kind or version > FORMAT_VERSIONS[kind]:
        dataset.close()
        if stored_kind != kind:
            raise problem_at(path, None, f"is not a pedca {kind}" + (f", but a {stored_kind}." if stored_kind else "."))
        raise problem_at(path, None, f"has format {version}, from a newer pedca. Upgrade pedca to open it.")
    return dataset

"""The file in which a search leaves the design that it chose, and its runs. It is private to the workflow."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from pedca.store.netcdf import open_dataset, stamp, write_dataset


@dataclass(frozen=True)
class Search:
    changes: dict[str, Any]
    """To the scenario, for the design whose runs the study shows."""
    found: dict[str, Any]
    """What the answer is made from. Its keys depend on the question."""
    skipped: list[dict[str, Any]]
    """For each design that could not be built, its `design` by key, and the `reason`."""
    runs: pd.DataFrame
    """`variable_N` for each variable, `target_N` for each target, and `fault`."""


def write_search(search: Search, path: Path) -> None:
    listed = {name: json.dumps(getattr(search, name)) for name in ("changes", "found", "skipped")}
    columns = {
        name: ("run", column.to_numpy(object if name == "fault" else float)) for name, column in search.runs.items()
    }
    write_dataset(xr.Dataset(columns, attrs=stamp("batch") | listed), path)


def read_search(path: Path) -> Search:
    with open_dataset(path, "batch") as stored:
        listed = {name: json.loads(stored.attrs[name]) for name in ("changes", "found", "skipped")}
        return Search(**listed, runs=stored.to_dataframe())

"""Store the design that a search chose, and its runs. The file is private to the workflow."""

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
    """These changes to the scenario give the design whose runs the study shows."""
    found: dict[str, Any]
    """The answer is made from these findings, whose keys depend on the question."""
    skipped: list[dict[str, Any]]
    """Each entry has a `design` that could not be built, and the `reason`."""
    runs: pd.DataFrame
    """The columns are `variable_N` for each variable, `target_N` for each target, and `fault`."""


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

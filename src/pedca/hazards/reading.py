"""A fire's file is read by the reader for its kind."""

from contextlib import suppress
from pathlib import Path

from pedca.errors import InputError, problem_at
from pedca.hazards.fire import Fire, Sampling
from pedca.hazards.readers.cfast import is_from_cfast, read_cfast
from pedca.hazards.readers.fds.reading import fds_files, read_fds
from pedca.hazards.readers.table import read_fire_table

TEXT_TABLES, WORKBOOKS = (".csv", ".tsv", ".txt"), (".xlsx", ".xlsm")


def fire_files(path: Path) -> list[Path]:
    """Return the other files on which a fire depends. This is quick, and raises nothing if a file is bad."""
    with suppress(InputError):
        if path.suffix.lower() == ".smv":
            return fds_files(path)
    return []


def read_fire(path: Path, sampling: Sampling) -> Fire:
    """Read a fire. Raises InputError."""
    suffix = path.suffix.lower()
    if suffix == ".smv":
        return read_fds(path, sampling)
    if suffix in TEXT_TABLES and is_from_cfast(path):
        return read_cfast(path, sampling)
    if suffix in TEXT_TABLES + WORKBOOKS:
        return read_fire_table(path, sampling)
    kinds = "the .smv that FDS writes, the _compartments.csv that CFAST writes, or a table as .csv or .xlsx"
    raise problem_at(path, None, f"is of no known kind. A fire's file should be {kinds}.")

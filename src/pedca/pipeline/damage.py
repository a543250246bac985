"""Remove a study's damaged files, so that Snakemake makes them again. It checks only that a file exists."""

import json
import shutil
from collections.abc import Iterator
from pathlib import Path

import h5py

from pedca.studies.design.study import RUNS

JSON_ATTRIBUTES = ("cases", "runs", "rounds", "sites", "drawing", "fire", "changes", "found", "skipped")
UNREADABLE = (OSError, ValueError, KeyError, RuntimeError)


def _is_damaged_netcdf(path: Path, checked_until: float) -> bool:
    """Opening a file shows whether it was cut short. It is read whole only if no job has read it since it changed."""
    try:
        with h5py.File(path, locking=False) as file:
            if path.stat().st_mtime > checked_until:
                for name in set(JSON_ATTRIBUTES).intersection(file.attrs):
                    json.loads(file.attrs[name])
                for variable in file.values():
                    if isinstance(variable, h5py.Dataset):
                        variable[()]
    except UNREADABLE as error:
        return not getattr(error, "errno", None)  # A fault of the system says nothing about the file.
    return False


def is_damaged_json(path: Path) -> bool:
    try:
        json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError):
        return True
    return False


def _remove_from_results(folder: Path) -> Iterator[Path]:
    dataset = folder / "study.nc"
    aggregated = dataset.stat().st_mtime if dataset.exists() else 0
    ingested = [*folder.glob("sites/*.nc"), *folder.glob("fires/*.nc")]
    for path in [dataset, folder / "network.nc", *ingested, *folder.glob(f"{RUNS}/**/*.nc")]:
        if path.exists() and _is_damaged_netcdf(path, aggregated):
            path.unlink()
            dataset.unlink(missing_ok=True)  # Snakemake makes a missing file only for a job that must run.
            if path.parent.parent == folder / RUNS:  # The file is a round, which its batch lists.
                Path(f"{path.parent}.nc").unlink(missing_ok=True)
            yield path
    for path in (folder / "answer.json", folder / "assessment.json", folder / "record.json"):
        if path.exists() and is_damaged_json(path):
            path.unlink()
            yield path


def _remove_from_report(folder: Path) -> Iterator[Path]:
    for path in (folder / "figures" / "contents.json", folder / "replays" / "replays.json"):
        if path.parent.is_dir() and is_damaged_json(path):
            shutil.rmtree(path.parent)
            yield path


def remove_damaged(results: Path, report: Path) -> list[Path]:
    """Clean a study's two folders, and return what was damaged. Hold the lock, or a running job's files might go."""
    return [*_remove_from_results(results), *_remove_from_report(report)]

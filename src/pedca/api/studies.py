"""Studies from Python."""

import numbers
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xarray as xr

from pedca.arrays import Flags, Floats
from pedca.errors import InputError, suggestion
from pedca.files.atomic import write_text
from pedca.files.mappings import as_yaml, document_from
from pedca.files.validation import validate
from pedca.pipeline.launching import launch_study
from pedca.scenario.preparing import Scenario
from pedca.scenario.reading import check_spec
from pedca.store.netcdf import open_dataset
from pedca.studies.design.extending import anchor_paths
from pedca.studies.design.schema import StudySettings
from pedca.studies.statistics.intervals import low_quantile_of, quantile_of

NAME = "study"


def _scenario_data(settings: Scenario | Mapping[str, Any]) -> dict[str, Any]:
    """Return the scenario's data in a form that means the same in any folder."""
    spec = settings.spec if isinstance(settings, Scenario) else check_spec(document_from(settings, "scenario"))
    return spec.document.data | {"folder": str(spec.folder.absolute())}


def _write_study(study: Mapping[str, Any], folder: Path) -> Path:
    """Write a study beside its results, since the workflow's jobs read files."""
    files = {}

    def with_file(settings: Any, name: str) -> Any:
        if not (isinstance(settings, Mapping) and isinstance(settings.get("scenario"), Scenario | Mapping)):
            return settings
        files[folder / name] = _scenario_data(settings["scenario"])
        return {**settings, "scenario": folder / name}

    study = with_file(study, "scenario.yaml")
    if isinstance(study, Mapping) and isinstance(study.get("variants"), Mapping):
        variants = enumerate(study["variants"].items(), 1)
        study = {**study, "variants": {name: with_file(keys, f"scenario_{at}.yaml") for at, (name, keys) in variants}}
    document = document_from(study, "study")
    validate(StudySettings, document.data, document)
    anchor_paths(document.data, Path.cwd(), also=("extends",))
    for path, data in (files | {folder / f"{NAME}.yaml": document.data}).items():
        write_text(path, as_yaml(data))
    return folder / f"{NAME}.yaml"


def run_study(
    path: str | os.PathLike[str] | Mapping[str, Any],
    cores: int | None = None,
    results: str | os.PathLike[str] = "results",
    reports: str | os.PathLike[str] = "reports",
) -> xr.Dataset:
    """Run a study through the workflow, with no need for `pedca init`. Only what has changed is run again.

    Args:
        path: A study's YAML file, or a mapping with the same keys. In a mapping, a `scenario` may itself be a mapping
            or come from `load_scenario`. A study is named after its file; a mapping is named `study`.
        cores: The number of jobs that run at once. By default there is one for each core.
        results: The folder for the dataset, `<results>/<name>/study.nc`, and for a question's `answer.json` beside it.
        reports: The folder for the page, `<reports>/<name>/index.html`.

    Returns:
        The contents of `study.nc`, by variant, swept key and seed.

    Raises:
        ValueError: The input is bad. The message gives the place and the cause.

    Example:
        >>> study = pedca.run_study({"scenario": "room.yaml", "sweep": {"groups.0.count": [100, 200]}, "seeds": 30})
        >>> pedca.percentile(study, "egress_time", 95)
    """
    results = Path(results)
    file = Path(path) if isinstance(path, str | os.PathLike) else _write_study(path, results.absolute() / NAME)
    with open_dataset(launch_study(file, cores, results, Path(reports)), "study") as study:
        return study.load()


def percentile(study: xr.Dataset, name: str = "egress_time", percent: float = 95) -> xr.DataArray:
    """Return the value within which this percentage of new runs stay, just as a study's page gives it.

    It is the run of rank `percent / 100 * (n + 1)` of n, rounded up. Every `quantile` of xarray can give less. For
    `least_margin`, which is bad if low, the runs are ranked from the highest, so this percentage of them reach it.

    Args:
        study: The contents of a `study.nc`.
        name: A variable that has a value for each seed.
        percent: A number above 0 and under 100.

    Returns:
        The variable without its dimension `seed`. A value is NaN if a run has none, as when it jammed, or if there are
        too few seeds. The 95th percentile needs 19.

    Raises:
        ValueError: The variable or the percentage is bad.

    Example:
        >>> pedca.percentile(xarray.open_dataset("results/doors/study.nc"), "egress_time", 95).to_pandas()
    """
    names = [
        str(key)
        for key, variable in study.data_vars.items()
        if "seed" in variable.dims and variable.dtype.kind in "iuf"
    ]
    if name not in names:
        raise InputError(f'the study has no number "{name}" for each seed. {suggestion(name, names)}')
    if not (isinstance(percent, numbers.Real) and 0 < percent < 100):
        raise InputError(f"percent should be above 0 and under 100, but is {percent!r}.")

    if name == "least_margin" and percent < 50:
        raise InputError(f"a margin's percentile counts from the highest. For its low tail, give {100 - percent:g}.")
    estimate = low_quantile_of if name == "least_margin" else quantile_of

    def of_case(values: Floats, was_run: Flags) -> float:
        return estimate(values[was_run], percent / 100).value

    arrays = study[name], study["status"] != "not_run"
    result: xr.DataArray = xr.apply_ufunc(of_case, *arrays, input_core_dims=[["seed"], ["seed"]], vectorize=True)
    return result.rename(name).assign_attrs(study[name].attrs)

"""The loading of scenarios from files and from Python data."""

import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pedca.files.documents import read_document
from pedca.files.mappings import document_from, plain_data
from pedca.scenario.preparing import Scenario, prepare
from pedca.scenario.reading import check_spec


def load_scenario(
    path: str | os.PathLike[str] | Mapping[str, Any], changes: Mapping[str, Any] | None = None
) -> Scenario:
    """Check a scenario, and build its grid and floor fields once for all the runs that follow.

    Args:
        path: A YAML file, or a mapping with the same keys. In a mapping, shapes may be shapely's and numbers numpy's,
            and paths are relative to the working folder.
        changes: New values by key, as in `{"groups.0.count": 300}`. `None` removes a key.

    Returns:
        The scenario, for `simulate`, `Simulation`, `run_study` and `plot.site`. Its attributes are private.

    Raises:
        ValueError: The message gives the place and the cause of each problem.

    Example:
        >>> scenario = pedca.load_scenario("room.yaml", changes={"groups.0.count": 300})
    """
    document = read_document(Path(path)) if isinstance(path, str | os.PathLike) else document_from(path, "scenario")
    if not isinstance(changes, Mapping | None):
        raise TypeError('changes should be a mapping, such as {"groups.0.count": 300}.')
    for key, value in plain_data(changes or {}, "changes").items():
        document.set(key, value, f"changes[{key}]")
    scenario = prepare(check_spec(document))
    for warning in scenario.warnings:
        warnings.warn(str(warning), stacklevel=2)
    return scenario

"""Merge files that `extend` others, and resolve the paths that they name."""

import os
from pathlib import Path
from typing import Any

from pedca.files.documents import Document, read_document

# `*` stands for every key at its level.
PATHS = ("scenario", "survey", "fit", "measured", "variants.*.scenario", "readings.*.choices.*.fit")
LONGEST_EXTENSION = 10


def _merged(base: Any, over: Any) -> Any:
    if not (isinstance(base, dict) and isinstance(over, dict)):
        return over
    return base | {key: _merged(base.get(key), value) for key, value in over.items()}


def _anchor(holder: Any, keys: list[str], folder: Path) -> None:
    if not isinstance(holder, dict):
        return
    if len(keys) > 1:
        for inner in holder.values() if keys[0] == "*" else [holder.get(keys[0])]:
            _anchor(inner, keys[1:], folder)
    elif isinstance(holder.get(keys[0]), str):
        holder[keys[0]] = os.path.normpath(folder / holder[keys[0]].replace("\\", "/"))


def anchor_paths(data: dict[str, Any], folder: Path, also: tuple[str, ...] = ()) -> None:
    for key in (*PATHS, *also):
        _anchor(data, key.split("."), folder)


def read_with_parents(path: Path, depth: int = 0) -> Document:
    """Read a study or a fit, merge in the files that it extends, and make its paths relative to the working folder."""
    document = read_document(path)
    anchor_paths(document.data, path.parent)
    if not isinstance(parent_name := document.data.get("extends"), str):
        return document
    if depth == LONGEST_EXTENSION:
        raise document.problem(("extends",), "these files extend each other in a circle.")
    parent = read_with_parents(Path(os.path.normpath(path.parent / parent_name)), depth + 1)
    return Document(path, _merged(parent.data, document.data), parent.places | document.places)

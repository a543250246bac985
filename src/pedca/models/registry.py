"""This module finds our models and those of other packages by name. Each is imported only when it is used."""

import hashlib
from functools import cache
from importlib import import_module
from importlib.metadata import EntryPoint, entry_points
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from pedca.engine.parameters import ModelParameters
from pedca.errors import InputError

MODELS = (
    "floor_field",
    "greedy",
    "terrain",
    "force",
    "meso",
    "hex",
    "crowd",
)
DEFAULT_MODEL = "crowd"
ENTRY_POINT_GROUP = "pedca.models"
CODE_SUFFIXES = (".py", ".so", ".pyd")


class PluginError(InputError):
    """Another package's model cannot be used."""


def installed_models() -> dict[str, list[EntryPoint]]:
    """Return the models of other packages. None of them can take the place of one of ours."""
    by_name: dict[str, list[EntryPoint]] = {}
    for entry in sorted(entry_points(group=ENTRY_POINT_GROUP), key=lambda entry: (entry.name, entry.value)):
        by_name.setdefault(entry.name, []).append(entry)
    return {name: entries for name, entries in by_name.items() if name not in MODELS}


def model_names() -> list[str]:
    return [*MODELS, *installed_models()]


@cache
def _plugin_parameters(name: str) -> type[ModelParameters]:
    from pedca.models.plugin.parameters import parameters_for

    entry, *rivals = installed_models()[name]
    if rivals:
        raise PluginError(f'the model "{name}" is both {entry.value} and {rivals[0].value}. Uninstall one.')
    try:
        return parameters_for(entry.load())
    except (Exception, SystemExit) as error:
        package = f" of the package {entry.dist.name}" if entry.dist else ""
        cause = f"{type(error).__name__}: {error}".rstrip(".")
        raise PluginError(f'the model "{name}" ({entry.value}{package}) cannot be loaded: {cause}.') from error


def parameters_of(name: str) -> type[ModelParameters]:
    return import_module(f"pedca.models.{name}.parameters").Parameters if name in MODELS else _plugin_parameters(name)


def module_of(name: str) -> str:
    return f"pedca.models.{name if name in MODELS else 'plugin'}.model"


def model_of(name: str) -> Any:
    return import_module(module_of(name)).MODEL


def _code_files(entry: EntryPoint) -> set[Path]:
    """Return the files of the entry's top package, and of the other modules that were installed with it."""
    files = {Path(str(file.locate())) for file in (entry.dist and entry.dist.files) or ()}
    if spec := find_spec(entry.module.partition(".")[0]):
        files |= {path for folder in spec.submodule_search_locations or () for path in Path(folder).rglob("*")}
        files |= {Path(spec.origin)} if spec.origin else set()
    return {path for path in files if path.suffix in CODE_SUFFIXES and path.is_file()}


@cache
def plugin_digest(name: str) -> str:
    """Return a digest of another package's model, without running its code. It is empty for one of ours."""
    entries = [] if name in MODELS else installed_models()[name]
    files = sorted(hashlib.sha256(path.read_bytes()).hexdigest() for entry in entries for path in _code_files(entry))
    named = [(entry.value, entry.dist and entry.dist.version) for entry in entries]
    return hashlib.sha256(repr((named, files)).encode()).hexdigest()[:16] if entries else ""

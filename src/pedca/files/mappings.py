"""Documents that are made from Python data instead of a YAML file."""

import numbers
import os
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import yaml

from pedca import limits
from pedca.errors import InputError, KeyPath, excerpt
from pedca.files.documents import Document, entries_of

DEEPEST_PLACE = 6  # Deeper keys hold only coordinates and times, of which there can be millions.


def _dotted(key: KeyPath) -> str:
    return ".".join(map(str, key))


def plain_data(value: Any, name: str, key: KeyPath = ()) -> Any:
    """Return a copy that holds only dicts, lists, text and numbers. Shapes become WKT at full precision."""
    if value is None or type(value) in (str, int, float, bool):
        return value
    if len(key) > limits.YAML_DEPTH:
        raise InputError(f"{name}: {excerpt(_dotted(key))} is nested more than {limits.YAML_DEPTH} levels deep.")
    if (shapely := sys.modules.get("shapely")) and isinstance(value, shapely.Geometry):
        return str(shapely.to_wkt(value, rounding_precision=-1))
    if isinstance(value, Mapping):
        return {str(part): plain_data(item, name, (*key, str(part))) for part, item in value.items()}
    if hasattr(value, "tolist"):  # The arrays and scalars of numpy and pandas have this method.
        return plain_data(value.tolist(), name, key)
    if isinstance(value, list | tuple | range):
        return [plain_data(item, name, (*key, index)) for index, item in enumerate(value)]
    if isinstance(value, str | os.PathLike):
        return str(os.fspath(value))
    if isinstance(value, numbers.Real):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    cause = f"should be a number, text, a shape, a list or a mapping, but is of the type {type(value).__name__}"
    raise InputError(f"{name}: {_dotted(key)} {cause}.")


def _keys_in(data: Any, key: KeyPath = ()) -> Iterator[KeyPath]:
    for part, value in entries_of(data) if len(key) < DEEPEST_PLACE else ():
        yield (*key, part)
        yield from _keys_in(value, (*key, part))


def document_from(mapping: Any, name: str) -> Document:
    """Make a document whose messages name keys instead of lines, and whose paths are relative to the working folder."""
    if not isinstance(mapping, Mapping):
        raise TypeError(f"a {name} is the path of a YAML file, or a mapping, but this is a {type(mapping).__name__}.")
    data = plain_data(mapping, name)
    return Document(Path(name), data, {key: f"{name}[{_dotted(key)}]" for key in _keys_in(data)})


class _QuotingDumper(yaml.SafeDumper):
    """A dumper that quotes all text, since PyYAML and our reader differ on which plain words are numbers."""


_QuotingDumper.add_representer(str, lambda dumper, text: dumper.represent_scalar("tag:yaml.org,2002:str", text, '"'))


def as_yaml(data: Any) -> str:
    return yaml.dump(data, Dumper=_QuotingDumper, sort_keys=False, default_flow_style=None, width=10**6)

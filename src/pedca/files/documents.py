"""YAML read as plain data, with the line of every key."""

import copy
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from pedca import limits
from pedca.errors import InputError, KeyPath, Place, Problem, excerpt, problem_at
from pedca.files.text import read_text

Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
WHOLE_NUMBER = re.compile(r"[-+]?[0-9]{1,30}")
NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
WKT_START = re.compile(r"(MULTI)?(POINT|LINESTRING|POLYGON|GEOMETRYCOLLECTION)\b", re.IGNORECASE)
WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
WORDS_FOR_NUMBERS = {".nan": float("nan"), ".inf": float("inf"), "-.inf": float("-inf")}


@dataclass
class Document:
    """The data of a YAML file, with the place where each part of it was written."""

    path: Path
    data: dict[str, Any]
    places: dict[KeyPath, str] = field(default_factory=dict)

    def place(self, *key: str | int) -> Place:
        """Return the `file:line` of this key, or of its nearest parent that was written."""
        for length in range(len(key), 0, -1):
            if key[:length] in self.places:
                written = self.places[key[:length]]
                return Place.of(written, key[:length], getattr(written, "line", None))
        return Place(self.path)

    def problem(self, key: KeyPath, cause: str) -> InputError:
        return InputError(Problem.of(cause, self.place(*key)))

    def copy(self) -> "Document":
        return Document(self.path, copy.deepcopy(self.data), dict(self.places))

    def get(self, dotted_key: str) -> Any:
        """Return the value at a key such as `groups.0.count`, or None if there is none."""
        value: Any = self.data
        for part in _parts_of(dotted_key):
            try:
                value = value[_index_in(value, part, "")]
            except (InputError, KeyError):
                return None
        return value

    def set(self, dotted_key: str, value: Any, place: str) -> None:
        """Replace the value at a key such as `groups.0.count`. None removes the key."""
        parts = _parts_of(dotted_key)
        holder: Any = self.data
        key: KeyPath = ()
        for depth, part in enumerate(parts):
            index = _index_in(holder, part, f"{place}: cannot set {dotted_key}: {'.'.join(parts[:depth])}")
            key = (*key, index)
            if depth < len(parts) - 1:
                if isinstance(holder, dict) and holder.get(index) is None:
                    holder[index] = {}
                    self.places[key] = place
                holder = holder[index]
        if value is None and isinstance(holder, dict):
            holder.pop(index, None)
        else:
            holder[index] = copy.deepcopy(value)
        self.places = {known: where for known, where in self.places.items() if known[: len(key)] != key}
        self.places[key] = place


def entries_of(data: Any) -> Iterable[tuple[Any, Any]]:
    """Return the items of a mapping or the numbered entries of a list. A single value has none."""
    return data.items() if isinstance(data, dict) else enumerate(data) if isinstance(data, list) else ()


def _parts_of(dotted_key: str) -> list[str]:
    return re.sub(r"\[(\d+)\]", r".\1", dotted_key).split(".")


def _index_in(holder: Any, part: str, context: str) -> str | int:
    if isinstance(holder, dict):
        return part
    if not isinstance(holder, list):
        raise InputError(f"{context} is a single value, with no keys under it.")
    names = [entry.get("name") if isinstance(entry, dict) else None for entry in holder]
    if part.isdecimal() and len(part) < 10 and int(part) < len(holder):
        return int(part)
    if part in names:
        return names.index(part)
    raise InputError(f'{context} is a list of {len(holder)}, counted from 0, and has no entry "{part}".')


class _Written:
    """A number that keeps its text, such as `1.10` or `007`, since it may be a name."""

    text: str

    def __str__(self) -> str:
        return self.text


class WrittenWhole(_Written, int):
    pass


class WrittenNumber(_Written, float):
    pass


def is_written(value: Any) -> bool:
    return isinstance(value, _Written)


def _number(text: str) -> int | float:
    written = WrittenWhole(text) if WHOLE_NUMBER.fullmatch(text) else WrittenNumber(text)
    written.text = text
    return written.real if str(written.real) == text else written


def _scalar(node: yaml.ScalarNode) -> Any:
    """Read a value as YAML 1.2 does, so that `no`, `010` and `1:30` do not turn into false, 8 and 90."""
    text = node.value
    if node.style or len(text) > 100:
        return text
    if NUMBER.fullmatch(text):
        return _number(text)
    return (WORDS | WORDS_FOR_NUMBERS).get(text.lower(), text)


class _Builder:
    def __init__(self, source: Path | str) -> None:
        self.source = source
        self.places: dict[KeyPath, str] = {}
        self.values = 0

    def build(self, node: yaml.Node, key: KeyPath = (), depth: int = 0) -> Any:
        line = node.start_mark.line + 1
        self.values += 1
        if self.values > limits.YAML_VALUES or depth > limits.YAML_DEPTH:
            cause = f"its aliases expand past {limits.YAML_VALUES:,} values or {limits.YAML_DEPTH} levels."
            raise problem_at(self.source, line, cause)
        self.places.setdefault(key, Place.of(f"{self.source}:{line}", key, line))
        if isinstance(node, yaml.ScalarNode):
            return _scalar(node)
        if node.flow_style:  # type: ignore[attr-defined]
            self._refuse_split_values(node)
        if isinstance(node, yaml.SequenceNode):
            return [self.build(entry, (*key, index), depth + 1) for index, entry in enumerate(node.value)]
        return self._mapping(node, key, depth)

    def _refuse_split_values(self, node: yaml.Node) -> None:
        """Refuse WKT or a number that a comma has split, since every comma between brackets or braces ends a value."""
        is_mapping = isinstance(node, yaml.MappingNode)
        for index, entry in enumerate(node.value):
            value = entry[1] if is_mapping else entry
            if not isinstance(value, yaml.ScalarNode) or value.style:
                continue
            line = value.start_mark.line + 1
            if WKT_START.match(value.value) and value.value.count("(") > value.value.count(")"):
                cause = (
                    f'"{excerpt(value.value, 30)}" ends at its first comma. In braces or brackets, put WKT in quotes.'
                )
                raise problem_at(self.source, line, cause)
            if is_mapping and index + 1 < len(node.value) and WHOLE_NUMBER.fullmatch(value.value):
                rest, nothing = node.value[index + 1]
                if nothing.value == "" and str(rest.value)[:1].isdigit():
                    cause = f'"{value.value},{rest.value}" has a comma. Write decimals with a point, and no separators.'
                    raise problem_at(self.source, line, cause)

    def _mapping(self, node: yaml.Node, key: KeyPath, depth: int) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        explicit: dict[str, Any] = {}
        first_lines: dict[str, int] = {}
        for name_node, value_node in node.value:
            line = name_node.start_mark.line + 1
            if not isinstance(name_node, yaml.ScalarNode):
                raise problem_at(self.source, line, "a key must be a plain name.")
            name = name_node.value
            if name in first_lines:
                raise problem_at(self.source, line, f'"{name}" is given twice; first on line {first_lines[name]}.')
            first_lines[name] = line
            if name == "<<":
                for part in value_node.value if isinstance(value_node, yaml.SequenceNode) else [value_node]:
                    if not isinstance(part, yaml.MappingNode):
                        raise problem_at(self.source, line, '"<<" takes keys and values to merge.')
                    merged = self.build(part, key, depth + 1) | merged
            else:
                self.places[(*key, name)] = Place.of(f"{self.source}:{line}", (*key, name), line)
                explicit[name] = self.build(value_node, (*key, name), depth + 1)
        return merged | explicit


def _compose(text: str, source: Path | str) -> yaml.Node | None:
    # Composing is recursive, so the depth and size are first checked on the flat stream of events.
    depth = 0
    events: Any = yaml.parse(text, Loader)
    for count, event in enumerate(events):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        line = event.start_mark.line + 1
        if depth > limits.YAML_DEPTH:
            raise problem_at(source, line, f"is nested more than {limits.YAML_DEPTH} levels deep.")
        if count > 2 * limits.YAML_VALUES:
            raise problem_at(source, line, f"has more than {limits.YAML_VALUES:,} values.")
        if getattr(event, "tag", None):
            raise problem_at(source, line, f"tags such as {excerpt(event.tag)} are not read. Write the plain value.")
    return yaml.compose(text, Loader)


def parse_yaml(text: str, source: Path | str) -> tuple[Any, dict[KeyPath, str]]:
    # YAML forbids tabs in indentation, but editors put them there.
    for tab_width in (2, 4, 8) if "\t" in text else (2,):
        try:
            node = _compose(text.expandtabs(tab_width), source)
        except (yaml.YAMLError, UnicodeError) as error:
            failure = error
            continue
        builder = _Builder(source)
        return (None if node is None else builder.build(node)), builder.places
    mark = getattr(failure, "problem_mark", None)
    cause = getattr(failure, "problem", None) or str(failure).splitlines()[0]
    hint = "Check the indentation and the brackets, and put text that has commas or colons in quotes."
    raise problem_at(source, mark.line + 1 if mark else None, f"is not valid YAML: {cause}. {hint}")


def document_in(text: str, path: Path) -> Document:
    data, places = parse_yaml(text, path)
    if not isinstance(data, dict):
        raise problem_at(path, 1, "should hold keys with values, one `key: value` a line.")
    return Document(path, data, places)


def read_document(path: Path) -> Document:
    return document_in(read_text(path, limits.YAML_BYTES), path)

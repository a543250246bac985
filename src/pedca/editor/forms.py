"""Forms that are made from the schemas, so that a new key of a scenario gets its field automatically."""

import re
from collections.abc import Iterator
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from pedca.editor.nested import list_at, mapping_at, value_at
from pedca.editor.short_forms import is_area, long_form
from pedca.editor.units import unit_of
from pedca.errors import InputError, KeyPath, excerpt
from pedca.files.validation import schemas_in, types_in
from pedca.files.yaml_writing import flow_text
from pedca.models.registry import DEFAULT_MODEL, model_names, parameters_of
from pedca.scenario.schema import NAMED_DELAYS, Distribution, ScenarioSettings, model_as_mapping
from pedca.scenario.site_schema import ADDED_TO_A_FILE, RowSettings

LONGEST_TEXT = 2000
# These keys are drawn, or have their own forms.
ELSEWHERE = {"site", "model", "groups", "gates", "measure", "lines", "floors", "stairwells", "lifts", "layers"}
ELSEWHERE |= {"walkable", "stairs", *ADDED_TO_A_FILE}
DISTRIBUTIONS = ["{min: 0, max: 1}", "{mean: 1, sd: 0.2}", "{median: 1, sigma: 0.5}", "{weibull: [1, 2]}"]
DISTRIBUTIONS += ["{p1: 1, p99: 3}", "{p1: 1, p99: 3, at_most: 4}"]
EXAMPLES = {"density": ["2 /m2", "6 m2/person", "100 ft2/person"], "alarm": ["90 s", '{ground: 60 s, "*": 4 min}']}
EXAMPLES |= {"rate": ["30/min", "[[0, 1/s], [10 min, 5/s], [20 min, 0]]"]}
SUMMARY_KEYS = {
    "groups": ("count", "density", "start", "source", "goal"),
    "gates": ("open", "cycle", "rate", "service"),
}
AREA_KEYS = {"groups": ("start", "source"), "gates": ("area",)}


def _kind(info: FieldInfo, choices: list[str]) -> str:
    types = types_in(info.annotation)
    containers = set(map(get_origin, types))
    if choices and dict not in containers:
        return "choice"
    if str in types and not any(other in types for other in (int, float, bool, Any)):
        return "names" if list in containers else "value" if containers & {dict, tuple} else "text"
    return "value"


def _text(value: Any, kind: str) -> str:
    names = list(map(str, value if isinstance(value, list) else [value]))
    if value is None or (kind == "text" and isinstance(value, str)):
        return value or ""
    is_plain = kind == "names" and names and not any(re.search(r"^[\[{\s]|,|\s$", name) for name in names)
    return ", ".join(names) if is_plain else flow_text(value)


def _field(name: str, info: FieldInfo, value: Any, key: KeyPath, default: Any) -> dict[str, Any]:
    value = long_form(key, value)
    types, nested = types_in(info.annotation), schemas_in(info.annotation)
    choices = [str(choice) for option in types if get_origin(option) is Literal for choice in get_args(option)]
    choices = ["true", "false"] if info.annotation is bool else choices
    meaning = re.sub(r"\[([^]]*)\]\([^)]*\)", r"\1", " ".join((info.description or "").split())).replace("`", "")
    text = _text(value, kind := _kind(info, choices))
    field: dict[str, Any] = {
        "key": key,
        "label": name,
        "help": meaning,
        "unit": unit_of(name, info),
        "kind": kind,
        "choices": choices,
        "examples": EXAMPLES.get(name, []) if key[0] == "groups" else [],
        "text": excerpt(text) if len(text) > LONGEST_TEXT else text,
        "isLocked": len(text) > LONGEST_TEXT,
        "default": flow_text(default) if isinstance(default, str | int | float) else "",
        "isRequired": info.is_required(),
    }
    if Distribution in nested:
        return field | {"examples": [*DISTRIBUTIONS, *(NAMED_DELAYS if name == "delay" else ())]}
    containers: set[Any] = set(map(get_origin, types))
    if nested and list in containers and isinstance(value, list | None):
        entries = [_entry(nested[0], entry, (*key, index)) for index, entry in enumerate(value or ())]
        return field | {"kind": "list", "fields": entries}
    if nested and {list, dict}.isdisjoint(containers) and isinstance(value, dict | None):
        return field | {"kind": "group", "fields": _fields(nested[0], value, key)}
    return field


def _entry(schema: type[BaseModel], value: Any, key: KeyPath) -> dict[str, Any]:
    """Make the fields of one entry of a list, such as a stop."""
    return {"key": key, "kind": "entry", "fields": _fields(schema, long_form(key, value), key)}


def _fields(
    schema: type[BaseModel], data: Any, key: KeyPath, defaults: dict[str, Any] | None = None
) -> list[dict[str, Any]]:
    """Make a field for each key. A key that the schema lacks also gets one, so that it can be removed."""
    is_shallow = key in ((), ("site",), ("measure",)) or key[:-1] == ("site", "floors")
    known = {name: info for name, info in schema.model_fields.items() if not (is_shallow and name in ELSEWHERE)}
    unknown = [name for name in (data if isinstance(data, dict) else ()) if name not in schema.model_fields]
    known |= {name: FieldInfo(default=None, description="Unknown. Empty it to remove it.") for name in unknown}
    return [
        _field(name, info, value_at(data, (name,)), (*key, name), (defaults or {}).get(name, info.default))
        for name, info in known.items()
    ]


def _model_fields(data: dict[str, Any]) -> list[dict[str, Any]]:
    written = model_as_mapping(data.get("model"))
    name = str(value_at(written, ("name",)) or DEFAULT_MODEL)
    try:
        schema = parameters_of(name if name in model_names() else DEFAULT_MODEL)
    except InputError:
        schema = parameters_of(DEFAULT_MODEL)
    try:
        defaults = schema.model_validate({"name": name} | mapping_at(written, ())).model_dump()
    except ValueError:
        defaults = {}
    first, *others = _fields(schema, written, ("model",), defaults | {"name": DEFAULT_MODEL})
    return [first | {"kind": "choice", "choices": model_names(), "isRequired": False}, *others]


def _schema_at(key: KeyPath) -> type[BaseModel] | None:
    """Return the schema at a key, or None if its value is not a mapping of settings, as with a shape."""
    schema: type[BaseModel] | None = ScenarioSettings
    parts = iter(key)
    for part in parts:
        if schema is None or (info := schema.model_fields.get(str(part))) is None:
            return None
        schema = next(iter(schemas_in(info.annotation)), None)
        if get_origin(info.annotation) in (list, dict) and next(parts, None) is None:
            return None
    return None if schema is None or "shape" in schema.model_fields else schema


def form_for(data: dict[str, Any], key: KeyPath) -> list[dict[str, Any]]:
    if key == ("model",):
        return _model_fields(data)
    if not is_area(key) and (schema := _schema_at(key)):
        return _fields(schema, value_at(data, key), key)
    shape = FieldInfo(description="As in the file: box, line, circle, a list of points, or WKT.")
    row = {name: value_at(data, (*key, name)) for name in RowSettings.model_fields}
    return [_field("shape", shape, value_at(data, key), key, None), *(_fields(RowSettings, row, key) * is_area(key))]


def _entries(data: dict[str, Any], section: str, name_key: str, fallback: str) -> Iterator[dict[str, Any]]:
    for index, entry in enumerate(list_at(data, (section,))):
        summary = "; ".join(
            f"{key}: {_text(value, 'names' if isinstance(value, list) and key != 'open' else 'value')}"
            for key in SUMMARY_KEYS[section]
            if (value := value_at(entry, (key,))) is not None
        )
        name = ", ".join(map(str, list_at(entry, (name_key,)))) or fallback.format(index + 1)
        areas = [str(area) for key in AREA_KEYS[section] for area in list_at(entry, (key,))]
        yield {"key": (section, index), "name": excerpt(name, 40), "summary": excerpt(summary, 90), "areas": areas}


def listed_entries(data: dict[str, Any]) -> dict[str, list[dict[str, Any]]]:
    """Summarise each group and each gate in one line."""
    groups, gates = _entries(data, "groups", "name", ""), _entries(data, "gates", "area", "gate")
    return {"groups": list(groups), "gates": list(gates)}

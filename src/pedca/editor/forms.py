"""Forms, made from the schemas: a new key of a scenario gets its field here by itself."""

import re
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from pedca.editor.nested import list_at, value_at
from pedca.errors import InputError, KeyPath, excerpt
from pedca.files.validation import schemas_in
from pedca.files.yaml_writing import flow_text
from pedca.models.registry import DEFAULT_MODEL, model_names, parameters_of
from pedca.scenario.schema import NAMED_DELAYS, Distribution, ScenarioSettings
from pedca.scenario.site_schema import ADDED_KEYS

LONGEST_TEXT = 2000
# These are drawn, or have forms of their own.
ELSEWHERE = {"site", "model", "groups", "gates", "measure", "lines", "floors", "stairwells", "lifts", "layers"}
ELSEWHERE |= {"walkable", *ADDED_KEYS}
DISTRIBUTIONS = ["{min: 0, max: 1}", "{mean: 1, sd: 0.2}", "{median: 1, sigma: 0.5}", "{weibull: [1, 2]}"]


def _types_in(annotation: Any) -> list[Any]:
    return [annotation, *(inner for argument in get_args(annotation) for inner in _types_in(argument))]


def _kind(info: FieldInfo, choices: list[str]) -> str:
    types = _types_in(info.annotation)
    if choices and not any(get_origin(each) is dict for each in types):
        return "choice"
    if str in types and not {int, float, bool, Any} & set(filter(lambda each: isinstance(each, type), types)):
        is_list = any(get_origin(each) is list for each in types)
        return "names" if is_list else "value" if any(get_origin(each) is dict for each in types) else "text"
    return "value"


def _text(value: Any, kind: str) -> str:
    names = list(map(str, value if isinstance(value, list) else [value]))
    if value is None or (kind == "text" and isinstance(value, str)):
        return value or ""
    is_plain = kind == "names" and names and not any(re.search(r"^[\[{\s]|,|\s$", name) for name in names)
    return ", ".join(names) if is_plain else flow_text(value)


def _field(name: str, info: FieldInfo, value: Any, key: KeyPath, default: Any) -> dict[str, Any]:
    types, nested = _types_in(info.annotation), schemas_in(info.annotation)
    choices = [str(choice) for each in types if get_origin(each) is Literal for choice in get_args(each)]
    choices = ["true", "false"] if info.annotation is bool else choices
    meaning = re.sub(r"\[([^]]*)\]\([^)]*\)", r"\1", " ".join((info.description or "").split())).replace("`", "")
    text = _text(value, kind := _kind(info, choices))
    field: dict[str, Any] = {
        "key": key,
        "label": name,
        "help": meaning,
        "kind": kind,
        "choices": choices,
        "examples": [],
    }
    field |= {"text": excerpt(text) if len(text) > LONGEST_TEXT else text, "isLocked": len(text) > LONGEST_TEXT}
    field |= {
        "default": flow_text(default) if isinstance(default, str | int | float) else "",
        "isRequired": info.is_required(),
    }
    if Distribution in nested:
        return field | {"examples": [*DISTRIBUTIONS, *(NAMED_DELAYS if name == "delay" else ())]}
    if nested and not any(get_origin(each) in (list, dict) for each in types) and isinstance(value, dict | None):
        return field | {"kind": "group", "fields": _fields(nested[0], value, key)}
    return field


def _fields(
    schema: type[BaseModel], data: Any, key: KeyPath, defaults: dict[str, Any] | None = None
) -> list[dict[str, Any]]:
    """A key that the schema lacks gets a field too, so that it can be removed."""
    is_shallow = key in ((), ("site",), ("measure",)) or key[:-1] == ("site", "floors")
    known = {name: info for name, info in schema.model_fields.items() if not (is_shallow and name in ELSEWHERE)}
    unknown = [name for name in (data if isinstance(data, dict) else ()) if name not in schema.model_fields]
    known |= {name: FieldInfo(default=None, description="Unknown. Empty it to remove it.") for name in unknown}
    return [
        _field(name, info, value_at(data, (name,)), (*key, name), (defaults or {}).get(name, info.default))
        for name, info in known.items()
    ]


def _model_fields(data: dict[str, Any]) -> list[dict[str, Any]]:
    given = {"name": written} if isinstance(written := data.get("model"), str) else written
    name = str(value_at(given, ("name",)) or DEFAULT_MODEL)
    try:
        schema = parameters_of(name if name in model_names() else DEFAULT_MODEL)
    except InputError:
        schema = parameters_of(DEFAULT_MODEL)
    try:
        defaults = schema.model_validate(
            {"name": name} | given if isinstance(given, dict) else {"name": name}
        ).model_dump()
    except ValueError:
        defaults = {}
    first, *others = _fields(schema, given, ("model",), defaults | {"name": DEFAULT_MODEL})
    return [first | {"kind": "choice", "choices": model_names(), "isRequired": False}, *others]


def _schema_at(key: KeyPath) -> type[BaseModel] | None:
    """None for what is no mapping of settings, such as a shape."""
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
    if schema := _schema_at(key):
        return _fields(schema, value_at(data, key), key)
    shape = FieldInfo(description="As in the file: box, line, circle, a list of points, or WKT.")
    return [_field("shape", shape, value_at(data, key), key, None)]


def listed_entries(data: dict[str, Any]) -> dict[str, list[dict[str, Any]]]:
    """The groups and the gates, each in a line."""

    def line(entry: Any, keys: tuple[str, ...]) -> str:
        given = {key: value_at(entry, (key,)) for key in keys}
        return excerpt(
            "; ".join(
                f"{key}: {_text(value, 'names' if isinstance(value, list) and key != 'open' else 'value')}"
                for key, value in given.items()
                if value is not None
            ),
            90,
        )

    def name(entry: Any, key: str, fallback: str) -> str:
        return excerpt(", ".join(map(str, list_at(entry, (key,)))) or fallback, 40)

    return {
        "groups": [
            {
                "key": ("groups", at),
                "name": name(each, "name", f"group_{at + 1}"),
                "summary": line(each, ("count", "density", "start", "source", "goal")),
                "areas": list(map(str, list_at(each, ("start",)) + list_at(each, ("source",)))),
            }
            for at, each in enumerate(list_at(data, ("groups",)))
        ],
        "gates": [
            {
                "key": ("gates", at),
                "name": name(each, "area", "gate"),
                "summary": line(each, ("open", "cycle", "rate", "service")),
                "areas": list(map(str, list_at(each, ("area",)))),
            }
            for at, each in enumerate(list_at(data, ("gates",)))
        ],
    }

"""This module prints `docs/keys.md`, the reference of every key, from the schemas."""

import json
from collections.abc import Container, Iterator
from typing import Any, get_origin

from pydantic import BaseModel

from pedca.files.validation import schemas_in, types_in
from pedca.models.registry import MODELS, parameters_of
from pedca.pipeline.config import WorkflowSettings
from pedca.scenario.schema import Distribution, ScenarioSettings
from pedca.scenario.site_schema import (
    DoorSettings,
    FloorSettings,
    LiftSettings,
    PlanSettings,
    SeatingSettings,
    StairwellSettings,
)
from pedca.studies.design.question_schema import LimitSettings
from pedca.studies.design.schema import CalibrationSettings, FitSettings, StudySettings

BY_NAME = (DoorSettings, LimitSettings, FloorSettings, LiftSettings, SeatingSettings, StairwellSettings)
BOUNDS = {"exclusiveMinimum": "over", "minimum": "from", "exclusiveMaximum": "under", "maximum": "to"}


def _values(described: dict[str, Any]) -> str:
    described = described.get("anyOf", [described])[0]
    if "enum" in described:
        return ", ".join(f"`{value}`" for value in described["enum"])
    spellings = zip(BOUNDS, ("gt", "ge", "lt", "le"), strict=True)
    bounds = {BOUNDS[long]: described.get(short, described.get(long, 1e9)) for long, short in spellings}
    return " ".join(f"{word} {bound:,g}" for word, bound in bounds.items() if bound < 1e9)


def _rows(schema: type[BaseModel], prefix: str = "", left_out: Container[str] = ()) -> Iterator[str]:
    described = schema.model_json_schema()["properties"]
    for name, field in schema.model_fields.items():
        if name in left_out:
            continue
        nested = [inner for inner in schemas_in(field.annotation) if inner is not Distribution]
        meaning = " ".join((field.description or "").split())
        if Distribution in schemas_in(field.annotation):
            meaning += " " + " ".join(str(Distribution.__doc__).split())
        if meaning:
            default = "" if field.default in (None, [], {}) else f"`{json.dumps(field.default, default=str)}`"
            default = "required" if field.is_required() else default
            yield f"| `{prefix}{name}` | {default} | {_values(described[name])} | {meaning} |"
        if nested and get_origin(field.annotation) is not dict:
            is_list = any(get_origin(inner) is list and schemas_in(inner) for inner in types_in(field.annotation))
            yield from _rows(nested[0], f"{prefix}{name}{'[]' if is_list else ''}.")
        elif nested and nested[0] in BY_NAME:  # A floor also has the keys of a plan, which are listed for the site.
            yield from _rows(nested[0], f"{prefix}{name}.<name>.", left_out=PlanSettings.model_fields)


def key_reference() -> str:
    sections: dict[str, tuple[type[BaseModel], str]] = {"A scenario": (ScenarioSettings, "")}
    for name in MODELS:
        schema = parameters_of(name)
        sections[f"The model `{name}` (cells of {schema.default_cell:.3g} m)"] = schema, "model."
    sections |= {
        "A study": (StudySettings, ""),
        "A fit": (FitSettings, ""),
        "A calibration": (CalibrationSettings, ""),
        "The workflow's config": (WorkflowSettings, ""),
    }
    lines = [
        "# Keys",
        "",
        "`make docs` writes this page from the schemas. Lengths are in metres and times in seconds, unless they are",
        "[written with a unit](scenarios.md#shapes-and-units).",
    ]
    for title, (settings, prefix) in sections.items():
        lines += ["", f"## {title}", "", "| key | default | values | meaning |", "|---|---|---|---|"]
        lines += _rows(settings, prefix)
    return "\n".join(lines)


if __name__ == "__main__":
    print(key_reference())

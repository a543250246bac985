"""Prints `docs/keys.md`, the reference of every key, from the schemas."""

import json
from collections.abc import Iterator
from typing import Any, get_origin

from pydantic import BaseModel

from pedca.files.validation import schemas_in
from pedca.models.registry import MODELS, parameters_of
from pedca.pipeline.config import WorkflowSettings
from pedca.scenario.schema import Distribution, ScenarioSettings
from pedca.scenario.site_schema import DoorSettings, FloorSettings, LiftSettings, PlanSettings, StairwellSettings
from pedca.studies.design.question_schema import LimitSettings
from pedca.studies.design.schema import CalibrationSettings, FitSettings, StudySettings

BY_NAME = (
    DoorSettings,
    LimitSettings,
    FloorSettings,
    LiftSettings,
    StairwellSettings,
)  # a floor has the keys of a plan too
BOUNDS = {"exclusiveMinimum": "over", "minimum": "from", "exclusiveMaximum": "under", "maximum": "to"}


def _values(described: dict[str, Any]) -> str:
    described = described.get("anyOf", [described])[0]
    if "enum" in described:
        return ", ".join(f"`{value}`" for value in described["enum"])
    described = described | {
        long: described[short]
        for short, long in zip(("gt", "ge", "lt", "le"), BOUNDS, strict=True)
        if short in described
    }
    return " ".join(
        f"{word} {described[bound]:,g}" for bound, word in BOUNDS.items() if described.get(bound, 1e9) < 1e9
    )


def _rows(schema: type[BaseModel], prefix: str = "") -> Iterator[str]:
    described = schema.model_json_schema()["properties"]
    for name, field in schema.model_fields.items():
        nested = [each for each in schemas_in(field.annotation) if each is not Distribution]
        meaning = " ".join((field.description or "").split())
        if Distribution in schemas_in(field.annotation):
            meaning += " " + " ".join(str(Distribution.__doc__).split())
        if meaning:
            default = (
                "required"
                if field.is_required()
                else f"`{json.dumps(field.default, default=str)}`"
                if field.default not in (None, [], {})
                else ""
            )
            yield f"| `{prefix}{name}` | {default} | {_values(described[name])} | {meaning} |"
        if nested and get_origin(field.annotation) is dict and nested[0] in BY_NAME:
            own = _rows(nested[0], f"{prefix}{name}.<name>.")
            yield from (
                row for row in own if row.split(">.", 1)[1].split(".")[0].split("`")[0] not in PlanSettings.model_fields
            )
        elif nested and get_origin(field.annotation) is not dict:
            yield from _rows(nested[0], f"{prefix}{name}{'[]' if 'list[pedca' in str(field.annotation) else ''}.")


def key_reference() -> str:
    sections: dict[str, tuple[type[BaseModel], str]] = {"A scenario": (ScenarioSettings, "")}
    for name in MODELS:
        sections[f"The model `{name}` (cells of {parameters_of(name).default_cell:.3g} m)"] = (
            parameters_of(name),
            "model.",
        )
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
    for title, (schema, prefix) in sections.items():
        lines += [
            "",
            f"## {title}",
            "",
            "| key | default | values | meaning |",
            "|---|---|---|---|",
            *_rows(schema, prefix),
        ]
    return "\n".join(lines)


if __name__ == "__main__":
    print(key_reference())

"""The loading of a scenario from the command line, which gives a file and changes to it."""

import sys
from collections.abc import Collection, Iterable
from pathlib import Path

from pedca.errors import InputError, excerpt, problem_at, suggestion
from pedca.files.documents import parse_yaml, read_document
from pedca.scenario.reading import ScenarioSpec, check_spec


def read_spec(path: Path, overrides: list[str]) -> ScenarioSpec:
    document = read_document(path)
    for override in overrides:
        key, equals, value = override.partition("=")
        place = f"{path}: --set {excerpt(key)}"
        if not equals or not key.strip():
            raise InputError(f"{place}: write it as KEY=VALUE, such as groups.0.count=600.")
        document.set(key.strip(), parse_yaml(value, place)[0], place)
    return check_spec(document)


def check_choice(option: str, value: str | None, choices: Collection[str]) -> None:
    if value is not None and value not in choices:
        raise InputError(f'{option}: "{value}" is unknown. {suggestion(value, choices)}')


def warn(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr)


def protect_inputs(out: Path | None, inputs: Iterable[Path]) -> None:
    if out is not None and out.exists() and any(path.exists() and out.samefile(path) for path in inputs):
        raise problem_at(out, None, "is one of the inputs, and would be overwritten. Choose another name.")

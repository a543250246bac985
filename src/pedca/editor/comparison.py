"""The study that compares two designs, as changes to the saved scenario."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pedca.errors import problem_at
from pedca.files.atomic import write_text
from pedca.files.names import numbered_names
from pedca.files.yaml_editing import is_same
from pedca.files.yaml_writing import flow_text


def _changes(old: Any, new: Any, key: tuple[str, ...]) -> Iterator[tuple[str, Any]]:
    if is_same(old, new):
        return
    # A key of a study cannot reach into a name with a point or a bracket.
    if isinstance(old, dict) and isinstance(new, dict) and not any({".", "["} & set(name) for name in (*old, *new)):
        for name in dict.fromkeys([*old, *new]):
            yield from _changes(old.get(name), new.get(name), (*key, name))
    elif key in (("groups",), ("gates",)) and isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from _changes(*pair, (*key, str(index)))
    else:
        yield ".".join(key), new


def comparison_text(scenario: Path, saved: dict[str, Any], designs: dict[str, dict[str, Any]], seeds: int) -> str:
    lines = [
        "# Each variant is a set of changes to the scenario.",
        f"scenario: {flow_text(scenario.name)}",
        "variants:",
    ]
    for name, data in designs.items():
        changes = [f"    {flow_text(key)}: {flow_text(value)}" for key, value in _changes(saved, data, ())]
        lines += [f"  {name}:{'' if changes else ' {}'}", *changes]
    return "\n".join([*lines, f"seeds: {seeds}", ""])


def write_comparison(scenario: Path, text: str, kind: str = "comparison") -> Path:
    """Write the study beside the scenario, under a name that no different file has."""
    for name in numbered_names(f"{scenario.stem}_{kind}"):
        path = scenario.with_name(f"{name}.yaml")
        try:
            if not (path.exists() or path.is_symlink()):
                write_text(path, text)
            if path.is_file() and not path.is_symlink() and path.read_bytes() == text.encode():
                break
        except OSError as error:
            raise problem_at(path, None, f"cannot be written: {error.strerror}.") from error
    return path

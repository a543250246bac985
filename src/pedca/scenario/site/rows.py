"""A door or an area with `repeat` stands for a row of numbered copies."""

from collections.abc import Collection, Mapping
from typing import Any

from pedca.errors import KeyPath
from pedca.scenario.diagnostics import Diagnostics
from pedca.scenario.site_schema import RowSettings


def copies_of(name: object, written: Any) -> dict[str, tuple[float, float]]:
    """Return the name of each copy, and its offset in metres. Without `repeat`, the one copy keeps the name."""
    if not isinstance(written, RowSettings) or written.repeat is None:
        return {str(name): (0.0, 0.0)}
    east, north = written.step or (0.0, 0.0)
    return {f"{name}_{number + 1}": (number * east, number * north) for number in range(written.repeat)}


def named_rows(
    additions: Mapping[KeyPath, Any], of_file: Collection[str], diagnostics: Diagnostics
) -> dict[str, list[str]]:
    """Return the members of each row. No other area may have the name of a row, or of one of its members."""
    named = [key for key in additions if key[-2] in ("areas", "doors")]
    rows = {key: list(copies_of(key[-1], additions[key])) for key in named if getattr(additions[key], "repeat", None)}
    for key, members in rows.items():
        taken = {*of_file, *(name for other in named if other != key for name in (other[-1], *rows.get(other, ())))}
        if clashes := [name for name in (key[-1], *members) if name in taken]:
            cause = f'this row needs the name "{clashes[0]}", which another area or door has. Rename one of them.'
            diagnostics.refuse(key, cause)
    return {str(key[-1]): members for key, members in rows.items()}

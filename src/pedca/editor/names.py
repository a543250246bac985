"""The names that a scenario gives to its areas, floors and groups."""

from collections.abc import Iterator
from itertools import count
from typing import Any

from pedca import limits
from pedca.editor.floors import floor_names, ground_of, lists_floors
from pedca.editor.nested import list_at, mapping_at, value_at
from pedca.errors import KeyPath
from pedca.files.documents import Document

EXITS = ("exit", "goal_")  # The readers and the editor begin the names of exits with these.
AREA_KINDS = ("doors", "areas", "seating")
STAIRS, GROUPS = ("site", "stairs"), ("groups",)


def plan_keys(data: dict[str, Any]) -> list[KeyPath]:
    return [("site",), *(("site", "floors", name) for name in mapping_at(data, ("site", "floors")))]


def entry_names(data: dict[str, Any], key: KeyPath) -> list[str]:
    """Return the names of the groups or the stairs. One without a name is called after its place in the list."""
    stem = "group" if key == GROUPS else "stair"
    return [str(value_at(entry, ("name",)) or f"{stem}_{at}") for at, entry in enumerate(list_at(data, key), 1)]


def _numbers(written: Any) -> list[str]:
    repeat = value_at(written, ("repeat",))
    return ["", *(f"_{at + 1}" for at in range(min(repeat, limits.MEASURES) if isinstance(repeat, int) else 0))]


def suffixes_of(document: Document, key: KeyPath) -> list[str]:
    """Return the endings of all the names that are made from this key's, as by a row or a repeated floor."""
    if key[-2] == "stairwells":
        return ["", *(f"_{floor}" for floor in floor_names(document))]
    of_floor = _numbers(value_at(document.data, key[:-2]))
    return list(dict.fromkeys(own + floor for own in _numbers(value_at(document.data, key)) for floor in of_floor))


def _area_keys(data: dict[str, Any]) -> Iterator[KeyPath]:
    for holder in [*((*plan, kind) for plan in plan_keys(data) for kind in AREA_KINDS), ("site", "stairwells")]:
        yield from ((*holder, name) for name in mapping_at(data, holder))


def area_names(document: Document) -> list[str]:
    """Return the names of the areas in the files, and of those that the scenario writes."""
    data, names = document.data, []
    for key in plan_keys(data)[1:] if lists_floors(data) else [("site",)]:
        if drawing := ground_of(document, key).drawing:
            names += [name for floor in (drawing, *drawing.floors.values()) for name in floor.areas]
    return list(dict.fromkeys([*names, *(str(key[-1]) for key in _area_keys(data))]))


def place_names(document: Document) -> set[str]:
    """Return every name by which a key can refer to a part of the site."""
    data = document.data
    numbered = [f"{key[-1]}{suffix}" for key in _area_keys(data) for suffix in suffixes_of(document, key)]
    floors = [*floor_names(document), *mapping_at(data, ("site", "floors"))]
    return {*area_names(document), *numbered, *floors, *entry_names(data, STAIRS), *mapping_at(data, ("site", "lifts"))}


def new_name(stem: str, taken: list[str]) -> str:
    return next(name for number in count(1) if (name := f"{stem}_{number}") not in taken)


def one_or_list(names: list[Any]) -> Any:
    return names[0] if len(names) == 1 else names

"""The names of a scenario's areas, and the keys that refer to them."""

from collections.abc import Iterator
from itertools import count
from typing import Any

from pedca.editor.floors import ground_of, lists_floors
from pedca.editor.nested import list_at, mapping_at, put, remove, value_at
from pedca.errors import KeyPath
from pedca.files.documents import Document

GROUP_KEYS = ("start", "source", "goal", "knows", "avoid", "via")
EXITS = ("exit", "goal_")  # The readers and the editor begin the names of exits with these.


def plan_keys(data: dict[str, Any]) -> list[KeyPath]:
    return [("site",), *(("site", "floors", name) for name in mapping_at(data, ("site", "floors")))]


def area_names(document: Document) -> list[str]:
    """Return the names of the areas in the files, and of those that the scenario writes."""
    data, names = document.data, []
    for key in plan_keys(data)[1:] if lists_floors(data) else [("site",)]:
        if drawing := ground_of(document, key).drawing:
            names += [name for floor in (drawing, *drawing.floors.values()) for name in floor.areas]
    names += [name for key in plan_keys(data) for kind in ("doors", "areas") for name in mapping_at(data, (*key, kind))]
    names += [name for key in plan_keys(data) for name in mapping_at(data, (*key, "seating"))]
    return list(dict.fromkeys([*names, *mapping_at(data, ("site", "stairwells"))]))


def new_name(stem: str, taken: list[str]) -> str:
    return next(name for number in count(1) if (name := f"{stem}_{number}") not in taken)


def one_or_list(names: list[Any]) -> Any:
    return names[0] if len(names) == 1 else names


def _references(data: dict[str, Any]) -> Iterator[KeyPath]:
    """Yield the keys that hold an area's name, or a list of names."""
    for index in range(len(list_at(data, ("groups",)))):
        for stop in reversed(range(len(list_at(data, ("groups", index, "via"))))):
            yield "groups", index, "via", stop, "area"
        yield from (("groups", index, key) for key in GROUP_KEYS)
    for index in range(len(list_at(data, ("gates",)))):
        yield from (("gates", index, key) for key in ("area", "out_first"))
    yield from (("measure", "areas", name) for name in list(mapping_at(data, ("measure", "areas"))))
    yield "model", "fall_area"


def replace_name(data: dict[str, Any], old: str, new: str | None) -> None:
    """Rename an area wherever it is used. None drops it, along with any gate or group that is left without an area."""
    orphans = []
    for key in list(_references(data)):
        names = list_at(data, key)
        if not any(str(name) == old for name in names):
            continue
        kept = [renamed for name in names if (renamed := new if str(name) == old else name) is not None]
        if kept:
            put(data, key, kept if isinstance(value_at(data, key), list) else kept[0])
        elif key[-1] in ("start", "source", "area") and key[0] != "measure":
            orphans.append(key[:-1])
        else:
            remove(data, key)
    for key in sorted(orphans, key=lambda key: (len(key), key), reverse=True):
        remove(data, key)

"""The keys that refer to a name, which follow it when it is renamed or deleted."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from pedca.editor.names import GROUPS, STAIRS, entry_names
from pedca.editor.nested import list_at, mapping_at, put, remove, value_at
from pedca.errors import KeyPath, listed
from pedca.scenario.name_patterns import matches
from pedca.scenario.schema import WILDCARD

NewNames = Mapping[str, str | None]
"""This maps each old name to its new one, or to None if what bore it is deleted."""
ROLES = {"start": "start", "source": "source", "goal": "goal", "knows": "familiar exit", "avoid": "place to avoid"}


class NameUse(NamedTuple):
    key: KeyPath
    """This key holds a name, or a list of names."""
    owner: str
    role: str
    dependant: KeyPath = ()
    """What is at this key cannot exist once all the names are gone."""


def _of_group(data: dict[str, Any], group: KeyPath, owner: str) -> Iterator[NameUse]:
    for name, role in (ROLES | {"floor": "floor"}).items():
        yield NameUse((*group, name), owner, role, group if name in ("start", "source", "floor") else ())
    via = value_at(data, key := (*group, "via"))
    for stop in [(*key, index) for index in range(len(via))] if isinstance(via, list) else [key]:
        yield NameUse((*stop, "area") if isinstance(value_at(data, stop), dict) else stop, owner, "stop")
        if not isinstance(value_at(data, (*stop, "face")), list):  # A list is a point.
            yield NameUse((*stop, "face"), owner, "place to face")


def _group_owner(data: dict[str, Any], index: int, name: str) -> str:
    count, times = (value_at(data, ("groups", index, *key)) for key in (("count",), ("repeat", "times")))
    if not isinstance(count, int):
        return f'The group "{name}"'
    people = count * (times if isinstance(times, int) else 1)
    return f'The group "{name}" ({people:,} {"person" if people == 1 else "people"})'


def _references(data: dict[str, Any]) -> Iterator[NameUse]:
    for index, name in enumerate(entry_names(data, GROUPS)):
        yield from _of_group(data, ("groups", index), _group_owner(data, index, name))
    for index in range(len(list_at(data, ("gates",)))):
        yield NameUse(("gates", index, "area"), f"Gate {index + 1}", "area", ("gates", index))
        yield NameUse(("gates", index, "out_first"), f"Gate {index + 1}", "inner side")
    for index, name in enumerate(entry_names(data, STAIRS)):
        for end in ("top", "bottom"):
            yield NameUse((*STAIRS, index, end, "floor"), f'The stair "{name}"', "floor", (*STAIRS, index))
    for kind in ("stairwell", "lift"):
        for key in (("site", f"{kind}s", name) for name in mapping_at(data, ("site", f"{kind}s"))):
            yield NameUse((*key, "floors"), f'The {kind} "{key[-1]}"', "floor", key)
    for kind in ("area", "line"):
        for key in (("measure", f"{kind}s", name) for name in mapping_at(data, ("measure", f"{kind}s"))):
            for under, role in (((), "area"), (("shape",), "area"), (("floor",), "floor")):
                if not isinstance(value_at(data, (*key, *under)), list | dict):
                    yield NameUse((*key, *under), f'The measured {kind} "{key[-1]}"', role, key)
    for room in mapping_at(data, ("fire", "rooms")):
        yield NameUse(("fire", "rooms", room), f'The fire\'s room "{room}"', "area")
    yield NameUse(("demand", "avoid"), "The table of trips", ROLES["avoid"])
    yield NameUse(("model", "fall_area"), "The model", "fall area")


def _quoted(names: list[str]) -> str:
    return listed([f'"{name}"' for name in names], 4)


def _changed_matches(reference: NameUse, pattern: str, new_names: NewNames) -> Iterator[str]:
    """Say how the areas that a name with `*` stands for would change."""
    was, will_be = (
        {old for old, new in new_names.items() if (name := new if is_new else old) and matches(pattern, name)}
        for is_new in (False, True)
    )
    subject = f'{reference.owner} has the {reference.role} "{pattern}", which will'
    if lost := sorted(was - will_be):
        yield f"{subject} no longer include {_quoted(lost)}."
    if gained := sorted(str(new_names[old]) for old in will_be - was):
        yield f"{subject} also include {_quoted(gained)}."


def _rename_alarms(data: dict[str, Any], new_names: NewNames) -> None:
    for key in (("groups", index, "alarm") for index in range(len(list_at(data, GROUPS)))):
        if new_names.keys() & (times := mapping_at(data, key)).keys():
            put(data, key, {new: time for floor, time in times.items() if (new := new_names.get(floor, floor))})


def follow_places(data: dict[str, Any], new_names: NewNames) -> list[str]:
    """Rename or drop the names of places wherever they are used. Return a sentence for each thing that is lost."""
    losses: dict[KeyPath, list[str]] = {}
    emptied: set[KeyPath] = set()
    for reference in list(_references(data)):
        key, owner, role, dependant = reference
        names, said = list_at(data, key), losses.setdefault(key, [])
        for pattern in (name for name in names if isinstance(name, str) and WILDCARD in name):
            said += _changed_matches(reference, pattern, new_names)
        if not any(str(name) in new_names for name in names):
            continue
        gone = [str(name) for name in names if new_names.get(str(name), name) is None]
        if kept := [new for name in names if (new := new_names.get(str(name), name)) is not None]:
            put(data, key, kept if isinstance(value_at(data, key), list) else kept[0])
        else:
            emptied.add(dependant or (key[:-1] if role == "stop" and key[-1] == "area" else key))
        if dependant and not kept:
            losses[dependant] = [f"{owner} is deleted with its {role} {_quoted(gone)}."]
        elif gone:
            said.append(f"{owner} loses {'the' if kept else 'its'} {role} {_quoted(gone)}.")
    _rename_alarms(data, new_names)
    # Entries go from the end of each list, so that the indices of the others hold.
    for key in sorted(emptied, key=lambda key: [(isinstance(part, str), part) for part in key], reverse=True):
        remove(data, key)
    within = [key for key in losses if any(key[:length] in emptied for length in range(1, len(key)))]
    return [text for key, texts in losses.items() if key not in within or key[-1] == "area" for text in texts]


def follow_groups(data: dict[str, Any], new_names: NewNames) -> list[str]:
    """Rename the helpers of each group. One whose helpers are deleted still needs help, which the check reports."""
    losses = []
    for index, name in enumerate(entry_names(data, GROUPS)):
        if (old := str(value_at(data, key := ("groups", index, "helped_by", "group")))) not in new_names:
            continue
        if new := new_names[old]:
            put(data, key, new)
        else:
            del value_at(data, key[:-1])["group"]
            losses.append(f'{_group_owner(data, index, name)} loses its helpers "{old}".')
    return losses

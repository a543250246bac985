"""Renaming and deleting, with all that follows from them. Each function returns the sentences that say what does."""

from typing import Any

from pedca.editor.names import GROUPS, STAIRS, entry_names, place_names, suffixes_of
from pedca.editor.names_in_tables import follow_in_tables
from pedca.editor.nested import list_at, mapping_at, put, remove
from pedca.editor.references import NewNames, follow_groups, follow_places
from pedca.errors import InputError, KeyPath
from pedca.files.documents import Document

Entries = list[tuple[Any, str]]


def _follow(document: Document, new_names: NewNames) -> list[str]:
    if not new_names:
        return []
    in_tables = list(follow_in_tables(document, new_names))  # This reads `fire.rooms` as it was.
    return [*follow_places(document.data, new_names), *in_tables]


def _entries(document: Document, key: KeyPath) -> Entries:
    return list(zip(list_at(document.data, key), entry_names(document.data, key), strict=True))


def _new_entry_names(before: Entries, after: Entries) -> NewNames:
    """Entries without a name are numbered, so deleting one also renames those after it."""
    now = {id(entry): name for entry, name in after}
    return {name: now.get(id(entry)) for entry, name in before if now.get(id(entry)) != name}


def delete_key(document: Document, key: KeyPath, shut: list[str]) -> list[str]:
    """Delete a key, and whatever cannot exist without it. The `shut` areas stay, but nothing may use them."""
    groups, stairs, names = _entries(document, GROUPS), _entries(document, STAIRS), place_names(document)
    remove(document.data, key)
    consequences: list[str] = []
    new_names: dict[str, str | None] = dict.fromkeys(shut)
    while True:  # A floor takes its stairs with it, and those their gates.
        stairs_left, names_left = _entries(document, STAIRS), place_names(document)
        new_names |= dict.fromkeys(sorted(names - names_left)) | dict(_new_entry_names(stairs, stairs_left))
        if not new_names:
            return consequences + follow_groups(document.data, _new_entry_names(groups, _entries(document, GROUPS)))
        consequences += _follow(document, new_names)
        stairs, names, new_names = stairs_left, names_left, {}


def rename_key(document: Document, key: KeyPath, name: str) -> list[str]:
    """Rename an entry of a mapping, such as a door. The numbered names of a row change with it."""
    suffixes = suffixes_of(document, key) if key[0] == "site" else []
    holder = mapping_at(document.data, key[:-1])
    put(document.data, key[:-1], {name if old == key[-1] else old: value for old, value in holder.items()})
    return _follow(document, {f"{key[-1]}{suffix}": f"{name}{suffix}" for suffix in suffixes})


def rename_entry(document: Document, key: KeyPath, name: str) -> list[str]:
    """Rename a group or a stair. An empty name gives it back its number."""
    before = _entries(document, key[:-1])
    if name:
        put(document.data, (*key, "name"), name)
    else:
        remove(document.data, (*key, "name"))
    after = _entries(document, key[:-1])
    if len({name for _, name in after}) < len({name for _, name in before}):
        raise InputError(f'The name "{after[int(key[-1])][1]}" is taken.')
    new_names = _new_entry_names(before, after)
    return follow_groups(document.data, new_names) if key[:-1] == GROUPS else _follow(document, new_names)

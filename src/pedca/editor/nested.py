"""Access to a scenario's data, which may be wrong in any way while it is edited."""

from itertools import pairwise
from typing import Any

from pedca.errors import KeyPath


def value_at(data: Any, key: KeyPath) -> Any:
    """Return the value at a key, or None if there is none."""
    for part in key:
        if isinstance(data, dict):
            data = data.get(part)
        elif isinstance(data, list) and isinstance(part, int) and 0 <= part < len(data):
            data = data[part]
        else:
            return None
    return data


def mapping_at(data: Any, key: KeyPath) -> dict[str, Any]:
    return value if isinstance(value := value_at(data, key), dict) else {}


def list_at(data: Any, key: KeyPath) -> list[Any]:
    """Return the value at a key as a list. A single value stands for a list of one, as in `goal: out`."""
    return value if isinstance(value := value_at(data, key), list) else [] if value is None else [value]


def put(data: Any, key: KeyPath, value: Any) -> None:
    """Set the value at a key, and make any mappings that are missing above it."""
    for part, following in pairwise(key):
        if not isinstance(value_at(data, (part,)), list if isinstance(following, int) else dict):
            data[part] = {}
        data = data[part]
    data[key[-1]] = value


def remove(data: Any, key: KeyPath) -> None:
    """Remove a key. A list or mapping that is left empty is removed too, unless it is a list's entry or the site."""
    holder = value_at(data, key[:-1])
    is_present = key[-1] in holder if isinstance(holder, dict) else value_at(holder, key[-1:]) is not None
    if is_present:
        del holder[key[-1]]
        if not holder and len(key) > 1 and isinstance(key[-2], str) and key[:-1] != ("site",):
            remove(data, key[:-1])

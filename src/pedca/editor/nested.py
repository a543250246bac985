"""Reaching into a scenario's data, which may be wrong in any way while it is edited."""

from itertools import pairwise
from typing import Any

from pedca.errors import KeyPath


def value_at(data: Any, key: KeyPath) -> Any:
    """None if it is not there."""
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
    """One value stands for a list of it, as in `goal: out`."""
    return value if isinstance(value := value_at(data, key), list) else [] if value is None else [value]


def put(data: Any, key: KeyPath, value: Any) -> None:
    """Mappings are made on the way, where there are none."""
    for part, following in pairwise(key):
        if not isinstance(value_at(data, (part,)), list if isinstance(following, int) else dict):
            data[part] = {}
        data = data[part]
    data[key[-1]] = value


def remove(data: Any, key: KeyPath) -> None:
    """A list or a mapping that this leaves empty goes too, unless it is an entry of a list, or a floor."""
    holder = value_at(data, key[:-1])
    if (isinstance(holder, dict) and key[-1] in holder) or (
        isinstance(holder, list) and value_at(holder, key[-1:]) is not None
    ):
        del holder[key[-1]]  # type: ignore[arg-type]
        if not holder and len(key) > 1 and isinstance(key[-2], str) and key[:-1] != ("site",):
            remove(data, key[:-1])

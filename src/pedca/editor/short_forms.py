"""Values that a scenario may write in short, and their long forms, whose keys a form can set one by one."""

from typing import Any

from pedca.editor.nested import put, value_at
from pedca.errors import KeyPath


def is_area(key: KeyPath) -> bool:
    return key[:1] == ("site",) and key[-2:-1] == ("areas",)


def long_form(key: KeyPath, value: Any) -> Any:
    """Return the value at a key in its long form. One that has no short form is returned as it is."""
    if value is None:
        return None
    if key[:1] == ("groups",) and key[2:] == ("via",):
        return value if isinstance(value, list) else [value]
    if isinstance(value, dict):
        return value
    if key[:1] == ("groups",) and key[2:-1] == ("via",):
        return {"area": value}
    if key == ("demand",):
        return {"file": value}
    return {"shape": value} if is_area(key) else value


def lengthen_above(data: dict[str, Any], key: KeyPath) -> None:
    """Write out the short forms that hold a key, since setting the key would otherwise replace them."""
    for above in (key[:depth] for depth in range(1, len(key))):
        if (value := value_at(data, above)) is not None:
            put(data, above, long_form(above, value))

"""Data as YAML, in the style in which a person would write it."""

import json
import math
import re
from collections.abc import Callable
from typing import Any

from pedca.errors import KeyPath
from pedca.files.documents import NUMBER, WORDS, entries_of, is_written

PLAIN = re.compile(r"[\w./][\w./²()+-]*( [\w./²()+-]+)*")
WORDS_OF_OLD_YAML = ("yes", "no", "on", "off")  # Other programs would read these as booleans.
IsBlock = Callable[[KeyPath], bool]
"""Such a function says whether a new list or mapping at a key gets a line for each entry."""


def _string(text: str) -> str:
    is_word = text.lower() in (*WORDS, *WORDS_OF_OLD_YAML, ".nan", ".inf") or NUMBER.fullmatch(text)
    return text if PLAIN.fullmatch(text) and not is_word else json.dumps(text, ensure_ascii=not text.isprintable())


def flow_text(value: Any) -> str:
    """Write the value on one line."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_string(str(key))}: {flow_text(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(flow_text, value)) + "]"
    if isinstance(value, str):
        return _string(value)
    if is_written(value):
        return str(value)
    if isinstance(value, float) and not math.isfinite(value):
        return ".nan" if math.isnan(value) else "-.inf" if value < 0 else ".inf"
    return json.dumps(value)


def after_colon(value: Any, key: KeyPath, indent: int, is_block: IsBlock) -> str:
    """Return the text that follows a key at this indent."""
    if not (isinstance(value, dict | list) and value and is_block(key)):
        return f" {flow_text(value)}"
    inner = indent + 2
    entries = (block_entry(item, (*key, name), inner, is_block) for name, item in entries_of(value))
    return "".join(f"\n{' ' * inner}{entry}" for entry in entries)


def block_entry(value: Any, key: KeyPath, indent: int, is_block: IsBlock) -> str:
    """Write one entry in block style, without the indent of its first line."""
    if isinstance(key[-1], int):
        return f"- {flow_text(value)}"
    return f"{_string(key[-1])}:{after_colon(value, key, indent, is_block)}"

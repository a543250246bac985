"""Users' names as the names of files."""

import re

from pedca.files.digests import text_digest


def file_name_for(name: str) -> str:
    """The name if it is safe on every file system, and otherwise a safe one that is as distinct."""
    safe = re.sub(r"[^a-z0-9_-]+", "_", name.lower())[:40]
    return safe if safe == name else f"{safe}-{text_digest(name)[:6]}"

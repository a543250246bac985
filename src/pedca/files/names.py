"""File names that are made from users' names."""

import re
from collections.abc import Iterator
from itertools import count

from pedca.files.digests import text_digest


def file_name_for(name: str) -> str:
    """Return the name if it is safe on every file system, and otherwise a safe name with a digest of the original."""
    safe = re.sub(r"[^a-z0-9_-]+", "_", name.lower())[:40]
    return safe if safe == name else f"{safe}-{text_digest(name)[:6]}"


def numbered_names(stem: str) -> Iterator[str]:
    """Yield `stem`, `stem_2`, `stem_3` and so on, as candidates for a name that is not taken."""
    return (stem if number == 1 else f"{stem}_{number}" for number in count(1))

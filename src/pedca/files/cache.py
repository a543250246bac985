"""Where pedca keeps what it can make again."""

import os
from functools import cache
from pathlib import Path


@cache
def cache_folder(*parts: str) -> Path | None:
    """A folder that can be written, or None if there is none: the caller then does without."""
    try:
        users = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        folder = Path(os.environ.get("PEDCA_CACHE") or users / "pedca").joinpath(*parts)
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return folder if os.access(folder, os.W_OK) else None

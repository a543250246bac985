"""The cache on disk, for files that pedca can make again."""

import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

from pedca.errors import InputError
from pedca.files.atomic import whole_file


def _can_write(folder: Path) -> bool:
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return os.access(folder, os.W_OK) and folder.is_dir()


@cache
def _folders() -> list[Path]:
    """Return $PEDCA_CACHE, followed by the user's cache folder if that variable is unset or its folder is read-only."""
    folders = [Path(named).absolute()] if (named := os.environ.get("PEDCA_CACHE")) else []
    if not any(map(_can_write, folders)):
        with suppress(RuntimeError):  # The user may have no home folder.
            folders.append(Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").absolute() / "pedca")
    return folders


def cached_files(name: str) -> list[Path]:
    """Return the paths at which a cached file of this name may be."""
    return [folder / name for folder in _folders()]


def keep_in_cache(name: str, write: Callable[[Path], object]) -> None:
    """Write a file into the cache, or do nothing if the cache cannot be written."""
    for path in cached_files(name)[-1:]:
        with suppress(InputError, OSError), whole_file(path) as draft:
            write(draft)

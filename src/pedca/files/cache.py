"""Where pedca keeps what it can make again."""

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
    """$PEDCA_CACHE; and the user's own cache, if that is not set or is read-only."""
    folders = [Path(named).absolute()] if (named := os.environ.get("PEDCA_CACHE")) else []
    if not any(map(_can_write, folders)):
        with suppress(RuntimeError):  # there is no home folder
            folders.append(Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").absolute() / "pedca")
    return folders


def cached_files(name: str) -> list[Path]:
    """Where a file of this name may be."""
    return [folder / name for folder in _folders()]


def keep_in_cache(name: str, write: Callable[[Path], object]) -> None:
    """If nothing can be written, the caller does without."""
    for path in cached_files(name)[-1:]:
        with suppress(InputError, OSError), whole_file(path) as draft:
            write(draft)

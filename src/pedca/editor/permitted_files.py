"""The files that the editor may read: those in the scenario's folder, and those that it named at the start."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from pedca.errors import InputError, KeyPath, Problem, excerpt
from pedca.files.documents import Document, entries_of

FILE_KEYS = ("file", "elevation", "table", "network")
NAMED_BY_USERS = (("areas",), ("lines",), ("rooms",), ("alarm",))


def _names_a_file(key: KeyPath) -> bool:
    return key == ("demand",) or (key[-1] in FILE_KEYS and key[-2:-1] not in NAMED_BY_USERS)


def _written_paths(data: Any, key: KeyPath = ()) -> Iterator[tuple[KeyPath, str]]:
    """Yield the paths under any key that names a file, since this runs before the keys are checked."""
    if isinstance(data, dict | list):
        for part, value in entries_of(data):
            yield from _written_paths(value, (*key, part))
    elif data is not None and _names_a_file(key):
        yield key, str(data)


def named_files(document: Document) -> Iterator[tuple[KeyPath, Path]]:
    """Yield each named file, with links resolved. A path with backslashes may mean either of two files."""
    folder = document.data.get("folder")
    for key, written in _written_paths(document.data):
        for spelling in dict.fromkeys((written, written.replace("\\", "/"))):
            try:
                yield key, (document.path.parent / ("" if folder is None else str(folder)) / spelling).resolve()
            except (OSError, ValueError, RuntimeError):
                raise document.problem(key, f'"{excerpt(written)}" cannot name a file.') from None


class PermittedFiles:
    def __init__(self, first: Document) -> None:
        self._folder, self._named = first.path.parent.resolve(), {path for _, path in named_files(first)}

    def check(self, document: Document) -> None:
        cause = (
            "is outside the scenario's folder, where the editor reads only what the scenario named at the start. "
            "Copy it into the folder, or name it in the file and start the editor again."
        )
        others = [(key, path) for key, path in named_files(document) if path not in self._named]
        outside = dict.fromkeys(key for key, path in others if not path.is_relative_to(self._folder))
        if problems := [Problem.of(f"{'.'.join(map(str, key))} {cause}", document.place(*key)) for key in outside]:
            raise InputError(*problems)

    def allows(self, document: Document) -> bool:
        with suppress(InputError):
            self.check(document)
            return True
        return False

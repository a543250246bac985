"""The files that the editor may read: those in the scenario's folder, and those that it named at the start."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pedca.errors import InputError, KeyPath, Problem, excerpt
from pedca.files.documents import Document

FILE_KEYS = ("file", "elevation", "table", "network")


def _written_paths(data: Any, key: KeyPath = ()) -> Iterator[tuple[KeyPath, str]]:
    """Wherever such a key stands, since this is asked before the keys are checked."""
    if isinstance(data, dict | list):
        for part, value in data.items() if isinstance(data, dict) else enumerate(data):
            yield from _written_paths(value, (*key, part))
    elif key[-1] in FILE_KEYS and data is not None and key[-2:-1] not in (("areas",), ("lines",)):
        yield key, str(data)


def named_files(document: Document) -> Iterator[tuple[KeyPath, Path]]:
    """With links followed. A path with backslashes may mean either of two files."""
    folder = document.data.get("folder")
    for key, written in _written_paths(document.data):
        for each in dict.fromkeys((written, written.replace("\\", "/"))):
            try:
                yield key, (document.path.parent / ("" if folder is None else str(folder)) / each).resolve()
            except (OSError, ValueError, RuntimeError):
                raise document.problem(key, f'"{excerpt(written)}" cannot name a file.') from None


class PermittedFiles:
    def __init__(self, first: Document) -> None:
        self._folder, self._named = first.path.parent.resolve(), {path for _, path in named_files(first)}

    def check(self, document: Document) -> None:
        if outside := [
            key
            for key, path in named_files(document)
            if path not in self._named and not path.is_relative_to(self._folder)
        ]:
            cause = (
                "is outside the scenario's folder, where the editor reads only what the scenario named at the start. "
                "Copy it into the folder, or name it in the file and start the editor again."
            )
            raise InputError(
                *(
                    Problem.of(f"{'.'.join(map(str, key))} {cause}", document.place(*key))
                    for key in dict.fromkeys(outside)
                )
            )

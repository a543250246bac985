"""Keep the runs that a search has made, so that it resumes after a kill or a change of its target.

Each process adds lines to a file of its own, which is safe on a cluster's file system too.
"""

import json
import secrets
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pedca.errors import problem_at


@dataclass(frozen=True)
class Journal:
    folder: Path
    digest: str
    """The digest covers everything that the runs depend on."""
    _token: str = field(default_factory=lambda: secrets.token_hex(4))

    def entries(self) -> Iterator[tuple[str, dict[str, Any]]]:
        """Yield the stored entries. Files with another digest are out of date, and are removed."""
        for path in sorted(self.folder.glob("*.jsonl")):
            if not path.name.startswith(self.digest):
                path.unlink()
                continue
            for line in path.read_bytes().splitlines():
                with suppress(ValueError):  # A kill may have cut the line short.
                    key, entry = json.loads(line)
                    yield key, entry

    def add(self, key: str, entry: dict[str, Any]) -> None:
        path = self.folder / f"{self.digest}.{self._token}.jsonl"
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            with path.open("a", encoding="utf-8") as stream:
                stream.write(json.dumps([key, entry]) + "\n")
        except OSError as error:
            raise problem_at(path, None, f"cannot be written: {error.strerror}.") from error

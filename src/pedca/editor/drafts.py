"""Unsaved work, which is kept in the cache so that it outlives the editor."""

import json
import secrets
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pedca.files.cache import cached_files, keep_in_cache
from pedca.files.digests import text_digest

FOLDER = "drafts"


class Draft(NamedTuple):
    written: float
    """This is the time of its last change, in seconds since 1970."""
    name: str
    text: str
    base: str
    """This is the digest of the scenario's file as it was when the work began."""


class Drafts:
    """The drafts of one scenario. Each editor writes its own, so that none replaces another's."""

    def __init__(self, scenario: Path) -> None:
        self._scenario = str(scenario.resolve())
        stem = text_digest(self._scenario)
        self._own = f"{stem}-{secrets.token_hex(4)}.json"
        self.left: list[Draft] = []
        """Earlier editors left these drafts. The newest is last."""
        for path in (path for folder in cached_files(FOLDER) for path in folder.glob(f"{stem}*.json")):
            with suppress(OSError, ValueError, KeyError, TypeError):
                kept = json.loads(path.read_text(encoding="utf-8"))
                self.left.append(Draft(path.stat().st_mtime, path.name, kept["text"], kept.get("base", "unknown")))
        self.left.sort()

    def keep(self, text: str, base: str) -> None:
        content = json.dumps({"path": self._scenario, "text": text, "base": base})
        keep_in_cache(f"{FOLDER}/{self._own}", lambda path: path.write_text(content, encoding="utf-8"))

    def discard(self, name: str | None = None) -> None:
        """Remove the draft of that name, or else this editor's own."""
        self.left = [draft for draft in self.left if draft.name != name]
        for path in cached_files(f"{FOLDER}/{name or self._own}"):
            with suppress(OSError):
                path.unlink()

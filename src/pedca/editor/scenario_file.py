"""The scenario that is being edited, with its text, its undo history and its file."""

import codecs
import json
import os
import shutil
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from pedca import limits
from pedca.errors import InputError, KeyPath, problem_at
from pedca.files.atomic import whole_file
from pedca.files.cache import cached_files, keep_in_cache
from pedca.files.digests import text_digest
from pedca.files.documents import Document, document_in
from pedca.files.text import decode, decode_verbatim, require_file
from pedca.files.yaml_editing import is_same, rewritten
from pedca.scenario.site_schema import ADDED_KEYS

MOST_UNDONE, MOST_KEPT_CHARACTERS = 1000, 200_000_000
BLOCKS: tuple[str, ...] = ("site", "floors", "stairwells", *ADDED_KEYS, "layers", "groups", "gates", "measure", "lines")
BLOCKS += ("stairs", "lifts", "seating")

_parsed = lru_cache(maxsize=4)(document_in)  # One request asks for the same text many times.


class ChangedOnDiskError(InputError):
    pass


def is_block(key: KeyPath) -> bool:
    is_floor = key[:-1] == ("site", "floors")
    return is_floor or (key[-1] in BLOCKS and key[-2:-1] != ("layers",) and "stairwells" not in key[:-1])


class ScenarioFile:
    def __init__(self, path: Path, new_text: str | None = None) -> None:
        """Open the file, or start one that does not exist yet with `new_text`. Raises InputError unless it is YAML."""
        self.path, self.revision = path, 0
        self.undone: list[str] = []
        self.earlier: list[str] = []
        self._on_disk: bytes | None = None
        self.saved_text: str | None = None
        self._encoding, self._line_end = "utf-8", "\n"
        self.text = new_text or self._read()
        self._draft = f"drafts/{text_digest(str(path.resolve()))}.json"
        self.left_unsaved = self._read_draft()
        """This is the text of an earlier editor that ended before it was saved."""

    def _read(self) -> str:
        require_file(self.path, limits.YAML_BYTES)
        text, encoding = decode_verbatim(content := self.path.read_bytes(), self.path)
        self.document_of(text)
        self._encoding = "utf-8-sig" if content.startswith(codecs.BOM_UTF8) else encoding
        self._line_end = "\r\n" if "\r\n" in text else "\n"
        self._on_disk, self.saved_text = content, text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
        return self.saved_text

    def _read_draft(self) -> str | None:
        for path in cached_files(self._draft):
            with suppress(OSError, ValueError, KeyError):
                return text if (text := json.loads(path.read_text(encoding="utf-8"))["text"]) != self.text else None
        return None

    def keep_draft(self) -> None:
        """Keep the unsaved text in the cache, so that it outlives the editor."""
        if self.is_unsaved:
            content = json.dumps({"path": str(self.path.resolve()), "text": self.text})
            keep_in_cache(self._draft, lambda draft: draft.write_text(content, encoding="utf-8"))
        for path in () if self.is_unsaved or self.left_unsaved else cached_files(self._draft):
            with suppress(OSError):
                path.unlink()

    def document_of(self, text: str) -> Document:
        """Parse the text as `pedca run` would. The document is shared, so copy it before changing it."""
        return _parsed(decode(text.encode(), self.path), self.path)

    @property
    def is_unsaved(self) -> bool:
        return self.text != self.saved_text

    @property
    def has_changed_on_disk(self) -> bool:
        try:
            return self.path.read_bytes() not in (self._on_disk, b"")
        except OSError:
            return False  # There is nothing to lose.

    @property
    def document(self) -> Document:
        return self.document_of(self.text)

    def _become(self, text: str) -> None:
        self.text, self.revision = text, self.revision + 1
        self.keep_draft()

    def editable_text(self) -> str:
        """Return the same YAML without tabs or special spaces, if those change how it is read."""
        data, plain = self.document.data, decode(self.text.encode(), self.path)
        for text in (self.text, *(plain.expandtabs(width) for width in (2, 4, 8))):
            has_tabs = any("\t" in line.partition("#")[0] for line in text.split("\n"))
            with suppress(InputError):
                if not has_tabs and is_same(_parsed(text, self.path).data, data):
                    return text
        return plain

    def text_with(self, data: dict[str, Any], editable: str) -> str:
        """Change the `editable` text just enough to hold the data. Return the current text if it already does."""
        return self.text if is_same(data, self.document.data) else rewritten(editable, data, is_block)

    def change_to(self, text: str) -> None:
        if len(text.encode()) > limits.YAML_BYTES:
            raise problem_at(self.path, None, f"would be over {limits.YAML_BYTES // 10**6} MB, which is the limit.")
        self.document_of(text)
        if text != self.text:
            self.earlier = [*self.earlier, self.text][-min(MOST_UNDONE, MOST_KEPT_CHARACTERS // len(text)) :]
            self.undone.clear()
            self._become(text)

    def undo(self) -> None:
        if self.earlier:
            self.undone.append(self.text)
            self._become(self.earlier.pop())

    def redo(self) -> None:
        if self.undone:
            self.earlier.append(self.text)
            self._become(self.undone.pop())

    def load_from_disk(self) -> None:
        """Load the file again. Undoing this restores what was in the editor."""
        self.change_to(self._read())
        self.keep_draft()

    def _content(self) -> bytes:
        text = self.text.replace("\n", self._line_end)
        with suppress(UnicodeError, InputError):
            if decode(content := text.encode(self._encoding), self.path) == decode(text.encode(), self.path):
                return content
        return text.encode()  # A new name has a letter that the old encoding lacks.

    def save(self, overwrite: bool = False) -> None:
        is_foreign = self.has_changed_on_disk
        if is_foreign and not overwrite:
            raise ChangedOnDiskError(f"{self.path} has been changed on disk since it was opened or last saved.")
        if self.is_unsaved or is_foreign or not (self.path.exists() and self.path.stat().st_size):
            if self.path.exists() and not os.access(self.path, os.W_OK):
                raise problem_at(self.path, None, "is read-only.")
            content = self._content() if self.is_unsaved or self._on_disk is None else self._on_disk
            with whole_file(target := self.path.resolve()) as draft:  # Resolving the path keeps a link a link.
                draft.write_bytes(content)
                if target.exists():
                    shutil.copymode(target, draft)
            self._on_disk, self.saved_text = content, self.text
        self.keep_draft()

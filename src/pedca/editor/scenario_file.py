"""The scenario that is being edited: its text, the way back through its changes, and its file."""

import codecs
import json
import os
import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any

from pedca import limits
from pedca.errors import InputError, KeyPath, problem_at
from pedca.files.atomic import whole_file
from pedca.files.cache import cached_files, keep_in_cache
from pedca.files.digests import text_digest
from pedca.files.documents import Document, document_in, parse_yaml
from pedca.files.text import decode, decoded_as_it_is, require_file
from pedca.files.yaml_editing import is_same, rewritten

MOST_UNDONE, MOST_KEPT_CHARACTERS = 1000, 200_000_000
BLOCKS = (
    "site",
    "floors",
    "obstacles",
    "cleared",
    "areas",
    "doors",
    "stairwells",
    "layers",
    "groups",
    "gates",
    "measure",
    "lines",
)


class ChangedOnDiskError(InputError):
    pass


def is_block(key: KeyPath) -> bool:
    return (key[-1] in BLOCKS and key[-2:-1] != ("layers",) and "stairwells" not in key[:-1]) or key[:-1] == (
        "site",
        "floors",
    )


def _editable(text: str, path: Path) -> str:
    """The same YAML without tabs or odd spaces, if it is read differently for them."""
    data = document_in(plain := decode(text.encode(), path), path).data
    for each in (text, *(plain.expandtabs(width) for width in (2, 4, 8))):
        with suppress(InputError):
            if not any("\t" in line.partition("#")[0] for line in each.split("\n")) and is_same(
                parse_yaml(each, path)[0], data
            ):
                return each
    return plain


class ScenarioFile:
    def __init__(self, path: Path, new_text: str | None = None) -> None:
        """`new_text` starts a file that does not exist yet. Raises InputError unless it is YAML."""
        self.path, self.revision = path, 0
        self._undone: list[str] = []
        self._earlier: list[str] = []
        self._on_disk: bytes | None = None
        self.saved_text: str | None = None
        self._encoding, self._line_end = "utf-8", "\n"
        self.text = new_text or self._read()
        self._draft = f"drafts/{text_digest(str(path.resolve()))}.json"
        self.left_unsaved = self._read_draft()
        """The text of an earlier editor that was ended before it was saved."""

    def _read(self) -> str:
        require_file(self.path, limits.YAML_BYTES)
        text, encoding = decoded_as_it_is(content := self.path.read_bytes(), self.path)
        document_in(decode(content, self.path), self.path)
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
        """In the cache, so that unsaved work outlives the editor."""
        if self.is_unsaved:
            content = json.dumps({"path": str(self.path.resolve()), "text": self.text})
            keep_in_cache(self._draft, lambda draft: draft.write_text(content, encoding="utf-8"))
        for path in () if self.is_unsaved or self.left_unsaved else cached_files(self._draft):
            with suppress(OSError):
                path.unlink()

    def document_of(self, text: str) -> Document:
        """As `pedca run` would read that text from the file."""
        return document_in(decode(text.encode(), self.path), self.path)

    @property
    def is_unsaved(self) -> bool:
        return self.text != self.saved_text

    @property
    def has_changed_on_disk(self) -> bool:
        try:
            return self.path.read_bytes() not in (self._on_disk, b"")
        except OSError:
            return False  # there is nothing to lose

    @property
    def can_undo(self) -> bool:
        return bool(self._earlier)

    @property
    def can_redo(self) -> bool:
        return bool(self._undone)

    def _become(self, text: str) -> None:
        self.text, self.revision = text, self.revision + 1
        self.keep_draft()

    def editable_text(self) -> str:
        return _editable(self.text, self.path)

    def text_with(self, data: dict[str, Any], editable: str) -> str:
        """The `editable` text, changed no more than it must be to hold this data; or the text as it is, if it does."""
        return self.text if is_same(data, self.document_of(self.text).data) else rewritten(editable, data, is_block)

    def change_to(self, text: str) -> None:
        if len(text.encode()) > limits.YAML_BYTES:
            raise problem_at(self.path, None, f"would be over {limits.YAML_BYTES // 10**6} MB, which is the limit.")
        self.document_of(text)
        if text != self.text:
            self._earlier = [*self._earlier, self.text][-min(MOST_UNDONE, MOST_KEPT_CHARACTERS // len(text)) :]
            self._undone.clear()
            self._become(text)

    def undo(self) -> None:
        if self._earlier:
            self._undone.append(self.text)
            self._become(self._earlier.pop())

    def redo(self) -> None:
        if self._undone:
            self._earlier.append(self.text)
            self._become(self._undone.pop())

    def load_from_disk(self) -> None:
        """What was in the editor can be had back by undoing this."""
        self.change_to(self._read())
        self.keep_draft()

    def _content(self) -> bytes:
        text = self.text.replace("\n", self._line_end)
        with suppress(UnicodeError, InputError):
            if decode(content := text.encode(self._encoding), self.path) == decode(text.encode(), self.path):
                return content
        return text.encode()  # a new name has a letter that the old encoding lacks

    def save(self, overwrite: bool = False) -> None:
        is_foreign = self.has_changed_on_disk
        if is_foreign and not overwrite:
            raise ChangedOnDiskError(f"{self.path} has been changed on disk since it was opened or last saved.")
        if self.is_unsaved or is_foreign or not (self.path.exists() and self.path.stat().st_size):
            if self.path.exists() and not os.access(self.path, os.W_OK):
                raise problem_at(self.path, None, "is read-only.")
            content = self._content() if self.is_unsaved or self._on_disk is None else self._on_disk
            with whole_file(target := self.path.resolve()) as draft:  # a link stays a link
                draft.write_bytes(content)
                if target.exists():
                    shutil.copymode(target, draft)
            self._on_disk, self.saved_text = content, self.text
        self.keep_draft()

"""The scenario that is being edited, with its text, its undo history and its file."""

import codecs
import hashlib
import os
import shutil
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from pedca import limits
from pedca.editor.drafts import Drafts
from pedca.errors import InputError, KeyPath, problem_at
from pedca.files.atomic import whole_file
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


def _digest(content: bytes | None) -> str:
    return hashlib.sha256(content).hexdigest() if content else ""


class ScenarioFile:
    def __init__(self, path: Path, new_text: str | None = None) -> None:
        """Open the file, or start one that does not exist yet with `new_text`. Raises InputError unless it is YAML."""
        self.path, self.revision = path, 0
        self.undone: list[str] = []
        self.earlier: list[str] = []
        self._on_disk: bytes | None = None
        self._base = ""
        """The work began from the file with this digest, which for a restored draft may be an older one."""
        self.saved_text: str | None = None
        self._encoding, self._line_end = "utf-8", "\n"
        self.text = new_text or self._read()
        self.drafts = Drafts(path)
        for draft in (draft for draft in self.drafts.left if draft.text == self.saved_text):
            self.drafts.discard(draft.name)

    def _read(self) -> str:
        require_file(self.path, limits.YAML_BYTES)
        text, encoding = decode_verbatim(content := self.path.read_bytes(), self.path)
        self.document_of(text)
        self._encoding = "utf-8-sig" if content.startswith(codecs.BOM_UTF8) else encoding
        self._line_end = "\r\n" if "\r\n" in text else "\n"
        self._on_disk, self.saved_text = content, text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
        self._base = _digest(content)
        return self.saved_text

    def keep_draft(self) -> None:
        if self.is_unsaved:
            self.drafts.keep(self.text, self._base)
        else:
            self.drafts.discard()

    def settle_draft(self, is_wanted: bool) -> None:
        """Restore or discard the newest draft that an earlier editor left."""
        for draft in self.drafts.left[-1:]:
            if is_wanted:
                self.change_to(draft.text)
                self._base = draft.base
                self.keep_draft()
            self.drafts.discard(draft.name)

    def document_of(self, text: str) -> Document:
        """Parse the text as `pedca run` would. The document is shared, so copy it before changing it."""
        return _parsed(decode(text.encode(), self.path), self.path)

    @property
    def is_unsaved(self) -> bool:
        return self.text != self.saved_text

    def digest_on_disk(self) -> str:
        """Return the digest of the file as it is now, which is empty if the file is empty or missing."""
        try:
            return _digest(self.path.read_bytes())
        except (FileNotFoundError, NotADirectoryError, IsADirectoryError):
            return ""
        except OSError:
            return "unreadable"

    @property
    def is_as_loaded(self) -> bool:
        """Return whether the file still holds what was last loaded or saved."""
        return self.digest_on_disk() == _digest(self._on_disk)

    @property
    def has_changed_on_disk(self) -> bool:
        """Return whether saving would overwrite changes that the text was not made from."""
        return self.digest_on_disk() not in ("", self._base if self.is_unsaved else _digest(self._on_disk))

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
            raise ChangedOnDiskError(f"{self.path} has been changed on disk since this work on it began.")
        if self.is_unsaved or is_foreign or not (self.path.exists() and self.path.stat().st_size):
            if self.path.exists() and not os.access(self.path, os.W_OK):
                raise problem_at(self.path, None, "is read-only.")
            content = self._content() if self.is_unsaved or self._on_disk is None else self._on_disk
            with whole_file(target := self.path.resolve()) as draft:  # Resolving the path keeps a link a link.
                draft.write_bytes(content)
                if target.exists():
                    shutil.copymode(target, draft)
            self._on_disk, self.saved_text = content, self.text
        self._base = _digest(self._on_disk)
        self.keep_draft()

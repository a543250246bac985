"""Collecting all that is wrong with a scenario, so that the user sees it at once."""

from collections.abc import Iterator
from contextlib import contextmanager

from pedca.errors import InputError
from pedca.files.documents import Document, KeyPath
from pedca.site.shapes import ShapeError


class Diagnostics:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.problems: list[str] = []
        self.warnings: list[str] = []
        self.suspicions: list[str] = []

    def continued_for(self, document: Document) -> "Diagnostics":
        """A copy, to which more can be added."""
        copy = Diagnostics(document)
        copy.problems, copy.warnings, copy.suspicions = map(list, (self.problems, self.warnings, self.suspicions))
        return copy

    def refuse(self, key: KeyPath, cause: str) -> None:
        self.refuse_at(self.document.place(*key), cause)

    def refuse_at(self, place: str, cause: str) -> None:
        self.problems.append(f"{place}: {cause}")

    def warn(self, key: KeyPath, cause: str) -> None:
        self.warnings.append(f"{self.document.place(*key)}: {cause}")

    def suspect(self, key: KeyPath, cause: str) -> None:
        """A warning that also comes first in any refusal, of which it is the likely cause."""
        self.warn(key, cause)
        self.suspicions.append(self.warnings[-1])

    @contextmanager
    def checking(self, key: KeyPath, subject: str | None = None) -> Iterator[None]:
        """Note a bad shape or file at this key, and carry on."""
        try:
            yield
        except ShapeError as error:
            self.refuse(key, f"{subject or '.'.join(map(str, key))}: {error}.")
        except InputError as error:
            self.problems += [f"{problem} (named at {self.document.place(*key)})" for problem in error.problems]

    def stop_if_refused(self) -> None:
        if self.problems:
            raise InputError(*dict.fromkeys(self.suspicions + self.problems))

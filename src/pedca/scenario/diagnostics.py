"""Collecting all that is wrong with a scenario, so that the user sees it at once."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from pedca.errors import InputError, KeyPath, Problem
from pedca.files.documents import Document
from pedca.site.shapes import ShapeError


class Diagnostics:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.problems: list[Problem] = []
        self.warnings: list[Problem] = []
        self.suspicions: list[Problem] = []

    def continued_for(self, document: Document) -> "Diagnostics":
        """A copy, to which more can be added."""
        copy = Diagnostics(document)
        copy.problems, copy.warnings, copy.suspicions = map(list, (self.problems, self.warnings, self.suspicions))
        return copy

    def refuse(self, key: KeyPath, cause: str, *points: Iterable[float]) -> None:
        """The points say where the problem is on the plan, in metres."""
        self.refuse_at(self.document.place(*key), cause, *points)

    def refuse_at(self, place: str, cause: str, *points: Iterable[float]) -> None:
        self.problems.append(Problem.of(cause, place, points))

    def warn(self, key: KeyPath, cause: str, *points: Iterable[float]) -> None:
        self.warnings.append(Problem.of(cause, self.document.place(*key), points))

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
            self.refuse(key, f"{subject or '.'.join(map(str, key))}: {error}.", *error.points)
        except InputError as error:
            self.problems += [problem.named_at(self.document.place(*key)) for problem in error.problems]

    def stop_if_refused(self) -> None:
        if self.problems:
            raise InputError(*dict.fromkeys(self.suspicions + self.problems))

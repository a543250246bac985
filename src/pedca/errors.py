"""The errors that report bad input, and helpers for their messages."""

import difflib
from collections.abc import Iterable
from pathlib import Path

KeyPath = tuple[str | int, ...]
Point = tuple[float, float]


class Place(str):
    """A place in the input, such as `hall.yaml:9`."""

    key: KeyPath = ()
    line: int | None = None
    """This is the line in the scenario or study, if the key was written there."""

    @classmethod
    def of(cls, text: str, key: KeyPath, line: int | None) -> "Place":
        place = cls(text)
        place.key, place.line = key, line
        return place


class Problem(str):
    """The text of an error or a warning, which keeps its parts so that no program has to parse it."""

    place = Place()
    cause: str
    """This is the text without its place."""
    points: tuple[Point, ...] = ()
    """These points say where the problem is on the plan, in metres."""

    @classmethod
    def of(cls, cause: str, place: str = "", points: Iterable[Iterable[float]] = ()) -> "Problem":
        """Make a problem from its parts. If the cause is itself a problem, its points are kept."""
        problem = cls(f"{place}: {cause}" if place else cause)
        problem.place, problem.cause = place if isinstance(place, Place) else Place(place), str(cause)
        problem.points = (*getattr(cause, "points", ()), *((float(x), float(y)) for x, y in points))
        return problem

    def named_at(self, place: Place) -> "Problem":
        """Return this problem of another file as a problem of the key that names that file."""
        problem = Problem.of(f"{self} (named at {place})", points=self.points)
        problem.place = Place.of("", place.key, None)
        return problem


class InputError(ValueError):
    """One or more problems in what the user supplied. Commands print them and exit with 2."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = tuple(text if isinstance(text, Problem) else Problem.of(text) for text in problems)


class TooLargeError(InputError):
    """A file that is larger than its limit."""


def problem_at(path: Path | str, line: int | None, cause: str) -> InputError:
    return InputError(Problem.of(cause, f"{path}:{line}" if line else str(path)))


def nearest_name(name: str, valid: Iterable[str]) -> str | None:
    """Return the valid name that is most like this one, or None if none is close."""
    by_lower_case = {candidate.lower(): candidate for candidate in valid}
    return next(map(by_lower_case.get, difflib.get_close_matches(name.lower()[:100], by_lower_case, n=1)), None)


def suggestion(name: str, valid: Iterable[str]) -> str:
    """Return the sentence that follows an unknown name. It offers the nearest valid name, or else lists them."""
    if not (names := list(valid)):
        return "None is defined."
    if (nearest := nearest_name(name, names)) is not None:
        return f'Did you mean "{nearest}"?'
    return f"Choose from: {', '.join(names[:20])}{', ...' if len(names) > 20 else ''}."


def listed(items: list[str], most: int = 10, separator: str = ", ") -> str:
    return separator.join(items[:most]) + (f" and {len(items) - most} more" if len(items) > most else "")


def point_text(point: Iterable[float]) -> str:
    return "({:.1f}, {:.1f})".format(*point)


def excerpt(value: object, length: int = 60) -> str:
    text = " ".join(str(value)[: 4 * length].split())
    return text if len(text) <= length else text[: length - 3] + "..."

"""How bad input is reported."""

import difflib
from collections.abc import Iterable
from pathlib import Path

KeyPath = tuple[str | int, ...]
Point = tuple[float, float]


class Place(str):
    """Where something was written, such as `hall.yaml:9`."""

    key: KeyPath = ()
    line: int | None = None
    """The line in the scenario or study, if the key was written there."""

    @classmethod
    def of(cls, text: str, key: KeyPath, line: int | None) -> "Place":
        place = cls(text)
        place.key, place.line = key, line
        return place


class Problem(str):
    """The text of an error or a warning. It keeps its parts, so that no program has to parse it."""

    place = Place()
    cause: str
    """The text without its place."""
    points: tuple[Point, ...] = ()
    """Where it is on the plan, in metres."""

    @classmethod
    def of(cls, cause: str, place: str = "", points: Iterable[Iterable[float]] = ()) -> "Problem":
        """If the cause is itself a problem, its points are kept."""
        problem = cls(f"{place}: {cause}" if place else cause)
        problem.place, problem.cause = place if isinstance(place, Place) else Place(place), str(cause)
        problem.points = (*getattr(cause, "points", ()), *((float(x), float(y)) for x, y in points))
        return problem

    def named_at(self, place: Place) -> "Problem":
        """This problem of another file, as one of the key that names that file."""
        problem = Problem.of(f"{self} (named at {place})", points=self.points)
        problem.place = Place.of("", place.key, None)
        return problem


class InputError(ValueError):
    """One or more problems in what the user supplied. Commands print them and exit with 2."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = tuple(each if isinstance(each, Problem) else Problem.of(each) for each in problems)


def problem_at(path: Path | str, line: int | None, cause: str) -> InputError:
    return InputError(Problem.of(cause, f"{path}:{line}" if line else str(path)))


def suggestion(name: str, valid: Iterable[str]) -> str:
    """The sentence that follows an unknown name: the nearest valid one, or else all of them."""
    names = list(valid)
    by_lower_case = {candidate.lower(): candidate for candidate in names}
    nearest = difflib.get_close_matches(name.lower()[:100], by_lower_case, n=1)
    if nearest:
        return f'Did you mean "{by_lower_case[nearest[0]]}"?'
    if not names:
        return "None is defined."
    return f"Choose from: {', '.join(names[:20])}{', ...' if len(names) > 20 else ''}."


def excerpt(value: object, length: int = 60) -> str:
    text = " ".join(str(value)[: 4 * length].split())
    return text if len(text) <= length else text[: length - 3] + "..."

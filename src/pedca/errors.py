"""How bad input is reported."""

import difflib
from collections.abc import Iterable
from pathlib import Path


class InputError(ValueError):
    """One or more problems in what the user supplied. Commands print them and exit with 2."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems


def problem_at(path: Path | str, line: int | None, cause: str) -> InputError:
    return InputError(f"{path}:{line}: {cause}" if line else f"{path}: {cause}")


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

"""Read and write a survey as a table, with a situation and a choice on each row."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pedca import limits
from pedca.arrays import Array, Floats, Ints
from pedca.errors import InputError, problem_at, suggestion
from pedca.files.tables import Row, read_table, write_table
from pedca.survey.network import CHOICES, INPUTS

SYNTHETIC = "synthetic"
CHOICE_NAMES = {name: index for index, name in enumerate(CHOICES)} | {"up": 1}  # The paper says "up" for forward.
CHOICE_CODES = {0: 0, 1: 1, 10: 2, 11: 3, 100: 4}
TRUTH = {"true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}
SPLITS = {"train": "train", "training": "train", "test": "test", "testing": "test"}
MOST_PROBLEMS = 10


def _mirrored(name: str) -> str:
    return name.replace("left", "right") if "left" in name else name.replace("right", "left")


@dataclass(frozen=True)
class Survey:
    situations: Floats
    choices: Ints
    respondents: Array
    splits: Array
    """Either every row has `train` or `test`, or every row is empty."""

    def __len__(self) -> int:
        return len(self.choices)

    def __getitem__(self, rows: Array) -> "Survey":
        return Survey(self.situations[rows], self.choices[rows], self.respondents[rows], self.splits[rows])

    def with_mirror_images(self) -> "Survey":
        """Return each answer together with its mirror image, in which left and right are exchanged."""
        situations = self.situations[:, [INPUTS.index(_mirrored(name)) for name in INPUTS]]
        situations[:, INPUTS.index("bearing")] *= -1
        choices = np.array([CHOICES.index(_mirrored(name)) for name in CHOICES])[self.choices]
        mirrored = (situations, choices, self.respondents, self.splits)
        return Survey(*map(np.concatenate, zip(vars(self).values(), mirrored, strict=True)))

    @property
    def synthetic(self) -> bool:
        return any(name.lower().startswith(SYNTHETIC) for name in set(self.respondents))


def _input(row: Row, column: str) -> float:
    if column.startswith("taken"):
        word = row.cells[column].lower()
        value = TRUTH[word] if word in TRUTH else row.number(column)
        if value not in (0, 1):
            raise row.problem(column, "should be 0 or 1.")
    elif abs(value := row.number(column)) > 1:
        raise row.problem(column, f"should be from -1 to 1. Divide degrees by {180 if column == 'bearing' else 90}.")
    return value


def _choice(row: Row) -> int:
    word = row.cells["choice"].lower().lstrip("'=").strip('"')
    if word in CHOICE_NAMES:
        return CHOICE_NAMES[word]
    if word[:1].isdigit() and row.cells["choice"][:1] != "=":
        code = row.number("choice")
    else:
        code = int(word) if word.isascii() and word.isdigit() and len(word) <= 3 else -1
    if code not in CHOICE_CODES:
        raise row.problem("choice", f"should be a word or one of 000, 001, 010, 011, 100. {suggestion(word, CHOICES)}")
    return CHOICE_CODES[int(code)]


def _split(row: Row, expected: bool) -> str:
    word = row.cells.get("split", "").lower()
    if expected and word not in SPLITS:
        raise row.problem("split", "should be train or test, as on the other rows.")
    return SPLITS.get(word, "")


def read_survey(path: Path) -> Survey:
    rows = read_table(path, (*INPUTS, "choice"), limits.SURVEY_ROWS)
    has_splits = any(row.cells.get("split") for row in rows)
    answers = []
    problems: list[str] = []
    for row in rows:
        try:
            situation = [_input(row, column) for column in INPUTS]
            answers.append((situation, _choice(row), row.cells.get("respondent", ""), _split(row, has_splits)))
        except InputError as error:
            problems += error.problems
            if len(problems) >= MOST_PROBLEMS:
                break
    if problems:
        raise InputError(*problems)
    survey = Survey(*map(np.array, zip(*answers, strict=True)))
    if has_splits and "train" not in survey.splits:
        raise problem_at(path, rows[0].line, "every row's split is test. Mark some as train.")
    return survey


def write_survey(survey: Survey, path: Path) -> None:
    rows = (
        [*(f"{value + 0.0:.6g}" for value in situation), CHOICES[choice], respondent, split]
        for situation, choice, respondent, split in zip(*vars(survey).values(), strict=True)
    )
    write_table(path, (*INPUTS, "choice", "respondent", "split"), rows)

"""Write the offline page on which people answer a survey."""

from pathlib import Path

import numpy as np

from pedca.files.atomic import write_text
from pedca.report.pages.rendering import render
from pedca.survey.network import INPUTS
from pedca.survey.synthetic import random_situations

POOL = 10  # The pool has this many situations for each question, so that respondents meet different ones.


def write_survey_page(out: Path, questions: int, seed: int) -> None:
    situations = random_situations(POOL * questions, np.random.default_rng(seed))
    survey = {"columns": [*INPUTS, "choice", "respondent"], "questions": questions, "situations": situations.tolist()}
    write_text(out, render("survey.html", survey=survey))

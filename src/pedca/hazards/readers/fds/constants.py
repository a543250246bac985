"""The constants of a run that only its `.fds` input states."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from pedca.errors import excerpt, problem_at
from pedca.files.tables import NUMBER
from pedca.files.text import read_text
from pedca.hazards.formulas import REFLECTING_SIGNS, SOOT_COEFFICIENT
from pedca.site.readers.smv.index import Index

RECORD = re.compile(r"""^[ \t]*&(MISC|SPEC|TIME)\b((?:'[^'\n]*'|"[^"\n]*"|![^\n]*|[^/&])*+)""", re.M | re.I)
ASSIGNMENT = re.compile(r"""![^\n]*|\b(\w+)\s*=\s*('[^'\n]*'|"[^"\n]*"|[^\s,!]+)""")
FIELDS = {
    "VISIBILITY_FACTOR": "visibility_factor",
    "MAXIMUM_VISIBILITY": "visibility_cap",
    "MASS_EXTINCTION_COEFFICIENT": "soot_coefficient",
    "T_END": "end",
}


class InputConstants(NamedTuple):
    """The defaults are those of FDS."""

    visibility_factor: float = REFLECTING_SIGNS
    visibility_cap: float = 30.0
    soot_coefficient: float = SOOT_COEFFICIENT
    end: float | None = None


def input_file(index: Index) -> Path | None:
    """Return the run's input, if it is beside the index."""
    names = (index.input_file.replace("\\", "/").rpartition("/")[2], f"{index.path.stem}.fds")
    return next(filter(os.path.isfile, (index.path.parent / name for name in names)), None)


def read_constants(path: Path) -> InputConstants:
    text, found = read_text(path), {}
    for record in RECORD.finditer(re.split(r"(?im)^[ \t]*&TAIL", text)[0]):
        values = {key.upper(): value.strip("'\"").upper() for key, value in ASSIGNMENT.findall(record[2])}
        if record[1].upper() == "SPEC" and values.get("ID") != "SOOT":
            continue
        for key in filter(values.__contains__, FIELDS):
            written = values[key].replace("D", "E")
            if not NUMBER.fullmatch(written) or not (key == "T_END" or 1e-3 <= float(written) <= 1e9):
                line = text.count("\n", 0, record.start()) + 1
                raise problem_at(path, line, f'{key} is "{excerpt(values[key])}", but should be a positive number.')
            found[FIELDS[key]] = float(written)
    return InputConstants(**found)

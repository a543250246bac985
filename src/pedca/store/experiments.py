"""Read tables of measured crowds."""

from pathlib import Path

import pandas as pd

from pedca import limits
from pedca.files.tables import Row, read_table

TEXTS = ("run", "role", "kind", "axis", "walkable", "start", "goal", "measure")
NUMBERS = ("people", "width", "flow", "density", "speed")
SWEPT = ("two_way", "turn")  # The inflow of these kinds of run is not known.
ALLOWED_VALUES = {"role": ("fit", "test"), "kind": ("corridor", "bottleneck", "two_way", "turn"), "axis": ("x", "y")}


def _experiment(row: Row) -> dict[str, object]:
    values: dict[str, object] = {name: row.cells[name] for name in TEXTS} | {"line": row.line}
    for name, valid in ALLOWED_VALUES.items():
        values[name] = row.cells[name].lower()
        if values[name] not in valid:
            raise row.problem(name, f"should be {' or '.join(valid)}.")
    for name in NUMBERS:
        optional = name in ("density", "speed") and values["kind"] == "bottleneck"
        values[name] = number = float("nan") if optional and not row.cells[name] else row.number(name)
        if number <= 0 or (name == "people" and number % 1):
            raise row.problem(name, f"should be a {'whole ' if name == 'people' else ''}number above 0.")
    return values


def read_experiments(path: Path) -> pd.DataFrame:
    rows = read_table(path, (*TEXTS, *NUMBERS), limits.CASES)
    seen = set()
    for row in rows:
        if not row.cells["run"] or row.cells["run"] in seen:
            raise row.problem("run", "each row needs a name of its own.")
        seen.add(row.cells["run"])
    return pd.DataFrame(map(_experiment, rows)).astype({"people": int})

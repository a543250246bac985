import numpy as np

from pedca.arrays import Floats, Ints
from pedca.papers.crush import exposure, measure_runs, over_steps, positions, roundness, sensitivity
from pedca.papers.verdicts import Evidence
from pedca.store.records import Record
from pedca.studies.results import StudyResults

WEST, EAST, SOUTH, NORTH = 11.0, 19.0, 20.0, 30.0
LIMIT, CASUALTIES = 4.5, {50: 0, 100: 3, 150: 4}
LOCKED, STILL = (110, 200), 0.05  # steps; m/s
FEWEST_IN_SLICE = 8


def count_layers(points: Floats, group: Ints) -> int:
    """How many bands lie across the underpass's axis, if each metre goes to the stream that has more people in it."""
    on_axis = (points[:, 0] > WEST) & (points[:, 0] < EAST)
    metre = points[on_axis, 1].astype(int)
    heads, lead = np.bincount(metre), np.bincount(metre, 2 * group[on_axis] - 1)
    sides = np.sign(lead[(heads >= FEWEST_IN_SLICE) & (lead != 0)])
    return int((np.diff(sides) != 0).sum() + (len(sides) > 0))


def _arches(record: Record, step: int) -> float:
    points, middle = positions(record, step), (WEST + EAST) / 2
    return min(roundness(points, (middle, SOUTH), (0, -1)), roundness(points, (middle, NORTH), (0, 1)))


def _measures(record: Record) -> dict[str, float]:
    out = record.arrays["out"]
    return exposure(record, LIMIT, tuple(CASUALTIES)) | {
        "density": over_steps(record, "density", *LOCKED),
        "speed": over_steps(record, "speed", *LOCKED),
        "first_arches": _arches(record, 0),
        "arches": _arches(record, 50),
        "later_arches": _arches(record, 150),
        "layers": count_layers(positions(record, 150), record.arrays["group"]),
        "out_at_300": float(out[min(300, len(out) - 1)]),
        "finished": float(record.summary["status"] == "complete"),
    }


def gather(results: StudyResults) -> Evidence:
    return {"runs": measure_runs(results, _measures), "sensitivity": sensitivity(results, _measures)}

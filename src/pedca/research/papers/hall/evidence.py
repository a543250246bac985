from pedca.measures.registry import Record
from pedca.research.claims.verdicts import Evidence
from pedca.research.papers.belt_runs import Pair, gather_runs
from pedca.research.papers.crush import arch, by_step, densest_square, exposure, over_steps, positions
from pedca.research.papers.hall.fit import CASUALTIES, CRUSH, LIMIT, SPANS
from pedca.research.papers.measured import measured_crowds
from pedca.studies.execution.results import StudyResults

DOOR, INTO_HALL, DOOR_WIDTH = (60.0, 15.0), (-1.0, 0.0), 2.7
BELTS_PLATEAU = (50, 180)
OPEN_CURVES, BELTS_CURVES = {"density": 7, "speed": 0.2}, {"density": 3, "speed": 1.3}


def _measures(record: Record) -> dict[str, float]:
    out, people = by_step(record, "out", 200), record.summary["people"]
    first, later = (arch(positions(record, step), DOOR, INTO_HALL, DOOR_WIDTH) for step in (0, 150))
    return exposure(record, LIMIT, tuple(CASUALTIES)) | {
        "first_density": over_steps(record, "density", 0, 0),
        "first_speed": over_steps(record, "speed", 1, 5),
        "density": over_steps(record, "density", *CRUSH),
        "speed": over_steps(record, "speed", *CRUSH),
        "plateau_density": over_steps(record, "density", *BELTS_PLATEAU),
        "plateau_speed": over_steps(record, "speed", *BELTS_PLATEAU),
        "first_roundness": first.roundness,
        "roundness": later.roundness,
        "roundness_needed": later.needed,
        "densest_anywhere": densest_square(positions(record, 150)),
        "people": people,
        "left_at_200": people - out[200],
        "share_out_at_180": out[180] / people,
        "egress_time": record.summary["egress_time"],
        "specific_flow": float(record.arrays["flow"][0] / DOOR_WIDTH),
    }


def curves(pair: Pair) -> list[float]:
    """Return the levels at which the density and the speed settle, without belts and then with them."""
    return [*pair.plain[list(OPEN_CURVES)].mean(), *pair.belted[[f"plateau_{name}" for name in BELTS_CURVES]].mean()]


def _misfit(pair: Pair) -> float:
    published = [*OPEN_CURVES.items(), *BELTS_CURVES.items()]
    return sum(
        ((ours - theirs) / SPANS[name]) ** 2 for ours, (name, theirs) in zip(curves(pair), published, strict=True)
    )


def gather(results: StudyResults) -> Evidence:
    return gather_runs(results, _measures, _misfit, tuple(OPEN_CURVES)) | {"measured": measured_crowds(results)}

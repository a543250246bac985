from pedca.papers.crush import exposure, measure_runs, over_steps, positions, roundness, sensitivity
from pedca.papers.hall.fit import CRUSH
from pedca.papers.measured import measured_crowds
from pedca.papers.verdicts import Evidence
from pedca.store.records import Record
from pedca.studies.results import StudyResults

DOOR, INTO_HALL, DOOR_WIDTH, DOOR_CELLS = (60.0, 15.0), (-1.0, 0.0), 2.7, 8
LIMIT, CASUALTIES = 6.0, {100: 28, 150: 71, 200: 122}
BELTS_PLATEAU = (50, 180)


def _measures(record: Record) -> dict[str, float]:
    out, people = record.arrays["out"], record.summary["people"]
    return exposure(record, LIMIT, tuple(CASUALTIES)) | {
        "first_density": over_steps(record, "density", 0, 0),
        "first_speed": over_steps(record, "speed", 1, 5),
        "density": over_steps(record, "density", *CRUSH),
        "speed": over_steps(record, "speed", *CRUSH),
        "plateau_density": over_steps(record, "density", *BELTS_PLATEAU),
        "plateau_speed": over_steps(record, "speed", *BELTS_PLATEAU),
        "first_roundness": roundness(positions(record, 0), DOOR, INTO_HALL),
        "roundness": roundness(positions(record, 150), DOOR, INTO_HALL),
        "left_at_200": float(people - out[min(200, len(out) - 1)]),
        "share_out_at_180": float(out[min(180, len(out) - 1)] / people),
        "egress_time": record.summary["egress_time"],
        "specific_flow": float(record.arrays["flow"][0] / DOOR_WIDTH),
    }


def gather(results: StudyResults) -> Evidence:
    return {
        "runs": measure_runs(results, _measures),
        "sensitivity": sensitivity(results, _measures),
        "measured": measured_crowds(results),
    }

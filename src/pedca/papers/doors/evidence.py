import numpy as np
import pandas as pd

from pedca.arrays import Flags
from pedca.papers.doors.navigation_trials import completeness_trials, strength_trials
from pedca.papers.trials import box, run_with_tracks, scenario_from
from pedca.papers.verdicts import Evidence
from pedca.simulation.running import run_scenario
from pedca.store.records import Record
from pedca.studies.results import StudyResults
from pedca.studies.simulate import prepare_case

ROOM, WALL, ROOM_WIDTH = 10.0, 1.0, 16.0
DOORS = {"A": (10.0, 12.0), "B": (10.0, 4.0), "C": (21.0, 12.0), "D": (21.0, 4.0)}  # the middle of each near side
STAGES = ("all closed", "A open", "A and D open")
QUEUE_REACH, MIDDLE_REACH = 3.0, 4.0  # metres
MIXED = (0.7, 0.85)
TABLE_1, TABLE_2 = (1.0, 0.8, 0.6, 0.4, 0.2, 0.0), (1.4, 1.12, 0.84, 0.56, 0.28, 0.0)
NEAR_DOOR, FAR_DOOR = 3, 20  # metres from the closed one


def _within(record: Record, stage: int, place: tuple[float, float], reach: float) -> Flags:
    x, y = record.arrays["snapshot_x"][stage], record.arrays["snapshot_y"][stage]
    return (np.hypot(x - place[0], y - place[1]) < reach) & (x // (ROOM + WALL) == (place[0] - 0.1) // (ROOM + WALL))


def _shares(record: Record) -> dict[str, float]:
    """Each a share of all the people."""
    took = dict(zip(record.arrays["line"], np.isfinite(record.arrays["crossing_time"]), strict=True))

    def queue(stage: int, doors: str) -> Flags:
        return np.any([_within(record, stage, DOORS[door], QUEUE_REACH) for door in doors], axis=0)

    flags = {f"took_{door}": took[door] for door in DOORS} | {
        "straight": (took["A"] & took["C"]) | (took["B"] & took["D"]),
        "crosswise": (took["A"] & took["D"]) | (took["B"] & took["C"]),
        "through_a_and_d": took["A"] & took["D"],
        "first_queue": queue(0, "AB"),
        "mid_room": _within(record, 0, (ROOM / 2, ROOM_WIDTH / 2), MIDDLE_REACH),
        "dead_end": record.arrays["snapshot_x"][1] > ROOM + WALL,
        "queue_at_c": queue(1, "C"),
        "last_queue": queue(2, "BC"),
        "arrived": np.isfinite(record.arrays["exit_time"]),
    }
    return {name: float(flag.mean()) for name, flag in flags.items()}


def _runs(results: StudyResults) -> pd.DataFrame:
    rows = [
        {"variant": case.variant, "gamma": case.point["model.gamma"], "seed": record.summary["seed"]}
        | _shares(record)
        | {f"flow_{door}": flow for door, flow in zip(record.arrays["line"], record.arrays["flow"], strict=True)}
        for case in results.study.cases
        for record in results.records(case)
    ]
    return pd.DataFrame(rows)


def _switching(seeds: list[int]) -> pd.DataFrame:
    """The share who leave a closed door for an open one, near it or far along the same wall."""
    rows = []
    for distance in (NEAR_DOOR, FAR_DOOR):
        walls = [box(10, 0, 11, 5), box(10, 7, 11, 5 + distance), box(10, 7 + distance, 11, 32)]
        areas = {"in": box(0, 4, 1, 8), "out": box(20, 4, 21, 8), "door": box(10, 5, 11, 7)}
        for gamma in (0, *MIXED, 1):
            scenario = scenario_from(
                {
                    "site": {"walkable": box(0, 0, 21, 32), "obstacles": walls, "areas": areas},
                    "model": {"name": "meso", "gamma": gamma},
                    "groups": [{"count": 40, "source": "in", "rate": 2, "goal": "out"}],
                    "gates": [{"area": "door", "open": [[1000, None]]}],
                    "duration": 120,
                }
            )
            rows += [(distance, gamma, seed, run_scenario(scenario, seed).summary["arrived"] / 40) for seed in seeds]
    return pd.DataFrame(rows, columns=["distance", "gamma", "seed", "switched"])


def _tables(results: StudyResults) -> pd.DataFrame:
    """The tables that the kernel is given, for each law of the study."""
    tables = []
    for variant in ("changing", "early_fall", "late_fall"):
        model = prepare_case(results.layout, results.case(variant)).stage.model
        entry, speed = model.entry, model.slowing * model.traits.speed[0]  # type: ignore[attr-defined]
        tables.append(pd.DataFrame({"variant": variant, "others": range(len(entry)), "entry": entry, "speed": speed}))
    return pd.concat(tables)


def _fullest_cells(results: StudyResults) -> pd.DataFrame:
    rows = []
    for variant in ("microscopic", "changing"):
        case = results.case(variant)
        scenario = prepare_case(results.layout, case)
        rows += [
            (variant, seed, run_with_tracks(scenario, seed)[1].value_counts(["frame", "x", "y"]).max())
            for seed in case.seeds
        ]
    return pd.DataFrame(rows, columns=["variant", "seed", "fullest"])


def gather(results: StudyResults) -> Evidence:
    static = results.case("static")
    return {
        "runs": _runs(results),
        "switching": _switching(static.seeds),
        "tables": _tables(results),
        "fullest": _fullest_cells(results),
        "strength": strength_trials(prepare_case(results.layout, static), static.seeds),
        "completeness": completeness_trials(50 if results.study.settings.reduced else 1000),
    }
